"""The command's JSON as Python objects.

An object becomes a Record, a value with its error an Estimate, and a list of objects a Table. So a
field that a library adds is an attribute at once. A subclass's annotations only say what a field
is where the JSON cannot: when it is null, empty or missing.
"""

import copy
import functools
import math
import typing
from abc import ABCMeta
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from .estimates import Estimate, Estimates, Lists

PRINTED_ROWS = 12


@functools.cache
def _kinds(cls: type) -> dict[str, Any]:
    """The type of each annotated field, without its `| None`."""
    hints = typing.get_type_hints(cls).items()
    return {name: args[0] if type(None) in (args := typing.get_args(hint)) else hint for name, hint in hints}


def _is_estimate(json: Any) -> bool:
    return isinstance(json, dict) and json.keys() == {"value", "error"}


def _is_list(json: Any) -> bool:
    """Whether it is an observable of many numbers: rows of a key, a value and an error."""
    first = json[0] if isinstance(json, list) and json else None
    return isinstance(first, dict) and list(first)[1:] == ["value", "error"]


def _pair(json: Any) -> list[float]:
    """The value and the error of an estimate, with NaN for null."""
    parts = (None, None) if json is None else (json["value"], json["error"])
    return [math.nan if part is None else part for part in parts]


def _wrapped(json: Any, kind: Any) -> Any:
    if json is None:
        return None
    if _is_estimate(json):
        return Estimate(*_pair(json))
    if isinstance(json, dict):
        return Record(json)
    if isinstance(kind, ABCMeta) and issubclass(kind, Table):
        return kind.of_rows(json)
    if _is_list(json):
        return Entries.of_rows(json)
    if kind == NDArray[np.float64]:
        return np.array(json, np.float64)
    return list(json) if isinstance(json, list) else json


class _Object(Mapping[str, Any]):
    """A JSON object, whose fields are both attributes and items."""

    def __init__(self, json: dict[str, Any]) -> None:
        kinds = _kinds(type(self))
        vars(self).update(dict.fromkeys(kinds))
        vars(self).update({name: _wrapped(value, kinds.get(name)) for name, value in json.items()})
        self._json = json

    def to_dict(self) -> dict[str, Any]:
        """The JSON that the command prints, word for word, as plain dicts and lists."""
        return copy.deepcopy(self._json)

    def to_row(self) -> dict[str, Any]:
        """The fields that fit in one row of a table. An estimate `m` gives `m` and `m_error`."""
        row: dict[str, Any] = {}
        for name, value in self._json.items():
            if _is_estimate(value) or _kinds(type(self)).get(name) is Estimate:
                row[name], row[f"{name}_error"] = _pair(value)
            elif isinstance(value, (str, int, float)) or value is None:
                row[name] = self[name]
        return row

    def __getitem__(self, name: str) -> Any:
        if name not in self._json:
            raise KeyError(name)
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._json)

    def __len__(self) -> int:
        return len(self._json)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Object) and self.to_dict() == other.to_dict()


class Record(_Object):
    """Named fields within a result, such as a row or a fit's parameters: attributes and items alike."""

    def __repr__(self) -> str:
        return "(" + ", ".join(f"{name}={value!r}" for name, value in self.items()) + ")"

    if typing.TYPE_CHECKING:
        # Their names depend on the data.

        def __getattr__(self, name: str) -> Any: ...


