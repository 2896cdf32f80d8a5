"""Whatever numpy's users call an array, as the native module takes it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

SCHEDULE_COLUMNS = ("sweep", "j", "k", "field")


def real(name: str, given: Any) -> NDArray[Any]:
    """An array of a real dtype, with NaN for what is missing. One that is so already is not copied."""
    if isinstance(given, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(given), np.nan, real(name, given.data))
    if isinstance(given, (list, tuple)) and np.ma.MaskedArray in set(map(type, given)):
        given = [real(name, part) for part in given]
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise ValueError(f"{name}: the rows are not all of one length") from error
    if array.dtype.kind == "O" and array.ndim > 0:
        return np.array([_number(name, item) for item in array.flat]).reshape(array.shape)
    if array.dtype.kind not in "biuf":
        found = type(given).__name__ if array.ndim == 0 else f"the dtype {array.dtype}"
        raise TypeError(f"{name}: expected an array of real numbers, not {found}")
    return array


def _number(name: str, item: Any) -> float:
    # pandas is known by its types' names, so that it need not be installed.
    if item is None or type(item).__name__ == "NAType":
        return np.nan
    if isinstance(item, (str, bytes, complex)) or not hasattr(item, "__float__") or np.ndim(item) > 0:
        raise TypeError(f"{name}: expected real numbers, not {type(item).__name__}")
    try:
        return float(item)
    except OverflowError as error:
        raise ValueError(f"{name}: a number is too large") from error


def packed(name: str, given: Any) -> tuple[tuple[int, ...], bytes]:
    """The shape of an array, and its values as float64 with the last index fastest."""
    array = real(name, given)
    return array.shape, array.astype(np.float64, copy=False).tobytes()


def pack(keywords: dict[str, Any], *names: str) -> None:
    """Replace those of the named keywords that were given by their packed arrays."""
    for name in names:
        if keywords.get(name) is not None:
            keywords[name] = packed(name, keywords[name])


def has_columns(given: Any) -> bool:
    """Whether it is a dict of columns, a data frame or a structured array."""
    return isinstance(given, Mapping) or hasattr(given, "columns") or _fields(given) is not None


def columns_of(table: Any) -> dict[str, Any]:
    """The columns of something that has some, by their names in lower case."""
    names = _fields(table) or getattr(table, "columns", table)
    return {str(name).lower(): table[name] for name in names}


def _fields(given: Any) -> tuple[str, ...] | None:
    return given.dtype.names if isinstance(given, np.ndarray) else None


def schedule_rows(given: Any) -> NDArray[np.float64]:
    """A row of sweep, j, k and field for each change, with NaN for what it leaves alone."""
    if has_columns(given):
        columns = {name: real("schedule", column) for name, column in columns_of(given).items()}
    else:
        rows = real("schedule", given)
        if rows.ndim != 2 or not 2 <= rows.shape[1] <= len(SCHEDULE_COLUMNS):
            raise ValueError(f"schedule: expected rows of sweep, j[, k[, field]], not the shape {rows.shape}")
        columns = dict(zip(SCHEDULE_COLUMNS, rows.T, strict=False))
    if "sweep" not in columns or not columns.keys() <= set(SCHEDULE_COLUMNS):
        raise ValueError(
            f"schedule: expected the column sweep and any of j, k and field, not {list(columns)}"
        )
    shape = columns["sweep"].shape
    if len(shape) != 1 or any(column.shape != shape for column in columns.values()):
        raise ValueError("schedule: the columns must be lists of one length")
    return np.column_stack([columns.get(name, np.full(shape, np.nan)) for name in SCHEDULE_COLUMNS])
