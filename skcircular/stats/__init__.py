"""Summaries, intervals and hypothesis tests."""

from skcircular._core.results import Arc, HypothesisTestResult, Interval
from skcircular.stats._summaries._mean_interval import mean_interval
from skcircular.stats._summaries._moments import (
    angular_deviation,
    circular_dispersion,
    circular_kurtosis,
    circular_skewness,
    circular_std,
    circular_variance,
    resultant_length,
    trigonometric_moment,
)

__all__ = [
    "Arc",
    "HypothesisTestResult",
    "Interval",
    "angular_deviation",
    "circular_dispersion",
    "circular_kurtosis",
    "circular_skewness",
    "circular_std",
    "circular_variance",
    "mean_interval",
    "resultant_length",
    "trigonometric_moment",
]
