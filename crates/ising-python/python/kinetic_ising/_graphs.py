"""Hands edge lists, matrices and networkx graphs to the native module, and gives their labels back."""

import itertools
import numbers
from collections.abc import Hashable, Iterable, Mapping
from collections.abc import Set as AbstractSet
from typing import Any, NamedTuple

import numpy as np

from ._inputs import Columns, Input, as_array, as_input, cells_of, is_labelled, parts_of, text_of
from .estimates import Lists
from .records import Entries


class Graph(NamedTuple):
    """A table; or edges with attributes and the labels of all sites; or a sparse matrix's entries and shape."""

    table: Input
    sites: list[str | None] | None = None
    shape: tuple[int, ...] | None = None


class Labels:
    """Takes the keyword `graph` apart, and later gives the user's own labels back."""

    def __init__(self, keywords: dict[str, Any]) -> None:
        # The lists in which a label may stand.
        self._sources: list[Iterable[Any]] = []
        if keywords["graph"] is not None:
            keywords["graph"] = self._packed(keywords["graph"], keywords)

    def of(self, texts: list[str] | None) -> list[Hashable] | None:
        """The label of each site. The rows of a matrix without names have their numbers."""
        if texts is None:
            return None
        wanted, found = set(texts), dict[str, Hashable]()
        for label in itertools.chain.from_iterable(self._sources):
            if len(found) == len(wanted):
                break
            if (text := text_of(label)) in wanted:
                found.setdefault(text, label)
        return [found[text] if text in found else _unknown(text) for text in texts]

    def name_sites(self, result: Any, texts: list[str] | None) -> None:
        """Give a result its `labels`, and its lists by site the same labels as their keys."""
        result.labels = labels = self.of(texts)
        columns = vars(result.series).values() if getattr(result, "series", None) else ()
        for part in [*vars(result).values(), *columns] if labels else ():
            if isinstance(part, Entries) and part.names[:1] == ["site"]:
                vars(part)["site"] = np.fromiter(result.labels, object, len(part))
            elif isinstance(part, Lists) and part.key == "site":
                part.keys[:] = result.labels

    def _packed(self, graph: Any, keywords: dict[str, Any]) -> Graph:
        view = getattr(graph, "_viewer", graph)
        owner = getattr(view, "_graph", view) if type(view).__name__.endswith("EdgeView") else view
        if hasattr(owner, "is_directed") and hasattr(owner, "nodes"):
            return self._of_networkx(owner, None if view is graph else graph, keywords)
        if hasattr(graph, "tocoo"):
            return _of_sparse(graph)
        if is_labelled(graph) and not isinstance(graph, AbstractSet):
            return self._of_table(graph)
        if hasattr(graph, "__array__") and np.ndim(graph) > 0:
            array = np.asanyarray(graph)
            if array.dtype.kind in "biuf" and array.ndim == 2:
                return Graph(as_array("graph", array))
            graph = array.tolist()
        if isinstance(graph, (str, bytes, np.ndarray)) or not isinstance(graph, Iterable):
            raise TypeError(
                f"graph: expected an array of edges, a matrix or a networkx graph, not {type(graph).__name__}"
            )
        rows = list(graph)
        if all(isinstance(row, tuple) and len(row) <= 3 for row in rows):
            keywords["graph_format"] = keywords.get("graph_format") or "edges"
        return self._of_rows(rows, None, keywords)

    def _of_networkx(self, graph: Any, data_view: Any, keywords: dict[str, Any]) -> Graph:
        if keywords["directed"] is None:
            keywords["directed"] = graph.is_directed()
        elif keywords["directed"] and not graph.is_directed():
            raise ValueError("directed: the edges of this networkx graph have no direction")
        edges = graph.edges(data=True) if data_view is None else data_view
        # The key of a multigraph's edge is no weight.
        has_keys = getattr(edges, "keys", False) is True
        rows = [row[:2] + row[3:] for row in edges] if has_keys else list(edges)
        is_part = getattr(edges, "_nbunch", None) is not None
        return self._of_rows(rows, [] if is_part else list(graph.nodes), keywords)

    def _of_table(self, table: Any) -> Graph:
        levels, columns = parts_of(table)
        lists = [column for _, column in columns + levels]
        if isinstance(table, Mapping) and not _has_columns(table):
            raise TypeError(
                "graph: a dict must have columns, such as source and target; "
                "for an adjacency list, pass networkx.Graph(adjacency)"
            )
        cells_by_name = dict(zip((name for name, _ in columns), lists, strict=False))
        ends = [cells_by_name[name] for name in ("source", "target", "from", "to") if name in cells_by_name]
        # The labels of a matrix are the names of its columns, which its cells must not pass for.
        is_square = not ends and len(lists[0] if lists else ()) == len(columns)
        names = list(getattr(table, "columns", ()))
        self._sources = [names, *lists[len(columns) :], *lists] if is_square else [*ends, *lists, names]
        return Graph(as_input("graph", table))

    def _of_rows(self, rows: list[Any], sites: list[Any] | None, keywords: dict[str, Any]) -> Graph:
        are_rows = [isinstance(row, (tuple, list, np.ndarray)) for row in rows]
        if not all(are_rows):
            index = are_rows.index(False)
            raise ValueError(f"graph: row {index} (counted from 0) is not two labels and perhaps a weight")
        columns = [list(column) for column in itertools.zip_longest(*rows)] or [[], []]
        self._sources = [sites or [], *columns[:2]]
        _refuse_look_alikes(itertools.chain.from_iterable(self._sources))
        further = columns[2] if len(columns) == 3 else []
        if sites is None and not any(isinstance(cell, Mapping) for cell in further):
            return Graph(Columns([], [(None, cells_of(column)) for column in columns]))
        attributes = [cell if isinstance(cell, Mapping) else {"weight": cell} for cell in further]
        names = {
            name: None
            for each in attributes
            for name, value in each.items()
            if isinstance(value, numbers.Real)
            or (value is not None and name in ("weight", keywords.get("weight")))
        }
        named = [("source", columns[0]), ("target", columns[1])]
        named += [
            (str(name), [each.get(name) for each in attributes])
            for name in sorted(names, key=lambda name: name != "weight")
        ]
        table = Columns([], [(name, cells_of(column)) for name, column in named])
        return Graph(table, [text_of(site) for site in sites or []])


