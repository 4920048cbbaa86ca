"""Statistics, imputation and machine learning for angles, on scikit-learn."""

from skcircular import (
    angles,
    datasets,
    distributions,
    exceptions,
    frame,
    impute,
    location,
    metrics,
    preprocessing,
    stats,
)
from skcircular._core.period import Period
from skcircular.distributions import (
    CircularKernelDensity,
    JonesPewsey,
    VonMises,
    VonMisesFisher,
    VonMisesMixture,
    WrappedCauchy,
    WrappedNormal,
    WrappedNormalMixture,
)
from skcircular.impute import CircularDAImputer, CircularEMImputer, CircularMeanImputer
from skcircular.location import (
    MTCE,
    CircularMean,
    CircularMedian,
    HodgesLehmann,
    SphericalMean,
    SphericalMedian,
    SphericalMTCE,
)
from skcircular.preprocessing import AngleParser, CircularEncoder

__version__ = "0.1.0"

__all__ = [
    "MTCE",
    "AngleParser",
    "CircularDAImputer",
    "CircularEMImputer",
    "CircularEncoder",
    "CircularKernelDensity",
    "CircularMean",
    "CircularMeanImputer",
    "CircularMedian",
    "HodgesLehmann",
    "JonesPewsey",
    "Period",
    "SphericalMTCE",
    "SphericalMean",
    "SphericalMedian",
    "VonMises",
    "VonMisesFisher",
    "VonMisesMixture",
    "WrappedCauchy",
    "WrappedNormal",
    "WrappedNormalMixture",
    "angles",
    "datasets",
    "distributions",
    "exceptions",
    "frame",
    "impute",
    "location",
    "metrics",
    "preprocessing",
    "stats",
]
