"""The terms that groups and windows add up, and the statistics of their sums."""

from typing import Any

import numpy as np

from skcircular._core.period import (
    Period,
    span_from_radians,
)
from skcircular._core.resultant import NO_DIRECTION, Resultant
from skcircular._core.typing import FloatArray, IntArray

# Blocks of this many rows keep the temporaries in the processor's cache.
BLOCK = 16_384


def unit_terms(
    values: FloatArray, origin: Any, weights: FloatArray | None, period: Period
) -> FloatArray:
    """Return the weighted sine and versine of ``values - origin``, as two rows."""
    terms = np.empty((2, len(values)))
    sine, tangent = terms
    np.subtract(values, origin, out=tangent)
    # Dropping whole turns makes 0 and 360 the same angle to the last bit.
    tangent /= period.length
    tangent -= np.rint(tangent, out=sine)
    tangent *= np.pi
    np.tan(tangent, out=tangent)
    np.multiply(tangent, tangent, out=sine)
    sine += 1
    np.divide(tangent, sine, out=sine)
    sine *= 2 if weights is None else 2 * weights
    tangent *= sine
    return terms


def _add_by_group(terms: FloatArray, groups: IntArray, n_groups: int) -> FloatArray:
    return np.array([np.bincount(groups, row, n_groups) for row in terms], float)


def _add_precisely(
    terms: FloatArray, groups: IntArray, weight: FloatArray
) -> FloatArray:
    """Add without the rounding error that grows with the size of a group."""
    # Rounded to the spacing of floats near this bound, the terms add up exactly.
    bound = 2 ** np.ceil(np.log2(8 * weight[groups]))
    coarse = (terms + bound) - bound
    return sum(_add_by_group(t, groups, len(weight)) for t in (coarse, terms - coarse))


def group_resultants(
    values: FloatArray,
    weights: FloatArray | None,
    groups: IntArray,
    n_groups: int,
    period: Period,
) -> Resultant:
    """Sum the observed angles of each group. Rows of group -1 belong to none."""
    keep = ~np.isnan(values) & (groups >= 0)
    if weights is not None:
        keep &= weights > 0
    if not keep.all():
        values, groups = values[keep], groups[keep]
        weights = None if weights is None else weights[keep]
    origin = np.full(n_groups, np.nan)
    origin[groups] = values
    weight = np.bincount(groups, weights, n_groups).astype(float)
    sums = np.zeros((2, n_groups))
    step = max(BLOCK, 4 * n_groups)
    for top in range(0, len(values), step):
        rows = slice(top, top + step)
        shares = None if weights is None else weights[rows]
        terms = unit_terms(values[rows], origin[groups[rows]], shares, period)
        sums += _add_by_group(terms, groups[rows], n_groups)
    # In a large group, rounding alone could pass for a direction.
    is_doubtful = np.hypot(sums[0], weight - sums[1]) < 1e-8 * weight
    if is_doubtful.any():
        again = is_doubtful[groups]
        values, groups = values[again], groups[again]
        shares = np.ones(len(values)) if weights is None else weights[again]
        terms = np.vstack([shares, unit_terms(values, origin[groups], shares, period)])
        precise = _add_precisely(terms, groups, weight)[:, is_doubtful]
        weight[is_doubtful], sums[:, is_doubtful] = precise[0], precise[1:]
    return Resultant(origin, weight, *sums)


def merge_groups(
    parts: Resultant, groups: IntArray, n_groups: int, period: Period
) -> Resultant:
    """Add up the partial sums that belong to each group."""
    keep = parts.weight > 0
    parts, groups = Resultant(*(field[keep] for field in parts)), groups[keep]
    origin = np.full(n_groups, np.nan)
    origin[groups] = parts.origin
    # Merged into an equal weight at the group's origin, a part is measured from there.
    zero = np.zeros(len(groups))
    moved = Resultant(origin[groups], parts.weight, zero, zero).merge(parts, period)
    terms = np.array([parts.weight, moved.sine, moved.versine])
    return Resultant(origin, *_add_by_group(terms, groups, n_groups))


def direction(sums: Resultant, period: Period) -> FloatArray:
    """Return ``sums.direction(period)``, skipping work that few entries need."""
    cosine = sums.weight - sums.versine
    mean = span_from_radians(np.arctan2(sums.sine, cosine), period)
    mean += sums.origin
    mean += period.length * (mean < period.start)
    mean -= period.length * (mean >= period.start + period.length)
    last = period.start + period.length * (1 - 1e-12)
    is_plain = (mean >= period.start) & (mean < last)
    is_plain &= np.abs(cosine) + np.abs(sums.sine) > 2 * NO_DIRECTION * sums.weight
    if (rest := np.flatnonzero(~is_plain)).size:
        parts = (np.broadcast_to(part, mean.shape)[rest] for part in sums)
        mean[rest] = Resultant(*parts).direction(period)
    return mean


def standard_deviation(sums: Resultant, period: Period) -> FloatArray:
    """Return the circular standard deviation, in the unit of the period."""
    with np.errstate(divide="ignore"):
        return span_from_radians(np.sqrt(-2 * np.log1p(-sums.variance)), period)


def resultant_length(sums: Resultant, period: Period) -> FloatArray:
    """Return the length of the mean vector."""
    return sums.length
