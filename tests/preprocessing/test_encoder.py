import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import vonmises
from sklearn.linear_model import LinearRegression
from sklearn.preprocessing import SplineTransformer

from skcircular import CircularEncoder, Period
from skcircular.exceptions import AngleRangeWarning, UndefinedDirectionWarning
from tests.helpers import assert_same_angles

BUMPS = ["von_mises", "spline"]
each_basis = pytest.mark.parametrize("basis", ["harmonic", *BUMPS])
each_bump = pytest.mark.parametrize("basis", BUMPS)


def test_hours():
    features = CircularEncoder(24).fit_transform([0, 6, 23])
    assert_allclose(features, [[0, 1], [1, 0], [-0.2588, 0.9659]], atol=5e-5)


def test_two_harmonics():
    encoder = CircularEncoder(24, n_harmonics=2)
    features = encoder.fit_transform([3])
    assert_allclose(features, [[0.7071, 0.7071, 1, 0]], atol=5e-5)
    assert_allclose(encoder.inverse_transform(features), [[3]])


@each_basis
def test_period_is_not_taken_from_the_data(basis):
    encoder = CircularEncoder(24, basis=basis)
    narrow = encoder.fit([9, 10]).transform([1, 23])
    assert_array_equal(narrow, encoder.fit(np.arange(24)).transform([1, 23]))


@pytest.mark.parametrize("n_basis", [4, 7, 24])
def test_splines_match_scikit_learn(n_basis):
    hours = np.linspace(0, 23.99, 101)[:, None]
    knots = np.linspace(0, 24, n_basis + 1)[:, None]
    peer = SplineTransformer(knots=knots, extrapolation="periodic").fit_transform(hours)
    ours = CircularEncoder(24, basis="spline", n_basis=n_basis).fit_transform(hours)
    assert_allclose(ours, np.roll(peer, -1, axis=1), atol=1e-13)


def test_bumps_are_von_mises_densities_that_halve_at_the_next_centre():
    encoder = CircularEncoder(basis="von_mises", n_basis=6)
    angles, centres = np.linspace(0, 6, 20), np.arange(6) * np.pi / 3
    kappa = 2 * np.log(2)
    expected = vonmises.pdf(angles[:, None], kappa, centres) / vonmises.pdf(0, kappa)
    assert_allclose(encoder.fit_transform(angles), expected)
    assert_allclose(encoder.transform([0])[0, [5, 0, 1]], [0.5, 1, 0.5])


@each_basis
@given(
    angles=st.lists(st.floats(-540, 540), min_size=1, max_size=6),
    n_basis=st.sampled_from([4, 5, 12, 100]),
    scale=st.floats(1e-3, 1e3),
)
def test_round_trip_at_any_scale(basis, angles, n_basis, scale):
    encoder = CircularEncoder(Period(360, start=-180), basis=basis, n_basis=n_basis)
    back = encoder.inverse_transform(scale * encoder.fit_transform(angles))[:, 0]
    assert_same_angles(back, angles, atol=1e-10)
    assert ((back >= -180) & (back < 180)).all()


@each_basis
def test_inverse_of_noisy_features(basis):
    angles = np.arange(0, 360, 0.02)  # several blocks of rows
    encoder = CircularEncoder(360, basis=basis)
    features = encoder.fit_transform(angles)
    noise = np.random.default_rng(0).normal(0, 0.002, features.shape)
    assert_same_angles(
        encoder.inverse_transform(features + noise)[:, 0], angles, atol=2
    )


@each_bump
@given(hour=st.floats(0, 24), steps=st.integers(0, 7))
def test_turning_by_one_centre_shifts_the_features(basis, hour, steps):
    hours = CircularEncoder(24, basis=basis, n_basis=8).fit_transform(
        [hour + 3 * steps]
    )
    degrees = CircularEncoder(360, basis=basis, n_basis=8).fit_transform([15 * hour])
    assert_allclose(hours, np.roll(degrees, steps, axis=1), atol=1e-12)


