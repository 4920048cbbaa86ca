import math

import numpy as np
import pandas as pd
import pytest

from skcircular import HodgesLehmann
from skcircular.exceptions import AngleRangeWarning, UndefinedDirectionWarning
from skcircular.location import circular_mean
from skcircular.stats import mean_deviation, median_absolute_deviation
from tests.helpers import arc
from tests.location.otieno_values import ACCIDENTS, ACKERMANN, CROSSBEDS, FROGS

each_deviation = pytest.mark.parametrize(
    ("deviation", "average"),
    [(mean_deviation, np.nanmean), (median_absolute_deviation, np.nanmedian)],
)


@pytest.mark.parametrize(
    ("angles", "mean", "median"),
    [
        (FROGS, 37.285714, 23.25),
        (ACKERMANN, 34.222222, 23),
        (CROSSBEDS, 45.833333, 41.5),
        (ACCIDENTS, 63.857143, 53),
        ([350, 355, 5, 10, 20], 9, 10),
    ],
)
def test_reference_values(angles, mean, median):
    assert mean_deviation(angles, period=360) == pytest.approx(mean)
    assert median_absolute_deviation(angles, period=360) == pytest.approx(median)


@each_deviation
@pytest.mark.parametrize("axis", [0, 2, (0, 1), None])
def test_any_centre_along_any_axis(deviation, average, axis):
    angles = np.random.default_rng(0).uniform(0, 360, (6, 4, 5))
    angles[0, 1, 2] = np.nan
    means = circular_mean(angles, axis=axis, period=360)
    spread_out = means if axis is None else np.expand_dims(means, axis)
    for center, at in [(17, 17), ("mean", spread_out), (means, spread_out)]:
        np.testing.assert_allclose(
            deviation(angles, center=center, axis=axis, period=360),
            average(arc(angles, at), axis=axis),
        )


@each_deviation
def test_columns_with_their_own_periods_centres_and_counts(deviation, average):
    table = pd.DataFrame({"wind": [350, 5, 40, 90], "hour": [23, None, 1, 6]})
    period, counts = {"wind": 360, "hour": 24}, [2, 1, 0, 3]
    centres = HodgesLehmann(period).fit(table, sample_weight=counts).location_
    repeated = np.repeat(table.to_numpy(), counts, axis=0)
    for center in (centres, "hodges_lehmann"):
        np.testing.assert_allclose(
            deviation(table, center=center, weights=counts, period=period),
            average(arc(repeated, centres, np.array([360, 24])), axis=0),
        )


@each_deviation
def test_edge_cases(deviation, average):
    assert deviation([9] * 5, period=360) == 0
    assert deviation([-1e-9, 0, 1e-9]) == pytest.approx(average([1e-9, 0, 1e-9]), abs=0)
    for weights in (None, [1, 1]):
        for angles, center in [
            ([0, 180], "median"),
            ([np.nan] * 2, 0),
            ([1, 2], np.nan),
        ]:
            with pytest.warns(UndefinedDirectionWarning):
                result = deviation(angles, center=center, weights=weights, period=360)
            assert math.isnan(result)
    with pytest.warns(AngleRangeWarning, match="center"):
        deviation([0.1, 0.2], center=90)
    for center in ("mode", [1, 2], np.inf):
        with pytest.raises(ValueError, match="center"):
            deviation([0.1, 0.2], center=center)
