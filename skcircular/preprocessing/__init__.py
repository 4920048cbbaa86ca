"""From cells to angles, and from angles to features."""

from skcircular.preprocessing._encoder import CircularEncoder
from skcircular.preprocessing._parser import AngleParser, parse_angles

__all__ = ["AngleParser", "CircularEncoder", "parse_angles"]
