"""Statistics, imputation and machine learning for angles, on scikit-learn."""

from skcircular import (
    angles,
    cluster,
    datasets,
    distributions,
    exceptions,
    frame,
    impute,
    location,
    metrics,
    outlier,
    plot,
    preprocessing,
    regression,
    report,
    stats,
)
from skcircular._core.period import Period
from skcircular.cluster import CircularKMeans
from skcircular.distributions import (
    CircularKernelDensity,
    HalfNormal,
    JonesPewsey,
    SkewNormal,
    VonMises,
    VonMisesFisher,
    VonMisesMixture,
    WrappedCauchy,
    WrappedNormal,
    WrappedNormalMixture,
    WrappedSkewNormal,
)
from skcircular.impute import (
    CircularDAImputer,
    CircularEMImputer,
    CircularMeanImputer,
    CircularSeriesImputer,
)
from skcircular.location import (
    MTCE,
    CircularMean,
    CircularMedian,
    HodgesLehmann,
    SphericalMean,
    SphericalMedian,
    SphericalMTCE,
)
from skcircular.outlier import CircularEnvelope
from skcircular.preprocessing import AngleParser, CircularEncoder
from skcircular.regression import (
    CircularTargetRegressor,
    MobiusRegressor,
    VonMisesRegressor,
)

__version__ = "0.1.0"

__all__ = [
    "MTCE",
    "AngleParser",
    "CircularDAImputer",
    "CircularEMImputer",
    "CircularEncoder",
    "CircularEnvelope",
    "CircularKMeans",
    "CircularKernelDensity",
    "CircularMean",
    "CircularMeanImputer",
    "CircularMedian",
    "CircularSeriesImputer",
    "CircularTargetRegressor",
    "HalfNormal",
    "HodgesLehmann",
    "JonesPewsey",
    "MobiusRegressor",
    "Period",
    "SkewNormal",
    "SphericalMTCE",
    "SphericalMean",
    "SphericalMedian",
    "VonMises",
    "VonMisesFisher",
    "VonMisesMixture",
    "VonMisesRegressor",
    "WrappedCauchy",
    "WrappedNormal",
    "WrappedNormalMixture",
    "WrappedSkewNormal",
    "angles",
    "cluster",
    "datasets",
    "distributions",
    "exceptions",
    "frame",
    "impute",
    "location",
    "metrics",
    "outlier",
    "plot",
    "preprocessing",
    "regression",
    "report",
    "stats",
]
