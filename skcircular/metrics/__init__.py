"""Errors between angles, and scorers for model selection."""

from skcircular.metrics._errors import (
    circular_bias,
    mean_arc_error,
    mean_cosine_error,
    median_arc_error,
    root_mean_squared_arc_error,
)

__all__ = [
    "circular_bias",
    "mean_arc_error",
    "mean_cosine_error",
    "median_arc_error",
    "root_mean_squared_arc_error",
]
