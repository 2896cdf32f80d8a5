"""`simulate` and `critical`."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import pack
from ._calls import Progress, result_of, series_of, watched
from ._graphs import Labels
from .results import Averages, CriticalPoint, Trace


def simulate(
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
    sweeps: float | None = None,
    burn_in: float | None = None,
    replicas: int | None = None,
    seed: int | None = None,
    sampler: str | None = None,
    also: Iterable[str] | None = None,
    series: bool = False,
    snapshot: bool = False,
    backend: str | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Averages:
    """Measure the moments, Binder cumulants and autocorrelation times of the stationary state.

    The sites are given by exactly one of `size`, `shape`, `mask` and `graph`.

    Args:
        dynamics: The update rule, "sequential" or "parallel".
        j: The coupling J between neighbours.
        k: The self-interaction K.
        field: The field H.
        size: The side L of a lattice.
        shape: The rows and columns of a lattice, such as (20, 30).
        mask: An array in which 0 or NaN is a hole.
        graph: A networkx graph, or an array with two labels and perhaps a weight in each row.
            The result's `labels` give the order of the sites.
        lattice: "square" (the default), "triangular", "honeycomb", "cubic" or "chain".
        edges: Whether a lattice wraps around, "periodic" (the default) or "open".
        directed: Whether the first site of each edge acts on the second, and not back.
            A networkx graph says so itself.
        sweeps: The measured sweeps of each replica. A pilot run chooses them by default.
        burn_in: The sweeps before the first measurement, likewise.
        replicas: The number of independent copies.
        seed: The root of the random streams.
        sampler: "dynamics" (the default), "cluster" for the statics of parallel dynamics, or
            "exact" for the torus of L = 2 or 4.
        also: Further observables, such as "bond_variance", "weighted_bond" or the list "site_m".
        series: Whether to keep the first replica's m, staggered m and bond at every sweep.
        snapshot: Whether to keep the first replica's last spins.
        backend: "avx512", "avx2", "neon" or "portable". No result depends on it.
        threads: The number of cores to use; all by default. No result depends on it.
        progress: True to show the progress, or a function to call with the fraction that is done.

    >>> point = ki.simulate(dynamics="parallel", size=4, j=0.27, k=0.5, sweeps=2000, replicas=512)
    >>> exact = ki.simulate(dynamics="parallel", size=4, j=0.27, k=0.5, sampler="exact")
    >>> abs(point.binder.value - exact.binder.value) < 4 * point.binder.error
    True
    """
    keywords = dict(locals())
    labels = Labels(keywords)
    pack(keywords, "mask")
    outcome = watched(_native.simulate, keywords)
    result = result_of(Averages, outcome)
    result.labels = labels.of(outcome.labels)
    if series:
        result.series = Trace(series_of(outcome))
    if snapshot:
        result.snapshot = np.frombuffer(outcome.spins(), np.int8).reshape(outcome.shape)
    return result


def critical(
    *,
    dynamics: str,
    k: float,
    sizes: Iterable[int] | None = None,
    error: float | None = None,
    method: str | None = None,
    sampler: str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> CriticalPoint:
    """Locate the critical coupling J_c of the square lattice at one K. It needs no guess.

    Args:
        dynamics: The update rule, "sequential" or "parallel".
        k: The self-interaction K.
        sizes: The sides L to cross, and if you like a smaller one for the finite-size shift.
        error: The error of J_c at which to stop.
        method: "binder" (the default) for the crossing of two sizes' cumulants, "universal-binder"
            for one size, or "transfer-matrix" for parallel dynamics without sampling.
        sampler: "dynamics" or "cluster"; the faster one by default.
        seed: The root of the random streams.
        threads: The number of cores to use; all by default. No result depends on it.
        progress: True to show the progress, or a function to call with the fraction that is done.

    >>> point = ki.critical(dynamics="parallel", k=0.5, method="transfer-matrix")
    >>> round(point.j_c.value, 3)
    0.282
    """
    return result_of(CriticalPoint, watched(_native.critical, dict(locals())))
