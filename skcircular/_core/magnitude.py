"""A guard for methods that square linear columns."""

import numpy as np

from skcircular._core.validation import Table

_LIMIT = 1e100


def check_magnitudes(table: Table) -> Table:
    """Refuse linear values whose sums of squares could overflow."""
    for column, period, label in zip(
        table.values.T, table.periods, table.labels, strict=True
    ):
        if period is None and (size := np.fmax.reduce(np.abs(column))) > _LIMIT:
            raise ValueError(
                f"column {label!r} of X holds a value of size {size:g}, past the limit "
                f"of {_LIMIT:g}. Rescale it, or use NaN if it means missing."
            )
    return table
