"""Otieno's estimators from their definitions, in exact integers, and samples for them.

Angles are whole steps of a grid with ``turn`` steps. Results are in turns.
"""

import cmath
import itertools
import math

import numpy as np


def distance(a, b, turn):
    return min((a - b) % turn, (b - a) % turn)


def mean(points, turn):
    if not points:
        return math.nan
    total = sum(cmath.exp(2j * math.pi * ((p - points[0]) / turn)) for p in points)
    if abs(total) < 1e-12 * len(points):
        return math.nan
    return (points[0] / turn + cmath.phase(total) / (2 * math.pi)) % 1


def halving_candidates(points, turn):
    """``points`` and ``turn`` must be even, so that midpoints are whole."""
    points = sorted(p % turn for p in points)
    candidates = points
    if points and len(points) % 2 == 0:
        following = [*points[1:], points[0] + turn]
        candidates = [(a + b) // 2 for a, b in zip(points, following, strict=True)]
    kept = []
    for candidate in candidates:
        offsets = [(p - candidate) % turn for p in points]
        left = sum(0 < offset < turn // 2 for offset in offsets)
        right = sum(offset > turn // 2 for offset in offsets)
        if left == right or abs(left - right) < offsets.count(0):
            kept.append(candidate)
    return kept


def median(points, turn):
    points, turn = [2 * p for p in points], 2 * turn
    kept = halving_candidates(points, turn)
    sums = [sum(distance(p, c, turn) for p in points) for c in kept]
    return mean([c for c, s in zip(kept, sums, strict=True) if s == min(sums)], turn)


def new_median(points, turn):
    points, turn = [2 * p for p in points], 2 * turn
    kept = [
        c
        for c in halving_candidates(points, turn)
        if 2 * sum(4 * distance(p, c, turn) < turn for p in points) > len(points)
    ]
    return mean(kept, turn)


def hodges_lehmann(points, turn, variant):
    pairs = {
        "HL1": itertools.combinations(points, 2),
        "HL2": itertools.combinations_with_replacement(points, 2),
        "HL3": itertools.product(points, points),
    }[variant]
    means = []  # in half steps
    for a, b in pairs:
        step = (b - a) % turn
        if 2 * step != turn:
            means.append(2 * a + (step if 2 * step < turn else step - turn))
    return median(means, 2 * turn)


FINE = 2**52
KINDS = [
    "continuous",
    "whole-degree",
    "coarse-grid",
    "odd-grid",
    "antipodal",
    "mirrored",
    "bimodal",
    "uniform",
    "seam",
    "tight",
    "tight-with-outliers",
]


def draw(kind, rng, n):
    """Return the steps of a sample, and the steps in one turn."""
    turn, centre = FINE, rng.uniform()
    turns = centre + rng.vonmises(0, rng.choice([0.5, 2, 8]), n) / math.tau
    if kind == "whole-degree":
        turn = 360
    elif kind == "coarse-grid":
        turn = int(rng.choice([4, 7, 8, 12, 16, 24]))
    elif kind == "odd-grid":
        turn = int(rng.choice([11, 13, 22, 46, 366]))
    elif kind == "bimodal":
        turns += rng.integers(2, size=n) * rng.choice([0.3, 0.4, 0.5])
    elif kind in ("uniform", "mirrored"):
        turns = rng.uniform(size=n)
    elif kind == "seam":
        turns = rng.normal(0, 0.03, n)
    elif kind.startswith("tight"):
        tight = rng.choice([0, 0.5, centre]) + rng.normal(0, 1e-9, n) / math.tau
        is_outlier = (rng.uniform(size=n) < 0.25) & (kind != "tight")
        turns = np.where(is_outlier, turns + 0.4, tight)
    steps = [round(t * turn) % turn for t in turns]
    if kind == "antipodal":
        for i in range(0, n - 1, 3):
            steps[i + 1] = (steps[i] + turn // 2) % turn
    elif kind == "mirrored":
        for i in range(0, n - 1, 2):
            steps[i + 1] = (2 * steps[-1] - steps[i]) % turn
    return steps, turn


def disguise(steps, turn, rng):
    """Rotate a sample and change its unit, rounding as a user's code would.

    Returns the angles, the period, and the rotation in turns.
    """
    period = float(rng.choice([math.tau, 360, 24, 1, 0.7, turn]))
    shift = rng.choice([0, rng.uniform(-1, 0.9)])
    return np.array(steps) * (period / turn) + shift * period, period, shift
