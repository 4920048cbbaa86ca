"""Arithmetic on angles."""

from skcircular.angles._arithmetic import (
    angular_difference,
    arc_distance,
    convert,
    to_compass,
    wrap,
)
from skcircular.angles._pairwise import pairwise_arc_distances

__all__ = [
    "angular_difference",
    "arc_distance",
    "convert",
    "pairwise_arc_distances",
    "to_compass",
    "wrap",
]
