"""Hands observations to the native module: a table whole, and an array a few frames at a time."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import real
from ._inputs import Cells, Columns, as_input, cells_of, is_labelled, text_of

# Frames are converted about so many values at a time.
PIECE = 1 << 16


def observations_of(frames: Any, keywords: dict[str, Any]) -> _native.Observations:
    """The frames, ready to be fitted."""
    has_graph = keywords["graph"] is not None
    if hasattr(frames, "indexes") and hasattr(frames, "dims") and _needs_labels(frames, has_graph):
        if not has_graph and keywords["shape"] is None:
            keywords = keywords | {"shape": frames.shape[1:]}
        return _native.Observations(keywords | {"frames": _wide_table(frames, has_graph)})
    if is_labelled(frames):
        # The result of pivot(columns=["row", "col"]) has its places in the names of its columns.
        is_turned = getattr(getattr(frames, "columns", None), "nlevels", 1) > 1
        is_turned = is_turned and not has_graph and keywords["shape"] is None
        return _native.Observations(
            keywords | {"frames": as_input("frames", frames.T if is_turned else frames)}
        )
    if isinstance(frames, (Iterator, list, tuple)):
        frames = iter(frames)
        top = list(itertools.islice(frames, 1))
        frames = itertools.chain(top, frames)
        if top and (isinstance(top[0], Mapping) or (has_graph and _is_series(top[0]))):
            frames = list(frames)
            if any(map(is_labelled, frames)):
                return _native.Observations(keywords | {"frames": _table_of(frames)})
            frames = iter(frames)
    pieces = _pieces(frames)
    first = next(pieces, np.empty(0))
    if first.size == 0:
        raise ValueError("frames: there are no values")
    axes = first.shape[1:]
    observations = _native.Observations(keywords | {"frames": None, "axes": axes})
    for piece in itertools.chain([first], pieces):
        if piece.shape[1:] != axes:
            raise ValueError(f"frames: one frame has the shape {axes}, and another {piece.shape[1:]}")
        _push(observations, piece)
    return observations


def conditions_of(where: Any) -> list[tuple[str, str]] | None:
    """Each column with each value that it may have."""
    if where is None:
        return None
    if not isinstance(where, Mapping):
        raise TypeError(f"where: expected a dict of columns and values, not {type(where).__name__}")
    listed = {
        name: value if isinstance(value, (list, set, range)) else [value] for name, value in where.items()
    }
    return [(str(name), text_of(value) or "") for name, values in listed.items() for value in values]


def _is_series(frame: Any) -> bool:
    return hasattr(frame, "iloc") and frame.ndim == 1


def _needs_labels(array: Any, has_graph: bool) -> bool:
    """Whether an array of xarray names a graph's sites, or has times that do not rise in even steps."""
    if has_graph and array.ndim == 2 and array.dims[1] in array.indexes:
        return True
    times = np.asarray(array.indexes.get(array.dims[0], []))
    if times.dtype.kind not in "iufMm":
        return bool(array.ndim > 1)
    steps = np.diff(times.astype(np.float64))
    return array.ndim > 1 and not (np.all(steps > 0) and np.allclose(steps, steps[:1]))


def _wide_table(array: Any, has_graph: bool) -> Columns:
    """Such an array, with a column for each site."""
    values = np.asarray(array).reshape(len(array), -1).T
    sites = array.indexes.get(array.dims[1]) if has_graph and array.ndim == 2 else None
    names = [None] * len(values) if sites is None else map(text_of, sites)
    times = array.indexes.get(array.dims[0])
    levels: list[tuple[str | None, Cells]] = [] if times is None else [(None, cells_of(times))]
    return Columns(levels, [(name, cells_of(column)) for name, column in zip(names, values, strict=True)])


def _table_of(rows: list[Any]) -> Columns:
    """One table of dicts or Series. The names of those are its index, as `iterrows` gives them."""
    if not all(hasattr(row, "items") for row in rows):
        raise ValueError("frames: some frames have labels, and some have none")
    names = [text_of(getattr(row, "name", None)) for row in rows]
    has_index = None not in names and len(set(names)) == len(names)
    cells = [dict(row.items()) for row in rows]
    titles = dict.fromkeys(itertools.chain.from_iterable(cells))
    columns = [(text_of(title), cells_of([row.get(title) for row in cells])) for title in titles]
    return Columns([(None, cells_of(names))] if has_index else [], columns)


def _push(observations: _native.Observations, piece: NDArray[Any]) -> None:
    """Add frames, as bytes if those hold them exactly, which is several times faster."""
    if piece.dtype.kind == "U":
        words, indices = np.unique(piece, return_inverse=True)
        observations.push(indices.astype(np.float64).tobytes(), words.tolist())
        return
    with np.errstate(invalid="ignore"):
        small = piece.astype(np.int8, copy=False)
    if small is piece or np.array_equal(small, piece):
        observations.push_i8(small.tobytes())
    else:
        observations.push(piece.astype(np.float64, copy=False).tobytes(), None)


def _pieces(frames: Any) -> Iterator[NDArray[Any]]:
    """Arrays of a few frames each, so that a long record is never copied whole."""
    if isinstance(frames, Iterator):
        first = None
        for frame in frames:
            labels = [list(map(text_of, axis)) for axis in frame.axes] if hasattr(frame, "iloc") else first
            first = first or labels
            if labels != first:
                raise ValueError("frames: one data frame has other labels than the first, or another order")
            yield _values(frame)[np.newaxis]
        return
    array = np.atleast_1d(frames if isinstance(frames, np.ndarray) else real("frames", frames))
    step = 1 + PIECE // max(1, math.prod(array.shape[1:]))
    yield from (_values(array[t : t + step]) for t in range(0, len(array), step))


def _values(given: Any) -> NDArray[Any]:
    """Numbers with NaN for what is unseen, or else words, of which those are empty."""
    if isinstance(given, np.ndarray) and given.dtype.kind in "US":
        return np.where(np.ma.getmaskarray(given), "", np.asarray(given).astype(str))
    return real("frames", given)
