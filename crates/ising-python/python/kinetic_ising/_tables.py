"""The table that `analyze`, `fit` and `crossing` read: the one that is given, or one made of arrays.

Which column serves for what is decided by the library that reads the command's files too.
"""

import numbers
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from ._arrays import real
from ._inputs import Array, Cells, Columns, as_input, cells_of, is_labelled, parts_of, text_of

# A name, or the position of a column that has none, from 0.
Column: TypeAlias = str | int
Where: TypeAlias = Mapping[Any, Any]


def is_table(given: Any) -> bool:
    """Whether it is a data frame, a dict of columns or a structured array."""
    return is_labelled(given) and not (hasattr(given, "iloc") and given.ndim == 1)


def pack_columns(keywords: dict[str, Any], *roles: str) -> None:
    """Pack the `data` that holds the columns for `roles`, or else make it of their arrays.

    The last role may stay open, and a table may stand alone in the place of the first.
    """
    given = {role: keywords[role] for role in roles if keywords[role] is not None}
    if keywords["data"] is None and list(given) == [roles[0]] and is_table(given[roles[0]]):
        keywords["data"], keywords[roles[0]] = given[roles[0]], None
    if keywords["data"] is not None:
        pack_table(keywords, "data", *roles)
        return
    for role in roles[:-1]:
        if role not in given or isinstance(given[role], str):
            raise TypeError(f"{role}: expected an array, or else give the table as `data`")
    if keywords["where"] is not None:
        raise TypeError("where: needs a table as `data`")
    arrays = {role: _numbers(role, array) for role, array in _matched(given).items()}
    rows = len(arrays[roles[0]])
    for role, array in arrays.items():
        if len(array) != rows:
            raise ValueError(f"{role}: there are {len(array)} values, but {roles[0]} has {rows}")
    table = Columns([], [(role, cells_of(array)) for role, array in arrays.items()])
    keywords.update({role: role for role in arrays}, data=table, rows=rows)


def pack_table(keywords: dict[str, Any], name: str, *roles: str) -> None:
    """Move the table `name` to `data`, and name its columns for `roles` and `where` as the reader does."""
    given = keywords.pop(name)
    if is_table(given):
        table: Array | Columns = Columns(
            *([(title, _cells(c)) for title, c in part] for part in parts_of(given))
        )
    else:
        table = as_input(name, given)
    for role in roles:
        if keywords[role] is not None:
            keywords[role] = _column(role, keywords[role], table)
    where = keywords["where"] or {}
    if not isinstance(where, Mapping):
        raise TypeError(f"where: expected a dict of columns and values, not {type(where).__name__}")
    keywords["where"] = [
        (_column("where", column, table), text_of(value) or "")
        for column, values in where.items()
        for value in (values if isinstance(values, (list, tuple, set, range, np.ndarray)) else [values])
    ]
    keywords.update(data=table, rows=_rows(table))


def _cells(column: Any) -> Cells:
    """Numbers are numbers here, even in a list or with some missing."""
    try:
        return cells_of(real("", column))
    except (TypeError, ValueError):
        return cells_of(column)


def _rows(table: Array | Columns) -> int:
    if isinstance(table, Array):
        return max(table.shape, default=1)
    return max((len(cells) // (8 if kind in "fi" else 1) for _, (kind, cells) in table.columns), default=0)


def _column(role: str, wanted: Any, table: Array | Columns) -> str:
    """The reader takes a name, or a number that counts from 1 and includes the index."""
    if not isinstance(wanted, (str, numbers.Integral)):
        raise TypeError(f"{role}: expected the name of a column, not {type(wanted).__name__}")
    label = str(wanted)
    if not label.strip().lstrip("+-").isdecimal():
        return label
    if isinstance(table, Array):
        labels = [str(place) for place in range((*table.shape, 1, 1)[1])]
    else:
        labels = [title or "" for title, _ in table.levels]
        labels += [title or str(place) for place, (title, _) in enumerate(table.columns)]
    if label not in labels:
        raise ValueError(f"{role}: there is no column {wanted!r}")
    return str(labels.index(label) + 1)


def _numbers(role: str, given: Any) -> Any:
    array = real(role, given)
    if sum(length > 1 for length in array.shape) > 1:
        raise ValueError(f"{role}: expected one column, not the shape {array.shape}")
    return array.astype(np.float64, copy=False).ravel()


def _matched(arrays: dict[str, Any]) -> dict[str, Any]:
    """The arrays, with each Series that has labels of its own in the order of the first such."""
    labelled = [role for role, array in arrays.items() if hasattr(array, "iloc") and array.ndim == 1]
    labelled = [role for role in labelled if is_labelled(arrays[role])]
    for role in labelled[1:]:
        first, own = arrays[labelled[0]].index, arrays[role].index
        if own.equals(first):
            continue
        if own.is_unique and first.is_unique and set(own) == set(first):
            arrays[role] = arrays[role].loc[first]
        # Whole numbers are what is left of the rows' numbers after a selection, and name nothing.
        elif not (own.dtype.kind in "iu" or first.dtype.kind in "iu"):
            raise ValueError(
                f"{role}: its index has other labels than that of {labelled[0]}; "
                "to match them by position, pass .to_numpy()"
            )
    return arrays
