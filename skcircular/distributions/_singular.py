"""Scores of densities that can be point masses, as fits to constant data are."""

import numpy as np

from skcircular._core.typing import Data, FloatArray
from skcircular.distributions._base import BaseDensity


def sum_cells(cells: FloatArray) -> FloatArray:
    """Add each row's log densities, skipping NaN; a row of NaN alone gives NaN."""
    # An impossible cell outweighs another that sits on a point mass.
    cells = np.where(np.isneginf(cells).any(axis=1, keepdims=True), -np.inf, cells)
    return np.where(np.isnan(cells).all(axis=1), np.nan, np.nansum(cells, axis=1))


class MayBeSingular(BaseDensity):
    """A density whose logarithm can be infinite of either sign."""

    def _score_and_count(self, X: Data, sample_weight: Data) -> tuple[float, float]:
        with np.errstate(invalid="ignore"):
            score, count = super()._score_and_count(X, sample_weight)
        # Rows on and off a point mass sum to inf - inf, but are impossible together.
        return (-np.inf if np.isnan(score) and count > 0 else score), count
