"""Assertions and paths that tests share. They use nothing from the package."""

from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[1]


def arc(a, b, period=360):
    """The shorter arc between angles, from the definition."""
    turn = np.abs(np.asarray(a, dtype=float) - np.asarray(b, dtype=float)) % period
    return np.minimum(turn, period - turn)


def assert_same_angles(actual, expected, period=360, atol=1e-9):
    """Equal on the circle, with NaN in the same places."""
    actual, expected = np.broadcast_arrays(
        np.asarray(actual, dtype=float), np.asarray(expected, dtype=float)
    )
    np.testing.assert_array_equal(np.isnan(actual), np.isnan(expected))
    np.testing.assert_allclose(
        np.nan_to_num(arc(actual, expected, period)), 0, atol=atol
    )


def shared_file(relative):
    """A file that may not be distributed with the project; skips without it."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is not here")
    return path


def polars_series(name, values):
    """A list of one polars Series, or an empty one without polars."""
    try:
        import polars
    except ImportError:
        return []
    return [polars.Series(name, list(values), dtype=polars.Float64)]
