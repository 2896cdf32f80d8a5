"""Kinetic Ising models with self-interaction: simulate them, and fit them to your data.

An updated spin S becomes S′ with a probability in proportion to exp[(J·h + K·S + H)·S′], where h is
the sum of its neighbours. Each function is a verb of the `ising` command, and gives its numbers.
Its keywords are the verb's options, and one that is left at None takes the verb's default.

>>> import kinetic_ising as ki
>>> run = ki.evolve(dynamics="parallel", size=32, j=0.2, k=0.5, sweeps=50, start="random", frames=True)
>>> fitted = ki.infer(run.frames, edges="periodic")
>>> abs(fitted.j.value - 0.2) < 4 * fitted.j.error
True
"""

from ._calls import IsingWarning
from ._estimators import analyze, crossing, fit
from ._evolve import Replicas, evolve
from ._hamiltonian import hamiltonian
from ._infer import infer
from ._native import VERSION as __version__
from ._sampling import critical, simulate
from .estimates import Estimate, Estimates
from .records import Record, Result, Table
from .results import Analysis, Averages, CriticalPoint, Crossing, Evolution, Fit, Hamiltonian, Inference

__all__ = [
    "Analysis",
    "Averages",
    "CriticalPoint",
    "Crossing",
    "Estimate",
    "Estimates",
    "Evolution",
    "Fit",
    "Hamiltonian",
    "Inference",
    "IsingWarning",
    "Record",
    "Replicas",
    "Result",
    "Table",
    "__version__",
    "analyze",
    "critical",
    "crossing",
    "evolve",
    "fit",
    "hamiltonian",
    "infer",
    "simulate",
]
