"""The result types of tests and intervals."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from skcircular._core.period import Period, wrap_estimate, wrap_to_range


@dataclass(frozen=True)
class HypothesisTestResult:
    """The outcome of a hypothesis test. It unpacks as ``statistic, pvalue``.

    Attributes
    ----------
    statistic : float
        The test statistic.
    pvalue : float
        The p-value, in [0, 1]; NaN if the data do not define the statistic.
    n : int
        The number of observations used, missing ones left out.
    method : str
        The test, and how its p-value was found.

    Examples
    --------
    >>> from skcircular.stats import HypothesisTestResult
    >>> statistic, pvalue = HypothesisTestResult(7.5, 0.02, 10, "Uniform scores")
    >>> pvalue
    0.02
    """

    statistic: float
    pvalue: float
    n: int
    method: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "statistic", float(self.statistic))
        object.__setattr__(self, "pvalue", float(np.clip(self.pvalue, 0, 1)))
        object.__setattr__(self, "n", int(self.n))

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))


@dataclass(frozen=True)
class Interval:
    """A closed interval on the line. It unpacks as ``low, high``.

    Attributes
    ----------
    low, high : float
        The limits.
    estimate : float
        The point estimate.
    confidence_level : float
        The level of the interval.

    Examples
    --------
    >>> from skcircular.stats import Interval
    >>> interval = Interval(low=1.0, high=4.0, estimate=2.0, confidence_level=0.95)
    >>> 3 in interval, interval.width
    (True, 3.0)
    """

    low: float
    high: float
    estimate: float
    confidence_level: float

    def __post_init__(self) -> None:
        for name in ("low", "high", "estimate", "confidence_level"):
            object.__setattr__(self, name, float(getattr(self, name)))

    @property
    def width(self) -> float:
        """The distance between the limits."""
        return 0.0 if self.low == self.high else self.high - self.low

    def __contains__(self, value: float) -> bool:
        return bool(self.low <= value <= self.high)

    def __iter__(self) -> Iterator[float]:
        return iter((self.low, self.high))


@dataclass(frozen=True)
class Arc:
    """A closed interval on the circle. It unpacks as ``low, high``.

    The arc runs from ``low`` towards larger angles, so ``low > high`` when it
    crosses the seam. Test membership with ``angle in arc``. An undefined arc has
    NaN limits and contains nothing.

    Attributes
    ----------
    low, high : float
        The limits, in the range of ``period``.
    width : float
        The length of the arc; ``period.length`` for the whole circle.
    estimate : float
        The point estimate.
    confidence_level : float
        The level of the interval.
    period : Period
        The unit and range of the angles.

    Examples
    --------
    >>> from skcircular import Period
    >>> from skcircular.stats import Arc
    >>> arc = Arc(350.0, 20.0, 30.0, 5.0, 0.95, Period(360))
    >>> 0 in arc, 180 in arc
    (True, False)
    """

    low: float
    high: float
    width: float
    estimate: float
    confidence_level: float
    period: Period

    def __contains__(self, angle: float) -> bool:
        # The slack keeps both ends inside, whatever rounding did to them.
        slack = 1e-14 * (self.period.length + abs(self.period.start))
        offset = wrap_to_range(angle - self.low + slack, Period(self.period.length))
        return bool(offset <= self.width + 2 * slack)

    def __iter__(self) -> Iterator[float]:
        return iter((self.low, self.high))


def make_arc(
    estimate: float, below: float, above: float, level: float, period: Period
) -> Arc:
    """Build the arc from ``estimate - below`` to ``estimate + above``.

    All three are in the user's unit. An arc of a period or more is the whole circle.
    """
    width = float(below + above) if not math.isnan(estimate) else math.nan
    if width >= period.length:
        width = period.length
        below, above = width / 2, -width / 2
    low, high, centre = wrap_estimate(
        [estimate - below, estimate + above, estimate], period
    ).tolist()
    return Arc(low, high, width, centre, float(level), period)
