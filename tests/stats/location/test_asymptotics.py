import math

import mpmath
import numpy as np
import pandas as pd
import pytest
from scipy.stats import vonmises

from skcircular.location import circular_mean, circular_median, hodges_lehmann
from skcircular.stats import (
    asymptotic_efficiency,
    asymptotic_variance,
    influence_function,
)

FUNCTIONS = {
    "mean": circular_mean,
    "median": circular_median,
    "hodges_lehmann": hodges_lehmann,
}
each_estimator = pytest.mark.parametrize("name", FUNCTIONS)


def test_reference_variances():
    expected = {
        "mean": [2.240194, 0.716564, 0.289512, 0.133656],
        "median": [2.863703, 0.974742, 0.423194, 0.203044],
        "hodges_lehmann": [2.251905, 0.717017, 0.293731, 0.137736],
    }
    for name, values in expected.items():
        variances = asymptotic_variance(name, kappa=[1, 2, 4, 8])
        np.testing.assert_allclose(variances, values, atol=1e-6)
    assert asymptotic_variance("mean", kappa=2, period=360) == pytest.approx(
        0.716564 * math.degrees(1) ** 2, rel=1e-6
    )


@pytest.mark.parametrize("kappa", [1e-100, 1e-5, 0.5, 12, 24.9, 25.1, 400])
def test_struve_form_keeps_its_digits(kappa):
    exact = mpmath.pi**2 * mpmath.besseli(0, kappa) ** 4
    exact /= 3 * mpmath.struvel(0, 2 * kappa) ** 2
    variance = asymptotic_variance("hodges_lehmann", kappa=kappa)
    assert variance == pytest.approx(float(exact), rel=1e-11)


@pytest.mark.parametrize("kappa", [1e8, 1e100])
def test_normal_limits(kappa):
    for name, reference, limit in [
        ("median", "mean", 2 / math.pi),
        ("hodges_lehmann", "mean", 3 / math.pi),
        ("median", "hodges_lehmann", 2 / 3),
    ]:
        efficiency = asymptotic_efficiency(name, kappa=kappa, reference=reference)
        assert efficiency == pytest.approx(limit)


def test_hodges_lehmann_is_within_five_percent_of_the_mean():
    efficiency = asymptotic_efficiency("hodges_lehmann", kappa=np.logspace(-4, 6, 300))
    assert ((efficiency > 0.95) & (efficiency < 1)).all()


@each_estimator
@pytest.mark.parametrize("kappa", [0.3, 2, 200])
def test_variance_is_the_mean_square_influence(name, kappa):
    grid = (np.arange(20_000) + 0.5) / 20_000 * math.tau - math.pi
    squares = influence_function(grid, name, kappa=kappa) ** 2
    assert np.average(squares, weights=vonmises.pdf(grid, kappa)) == pytest.approx(
        asymptotic_variance(name, kappa=kappa), rel=1e-6
    )


@each_estimator
def test_influence_is_what_added_mass_does(name):
    grid = (np.arange(20_000) + 0.5) / 20_000 * math.tau - math.pi
    counts = np.rint(vonmises.pdf(grid, 2) * 1e5)
    mass = round(counts.sum() * 0.004)
    for at in (-0.6, math.pi / 2, 2.7):
        moved = FUNCTIONS[name](
            np.append(grid, at) + 1, weights=np.append(counts, mass)
        )
        assert (moved - 1) / 0.004 == pytest.approx(
            influence_function(at, name, kappa=2), rel=0.03
        )


@each_estimator
def test_influence_in_the_users_unit_and_container(name):
    angles = pd.Series([350, 170, 20, None], name="wind")
    influence = influence_function(angles, name, kappa=2, location=350, period=360)
    at_thirty = math.degrees(influence_function(math.pi / 6, name, kappa=2))
    expected = pd.Series([0, 0, at_thirty, np.nan], name="wind")
    pd.testing.assert_series_equal(influence, expected, atol=1e-12)


@pytest.mark.parametrize("kappa", [0, -1, np.nan, np.inf])
def test_bad_kappa(kappa):
    with pytest.raises(ValueError, match="kappa"):
        asymptotic_variance("mean", kappa=[1, kappa])
    with pytest.raises(ValueError, match="kappa"):
        influence_function(0, "mean", kappa=kappa)


def test_bad_names():
    with pytest.raises(ValueError, match="reference must be one of"):
        asymptotic_efficiency("mean", kappa=1, reference="mode")
    with pytest.raises(ValueError, match="estimator must be one of"):
        influence_function(0, "mode", kappa=1)
