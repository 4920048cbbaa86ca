"""Estimators of the preferred direction."""

from skcircular.location._hodges_lehmann import HodgesLehmann, hodges_lehmann
from skcircular.location._mean import CircularMean, circular_mean
from skcircular.location._median import CircularMedian, circular_median
from skcircular.location._mtce import MTCE, mtce
from skcircular.location._spherical import SphericalMean
from skcircular.location._spherical_median import SphericalMedian
from skcircular.location._spherical_mtce import SphericalMTCE

__all__ = [
    "MTCE",
    "CircularMean",
    "CircularMedian",
    "HodgesLehmann",
    "SphericalMTCE",
    "SphericalMean",
    "SphericalMedian",
    "circular_mean",
    "circular_median",
    "hodges_lehmann",
    "mtce",
]
