import numpy as np
import pandas as pd
import pytest
from scipy.stats import circmean, circvar

from skcircular import CircularMean, datasets
from tests.helpers import arc

LOADERS = [getattr(datasets, n) for n in datasets.__all__ if n.startswith("load_")]


@pytest.mark.parametrize("load", LOADERS)
def test_every_table_states_its_period_and_source(load):
    table = load()
    period = table.attrs["period"]
    for column, length in period.items():
        assert 0 <= table[column].min() < length / 2 < table[column].max() <= length
    mean = CircularMean(period).fit(table[list(period)], None, table.get("count"))
    assert np.isfinite(mean.location_).all()
    assert len(table.attrs["citation"]) > 40
    if load is not datasets.load_nyc_wind:
        assert table.attrs["citation"] in " ".join(load.__doc__.split())


@pytest.mark.parametrize(
    ("load", "n", "mean"),
    [
        (datasets.load_frogs, 14, 145.974404),
        (datasets.load_pigeons, 15, 172.118575),
        (datasets.load_periwinkles, 31, 92.7930665),
        (datasets.load_crossbeds, 30, 235.505944),
    ],
)
def test_known_means(load, n, mean):
    table = load()
    assert table.shape == (n, 1)
    assert circmean(table["direction"], 360) == pytest.approx(mean, abs=1e-6)


def test_turtles():
    turtles = datasets.load_turtles()["direction"]
    assert len(turtles) == 76
    assert 1 - circvar(turtles, 360) == pytest.approx(0.497, abs=5e-4)


def test_bird_headings():
    birds = datasets.load_bird_headings()
    assert birds.attrs["period"] == {"direction": 360}
    assert list(birds["direction"]) == list(range(5, 360, 10))
    assert birds["count"].sum() == 1827
    assert birds.set_index("direction")["count"].idxmax() == 235


def test_terengganu_wind():
    wind = datasets.load_terengganu_wind()["direction"]
    assert len(wind) == 50
    assert (wind % 10 == 0).all()
    assert list(np.radians(wind[:4]).round(3)) == [1.571, 1.571, 0.698, 0.873]


def test_humberside_wind():
    wind = datasets.load_humberside_wind()
    radar, buoy = wind["radar"], wind["buoy"]
    residuals = 1.253 + 2 * np.arctan(0.906 * np.tan((radar - 1.141) / 2)) - buoy
    assert 1 - circvar(residuals) == pytest.approx(0.926611, abs=1e-6)
    assert arc(radar, buoy, 2 * np.pi).argmax() == 37
    assert wind.loc[69].equals(wind.loc[70])


@pytest.mark.parametrize(
    ("station", "calm", "north", "empty", "no_pressure"),
    [
        ("EWR", 586, 173, 283, 962),
        ("JFK", 313, 250, 75, 855),
        ("LGA", 357, 158, 177, 987),
    ],
)
def test_nyc_wind_counts(station, calm, north, empty, no_pressure):
    table = datasets.load_nyc_wind(calm="zero")
    raw = table[f"{station}_wind_dir"]
    assert [(raw == 0).sum(), (raw == 360).sum(), raw.isna().sum()] == [
        calm,
        north,
        empty,
    ]
    assert ((raw == 0) == (table[f"{station}_wind_speed"] == 0)).all()
    assert table[f"{station}_pressure"].isna().sum() == no_pressure
    masked = datasets.load_nyc_wind()[f"{station}_wind_dir"]
    assert [(masked == 360).sum(), masked.isna().sum()] == [north, calm + empty]


def test_nyc_wind_has_every_hour():
    table = datasets.load_nyc_wind()
    hours = pd.date_range("2013-01-01 06:00", "2013-12-30 23:00", freq="h", tz="UTC")
    assert table.shape == (8730, 15)
    assert (table.index == hours).all()
    assert table.isna().all(axis=1).sum() == 16


def test_nyc_flights_in_hours():
    flights = datasets.load_nyc_flights()
    assert flights.shape == (9623, 11)
    assert list(flights[["dep_time", "arr_time", "air_time"]].isna().sum()) == [
        231,
        248,
        269,
    ]
    assert flights["date"].dt.year.eq(2013).all()
    assert flights[list(flights.attrs["period"])].max().max() < 24
    left = flights.dropna(subset="dep_time")
    minutes = 60 * (left["dep_time"] - left["sched_dep_time"])
    assert arc(minutes, left["dep_delay"], 1440).max() < 1e-9
    is_past_midnight = (abs(minutes - left["dep_delay"]) > 1) & (left["dep_time"] > 0)
    assert is_past_midnight.sum() == 33


def test_nyc_flights_as_written():
    flights = datasets.load_nyc_flights(clock="hhmm")
    assert flights.attrs["period"] == {}
    assert (flights[["dep_time", "arr_time"]] == 2400).sum().sum() == 3


def test_unknown_options():
    with pytest.raises(ValueError, match="calm must be one of"):
        datasets.load_nyc_wind(calm="north")
    with pytest.raises(ValueError, match="clock must be one of"):
        datasets.load_nyc_flights(clock="minutes")