def _has_columns(table: Mapping[Any, Any]) -> bool:
    """Whether a dict's keys are the names of columns, and not sites with their neighbours."""
    is_list = (
        hasattr(column, "__len__") and not isinstance(column, (str, Mapping, AbstractSet))
        for column in table.values()
    )
    if not all(is_list) or not all(isinstance(key, str) for key in table):
        return False
    cells = itertools.chain.from_iterable(table.values())
    return {"source", "target"} <= table.keys() or not any(
        isinstance(cell, str) and cell in table for cell in cells
    )


def _of_sparse(matrix: Any) -> Graph:
    entries = matrix.tocoo(copy=True)
    if len(entries.shape) != 2 or entries.dtype.kind not in "biuf":
        raise ValueError("graph: a sparse matrix of couplings has two axes, and real numbers")
    entries.sum_duplicates()
    columns = (entries.row, entries.col, entries.data.astype(np.float64))
    return Graph(Columns([], [(None, cells_of(column)) for column in columns]), shape=entries.shape)


def _refuse_look_alikes(labels: Iterable[Any]) -> None:
    by_text: dict[str | None, Any] = {}
    for label in labels:
        text = text_of(label)
        other = by_text.setdefault(text, label)
        if other is not label and text not in (None, "NaN") and np.any(other != label):
            raise ValueError(f"graph: the labels {other!r} and {label!r} are written alike")


def _unknown(text: str) -> Hashable:
    """A label that only an array of numbers held, or that the library gave."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text
