"""`evolve` and `Replicas`, which give the same spins from the same keywords."""

import json
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import Progress, result_of, series_of, shown, warn, watched
from ._graphs import Labels
from ._inputs import as_input, pack_inputs
from .records import Inputs, Record, Table
from .results import Evolution, Series


def _pack_ensemble(keywords: dict[str, Any]) -> Labels:
    pack_inputs(keywords, "mask", "site_k", "site_field", "schedule")
    if not isinstance(keywords["start"], str):
        pack_inputs(keywords, "start")
    return Labels(keywords)


def evolve(
    *,
    dynamics: str,
    j: float,
    k: float,
    sweeps: float,
    field: float | None = None,
    size: int | None = None,
    shape: Iterable[int] | None = None,
    mask: ArrayLike | None = None,
    graph: Any = None,
    lattice: str | None = None,
    edges: str | None = None,
    directed: bool | None = None,
    weight: str | int | bool | None = None,
    drop_loops: bool = False,
    merge_edges: str | None = None,
    keep_isolated: bool = False,
    graph_format: str | None = None,
    site_k: Any = None,
    site_field: Any = None,
    missing: float | str | Iterable[float | str] | None = None,
    start: Any = None,
    every: int | None = None,
    schedule: Any = None,
    ramp: bool = False,
    replicas: int | None = None,
    seed: int | None = None,
    also: Iterable[str] | None = None,
    frames: bool = False,
    backend: str | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Evolution:
    """Follow replicas in time, and give their means of m, |m|, m², the bond and the overlap.

    The model, the sites, `seed`, `backend`, `threads` and `progress` are as for `simulate`.

    Args:
        sweeps: The sweeps of each replica.
        start: "up" (the default), "down", "random", "checkerboard", or a spin for each site, as ±1 or
            as 1 and 0, in the forms of `site_k`.
        every: The sweeps from one row or frame to the next.
        schedule: A dict or data frame with the column "sweep" and any of "j", "k" and "field", or an
            array with those columns in that order. A value holds from its sweep on, and NaN changes
            nothing.
        ramp: Whether to go from each value of the schedule to the next in a straight line.
        replicas: The number of copies. Up to 16 cost in proportion, and more as much as 512.
        also: Further observables of one time, such as "weighted_bond" or "site_m". Each is a column
            of `series`, and a list has arrays [t, entry].
        frames: Whether to keep the first replica's spins at each row, as an int8 array [t, y, x].

    >>> run = ki.evolve(
    ...     dynamics="sequential", size=16, j=0.3, k=0, sweeps=30, every=10,
    ...     schedule={"sweep": [20], "field": [-1.0]},
    ... )
    >>> run.series.sweep
    array([ 0, 10, 20, 30])
    >>> run.series[-1].m.value < -0.9
    True
    """
    keywords = dict(locals())
    labels = _pack_ensemble(keywords)
    outcome = watched(_native.evolve, keywords)
    result = result_of(Evolution, outcome)
    if not result.series:
        result.series = Series(series_of(outcome))
    labels.name_sites(result, outcome.labels)
    if frames:
        result.frames = np.frombuffer(outcome.spins(), np.int8).reshape(-1, *outcome.shape)
    return result


class Replicas:
    """Copies of one system, which you step, read, set and change the couplings of.

    The keywords are those of `evolve`, but `start` may also have a frame for each replica.

    >>> run = ki.Replicas(dynamics="parallel", size=24, j=0.2, k=0.6, start="random", replicas=8)
    >>> run.sweep(10)
    >>> run.field = -2.0
    >>> run.sweep(30)
    >>> run.spins.shape
    (8, 24, 24)
    >>> run.means().m.value < -0.9
    True
    """

    # So that a misspelt attribute, such as `J`, is an error and does not pass for a change.
    __slots__ = ("_labels", "_native", "_shape")

    def __init__(
        self,
        *,
        dynamics: str,
        j: float,
        k: float,
        field: float | None = None,
        size: int | None = None,
        shape: Iterable[int] | None = None,
        mask: ArrayLike | None = None,
        graph: Any = None,
        lattice: str | None = None,
        edges: str | None = None,
        directed: bool | None = None,
        weight: str | int | bool | None = None,
        drop_loops: bool = False,
        merge_edges: str | None = None,
        keep_isolated: bool = False,
        graph_format: str | None = None,
        site_k: Any = None,
        site_field: Any = None,
        missing: float | str | Iterable[float | str] | None = None,
        start: Any = None,
        replicas: int | None = None,
        seed: int | None = None,
        backend: str | None = None,
        threads: int | None = None,
    ) -> None:
        keywords = dict(locals())
        labels = _pack_ensemble(keywords)
        self._native = _native.Replicas(keywords)
        self._labels = labels.of(self._native.labels)
        self._shape = (self._native.count, *self._native.shape)
        warn(self._native.reading().warnings)

    def sweep(self, sweeps: float = 1, *, progress: Progress = False) -> None:
        """Advance every replica. How a run is cut into calls does not change it.

        After Ctrl-C all replicas are at one sweep, which `sweeps` gives.
        """
        if progress is False:
            self._native.sweep(sweeps, None)
            return
        with shown(progress, "sweep") as show:
            self._native.sweep(sweeps, show)

    def means(self) -> Record:
        """The estimates `m`, `abs_m`, `m2`, `bond` and `overlap` now, as in a row of `evolve`."""
        return Record(json.loads(self._native.means().json))

    @property
    def spins(self) -> NDArray[np.int8]:
        """A new array [replica, y, x], or [replica, site] on a graph, with 0 in the holes of a mask.

        Changing that array changes nothing here. Assign it, or one frame for all replicas, to set the spins.
        """
        return np.ndarray(self._shape, np.int8, self._native.spins())

    @spins.setter
    def spins(self, spins: Any) -> None:
        warn(self._native.set_spins(as_input("spins", spins)))

    @property
    def j(self) -> float:
        """The coupling between neighbours, which may be set."""
        return self._native.parameters()[0]

    @j.setter
    def j(self, j: float) -> None:
        self._native.set_parameter(0, j)

    @property
    def k(self) -> float:
        """The self-interaction, which may be set."""
        return self._native.parameters()[1]

    @k.setter
    def k(self, k: float) -> None:
        self._native.set_parameter(1, k)

    @property
    def field(self) -> float:
        """The field, which may be set."""
        return self._native.parameters()[2]

    @field.setter
    def field(self, field: float) -> None:
        self._native.set_parameter(2, field)

    @property
    def dynamics(self) -> str:
        """The update rule."""
        return self._native.dynamics

    @property
    def replicas(self) -> int:
        """The number of copies."""
        return self._shape[0]

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of one replica's spins."""
        return self._shape[1:]

    @property
    def sweeps(self) -> int:
        """The sweeps since the start."""
        return self._native.sweeps()

    @property
    def labels(self) -> list[Hashable] | None:
        """The labels of a graph's sites, in their order in `spins`."""
        return self._labels

    @property
    def inputs(self) -> Table:
        """What was understood of the graph, the mask, the start and the values of the sites."""
        return Inputs.of_rows(json.loads(self._native.reading().json))

    def __repr__(self) -> str:
        names = ("dynamics", "shape", "j", "k", "field", "replicas", "sweeps")
        return "<Replicas " + " ".join(f"{name}={getattr(self, name)!r}" for name in names) + ">"
