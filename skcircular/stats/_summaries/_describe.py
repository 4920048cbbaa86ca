"""A table of summaries, by column and by group."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from skcircular._core.conversion import as_frame, column_labels, refuse_dask
from skcircular._core.period import TAU, ColumnPeriods, Period, column_position
from skcircular._core.typing import Data, FloatArray, IntArray
from skcircular._core.validation import check_table, check_weights, warn_undefined
from skcircular.location._median import median_direction
from skcircular.stats._summaries import _harmonics
from skcircular.stats._summaries._order import covering_arc, quantiles_about

__all__ = ["describe"]


def _summarize_rows(
    samples: FloatArray, weights: FloatArray | None, period: Period, n_bins: int | None
) -> dict[str, Any]:
    harmonics = _harmonics.sum_harmonics(samples, weights, period, (1, 2), n_bins)
    _harmonics.warn_overcorrected(harmonics)
    is_missing = np.isnan(samples)
    counts = {"n": np.sum(~is_missing, axis=1), "missing": is_missing.sum(axis=1)}
    has_error = harmonics.sums[1].weight > 1
    if weights is not None:
        counts["n"] = np.sum(~is_missing & (weights > 0), axis=1)
        counts["weight"] = harmonics.sums[1].weight
        has_error &= np.all(is_missing | (weights % 1 == 0), axis=1)
    median = median_direction(samples, weights, period)
    quartiles = quantiles_about(
        median, samples, weights, period, np.array([0.25, 0.75])
    )
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        error = np.where(has_error, _harmonics.standard_error(harmonics), np.nan)
    return {
        **counts,
        "mean": harmonics.sums[1].direction(period),
        "standard_error": error,
        "resultant_length": _harmonics.length(harmonics),
        "variance": _harmonics.variance(harmonics),
        "std": _harmonics.standard_deviation(harmonics),
        "angular_deviation": _harmonics.deviation(harmonics),
        "dispersion": _harmonics.dispersion(harmonics),
        "skewness": _harmonics.skewness(harmonics),
        "kurtosis": _harmonics.kurtosis(harmonics),
        "q25": quartiles[:, 0],
        "median": median,
        "q75": quartiles[:, 1],
        "range": covering_arc(samples, weights, period),
    }


def _take_columns(data: Data, names: list[Hashable], option: str) -> tuple[Data, Data]:
    """Split a table into its other columns, and these as a list of Series."""
    labels = column_labels(data, 0)
    taken = [column_position(name, labels, option) for name in names]
    kept = [j for j in range(len(labels)) if j not in taken]
    if isinstance(data, pd.DataFrame):
        return data.iloc[:, kept], [data.iloc[:, j] for j in taken]
    columns = [pd.Series(data[:, j].to_numpy(), name=labels[j]) for j in taken]
    return data.select([labels[j] for j in kept]), columns


def _split_keys(data: Data, by: Any) -> tuple[Data, list[Any]]:
    """Return the data without the columns that ``by`` names, and the group keys."""
    refuse_dask(by, "by")
    labels = column_labels(data, 0)
    if np.isscalar(by):
        return _take_columns(data, [by], "by")
    is_list = isinstance(by, list | tuple) and 0 < len(by) < len(labels)
    if is_list and (len(by) != len(data) or all(name in labels for name in by)):
        return _take_columns(data, list(by), "by")
    if np.ndim(by) != 1:
        raise ValueError("by must be column names, or one label for each row.")
    return data, [pd.Series(by, name=getattr(by, "name", None) or "group")]


def _find_groups(keys: list[Any], n_rows: int) -> tuple[IntArray, pd.Index]:
    """Return the number of each row's group, and the groups in order."""
    if len(keys[0]) != n_rows:
        raise ValueError(f"by has {len(keys[0])} labels, but data has {n_rows} rows.")
    keys = [key.reset_index(drop=True) for key in keys]
    grouped = keys[0].groupby(keys, observed=True, dropna=False)
    return grouped.ngroup().to_numpy(), grouped.size().index


