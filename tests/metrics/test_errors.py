import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skcircular import metrics
from tests.helpers import arc

DEFINITIONS = {
    metrics.mean_arc_error: lambda t, p: arc(t, p).mean(),
    metrics.root_mean_squared_arc_error: lambda t, p: np.sqrt((arc(t, p) ** 2).mean()),
    metrics.median_arc_error: lambda t, p: np.median(arc(t, p)),
    metrics.mean_cosine_error: lambda t, p: (1 - np.cos(np.deg2rad(p - t))).mean(),
    metrics.circular_bias: lambda t, p: np.angle(
        np.exp(1j * np.deg2rad(p - t)).sum(), 1
    ),
}


@pytest.mark.parametrize("metric", DEFINITIONS)
@given(seed=st.integers(0, 999), n=st.integers(1, 9), width=st.integers(1, 2))
def test_against_the_definition_on_repeated_rows(metric, seed, n, width):
    rng = np.random.default_rng(seed)
    truth, guess = rng.uniform(0, 360, (2, n + 1, width))
    guess[-1], counts = np.nan, rng.integers(1, 4, n + 1)
    expected = DEFINITIONS[metric](
        *(np.repeat(a[:-1], counts[:-1], axis=0) for a in (truth, guess))
    )
    assert metric(truth, guess, sample_weight=counts, period=360) == pytest.approx(
        expected
    )


def test_forecast_across_north():
    assert metrics.mean_arc_error([355, 10], [5, 350], period=360) == 15
    assert metrics.circular_bias([355, 10], [5, 350], period=360) == pytest.approx(-5)


def test_a_column_pairs_with_a_vector_and_is_never_broadcast():
    assert metrics.mean_arc_error([0, 90], [[0], [90]], period=360) == 0
    with pytest.raises(ValueError, match="one prediction for each"):
        metrics.mean_arc_error([0, 90], [0], period=360)


def test_mixed_periods():
    truth, guess = pd.DataFrame({"wind": [0], "hour": [0]}), [[90, 6]]
    period = {"wind": 360, "hour": 24}
    assert metrics.mean_cosine_error(truth, guess, period=period) == pytest.approx(1)
    with pytest.raises(ValueError, match="each column"):
        metrics.circular_bias(truth, guess, period=period)
    with pytest.raises(ValueError, match="same order"):
        metrics.mean_arc_error(truth, truth[["hour", "wind"]], period=period)
