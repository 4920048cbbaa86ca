"""Fitted densities."""

from skcircular.distributions._jones_pewsey import JonesPewsey
from skcircular.distributions._kernel_density import CircularKernelDensity
from skcircular.distributions._vonmises import VonMises
from skcircular.distributions._vonmises_fisher import VonMisesFisher
from skcircular.distributions._vonmises_mixture import VonMisesMixture
from skcircular.distributions._wrapped_cauchy import WrappedCauchy
from skcircular.distributions._wrapped_normal import WrappedNormal
from skcircular.distributions._wrapped_normal_mixture import WrappedNormalMixture

__all__ = [
    "CircularKernelDensity",
    "JonesPewsey",
    "VonMises",
    "VonMisesFisher",
    "VonMisesMixture",
    "WrappedCauchy",
    "WrappedNormal",
    "WrappedNormalMixture",
]
