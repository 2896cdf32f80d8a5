"""`infer`."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from ._calls import Progress, result_of, shown
from ._frames import conditions_of, observations_of
from ._graphs import Labels
from ._inputs import text_of
from .results import Inference


def infer(
    frames: Any,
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
    time: str | int | None = None,
    x: str | int | None = None,
    y: str | int | None = None,
    value: str | int | None = None,
    where: Mapping[str, Any] | None = None,
    missing: float | str | Iterable[float | str] | None = None,
    up: Hashable | None = None,
    events: bool = False,
    bin: float | None = None,
    dates: str | None = None,
    weight: str | int | bool | None = None,
    drop_loops: bool = False,
    merge_edges: str | None = None,
    keep_isolated: bool = False,
    graph_format: str | None = None,
    progress: Progress = False,
) -> Inference:
    """Fit J and K to frames that you observed, and check the fit. Each failed check is a warning.

    The first choice of each keyword is its default.

    Args:
        frames: An array [t, y, x], or an iterator that gives one frame after another. A site that
            was not seen is NaN, or masked. With `graph` or `shape`, a frame may be one row. Or a
            data frame or a dict of columns, long or wide, whose labels are matched by name.
        dynamics: The update rule, "parallel" or "sequential".
        gap: The sweeps from one frame to the next; 1 by default.
        spins: How values become spins: "given" for ±1, 0/1 or booleans, "sign", or "two-cycle" for
            yields and populations that alternate.
        edges: What lies beyond the grid: "cropped" for more of the system, unseen; "open" for
            nothing; or "periodic".
        graph: A graph as for `simulate`, in place of the square lattice. An array has its sites in
            the order of the result's `labels`.
        directed: As for `simulate`.
        shape: The rows and columns of frames whose values come in one run, row by row.
        field: Whether to fit a field too: "none", "constant", or "each-frame" for shocks that all
            sites share.
        one_way: True if a spin that is up stays up, as in a disease without recovery. Only the others
            then count, `k` is None, and each step has a field of its own unless `field` is "constant".
        seed: The seed of the simulations, which sequential dynamics and gaps need.
        time: A table's column of times, if it has no usual name. A number counts from 1, index first.
        x: Its column of x, or of the graph's sites.
        y: Its column of y.
        value: Its column of values.
        where: The rows to use, such as `{"plot": "north"}`. A list lets in each of its values.
        missing: One or more values that mean that a site was not seen, such as -9999.
        up: If the values are two codes, the one that is +1.
        events: True if the table lists only the times and places that are +1.
        bin: The length of time that makes one frame of those events.
        dates: How dates such as 01/02/03 are written: "day-first", "month-first", "year-first", or
            "none" for numbers that only look like dates.
        weight: As for `simulate`.
        drop_loops: As for `simulate`.
        merge_edges: As for `simulate`.
        keep_isolated: Whether an observed site that no edge names is kept, without neighbours.
        graph_format: As for `simulate`.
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
    keywords |= {"up": text_of(up), "where": conditions_of(where)}
    with shown(progress, "infer") as show:
        outcome = observations_of(frames, keywords).fit(show)
    result = result_of(Inference, outcome)
    result.labels = labels.of(outcome.labels)
    return result
