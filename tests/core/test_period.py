from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skcircular import CircularEncoder, CircularMean, Period
from skcircular.angles import wrap
from tests.helpers import arc

PERIODS = [
    Period(360),
    Period(360, -180),
    Period(12, 1),
    Period(2 * np.pi),
    Period(0.1, 7),
]


@given(st.floats(-1e18, 1e18), st.sampled_from(PERIODS))
def test_wrap_agrees_with_rational_arithmetic(angle, period):
    start, length = Fraction(period.start), Fraction(period.length)
    exact = float((Fraction(angle) - start) % length + start)
    wrapped = wrap(angle, period=period)
    assert period.start <= wrapped < period.start + period.length
    assert arc(wrapped, exact, period.length) < 1e-13 * (
        period.length + abs(period.start)
    )


@pytest.mark.parametrize("period", PERIODS)
def test_wrap_never_returns_the_end(period):
    end = period.start + period.length
    edges = np.array([period.start, end])
    near = np.r_[edges, np.nextafter(edges, -np.inf), period.start - 1e-20]
    wrapped = wrap(near, period=period)
    assert ((period.start <= wrapped) & (wrapped < end)).all()


@pytest.mark.parametrize("bad", [0, -360, np.nan, np.inf, "degrees", True, None, [0]])
def test_bad_period(bad):
    with pytest.raises(ValueError, match="period"):
        CircularMean(bad).fit([1.0, 2.0])


def test_bad_start():
    with pytest.raises(ValueError, match="start"):
        Period(360, start=np.nan)


TABLE = pd.DataFrame({"wind": [350, 10], "load": [1, 2], "hour": [23, 1]})


@pytest.mark.parametrize(
    "period",
    [
        [360, None, 24],
        (Period(360), None, 24.0),
        {"wind": 360, "hour": 24},
        {0: 360, "hour": 24, "load": None},
        {0: 360, -1: 24},
    ],
)
def test_ways_to_give_periods_by_column(period):
    assert CircularEncoder(period).fit(TABLE).periods_ == [
        Period(360),
        None,
        Period(24),
    ]


def test_integer_labels_outrank_positions():
    table = pd.DataFrame({1: [350.0], 0: [5.0]})
    assert CircularEncoder({1: 360}).fit(table).periods_ == [Period(360), None]


@pytest.mark.parametrize(
    ("period", "X", "message"),
    [
        ({"wnd": 360}, TABLE, "unknown column 'wnd'"),
        ({"wind": 360}, TABLE.to_numpy(), "set_output"),
        ({3: 360}, TABLE, "unknown column 3"),
        ({0: 360, "wind": 24}, TABLE, "twice"),
        ([360, 24], TABLE, "2 entries but the data have 3"),
        ({"wind": 360, "hour": 24}, TABLE, "'load' of X has no period"),
    ],
)
def test_periods_that_do_not_fit_the_columns(period, X, message):
    with pytest.raises(ValueError, match=message):
        CircularMean(period).fit(X)
