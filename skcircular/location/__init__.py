"""Estimators of the preferred direction."""

from skcircular.location._hodges_lehmann import HodgesLehmann, hodges_lehmann
from skcircular.location._mean import CircularMean, circular_mean
from skcircular.location._median import CircularMedian, circular_median

__all__ = [
    "CircularMean",
    "CircularMedian",
    "HodgesLehmann",
    "circular_mean",
    "circular_median",
    "hodges_lehmann",
]
