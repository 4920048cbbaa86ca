"""The ``by`` argument: from column names or labels to numbered groups."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from skcircular._core.conversion import column_labels, refuse_dask
from skcircular._core.period import column_position
from skcircular._core.typing import Data, IntArray


def take_columns(data: Data, names: list[Hashable], option: str) -> tuple[Data, Data]:
    """Split a table into its other columns, and these as a list of Series."""
    labels = column_labels(data, 0)
    taken = [column_position(name, labels, option) for name in names]
    kept = [j for j in range(len(labels)) if j not in taken]
    if isinstance(data, pd.DataFrame):
        return data.iloc[:, kept], [data.iloc[:, j] for j in taken]
    columns = [pd.Series(data[:, j].to_numpy(), name=labels[j]) for j in taken]
    return data.select([labels[j] for j in kept]), columns


def split_keys(data: Data, by: Any) -> tuple[Data, list[Any]]:
    """Return the data without the columns that ``by`` names, and the group keys."""
    refuse_dask(by, "by")
    labels = column_labels(data, 0)
    if np.isscalar(by):
        return take_columns(data, [by], "by")
    is_list = isinstance(by, list | tuple) and 0 < len(by) < len(labels)
    if is_list and (len(by) != len(data) or all(name in labels for name in by)):
        return take_columns(data, list(by), "by")
    if np.ndim(by) != 1:
        raise ValueError("by must be column names, or one label for each row.")
    return data, [pd.Series(by, name=getattr(by, "name", None) or "group")]


def find_groups(keys: list[Any], n_rows: int) -> tuple[IntArray, pd.Index]:
    """Return the number of each row's group, and the groups in order."""
    if len(keys[0]) != n_rows:
        raise ValueError(f"by has {len(keys[0])} labels, but data has {n_rows} rows.")
    keys = [key.reset_index(drop=True) for key in keys]
    grouped = keys[0].groupby(keys, observed=True, dropna=False)
    return grouped.ngroup().to_numpy(), grouped.size().index
