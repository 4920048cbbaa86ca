"""From cells to angles, and from angles to features."""

from skcircular.preprocessing._encoder import CircularEncoder

__all__ = ["CircularEncoder"]
