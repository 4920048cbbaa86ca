"""Fitted densities."""

from skcircular.distributions._vonmises import VonMises
from skcircular.distributions._wrapped_normal_mixture import WrappedNormalMixture

__all__ = ["VonMises", "WrappedNormalMixture"]
