"""From whatever container the user has to an array of floats."""

import datetime
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from skcircular._core.typing import Data, FloatArray

_NEEDS_PARSING = (
    str,
    bytes,
    datetime.date,
    datetime.time,
    datetime.timedelta,
    np.datetime64,
    np.timedelta64,
    pd.Period,
)


def is_polars(data: Data) -> bool:
    """Recognise a polars object without importing polars."""
    return type(data).__module__.split(".")[0] == "polars"


def is_dask(data: Data) -> bool:
    """Recognise a Dask collection without importing Dask."""
    return hasattr(data, "__dask_graph__") and data.__dask_graph__() is not None


def refuse_dask(data: Data, name: str) -> None:
    """Raise instead of collecting a Dask collection into memory."""
    if is_dask(data):
        raise TypeError(
            f"{name} is a Dask collection, and this step needs all its rows in "
            "memory at once. Call .compute() on it, or on a sample of it, first."
        )


def as_frame(data: Data) -> Data:
    """Turn a named pandas or polars Series into its one-column table."""
    is_series = isinstance(data, pd.Series) or (
        is_polars(data) and not hasattr(data, "columns")
    )
    if is_series and hasattr(data, "to_frame") and data.name not in (None, ""):
        return data.to_frame()
    return data


def column_labels(data: Data, n_columns: int) -> list[Hashable]:
    """Return the names of the columns, or their positions if they have none."""
    return list(getattr(as_frame(data), "columns", range(n_columns)))


def _convert(cells: np.ndarray, where: str) -> FloatArray:
    """Convert one array, refusing what NumPy would misread as numbers."""
    if cells.dtype.kind in "fiub":
        return cells.astype(np.float64, copy=False)
    if cells.dtype.kind == "c":
        raise ValueError(f"Complex data not supported: {where}. Use numpy.angle.")
    present = ~pd.isna(cells.ravel()).reshape(cells.shape)
    observed = cells[present]
    unparsed = [cell for cell in observed if isinstance(cell, _NEEDS_PARSING)]
    if unparsed:
        # Quote a cell such as "VRB" rather than the "80" that shares its column.
        cell = next((c for c in unparsed if not _reads_as_number(c)), unparsed[0])
        raise ValueError(
            f"{where} holds text or times, such as {str(cell)!r}, where numbers are "
            "needed. Convert it with skcircular.preprocessing.AngleParser, or drop it."
        )
    values = np.full(cells.shape, np.nan)
    try:
        values[present] = [float(cell) for cell in observed]
    except TypeError as error:
        raise TypeError(f"{where} holds a cell that is no number: {error}") from None
    return values


def _reads_as_number(cell: Any) -> bool:
    try:
        float(cell)
    except (TypeError, ValueError):
        return False
    return True


def _convert_series(series: Data, where: str) -> FloatArray:
    if not isinstance(series, pd.Series):
        return _convert(series.to_numpy(), where)
    if series.dtype.kind in "fiub":
        return series.to_numpy(dtype=np.float64, na_value=np.nan)
    return _convert(series.to_numpy(), where)


def _convert_array(data: Data, name: str) -> FloatArray:
    if np.ma.isMaskedArray(data):
        if data.dtype.kind not in "fiub":
            data = data.astype(object)
            return _convert_array(np.where(data.mask, None, data.data), name)
        return np.ma.filled(data.astype(np.float64), np.nan)
    try:
        cells = np.asarray(data)
    except ValueError as error:
        raise ValueError(f"The rows of {name} differ in length: {error}") from None
    if cells.ndim == 2 and cells.dtype.kind not in "fiub" and cells.size:
        if isinstance(data, list | tuple):
            cells = np.array(data, dtype=object)  # else one word makes all cells text
        return np.column_stack(
            [_convert(c, f"column {j} of {name}") for j, c in enumerate(cells.T)]
        )
    return _convert(cells, name)


def as_floats(data: Data, name: str = "X") -> FloatArray:
    """Return the data as float64 with NaN for every kind of missing cell.

    The result is read-only, because it may share the caller's memory.
    """
    refuse_dask(data, name)
    if sparse.issparse(data):
        raise TypeError(
            f"{name} is sparse, but zero is an angle like any other. Pass dense data."
        )
    if data is None:
        raise ValueError(f"{name} is None, where numbers are needed.")
    if is_polars(data) and hasattr(data, "collect"):
        raise TypeError(f"{name} is a lazy frame. Call .collect() on it first.")
    if isinstance(data, pd.DataFrame) or is_polars(data):
        values = _convert_frame(data, name)
    elif isinstance(data, pd.Series):
        where = name if data.name is None else f"column {data.name!r} of {name}"
        values = _convert_series(data, where)
    else:
        values = _convert_array(data, name)
    values = values.view()
    values.flags.writeable = False
    return values


def _convert_frame(data: Data, name: str) -> FloatArray:
    if not hasattr(data, "columns"):
        return _convert_series(data, f"column {data.name!r} of {name}")
    columns = (
        data.items()
        if isinstance(data, pd.DataFrame)
        else zip(data.columns, data.get_columns(), strict=True)
    )
    values = np.empty(data.shape, order="F")
    for position, (label, series) in enumerate(columns):
        values[:, position] = _convert_series(series, f"column {label!r} of {name}")
    return values


def replace_columns(table: Data, columns: dict[int, FloatArray]) -> Data:
    """Return a copy of an array, or of a pandas or polars frame, with new columns."""
    if isinstance(table, pd.DataFrame):
        result = table.copy()
        for position, values in columns.items():
            result.isetitem(position, values)
        return result
    if is_polars(table):
        series = type(table.to_series(0))
        return table.with_columns(
            series(table.columns[j], values, nan_to_null=True)
            for j, values in columns.items()
        )
    if len(columns) == table.shape[1]:
        return np.column_stack(list(columns.values()))
    dtype = float if table.dtype.kind in "fiu" else object
    result = np.where(np.ma.getmaskarray(table), np.nan, np.asarray(table, dtype=dtype))
    for position, values in columns.items():
        result[:, position] = values
    return result
