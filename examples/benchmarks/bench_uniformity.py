"""One-sample tests and summaries, against R circular, pycircstat2 and SciPy."""

from functools import partial

import numpy as np
from harness import installed, r_seconds, ratio, report, scaling, seconds
from scipy.stats import circstd

from skcircular import stats

N = 1_000_000
# Each test with its counterpart in R, if there is one, and the target for that ratio.
TESTS = [
    (stats.kuiper_test, "kuiper.test(x)", ">= 1"),
    (stats.watson_test, "watson.test(x)", ">= 1"),
    (stats.rayleigh_test, "rayleigh.test(x)", ""),
    (stats.rao_spacing_test, "rao.spacing.test(x)", ""),
    (stats.hodges_ajne_test, None, ""),
    (stats.hermans_rasson_test, None, ""),
    (stats.von_mises_fit_test, None, ""),
]


def angles(n, kappa=0.0):
    return np.random.default_rng(0).vonmises(0, kappa, n) % (2 * np.pi)


def against_r(function, expression, x, target=""):
    return ratio(
        f"{function.__name__}: R's time over ours at n = {len(x):,}",
        r_seconds(expression, setup="x <- circular(x)", x=x),
        seconds(partial(function, x)),
        target,
    )


def pycircstat2_seconds(name, x):
    if not installed("pycircstat2"):
        return None
    from pycircstat2 import hypothesis

    # One simulation selects its asymptotic p-value, which is its fastest.
    return seconds(partial(getattr(hypothesis, name), x, n_simulation=1), repeat=3)


def measure():
    x = angles(N)
    for test, expression, target in TESTS:
        if expression:
            yield against_r(test, expression, x, target)
        yield from scaling(
            test.__name__, lambda n, test=test: partial(test, angles(n)), N, "<= 20"
        )
    for test in (stats.kuiper_test, stats.watson_test):
        yield ratio(
            f"{test.__name__}: pycircstat2's time over ours at n = {N:,}",
            pycircstat2_seconds(test.__name__, x),
            seconds(partial(test, x)),
        )
    yield against_r(
        stats.von_mises_fit_test, "watson.test(x, dist = 'vonmises')", angles(10_000, 2)
    )
    yield from scaling(
        "watson_test on 36 classes",
        lambda n: partial(
            stats.watson_test, np.arange(n) % 36, n_bins=36, period=36, random_state=0
        ),
        N,
    )
    yield ratio(
        f"circular_std: SciPy's time over ours at n = {N:,}",
        seconds(partial(circstd, x)),
        seconds(partial(stats.circular_std, x)),
    )
    yield from scaling(
        "describe, in groups of 100",
        lambda n: partial(stats.describe, angles(n, 2), by=np.arange(n) // 100),
        N,
    )


if __name__ == "__main__":
    report(measure())
