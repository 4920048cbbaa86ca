"""Rejection rates at a nominal 0.05. Run with -s to see them."""

from functools import partial

import numpy as np
import pytest

from skcircular import VonMises, stats

pytestmark = [
    pytest.mark.slow,
    # Whether a fitted kappa is in a method's range varies from sample to sample.
    pytest.mark.filterwarnings("ignore::skcircular.exceptions.AssumptionWarning"),
]

UNIFORMITY = {
    "rayleigh": stats.rayleigh_test,
    "v": partial(stats.v_test, mu0=0),
    "hodges_ajne": stats.hodges_ajne_test,
    "kuiper": stats.kuiper_test,
    "watson": stats.watson_test,
    "hermans_rasson": stats.hermans_rasson_test,
    "rao_spacing": stats.rao_spacing_test,
}
FIT = partial(stats.goodness_of_fit_test, distribution=VonMises(), n_resamples=19)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def rate(request):
    def measure(test, samples, **options):
        rejected = np.mean([test(x, **options).pvalue <= 0.05 for x in samples])
        print(f"\n{request.node.name}: {rejected:.3f}", end="")
        return rejected

    return measure


def round_to(angles, n_bins):
    width = 2 * np.pi / (n_bins or 1e15)
    return np.round(angles / width) * width


@pytest.mark.parametrize("name", UNIFORMITY)
@pytest.mark.parametrize(
    ("n", "n_bins"), [(10, None), (1000, None), (30, 36), (1000, 36)]
)
def test_uniformity_size(name, n, n_bins, rate, rng):
    samples = round_to(rng.vonmises(0, 0, (1000, n)), n_bins)
    options = {"n_bins": n_bins, "n_resamples": 39, "random_state": rng}
    size = rate(UNIFORMITY[name], samples, **options)
    assert (0 if name == "hodges_ajne" else 0.03) <= size <= 0.07


@pytest.mark.parametrize("name", UNIFORMITY)
def test_uniformity_power(name, rate, rng):
    test = UNIFORMITY[name]
    assert rate(test, rng.vonmises(0, 1, (300, 30))) > 0.4
    opposite = rng.vonmises(0, 5, (300, 30)) + np.pi * rng.integers(2, size=(300, 30))
    is_blind = name in ("rayleigh", "v", "hodges_ajne")
    assert (rate(test, opposite) < 0.2) == is_blind


@pytest.mark.parametrize(
    ("method", "n", "kappa"),
    [
        (method, *cell)
        for method, n, kappa in [
            ("likelihood_ratio", 5, 1),
            ("exact_likelihood_ratio", 20, 1),
            ("score", 10, 1),
            ("stephens", 10, 2),
            ("watson_williams", 5, 3.4),
        ]
        for cell in [(n, kappa), (n, 10), (200, kappa)]
    ],
)
def test_mean_direction(method, n, kappa, rate, rng):
    test = partial(stats.mean_direction_test, mu0=0, method=method)
    # Sizes near 0.06, as at the smallest n, take more samples to tell from 0.07.
    samples = rng.vonmises(0, kappa, (4000 if kappa == 10 else 2000, n))
    assert 0.03 <= rate(test, samples) <= 0.07
    if n == 200:
        assert rate(test, rng.vonmises(0.3, 4, (300, 30))) > 0.7


@pytest.mark.parametrize(
    ("n", "kappa"), [(5, 0.5), (10, 2), (25, 2), (10, 10), (1000, 2)]
)
def test_concentration_size(n, kappa, rate, rng):
    samples = rng.vonmises(1, kappa, (1500, n))
    assert 0.03 <= rate(stats.concentration_test, samples, kappa0=kappa) <= 0.07


def test_concentration_power(rate, rng):
    assert rate(stats.concentration_test, rng.vonmises(1, 4, (300, 50)), kappa0=2) > 0.7


@pytest.mark.parametrize(
    ("n", "kappa", "n_bins"),
    [(10, 4, None), (50, 0.5, None), (30, 2, 36), (5000, 2, 8)],
)
def test_von_mises_fit_size(n, kappa, n_bins, rate, rng):
    samples = round_to(rng.vonmises(1, kappa, (600, n)), n_bins)
    assert 0.03 <= rate(stats.von_mises_fit_test, samples, n_bins=n_bins) <= 0.07


@pytest.mark.parametrize(("n", "kappa"), [(20, 0.5), (20, 2), (20, 10), (500, 10)])
def test_cox_size(n, kappa, rate, rng):
    is_conservative = n == 20 and kappa == 10
    size = rate(stats.cox_test, rng.vonmises(1, kappa, (1500, n)))
    assert (0.01 if is_conservative else 0.03) <= size <= 0.07


@pytest.mark.parametrize(
    ("method", "n", "n_bins"),
    [
        ("watson", 20, None),
        ("kuiper", 20, None),
        ("watson", 30, 8),
        ("kuiper", 30, 8),
        ("pearson", 80, 36),
        ("pearson", 5000, 8),
    ],
)
def test_goodness_of_fit_size(method, n, n_bins, rate, rng):
    samples = round_to(rng.vonmises(1, 2, (600, n)), n_bins)
    size = rate(FIT, samples, method=method, n_bins=n_bins, random_state=rng)
    assert 0.03 <= size <= 0.07


@pytest.mark.parametrize(
    ("test", "n_bins"),
    [
        (stats.von_mises_fit_test, None),
        (stats.cox_test, None),
        (partial(FIT, method="kuiper", random_state=0), None),
        (partial(FIT, n_bins=36, random_state=0), 36),
    ],
    ids=["von_mises_fit", "cox", "kuiper", "pearson"],
)
def test_fit_power_against_the_wrapped_cauchy(test, n_bins, rate, rng):
    samples = (-np.log(0.7) * rng.standard_cauchy((50, 100))) % (2 * np.pi)
    assert rate(test, round_to(samples, n_bins)) > 0.5
