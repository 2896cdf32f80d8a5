"""`hamiltonian`."""

from . import _native
from ._calls import Progress, result_of, watched
from .results import Hamiltonian


def hamiltonian(
    *,
    dynamics: str,
    order: int | None = None,
    j: float | None = None,
    k: float | None = None,
    dynamical: bool = False,
    threads: int | None = None,
    progress: Progress = False,
) -> Hamiltonian:
    """Derive the couplings of the stationary state on the square lattice.

    Sequential dynamics has a series in J, whose exact `terms` have fractions as strings. Parallel
    dynamics has five `couplings` in closed form. With `j` and `k` the couplings are evaluated, and
    the largest come first.

    Args:
        dynamics: The update rule, "sequential" or "parallel".
        order: The highest power of J. Each order takes about five times as long as the one before.
        j: The coupling J at which to evaluate.
        k: The self-interaction K at which to evaluate.
        dynamical: Whether to give the couplings in the flip rate of sequential dynamics instead.
        threads: The number of cores to use; all by default. No result depends on it.
        progress: True to show the progress, or a function to call with the fraction that is done.

    >>> largest = ki.hamiltonian(dynamics="sequential", order=6, j=0.2, k=0).couplings[0]
    >>> largest.sites, largest.value
    ([[0, 0], [0, 1]], 0.2)
    """
    return result_of(Hamiltonian, watched(_native.hamiltonian, dict(locals())))
