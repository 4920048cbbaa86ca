"""Sums of unit vectors over moving windows, with no running total to drift."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from skcircular._core.period import Period
from skcircular._core.resultant import Resultant
from skcircular._core.typing import FloatArray, IntArray
from skcircular.frame._sums import BLOCK, unit_terms


def add_windows(terms: FloatArray, start: IntArray, length: IntArray) -> FloatArray:
    """Sum each row of ``terms`` over the windows ``[start, start + length)``.

    Sums over 1, 2, 4, ... neighbours follow from each other, and a window takes one
    for each binary digit of its length. Nothing is ever subtracted, so a value
    leaves no trace in the windows that do not hold it.
    """
    longest, count = int(length.max()), len(start)
    is_regular = length.min() == longest and (np.diff(start) == 1).all()
    sums = np.zeros((len(terms), count))
    for level in range(longest.bit_length()):
        width = 1 << level
        if level:
            terms = terms[:, : -width // 2] + terms[:, width // 2 :]
        if not is_regular:
            if (digit := length & width).any():
                part = terms.take(start, axis=1, mode="clip")
                part *= digit > 0
                sums += part
                start = start + digit
        elif longest & width:
            first = start[0] + (longest & (width - 1))
            sums += terms[:, first : first + count]
    return sums


def blocks(length: IntArray) -> Iterator[slice]:
    """Split the windows into batches, keeping the shorter ones at both ends apart."""
    head, tail = length.argmax(), len(length) - length[::-1].argmax()
    cuts = {0, head, tail, len(length)}
    cuts.update(range(head, len(length), max(BLOCK, 2 * length[head])))
    cuts.update(range(0, head, max(BLOCK, 2 * length[head])))
    return (slice(*pair) for pair in pairwise(sorted(cuts)))


def _excess(sums: Resultant, tolerance: float) -> np.ndarray:
    """Mark the spreads that are tiny beside their distance from the origin."""
    weight = np.where(sums.weight > 0, sums.weight, np.nan)
    sine, versine = sums.sine / weight, sums.versine / weight
    return versine * (2 - tolerance - versine) < sine * sine


def _local_origins(
    values: FloatArray, seen: IntArray, start: IntArray, length: IntArray
) -> FloatArray:
    """Give each row the first observation of the run of windows that overlap on it."""
    first = np.searchsorted(seen, start)
    past = np.searchsorted(seen, start + length)
    heads = seen[first[np.append(True, first[1:] >= past[:-1])]]
    sizes = np.diff(np.concatenate([[0], heads[1:], [len(values)]]))
    return np.repeat(values[heads], sizes)


def window_resultants(
    values: FloatArray,
    weights: FloatArray | None,
    start: IntArray,
    length: IntArray,
    period: Period,
    *,
    for_spread: bool,
) -> tuple[Resultant, IntArray]:
    """Return the sums of a batch of windows, and how many angles each one holds."""
    rows = slice(start.min(), (start + length).max())
    values, start = values[rows], start - rows.start
    weights = None if weights is None else weights[rows]
    is_missing = np.isnan(values)
    count, weight, shares = length, length, weights
    if is_missing.any():
        count = add_windows(1.0 - is_missing[None], start, length)[0]
        values = np.where(is_missing, period.start, values)
        weight, shares = count, ~is_missing * (1.0 if weights is None else weights)
    if weights is not None:
        weight = add_windows(shares[None], start, length)[0]
    origin = values[is_missing.argmin()] if len(values) else np.nan
    sums = add_windows(unit_terms(values, origin, shares, period), start, length)
    result = Resultant(np.full(len(start), origin), weight.astype(float), *sums)
    if for_spread and (tight := np.flatnonzero(_excess(result, 1e-6))).size:
        # Measured from a far origin, a tiny spread drowns in rounding. Start anew.
        seen = np.arange(len(values)) if shares is None else np.flatnonzero(shares)
        start, length = start[tight], length[tight]
        origins = _local_origins(values, seen, start, length)
        terms = unit_terms(values, origins, shares, period)
        near = Resultant(
            origins[seen[np.searchsorted(seen, start)]],
            result.weight[tight],
            *add_windows(terms, start, length),
        )
        is_constant = _excess(near, 1e-13)
        near.sine[is_constant] = near.versine[is_constant] = 0
        for whole, part in zip(result, near, strict=True):
            whole[tight] = part
    return result, count
