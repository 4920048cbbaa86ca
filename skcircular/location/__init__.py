"""Estimators of the preferred direction."""

from skcircular.location._mean import CircularMean, circular_mean
from skcircular.location._median import CircularMedian, circular_median

__all__ = ["CircularMean", "CircularMedian", "circular_mean", "circular_median"]
