"""The result of each function. An estimate that is None has its reason among the warnings."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import real
from .estimates import Estimate, Estimates
from .records import Entries, Record, Result, Table


class Trace(Table):
    """One replica at each measured sweep. What the graph does not define is NaN."""

    sweep: NDArray[np.int64]
    m: NDArray[np.float64]
    staggered_m: NDArray[np.float64]
    bond: NDArray[np.float64]


class Averages(Result):
    """The result of `simulate`. Times are in sweeps, and m is the magnetization per site."""

    dynamics: str
    geometry: str
    size: int | None
    sites: int
    j: float
    k: float
    field: float
    sampler: str
    replicas: int | None
    burn_in: int | None
    sweeps: int | None
    m: Estimate | None
    abs_m: Estimate | None
    m2: Estimate | None
    m4: Estimate | None
    binder: Estimate | None
    sublattice_binder: Estimate | None
    staggered_m2: Estimate | None
    bond: Estimate | None
    tau_m: Estimate | None
    tau_abs_m: Estimate | None
    bond_variance: Estimate | None
    abs_staggered_m: Estimate | None
    weighted_bond: Estimate | None
    site_m: Entries | None
    spin_updates: int
    warning: str | None
    series: Trace | None
    snapshot: NDArray[np.int8] | None
    labels: list[Hashable] | None


class CriticalPoint(Result):
    """The result of `critical`. The error of `j_c` is statistical, and `j_c_infinite` has no shift."""

    dynamics: str
    k: float
    j_c: Estimate | None
    finite_size_shift: Estimate | None
    j_c_infinite: Estimate | None
    binder: Estimate | None
    method: str
    sampler: str
    cumulant: str | None
    sizes: str
    spin_updates: int
    warning: str | None


class Series(Table):
    """The means over the replicas at each measurement, and the parameters that led to it."""

    sweep: NDArray[np.int64]
    j: NDArray[np.float64]
    k: NDArray[np.float64]
    field: NDArray[np.float64]
    m: Estimates
    abs_m: Estimates
    m2: Estimates
    bond: Estimates
    overlap: Estimates


class Evolution(Result):
    """The result of `evolve`. Its columns are those of `series`."""

    dynamics: str
    geometry: str
    size: int | None
    sites: int
    j: float
    k: float
    field: float
    replicas: int
    sweeps: int
    series: Series
    spin_updates: int
    warning: str | None
    frames: NDArray[np.int8] | None
    labels: list[Hashable] | None

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"series": self.series.to_rows()}

    def to_columns(self) -> dict[str, NDArray[Any]]:
        return self.series.to_columns()


class Flips(Table):
    """The observed and the fitted probability of a flip, for each product hS of a spin and its h."""

    hs: NDArray[np.float64]
    updates: NDArray[np.int64]
    flips: NDArray[np.int64]
    observed: NDArray[np.float64]
    fitted: NDArray[np.float64]


class Fields(Table):
    """The field `h` in the step that starts at each frame, whose `time` is as the data name it."""

    time: NDArray[np.object_]
    frame: NDArray[np.int64]
    h: Estimates


class Inference(Result):
    """The result of `infer`. `distance` is |J| − J_c, and `covariance` is that of J and K."""

    j: Estimate | None
    k: Estimate | None
    h: Estimate | None
    fields: Fields
    j_c: Estimate | None
    distance: Estimate | None
    covariance: NDArray[np.float64] | None
    model_covariance: NDArray[np.float64] | None
    bounds: Record | None
    updates: int
    steps: int
    flips: Flips
    notes: list[str]
    dynamics: str
    gap: int
    spins: str
    edges: str
    field: str
    one_way: bool
    seed: int
    labels: list[Hashable] | None


class Runs(Table):
    """Each run of an analysis by itself."""

    name: NDArray[np.object_]
    rows: NDArray[np.int64]
    mean: Estimates


class Analysis(Result):
    """The result of `analyze`. `tau` is in rows, and is 1/2 for independent values."""

    mean: Estimate | None
    tau: Estimate | None
    effective_samples: Estimate | None
    binder: Estimate | None
    rows: int
    suggested_skip: int | None
    runs: Runs


class Fit(Result):
    """The result of `fit`. `order` names the rows of `covariance`."""

    model: str
    parameters: Record
    order: list[str]
    covariance: NDArray[np.float64]
    chi2: float
    dof: int
    points: int
    centred: Record | None
    notes: list[str]

    def curve(self, x: ArrayLike) -> NDArray[np.float64]:
        """The fitted form at each x.

        >>> ki.fit([0, 1, 2], [1, 3, 5], [0.1, 0.1, 0.1], model="line").curve([10]).round(6)
        array([21.])
        """
        at = real("x", x).astype(np.float64)
        if self.centred is not None:
            # The same polynomial in powers of x would lose its digits.
            t = (at - self.centred.centre) / self.centred.scale
            return np.asarray(np.polyval(self.centred.coefficients[::-1], t), np.float64)
        values = [(name, np.nan if found is None else found.value) for name, found in self.parameters.items()]
        return np.frombuffer(_native.curve(self.model, values, at.tobytes())).reshape(at.shape)

    def to_row(self) -> dict[str, Any]:
        return self.parameters.to_row() | super().to_row()


class Pairs(Table):
    """The crossing of each size with the next."""

    sizes: NDArray[np.object_]
    crossing: Estimates
    binder: Estimates
    error_scales: NDArray[np.object_]


class Crossing(Result):
    """The result of `crossing`, for the two largest sizes. Its columns are those of `pairs`."""

    sizes: list[float]
    crossing: Estimate | None
    binder: Estimate | None
    error_scales: list[float] | None
    pairs: Pairs
    notes: list[str]

    def to_columns(self) -> dict[str, NDArray[Any]]:
        return self.pairs.to_columns()


class Terms(Table):
    """The terms of a series: J to the `order`, times a polynomial in tanh K, times the spins at `sites`."""

    order: NDArray[np.int64]
    sites: NDArray[np.object_]
    tanh_k_coefficients: NDArray[np.object_]


class Couplings(Table):
    """The coupling of each cluster of sites: a `value` at J and K, or else its `log_cosh_terms`."""

    name: NDArray[np.object_]
    sites: NDArray[np.object_]
    multiplicity: NDArray[np.int64]
    value: NDArray[np.float64]
    last_orders: NDArray[np.float64]
    log_cosh_terms: NDArray[np.object_]


class Hamiltonian(Result):
    """The result of `hamiltonian`. Its columns are those of `couplings`, or else of `terms`."""

    terms: Terms | None
    couplings: Couplings | None

    def to_columns(self) -> dict[str, NDArray[Any]]:
        table = self.couplings or self.terms
        return {} if table is None else table.to_columns()
