"""Summaries, intervals and hypothesis tests."""

from skcircular._core.results import Arc, HypothesisTestResult, Interval
from skcircular.stats._one_sample._concentration import concentration_test
from skcircular.stats._one_sample._goodness_of_fit import goodness_of_fit_test
from skcircular.stats._one_sample._mean_direction import mean_direction_test
from skcircular.stats._one_sample._omnibus import (
    hermans_rasson_test,
    kuiper_test,
    rao_spacing_test,
    watson_test,
)
from skcircular.stats._one_sample._unimodal import (
    hodges_ajne_test,
    rayleigh_test,
    v_test,
)
from skcircular.stats._one_sample._von_mises_fit import cox_test, von_mises_fit_test
from skcircular.stats._summaries._describe import describe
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
from skcircular.stats._summaries._order import circular_quantile, circular_range

__all__ = [
    "Arc",
    "HypothesisTestResult",
    "Interval",
    "angular_deviation",
    "circular_dispersion",
    "circular_kurtosis",
    "circular_quantile",
    "circular_range",
    "circular_skewness",
    "circular_std",
    "circular_variance",
    "concentration_test",
    "cox_test",
    "describe",
    "goodness_of_fit_test",
    "hermans_rasson_test",
    "hodges_ajne_test",
    "kuiper_test",
    "mean_direction_test",
    "mean_interval",
    "rao_spacing_test",
    "rayleigh_test",
    "resultant_length",
    "trigonometric_moment",
    "v_test",
    "von_mises_fit_test",
    "watson_test",
]
