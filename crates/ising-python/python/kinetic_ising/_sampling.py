"""`simulate` and `critical`."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._calls import Progress, result_of, series_of, watched
from ._graphs import Labels
from ._inputs import pack_inputs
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
    weight: str | int | bool | None = None,
    drop_loops: bool = False,
    merge_edges: str | None = None,
    keep_isolated: bool = False,
    graph_format: str | None = None,
    site_k: Any = None,
    site_field: Any = None,
    missing: float | str | Iterable[float | str] | None = None,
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
        graph: A networkx graph; an array, list or data frame with two labels and perhaps a weight
            in each row; or a square matrix of couplings, dense or sparse, in which a row acts on a
            column. The result's `labels` give the order of the sites.
        lattice: "square" (the default), "triangular", "honeycomb", "cubic" or "chain".
        edges: Whether a lattice wraps around, "periodic" (the default) or "open".
        directed: Whether the first site of each edge acts on the second, and not back.
            A networkx graph says so itself, and a matrix is directed unless it is symmetric.
        weight: The column or attribute of the weights, or False to ignore them.
        drop_loops: Whether to leave out the edges from a site to itself.
        merge_edges: "mean" or "sum", to make one edge of those that are repeated.
        keep_isolated: Whether a row with one label is a site without neighbours.
        graph_format: "edges", "matrix" or "two-mode", where `graph` could be more than one of them.
        site_k: A number for each site, which is added to `k`: an array in the sites' shape or
            order, or a dict, Series or data frame by their labels.
        site_field: The same for `field`.
        missing: A value that stands for none, such as -9999 for a hole in `mask`.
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
    pack_inputs(keywords, "mask", "site_k", "site_field")
    outcome = watched(_native.simulate, keywords)
    result = result_of(Averages, outcome)
    labels.name_sites(result, outcome.labels)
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
