"""Imputers for tables with angle columns."""

from skcircular.impute._da import CircularDAImputer
from skcircular.impute._em import CircularEMImputer
from skcircular.impute._mean import CircularMeanImputer
from skcircular.impute._pooling import PooledDirection, pool_directions

__all__ = [
    "CircularDAImputer",
    "CircularEMImputer",
    "CircularMeanImputer",
    "PooledDirection",
    "pool_directions",
]
