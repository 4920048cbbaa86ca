"""Bundled data sets."""

from skcircular.datasets._exit import make_exit_directions
from skcircular.datasets._flights import load_nyc_flights
from skcircular.datasets._published import (
    load_bird_headings,
    load_crossbeds,
    load_frogs,
    load_humberside_wind,
    load_periwinkles,
    load_pigeons,
    load_terengganu_wind,
    load_turtles,
)
from skcircular.datasets._wind import load_nyc_wind

__all__ = [
    "load_bird_headings",
    "load_crossbeds",
    "load_frogs",
    "load_humberside_wind",
    "load_nyc_flights",
    "load_nyc_wind",
    "load_periwinkles",
    "load_pigeons",
    "load_terengganu_wind",
    "load_turtles",
    "make_exit_directions",
]
