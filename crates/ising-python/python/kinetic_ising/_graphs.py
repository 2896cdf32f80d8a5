"""Edge lists and networkx graphs, as the native module takes them."""

import numbers
from collections.abc import Hashable, Iterable, Mapping
from collections.abc import Set as AbstractSet
from typing import Any

import numpy as np

from ._arrays import columns_of, has_columns, packed


class Labels:
    """Takes the keyword `graph` apart, and later gives the user's own labels back."""

    def __init__(self, keywords: dict[str, Any]) -> None:
        self._by_text: dict[str, Hashable] = {}
        graph = keywords["graph"]
        if graph is None:
            return
        places: dict[Hashable, int] = {}
        if hasattr(graph, "is_directed") and hasattr(graph, "nodes"):
            if keywords["directed"] is None:
                keywords["directed"] = graph.is_directed()
            elif keywords["directed"] and not graph.is_directed():
                raise ValueError("directed: the edges of this networkx graph have no direction")
            places = {node: place for place, node in enumerate(graph.nodes)}
            graph = graph.edges(data="weight", default=1.0)
        rows = [_edge(index, row, places) for index, row in enumerate(_rows(graph))]
        for label in places:
            other = self._by_text.setdefault(_text(label), label)
            if other is not label:
                raise ValueError(f"graph: the labels {other!r} and {label!r} are written alike")
        keywords["graph"] = (list(self._by_text), packed("graph", rows))

    def of(self, texts: list[str] | None) -> list[Hashable] | None:
        """The label of each site. A number that the library has respelled, as 07 to 7, is an int."""
        if texts is None:
            return None
        return [self._by_text[text] if text in self._by_text else int(text) for text in texts]


def _rows(graph: Any) -> Iterable[Any]:
    # networkx's view of the edges is a set of them, and also a mapping from each to its data.
    if has_columns(graph) and not isinstance(graph, AbstractSet):
        columns = columns_of(graph)
        if {"source", "target"} <= columns.keys():
            if len(columns) > 2 and "weight" not in columns:
                raise ValueError(f"graph: of the columns {list(columns)}, call one weight or pass only two")
            columns = {name: columns[name] for name in ("source", "target", "weight") if name in columns}
        elif isinstance(graph, Mapping):
            raise TypeError("graph: a dict must have the columns source and target, and may have weight")
        lists = [list(column) for column in columns.values()]
        if len(set(map(len, lists))) > 1:
            raise ValueError("graph: the columns are not all of one length")
        return zip(*lists, strict=True)
    if isinstance(graph, np.ndarray) and graph.ndim > 0:
        rows: list[Any] = graph.tolist()
        return rows
    if isinstance(graph, (str, bytes, np.ndarray)) or not isinstance(graph, Iterable):
        raise TypeError(f"graph: expected an array of edges or a networkx graph, not {type(graph).__name__}")
    return graph


def _edge(index: int, row: Any, places: dict[Hashable, int]) -> tuple[int, int, float]:
    """The places of an edge's ends among the labels, which it adds to, and its weight."""
    if not isinstance(row, (tuple, list, np.ndarray)) or len(row) not in (2, 3):
        raise ValueError(f"graph: row {index} (counted from 0) is not two labels and perhaps a weight")
    weight = row[2] if len(row) == 3 else 1.0
    if isinstance(weight, dict):
        weight = weight.get("weight", 1.0)
    try:
        # An array whose labels are text holds its weights as text too.
        return places.setdefault(row[0], len(places)), places.setdefault(row[1], len(places)), float(weight)
    except (TypeError, ValueError, OverflowError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"graph: row {index} (counted from 0): {error}") from error


def _text(label: Any) -> str:
    is_fraction = isinstance(label, numbers.Real) and not isinstance(label, numbers.Integral)
    if label is None or type(label).__name__ == "NAType" or (is_fraction and not np.isfinite(float(label))):
        raise ValueError(f"graph: {label} is no label of a site")
    # An array with weights holds its labels as floats.
    return str(int(label) if is_fraction and label == int(label) else label)
