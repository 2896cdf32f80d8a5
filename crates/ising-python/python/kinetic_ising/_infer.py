"""`infer`."""

import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import packed, real
from ._calls import Progress, result_of, shown
from ._graphs import Labels
from .results import Inference

# Frames are converted about so many values at a time.
PIECE = 1 << 16


def infer(
    frames: ArrayLike | Iterator[ArrayLike],
    *,
    dynamics: str | None = None,
    gap: int | None = None,
    spins: str | None = None,
    edges: str | None = None,
    graph: Any = None,
    directed: bool | None = None,
    shape: Iterable[int] | None = None,
    field: str | None = None,
    one_way: bool | None = None,
    seed: int | None = None,
    progress: Progress = False,
) -> Inference:
    """Fit J and K to frames that you observed, and check the fit. Each failed check is a warning.

    The first choice of each keyword is its default.

    Args:
        frames: An array [t, y, x], or an iterator that gives one frame after another. A site that
            was not seen is NaN, or masked. With `graph` or `shape`, a frame may be one row.
        dynamics: The update rule, "parallel" or "sequential".
        gap: The sweeps from one frame to the next; 1 by default.
        spins: How values become spins: "given" for ±1, 0/1 or booleans, "sign", or "two-cycle" for
            yields and populations that alternate.
        edges: What lies beyond the grid: "cropped" for more of the system, unseen; "open" for
            nothing; or "periodic".
        graph: A graph as for `simulate`, in place of the square lattice. A frame has its sites in
            the order of the result's `labels`.
        directed: As for `simulate`.
        shape: The rows and columns of frames whose values come in one run, row by row.
        field: Whether to fit a field too: "none", "constant", or "each-frame" for shocks that all
            sites share.
        one_way: True if a spin that is up stays up, as in a disease without recovery. Only the others
            then count, `k` is None, and each step has a field of its own unless `field` is "constant".
        seed: The seed of the simulations, which sequential dynamics and gaps need.
        progress: True to show their progress, or a function to call with the fraction that is done.

    >>> run = ki.evolve(dynamics="parallel", size=32, j=0.2, k=0.5, sweeps=50, start="random", frames=True)
    >>> window = ki.infer(run.frames[:, :20, :20])
    >>> abs(window.k.value - 0.5) < 4 * window.k.error
    True
    >>> window.flips.hs
    array([-4., -2.,  0.,  2.,  4.])
    """
    keywords = dict(locals())
    labels = Labels(keywords)
    pieces = _pieces(frames)
    first = next(pieces, np.empty(0))
    axes = first.shape[1:]
    if first.size == 0:
        raise ValueError("frames: there are no values")
    if graph is None and shape is None:
        if len(axes) != 2:
            raise ValueError(
                "frames: expected an array [t, y, x], or an array [t, site] with shape or graph, "
                f"but {'this is a single frame' if len(axes) < 2 else f'a frame has the shape {axes}'}"
            )
        keywords["shape"] = axes
    observations = _native.Observations(keywords)
    if math.prod(axes) != observations.sites:
        raise ValueError(f"frames: a frame has the shape {axes}, but there are {observations.sites} sites")
    with shown(progress, "infer") as show:
        for piece in itertools.chain([first], pieces):
            if piece.shape[1:] != axes:
                raise ValueError(f"frames: one frame has the shape {axes}, and another {piece.shape[1:]}")
            _push(observations, piece)
        outcome = observations.fit(show)
    result = result_of(Inference, outcome)
    result.labels = labels.of(outcome.labels)
    return result


def _push(observations: _native.Observations, piece: NDArray[Any]) -> None:
    """Add frames, as bytes if those hold them exactly, which is several times faster."""
    with np.errstate(invalid="ignore"):
        small = piece.astype(np.int8, copy=False)
    if small is piece or np.array_equal(small, piece):
        observations.push_i8(small.tobytes())
    else:
        observations.push(packed("frames", piece)[1])


def _pieces(frames: Any) -> Iterator[NDArray[Any]]:
    """Arrays of a few frames each, so that a long record is never copied whole."""
    if isinstance(frames, Iterator):
        yield from (real("frames", frame)[np.newaxis] for frame in frames)
        return
    array = np.atleast_1d(frames if isinstance(frames, np.ndarray) else real("frames", frames))
    step = 1 + PIECE // max(1, math.prod(array.shape[1:]))
    yield from (real("frames", array[t : t + step]) for t in range(0, len(array), step))
