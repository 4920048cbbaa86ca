import numpy as np
import pytest
from scipy.stats import circmean

from skcircular import CircularMean, Period
from skcircular.exceptions import AngleRangeWarning, UndefinedDirectionWarning
from skcircular.location import circular_mean
from tests.helpers import assert_same_angles


@pytest.mark.parametrize(
    ("angles", "period", "expected"),
    [
        ([340, 20], 360, 0),
        ([325, 35], 360, 0),
        ([240, 260], 360, 250),
        ([240, 260], Period(360, -180), -110),
        ([22.5, 0.5], 24, 23.5),
        ([170, 10], 180, 0),
        ([11, 1], Period(12, 1), 12),
        ([0, 0, 0, 90, 90], 360, 33.690067526),
    ],
)
def test_known_means(angles, period, expected):
    assert circular_mean(angles, period=period) == pytest.approx(expected, abs=1e-9)


def test_constant_data_give_their_value_exactly():
    model = CircularMean(360).fit([9] * 5)
    assert (model.location_[0], model.resultant_length_[0]) == (9, 1)


@pytest.mark.parametrize("axis", [0, 1, -1, (0, 2), (2, 1), None])
def test_axes_against_scipy(axis):
    angles = np.random.default_rng(0).uniform(0, 200, (4, 5, 6))
    expected = circmean(angles, high=360, axis=axis)
    assert np.shape(circular_mean(angles, axis=axis, period=360)) == np.shape(expected)
    assert_same_angles(circular_mean(angles, axis=axis, period=360), expected)


@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("per_cell", [False, True])
def test_weights_along_an_axis(axis, per_cell):
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 3, (4, 4))
    weights = rng.random((4, 4) if per_cell else 4)
    full = weights if per_cell else np.expand_dims(weights, 1 - axis)
    expected = np.angle((full * np.exp(1j * angles)).sum(axis))
    np.testing.assert_allclose(
        circular_mean(angles, axis=axis, weights=weights), expected
    )


def test_a_weight_may_be_missing_only_beside_a_missing_angle():
    mean = circular_mean([0, 90, None], weights=[1, 3, None], period=360)
    assert mean == pytest.approx(71.565, abs=1e-3)
    with pytest.raises(ValueError, match="weights is missing"):
        circular_mean([0, 90], weights=[1, None], period=360)


@pytest.mark.parametrize("turn", [0, 0.1, 33.3])
def test_balanced_angles_have_no_mean(turn):
    with pytest.warns(UndefinedDirectionWarning):
        assert np.isnan(circular_mean(np.arange(0, 360, 90) + turn, period=360))


def test_wrong_unit_and_codes_warn_at_the_callers_line():
    with pytest.warns(AngleRangeWarning, match="period=360") as caught:
        CircularMean().fit_transform([10, 20, 30])
    assert caught[0].filename == __file__
    with pytest.warns(AngleRangeWarning, match="999.*missing_values"):
        circular_mean([80, 100, 999], period=360)


def test_centring_and_score():
    model = CircularMean([360, 24]).fit([[340, 22], [20, 0]])
    X = [[350, 1], [180, np.nan]]
    np.testing.assert_allclose(model.transform(X), [[-10, 2], [-180, np.nan]])
    np.testing.assert_allclose(model.inverse_transform(model.transform(X)), X)
    assert model.score(X) == pytest.approx(-(10 + 2 + 180) / 3)
    assert model.score(X, sample_weight=[1, 0]) == pytest.approx(-6)
