"""Bundled data sets."""

from skcircular.datasets._wind import load_nyc_wind

__all__ = ["load_nyc_wind"]
