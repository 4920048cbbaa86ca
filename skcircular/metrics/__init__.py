"""Errors between angles, and scorers for model selection."""

from skcircular.metrics._errors import (
    circular_bias,
    mean_arc_error,
    mean_cosine_error,
    median_arc_error,
    root_mean_squared_arc_error,
)
from skcircular.metrics._hypothesis import make_test_scorer
from skcircular.metrics._imputation import make_imputation_scorer
from skcircular.metrics._scoring import make_arc_scorer

__all__ = [
    "circular_bias",
    "make_arc_scorer",
    "make_imputation_scorer",
    "make_test_scorer",
    "mean_arc_error",
    "mean_cosine_error",
    "median_arc_error",
    "root_mean_squared_arc_error",
]
