"""Arithmetic on angles."""

from skcircular.angles._arithmetic import (
    angular_difference,
    arc_distance,
    convert,
    to_compass,
    wrap,
)

__all__ = ["angular_difference", "arc_distance", "convert", "to_compass", "wrap"]
