"""Angles as features."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from skcircular._core.base import AllowsMissingMixin
from skcircular._core.messages import warn
from skcircular._core.period import TAU, ColumnPeriods, from_radians, to_radians
from skcircular._core.typing import Data, FloatArray
from skcircular._core.validation import (
    as_columns,
    check_count,
    check_values,
    input_feature_names,
    validate_table,
)
from skcircular.exceptions import UndefinedDirectionWarning

__all__ = ["CircularEncoder"]


class CircularEncoder(AllowsMissingMixin, TransformerMixin, BaseEstimator):
    """Replace each angle column by the sines and cosines of its harmonics.

    Linear columns stay where they are, and missing angles give missing features.
    The period is never taken from the data.

    Parameters
    ----------
    period : float, Period, list or dict, default=2*pi
        The length of one turn, or one for each column.
    n_harmonics : int, default=1
        Harmonic k adds ``sin(k * angle)``, then ``cos(k * angle)``.

    Attributes
    ----------
    periods_ : list of Period or None
        The period of each column; ``None`` for a linear one.

    Examples
    --------
    >>> import pandas as pd
    >>> from skcircular import CircularEncoder
    >>> table = pd.DataFrame({"hour": [3, 6], "load": [1.5, 2.5]})
    >>> encoder = CircularEncoder({"hour": 24}).set_output(transform="pandas")
    >>> encoder.fit_transform(table).round(3)
       hour_sin  hour_cos  load
    0     0.707     0.707   1.5
    1     1.000     0.000   2.5
    """

    def __init__(self, period: ColumnPeriods = TAU, *, n_harmonics: int = 1) -> None:
        self.period = period
        self.n_harmonics = n_harmonics

    def fit(self, X: Data, y: Data = None) -> Any:
        """Record the columns and their periods.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features) or (n_samples,)
            The table.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted encoder.
        """
        check_count(self.n_harmonics, "n_harmonics")
        validate_table(self, X, reset=True, linear=True)
        return self

    def _offsets(self) -> list[int]:
        widths = [2 * self.n_harmonics if period else 1 for period in self.periods_]
        return np.cumsum([0, *widths]).tolist()

    def transform(self, X: Data) -> FloatArray:
        """Encode the angle columns.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features) or (n_samples,)
            The table.

        Returns
        -------
        ndarray of shape (n_samples, n_features_out)
            The features, in the order of the columns that they come from.
        """
        values = validate_table(self, X, reset=False, linear=True).values
        offsets = self._offsets()
        features = np.empty((len(values), offsets[-1]), order="F")
        for j, period in enumerate(self.periods_):
            block = features[:, offsets[j] : offsets[j + 1]]
            if period is None:
                block[:, 0] = values[:, j]
                continue
            orders = np.arange(1, self.n_harmonics + 1)
            phases = np.outer(to_radians(values[:, j], period), orders)
            block[:, 0::2], block[:, 1::2] = np.sin(phases), np.cos(phases)
        return features

    def inverse_transform(self, X: Data) -> FloatArray:
        """Recover the angles from their first harmonic, whatever its length.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features_out)
            Features laid out as ``transform`` returns them.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            The table. An angle is NaN where its sine and cosine are both zero.
        """
        check_is_fitted(self)
        features, offsets = check_values(as_columns(X), None, "X"), self._offsets()
        if features.shape[1] != offsets[-1]:
            raise ValueError(
                f"X has {features.shape[1]} features, but this encoder produces "
                f"{offsets[-1]}. Pass all the columns that transform returns."
            )
        table = features[:, offsets[:-1]]
        for j, period in enumerate(self.periods_):
            if period is not None:
                sine, cosine = features[:, offsets[j] : offsets[j] + 2].T
                table[:, j] = from_radians(np.arctan2(sine, cosine), period)
                if (is_zero := (sine == 0) & (cosine == 0)).any():
                    table[is_zero, j] = np.nan
                    warn(
                        f"Sine and cosine of column {j} are both zero in "
                        f"{is_zero.sum()} row(s), which therefore become NaN.",
                        UndefinedDirectionWarning,
                    )
        return table

    def get_feature_names_out(self, input_features: Data = None) -> np.ndarray:
        """Name the features ``hour_sin``, ``hour_cos``, ``hour_sin2`` and so on.

        Parameters
        ----------
        input_features : array-like of str, default=None
            The names of the input columns; by default those seen in ``fit``.

        Returns
        -------
        ndarray of str objects
            One name for each output column.
        """
        names = input_feature_names(self, input_features)
        suffixes = [
            f"_{function}{order if order > 1 else ''}"
            for order in range(1, self.n_harmonics + 1)
            for function in ("sin", "cos")
        ]
        return np.array(
            [
                f"{name}{suffix}"
                for name, period in zip(names, self.periods_, strict=True)
                for suffix in (suffixes if period else [""])
            ],
            dtype=object,
        )
