import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

from skcircular.datasets import make_exit_directions


@pytest.mark.parametrize("rho", [0, 0.5, 0.9])
@pytest.mark.parametrize("p", [2, 3, 10])
def test_draws_follow_the_density(p, rho):
    pole = np.full(p, p**-0.5)
    X = make_exit_directions(20_000, location=pole, rho=rho, random_state=0)
    assert_allclose(np.linalg.norm(X, axis=1), 1)
    assert_allclose(X.mean(axis=0), rho * pole, atol=0.02)
    grid = np.linspace(0, np.pi, 5000)
    density = np.sin(grid) ** (p - 2) * (1 + rho**2 - 2 * rho * np.cos(grid)) ** (
        -p / 2
    )
    cdf = integrate.cumulative_trapezoid(density, grid, initial=0)
    levels = np.interp(np.arccos(np.clip(X @ pole, -1, 1)), grid, cdf / cdf[-1])
    assert stats.kstest(levels, "uniform").pvalue > 0.001


def test_same_seed_same_draws():
    assert_array_equal(*(make_exit_directions(random_state=1) for _ in range(2)))


@pytest.mark.parametrize(
    "options",
    [
        {"rho": 1},
        {"location": 0.3},
        {"location": [0, 0]},
        {"location": [1, np.nan]},
        {"n_samples": 0},
    ],
)
def test_bad_input(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be"):
        make_exit_directions(**options)