def _stack_groups(codes: IntArray) -> Iterator[tuple[IntArray, IntArray]]:
    """Yield the groups of each size with their rows, to be summarised at once."""
    order, sizes = np.argsort(codes, kind="stable"), np.bincount(codes)
    starts = np.cumsum(sizes) - sizes
    for size in np.unique(sizes):
        groups = np.flatnonzero(sizes == size)
        yield groups, order[starts[groups, None] + np.arange(size)]


def describe(
    data: Data,
    *,
    by: Any = None,
    n_bins: int | None = None,
    weights: Data = None,
    period: ColumnPeriods = TAU,
) -> pd.DataFrame:
    """Summarise each column of angles, as a whole or by group.

    Parameters
    ----------
    data : array-like of shape (n_samples, n_features) or (n_samples,)
        The angles. Missing values are skipped.
    by : column name, list of names or array-like of shape (n_samples,), default=None
        The groups. Labels are matched to rows by position, and rows without a label
        form a group of their own.
    n_bins : int, default=None
        Correct the moments for grouping into this many equal classes.
    weights : column name or array-like of shape (n_samples,), default=None
        The weight of each row.
    period : float, Period, list or dict, default=2*pi
        The length of one turn, or one for each column that is left once ``by`` and
        ``weights`` have taken theirs.

    Returns
    -------
    pandas.DataFrame
        One row for each column. With ``by``, one for each group, and a last index
        level "column" if there are several columns. It holds:

        - ``n``, ``missing``: the numbers of cells used and missing, and with
          weights their total, ``weight``.
        - ``mean`` and its ``standard_error``, which is NaN for fractional weights.
        - ``resultant_length``, ``variance``, ``std``, ``angular_deviation``,
          ``dispersion``.
        - ``skewness``, ``kurtosis``: NaN for constant data.
        - ``q25``, ``median``, ``q75``, ``range``.

    Examples
    --------
    >>> import pandas as pd
    >>> from skcircular.stats import describe
    >>> wind = pd.DataFrame({"site": list("aabb"), "direction": [340, 20, 0, 90]})
    >>> describe(wind, by="site", period=360)[["n", "mean", "std", "range"]].round(1)
          n  mean   std  range
    site
    a     2   0.0  20.2   40.0
    b     2  45.0  47.7   90.0
    """
    n_bins = _harmonics.check_correction(n_bins, 2)
    refuse_dask(data, "data")
    data = as_frame(data)
    data, keys = (data, []) if by is None else _split_keys(data, by)
    if np.isscalar(weights):
        data, (weights,) = _take_columns(data, [weights], "weights")
    values, periods, labels = check_table(data, period, name="data")
    weights = check_weights(weights, values, name="weights")
    if weights is not None:
        weights = np.broadcast_to(weights.T, values.T.shape)
    codes, groups = np.zeros(len(values), dtype=int), None
    if keys:
        codes, groups = _find_groups(keys, len(values))

    width = len(labels)
    parts = [
        pd.DataFrame(
            _summarize_rows(
                values[rows, j],
                None if weights is None else weights[j, rows],
                p,
                n_bins,
            ),
            index=numbers * width + j,
        )
        for numbers, rows in _stack_groups(codes)
        for j, p in enumerate(periods)
    ]
    table = pd.concat(parts).sort_index()
    if groups is None:
        table.index = pd.Index(labels)
    elif width == 1:
        table.index = groups
    else:
        levels = map(groups.repeat(width).get_level_values, range(groups.nlevels))
        table.index = pd.MultiIndex.from_arrays(
            [*levels, labels * len(groups)], names=[*groups.names, "column"]
        )
    directions = (table["mean"] + table["median"]).to_numpy()
    warn_undefined(directions, labels if groups is None else None)
    return table
