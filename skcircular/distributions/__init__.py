"""Fitted densities."""

from skcircular.distributions._vonmises import VonMises

__all__ = ["VonMises"]
