"""Hands arrays, data frames, Series and dicts to the native module, with their labels and masks.

Nothing here decides what they mean. That is done once, for files too, by the library that reads them.
"""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ._arrays import real

# The letter of their type, and then their bytes or their texts.
Cells: TypeAlias = tuple[str, bytes | list[str | None]]


class Array(NamedTuple):
    """An array, with the last index running fastest in its bytes."""

    dtype: str
    shape: tuple[int, ...]
    values: bytes


class Columns(NamedTuple):
    """The levels of an index, and the columns, each with its name if it has one."""

    levels: list[tuple[str | None, Cells]]
    columns: list[tuple[str | None, Cells]]


Input: TypeAlias = Array | Columns


def as_input(name: str, given: Any) -> Input:
    """Whatever was given for the keyword `name`."""
    if not is_labelled(given):
        return as_array(name, given)
    if isinstance(given, Mapping) and not any(map(_is_sequence, given.values())):
        return Columns([], [(None, cells_of(list(part))) for part in (given.keys(), given.values())])
    levels, columns = parts_of(given)
    return Columns(*([(title, cells_of(column)) for title, column in part] for part in (levels, columns)))


def as_array(name: str, given: Any) -> Array:
    """Numbers in their own dtype, with NaN for those that are missing or masked."""
    array = real(name, given)
    if array.dtype.itemsize > np.dtype(np.float64).itemsize:
        array = array.astype(np.float64)
    return Array(array.dtype.str, array.shape, array.tobytes())


def pack_inputs(keywords: dict[str, Any], *names: str) -> None:
    """Replace those of the named keywords that were given by their inputs."""
    for name in names:
        if keywords.get(name) is not None:
            keywords[name] = as_input(name, keywords[name])


def is_labelled(given: Any) -> bool:
    """Whether it is a dict, a data frame, a structured array, or a Series with an index of its own."""
    is_table = isinstance(given, Mapping) or hasattr(given, "columns") or _fields(given) is not None
    return is_table or bool(_levels(given))


def parts_of(given: Any) -> tuple[list[tuple[str | None, Any]], list[tuple[str | None, Any]]]:
    """The levels of the index of something that is labelled, and its columns, with their names."""
    levels = _levels(given)
    if hasattr(given, "iloc"):
        if given.ndim == 1:
            return levels, [(text_of(given.name), given)]
        names = [None] * given.shape[1] if _is_default(given.columns) else map(text_of, given.columns)
        return levels, [(title, given.iloc[:, place]) for place, title in enumerate(names)]
    titles = _fields(given) or getattr(given, "columns", given)
    return levels, [(text_of(title), given[title]) for title in titles]


def cells_of(column: Any) -> Cells:
    """One column. Integers stay exact, and what is no number is text."""
    is_typed = isinstance(getattr(column, "dtype", None), np.dtype)
    if not is_typed or np.ma.is_masked(column) or np.ndim(column) != 1:
        items = column.tolist() if isinstance(column, np.ndarray) else column
        return "t", [text_of(item) for item in (items if _is_sequence(items) else [items])]
    array = np.asarray(column)
    match array.dtype.kind:
        case "b":
            return "b", array.tobytes()
        case "f":
            return "f", array.astype(np.float64, copy=False).tobytes()
        case "i" | "u" if array.size == 0 or array.max() <= np.iinfo(np.int64).max:
            return "i", array.astype(np.int64, copy=False).tobytes()
        case "M":
            return "t", [
                None if text == "NaT" else str(text) for text in np.datetime_as_string(array, "auto")
            ]
        case _:
            return "t", [text_of(item) for item in array]


def text_of(cell: Any) -> str | None:
    """A label or a value as text, or None if it is missing."""
    if isinstance(cell, str):
        return str(cell)
    # pandas is known by its types' names, so that it need not be installed.
    if cell is None or cell is np.ma.masked or type(cell).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(cell, numbers.Real) and not isinstance(cell, numbers.Integral):
        number = float(cell)
        # An array with weights holds its labels as floats.
        return "NaN" if np.isnan(number) else str(int(number) if number.is_integer() else number)
    return cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)


def _levels(given: Any) -> list[tuple[str | None, Any]]:
    index = given.index if hasattr(given, "iloc") else None
    if index is None or (index.name is None and _is_default(index)):
        return []
    return [(text_of(title), index.get_level_values(level)) for level, title in enumerate(index.names)]


def _is_default(index: Any) -> bool:
    """Whether it is pandas' 0, 1, 2 and so on, which names nothing."""
    labels = np.asarray(index)
    return labels.dtype.kind in "iu" and np.array_equal(labels, np.arange(len(labels)))


def _is_sequence(given: Any) -> bool:
    return (
        isinstance(given, Iterable) and not isinstance(given, (str, bytes)) and getattr(given, "ndim", 1) > 0
    )


def _fields(given: Any) -> tuple[str, ...] | None:
    return given.dtype.names if isinstance(given, np.ndarray) else None