class Table(Sequence[Record]):
    """Rows of the same fields. A column is an attribute: a numpy array, or Estimates.

    >>> series = ki.evolve(dynamics="parallel", size=8, j=0.1, k=0.5, sweeps=3).series
    >>> series.sweep
    array([0, 1, 2, 3])
    >>> series.m.value.shape
    (4,)
    >>> series[0].m
    1.0
    """

    def __init__(self, columns: Mapping[str, NDArray[Any] | Estimates]) -> None:
        vars(self).update(columns)

    @classmethod
    def of_rows(cls, rows: list[dict[str, Any]]) -> "Table":
        """The table of a JSON list."""
        kinds = _kinds(cls)
        names = {name: None for row in rows for name in row} or kinds
        return cls({name: _column([row.get(name) for row in rows], kinds.get(name)) for name in names})

    @property
    def names(self) -> list[str]:
        """The names of the columns."""
        return list(vars(self))

    def to_columns(self) -> dict[str, NDArray[Any]]:
        """Arrays of one length, for `pandas.DataFrame`. An estimate `m` gives `m` and `m_error`."""
        columns = {}
        for name, column in vars(self).items():
            if isinstance(column, Lists):
                for index in range(len(column.keys)):
                    columns[f"{name}_{index}"] = column.value[:, index]
                    columns[f"{name}_{index}_error"] = column.error[:, index]
            elif isinstance(column, Estimates):
                columns[name], columns[f"{name}_error"] = column.value, column.error
            else:
                columns[name] = column
        return columns

    def to_rows(self) -> list[dict[str, Any]]:
        """The rows as the JSON has them, with None for NaN."""
        cells = zip(*map(_cells, vars(self).values()), strict=True)
        return [dict(zip(vars(self), row, strict=True)) for row in cells]

    def __len__(self) -> int:
        return max(map(len, vars(self).values()), default=0)

    @overload
    def __getitem__(self, index: int) -> Record: ...
    @overload
    def __getitem__(self, index: slice) -> "Table": ...
    @overload
    def __getitem__(self, index: str) -> Any: ...
    def __getitem__(self, index: int | slice | str) -> Any:
        if isinstance(index, str):
            return vars(self)[index]
        if isinstance(index, slice):
            return type(self)({name: column[index] for name, column in vars(self).items()})
        row = range(len(self))[index]
        return Record(self[row : row + 1].to_rows()[0])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and self.to_rows() == other.to_rows()

    def __repr__(self) -> str:
        half = PRINTED_ROWS // 2
        shown = list(self) if len(self) <= PRINTED_ROWS else [*self[:half], *self[-half:]]
        cells = [self.names, *([_brief(value) for value in row.values()] for row in shown)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
        if len(shown) < len(self):
            lines.insert(1 + half, f"… {len(self) - len(shown)} more rows")
        return "\n".join(lines)


class Entries(Table):
    """An observable that is a list. Its first column is its key, such as `site`."""

    value: NDArray[np.float64]
    error: NDArray[np.float64]


class Diagnostics(Table):
    """Warnings and notes. A `code` never changes, and the `level` is "warning" or "note"."""

    code: NDArray[np.object_]
    level: NDArray[np.object_]
    text: NDArray[np.object_]


class Inputs(Table):
    """What was understood of each `input`, such as "graph", in a line of `text`. No `file` held it."""

    input: NDArray[np.object_]
    file: NDArray[np.object_]
    text: NDArray[np.object_]


class Result(_Object):
    """What a function gives: the fields of its verb's JSON.

    `warnings` lists the reasons to doubt it, and is empty when all is well. `diagnostics` has
    them too, and the notes, each with a code for a program to match on.

    >>> point = ki.simulate(dynamics="parallel", size=2, j=0.3, k=0.5, sampler="exact")
    >>> point.to_dict()["m"]
    {'value': 0.0, 'error': 0.0}
    >>> point.to_columns()["m_error"]
    array([0.])
    """

    warnings: list[str]
    diagnostics: Diagnostics
    inputs: Inputs

    def __init__(self, json: dict[str, Any]) -> None:
        super().__init__(json)
        if "diagnostics" not in json:
            vars(self)["diagnostics"] = Diagnostics.of_rows([])
        if "inputs" not in json:
            vars(self)["inputs"] = Inputs.of_rows([])

    def __eq__(self, other: object) -> bool:
        # The same data give the same result, whatever held them.
        unread = {"inputs": None}
        return isinstance(other, _Object) and self.to_dict() | unread == other.to_dict() | unread

    def to_row(self) -> dict[str, Any]:
        return super().to_row() | {"warning": "; ".join(self.warnings) or None}

    def to_columns(self) -> dict[str, NDArray[Any]]:
        """Arrays of one length, for `pandas.DataFrame`: the result's main table, or else one row."""
        return {name: np.array([value]) for name, value in self.to_row().items()}

    def __repr__(self) -> str:
        lines = [type(self).__name__]
        for name, value in vars(self).items():
            if name in ("warnings", "notes"):
                lines += [f"  {name[:-1]}: {text}" for text in value]
            elif name == "inputs":
                lines += [f"  {row.input:18} {row.text}" for row in value]
            elif name not in ("_json", "warning", "diagnostics") and (value is not None or name in self):
                lines.append(f"  {name:18} {_summary(value)}")
        return "\n".join(lines)


def _summary(value: Any) -> str:
    if isinstance(value, Table):
        return f"table with {len(value)} rows of {', '.join(value.names)}" if value else "no rows"
    if isinstance(value, np.ndarray):
        return f"array of the shape {value.shape}"
    if isinstance(value, list) and len(value) > PRINTED_ROWS:
        return f"list of {len(value)}"
    return str(value)


def _brief(value: Any) -> str:
    if isinstance(value, Table):
        return f"list of {len(value)}"
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _column(cells: list[Any], kind: Any) -> NDArray[Any] | Estimates:
    if cells and all(map(_is_list, cells)):
        key, lists = next(iter(cells[0][0])), np.array([list(map(_pair, cell)) for cell in cells])
        return Lists(lists[..., 0], lists[..., 1], key, [entry[key] for entry in cells[0]])
    if kind is Estimates or any(map(_is_estimate, cells)):
        pairs = np.array([_pair(cell) for cell in cells], np.float64).reshape(-1, 2)
        return Estimates(pairs[:, 0], pairs[:, 1])
    if kind in (NDArray[np.float64], NDArray[np.int64]) or all(isinstance(c, (int, float)) for c in cells):
        return np.array(cells, np.float64 if None in cells else None)
    return np.fromiter(cells, object, len(cells))


def _cells(column: NDArray[Any] | Estimates) -> list[Any]:
    if isinstance(column, Lists):
        rows = (zip(column.keys, _cells(column[t]), strict=True) for t in range(len(column)))
        return [[{column.key: key, **entry} for key, entry in row] for row in rows]
    if isinstance(column, Estimates):
        pairs = zip(_cells(column.value), _cells(column.error), strict=True)
        return [None if value is None else {"value": value, "error": error} for value, error in pairs]
    return [None if isinstance(cell, float) and math.isnan(cell) else cell for cell in column.tolist()]
