"""Estimators of the preferred direction."""

from skcircular.location._mean import CircularMean, circular_mean

__all__ = ["CircularMean", "circular_mean"]