@each_bump
def test_a_linear_model_follows_two_rush_hours(basis):
    hours = np.arange(0, 24, 0.25)
    traffic = sum(vonmises.pdf(hours * np.pi / 12, 8, peak) for peak in (2.1, 4.7))

    def explained(encoder):
        features = encoder.fit_transform(hours)
        return LinearRegression().fit(features, traffic).score(features, traffic)

    assert explained(CircularEncoder(24)) < 0.2
    assert explained(CircularEncoder(24, basis=basis, n_basis=16)) > 0.99


@each_basis
def test_mixed_table_with_gaps(basis):
    table = pd.DataFrame(
        {
            "month": pd.array([12, None, 1], dtype="Int64"),
            "load": [1e9, -2.5, np.nan],
            "wind": np.float32([np.nan, 350, 0]),
        }
    )
    before = table.copy()
    encoder = CircularEncoder({"month": Period(12, start=1), "wind": 360}, basis=basis)
    features = encoder.set_output(transform="pandas").fit_transform(table)
    assert_array_equal(features["load"], table["load"])
    assert features.filter(like="month").isna().mean(axis=1).tolist() == [0, 1, 0]
    expected = [[12, 1e9, np.nan], [np.nan, -2.5, 350], [1, np.nan, 0]]
    assert_allclose(encoder.inverse_transform(features), expected, atol=1e-10)
    pd.testing.assert_frame_equal(table, before)


@each_basis
def test_containers_agree(basis):
    polars = pytest.importorskip("polars")
    encoder = CircularEncoder(24, basis=basis)
    expected = encoder.fit_transform(np.array([[3], [np.nan]]))
    masked = np.ma.array([3, 7], mask=[False, True])
    for data in ([3, None], masked, polars.DataFrame({"hour": [3, None]})):
        assert_array_equal(encoder.fit_transform(data), expected)


@pytest.mark.parametrize(
    ("options", "suffixes"),
    [
        ({"n_harmonics": 2}, ["sin", "cos", "sin2", "cos2"]),
        ({"basis": "spline", "n_basis": 4}, [f"spline_{j}" for j in range(4)]),
        ({"basis": "von_mises", "n_basis": 5}, [f"von_mises_{j}" for j in range(5)]),
    ],
)
def test_feature_names(options, suffixes):
    encoder = CircularEncoder(24, **options).fit(pd.Series([1], name="hour"))
    assert encoder.get_feature_names_out().tolist() == [f"hour_{s}" for s in suffixes]


@pytest.mark.parametrize(
    ("basis", "row"),
    [("harmonic", [0, 0]), ("spline", [0] * 4), ("von_mises", [1, 0, 1, 0])],
)
def test_features_that_point_nowhere(basis, row):
    encoder = CircularEncoder(24, basis=basis, n_basis=4)
    encoder.fit(pd.Series([1], name="hour"))
    with pytest.warns(UndefinedDirectionWarning, match="'hour'.* 1 row"):
        assert np.isnan(encoder.inverse_transform([row])).all()


def test_wrong_unit_warns():
    with pytest.warns(AngleRangeWarning, match="period=360"):
        CircularEncoder().fit([10, 20, 30])


@pytest.mark.parametrize(
    ("options", "data", "message"),
    [
        ({"basis": "rbf"}, [1], "basis must be one of"),
        ({"n_harmonics": 0}, [1], "n_harmonics"),
        ({"basis": "spline", "n_basis": 3}, [1], "n_basis .* at least 4"),
        ({"n_harmonics": 10**9}, [1], "limit of 10,000"),
        ({"period": {"hour": 24}}, [1], "unknown column 'hour'"),
        ({}, [np.inf], "infinity"),
        ({}, [], "no rows"),
        ({}, pd.DataFrame({"wind": ["80", "VRB"]}), "'wind'.*'VRB'.*AngleParser"),
    ],
)
def test_bad_input(options, data, message):
    with pytest.raises(ValueError, match=message):
        CircularEncoder(**options).fit(data)


def test_inverse_needs_all_features():
    with pytest.raises(ValueError, match="produces 12"):
        CircularEncoder(basis="spline").fit([1]).inverse_transform([[0, 1]])
