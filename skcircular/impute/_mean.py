"""Fill each column with one value."""

import warnings
from typing import Any

import numpy as np
from sklearn.base import clone

from skcircular._core.period import (
    TAU,
    ColumnPeriods,
    Period,
    from_radians,
    to_radians,
    wrap_to_range,
)
from skcircular._core.typing import Data, FloatArray
from skcircular._core.validation import Table, observed
from skcircular.exceptions import UndefinedDirectionWarning
from skcircular.impute._base import BaseImputer, warn_of_fallback
from skcircular.location._mean import CircularMean

__all__ = ["CircularMeanImputer"]


def _locate(estimator: Any, angles: FloatArray, period: Period) -> float:
    """Fit a copy of a location estimator to one column."""
    estimator = clone(estimator)
    takes_angles = "period" in estimator.get_params()
    if takes_angles:
        X = angles[:, None]
        estimator.set_params(period=period)
    else:
        radians = to_radians(angles, period)
        X = np.column_stack([np.cos(radians), np.sin(radians)])
    with warnings.catch_warnings():  # the imputer gives its own, naming the column
        warnings.simplefilter("ignore", UndefinedDirectionWarning)
        estimator.fit(X)
    location = np.ravel(getattr(estimator, "location_", []))
    if len(location) != X.shape[1]:
        raise TypeError(
            "location must be an estimator that sets location_, such as "
            f"CircularMedian(); got {estimator!r}."
        )
    if takes_angles:
        return float(wrap_to_range(location[0], period))
    return float(from_radians(np.arctan2(location[1], location[0]), period))


class CircularMeanImputer(BaseImputer):
    """Fill each angle column with its preferred direction.

    Linear columns get their arithmetic mean. This is the baseline: it ignores the
    rest of the row, and makes a column look more concentrated than it is.

    Parameters
    ----------
    period : float, Period, list or dict, default=2*pi
        The length of one turn, or one for each column; other columns are linear.
    location : estimator, default=None
        A location estimator, such as ``CircularMedian()``; by default the circular
        mean. A copy is fitted to each angle column, with that column's period. One
        without a ``period`` parameter is given the column as unit vectors.
    missing_values : float, default=np.nan
        A number that marks a gap, in every column. NaN always does.
    add_indicator : bool, default=False
        Whether to append a 0/1 column for each column that had gaps in ``fit``.
    keep_empty_features : bool, default=False
        Whether to keep columns that had no value in ``fit``, filled with 0.

    Attributes
    ----------
    statistics_ : ndarray of shape (n_features,)
        The fill of each column. An angle column without a preferred direction gets
        its first observed value, with a warning.
    periods_ : list of Period or None
        The period of each column; ``None`` for a linear one.

    Examples
    --------
    >>> from skcircular import CircularMeanImputer
    >>> CircularMeanImputer(period=360).fit_transform([340, 20, None]).ravel()
    array([340.,  20.,   0.])
    """

    def __init__(
        self,
        period: ColumnPeriods = TAU,
        *,
        location: Any = None,
        missing_values: float = np.nan,
        add_indicator: bool = False,
        keep_empty_features: bool = False,
    ) -> None:
        self.period = period
        self.location = location
        self.missing_values = missing_values
        self.add_indicator = add_indicator
        self.keep_empty_features = keep_empty_features

    def _learn(self, table: Table, X: Data) -> None:
        location = CircularMean() if self.location is None else self.location
        self.statistics_ = np.full(len(table.periods), np.nan)
        for j in np.flatnonzero(self._has_data):
            column, period = observed(table.values[:, j], None)[0], table.periods[j]
            fill = _locate(location, column, period) if period else column.mean()
            if np.isnan(fill):
                warn_of_fallback(table.labels[j])
                fill = wrap_to_range(column[0], period)
            self.statistics_[j] = fill

    def _fill(self, table: Table, X: Data) -> FloatArray:
        return self.statistics_
