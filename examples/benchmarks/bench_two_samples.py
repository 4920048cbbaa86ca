"""Comparisons of samples, and correlation, against R and pycircstat2."""

from functools import partial

import numpy as np
from harness import installed, r_seconds, ratio, report, scaling, seconds

from skcircular import stats

N = 1_000_000
IN_R = {
    stats.watson_two_sample_test: "watson.two.test(x, y)",
    stats.uniform_scores_test: "watson.wheeler.test(list(x, y))",
    stats.wallraff_test: "wallraff.test(list(x, y))",
    stats.watson_williams_test: "watson.williams.test(list(x, y))",
}
AS_CIRCULAR = "x <- circular(x); y <- circular(y)"


def job(test, n):
    """Return a call of the test on two samples of n / 2 angles."""
    return partial(test, *samples(n))


def samples(n):
    return np.random.default_rng(0).vonmises(0, 3, (2, n // 2)) % (2 * np.pi)


def against_r(test, expression, n, target=""):
    x, y = samples(n)
    theirs = r_seconds(expression, repeat=2, setup=AS_CIRCULAR, x=x, y=y)
    what = f"{test.__name__}, n = {n:,}: R's {expression.split('(')[0]} over ours"
    return ratio(what, theirs, seconds(job(test, n), repeat=3), target)


def measure():
    watson = IN_R[stats.watson_two_sample_test]
    yield against_r(stats.watson_two_sample_test, watson, N, ">= 1")
    # R has no two-sample Kuiper test; its Watson test does the same sorting.
    yield against_r(stats.kuiper_two_sample_test, watson, N, ">= 1")
    for test in list(IN_R)[1:]:
        yield against_r(test, IN_R[test], N, ">= 1")

    theirs = None
    if installed("pycircstat2"):
        from pycircstat2.correlation import circ_corrcc

        theirs = seconds(partial(circ_corrcc, *samples(4000), method="fl"), repeat=3)
    yield ratio(
        "Fisher-Lee correlation, 2,000 pairs: pycircstat2 over ours",
        theirs,
        seconds(job(stats.circular_correlation, 4000)),
    )

    for test in (
        stats.watson_two_sample_test,
        stats.kuiper_two_sample_test,
        stats.uniform_scores_test,
        stats.common_median_test,
        stats.circular_correlation_test,
    ):
        yield from scaling(test.__name__, partial(job, test), N, "<= 20", "<= 200")


if __name__ == "__main__":
    report(measure())
