"""The warnings that skcircular gives."""

__all__ = ["AngleRangeWarning", "AssumptionWarning", "UndefinedDirectionWarning"]


class UndefinedDirectionWarning(UserWarning):
    """The data point nowhere: they cancel out, or none is observed.

    Examples
    --------
    >>> import warnings
    >>> from skcircular.exceptions import UndefinedDirectionWarning
    >>> from skcircular.location import circular_mean
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", UndefinedDirectionWarning)
    ...     circular_mean([0, 90, 180, 270], period=360)
    nan
    """


class AngleRangeWarning(UserWarning):
    """An angle lies more than one period outside its range.

    The usual causes are a wrong ``period`` and a missing-value code such as 999.

    Examples
    --------
    >>> import warnings
    >>> from skcircular.exceptions import AngleRangeWarning
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", AngleRangeWarning)
    """


class AssumptionWarning(UserWarning):
    """A method was used outside the range in which it is known to be accurate.

    Examples
    --------
    >>> import warnings
    >>> from skcircular.exceptions import AssumptionWarning
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", AssumptionWarning)
    """
