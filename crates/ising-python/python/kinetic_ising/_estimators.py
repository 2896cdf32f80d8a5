"""`analyze`, `fit` and `crossing`: the project's estimators on your own numbers."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import pack, packed, real
from ._calls import result_of
from .results import Analysis, Crossing, Fit


def analyze(
    values: ArrayLike | Sequence[ArrayLike], *, skip: float | None = None, abs: bool = False
) -> Analysis:
    """Find the mean, the autocorrelation time and the Binder cumulant of a time series.

    The errors allow for the correlations. A drift, and runs that disagree, are warnings.

    Args:
        values: One series, or several independent runs: a list of series, or an array [run, t].
        skip: The number of values to leave out at the start of each run, as burn-in.
        abs: Whether to analyse the absolute value.

    >>> noise = np.random.default_rng(1).normal(size=10_000)
    >>> found = ki.analyze(np.repeat(noise, 4))
    >>> abs(found.tau.value - 2) < 4 * found.tau.error
    True
    """
    runs = [packed("values", run) for run in _runs(values)]
    return result_of(Analysis, _native.analyze({"values": runs, "skip": skip, "abs": abs}))


def _runs(values: Any) -> Iterable[Any]:
    if len(getattr(values, "columns", ())) > 1:
        raise TypeError("values: choose one column of the table")
    if isinstance(values, (list, tuple)) and values and real("values", values[0]).size > 1:
        return values
    array = real("values", values)
    if array.ndim > 2:
        raise ValueError(f"values: expected a series or an array [run, t], not the shape {array.shape}")
    return array if array.ndim == 2 and array.shape[1] > 1 else [array]


def fit(
    x: ArrayLike,
    y: ArrayLike,
    error: ArrayLike | None = None,
    *,
    model: str,
    degree: int | None = None,
    fix: Mapping[str, float] | None = None,
    x_min: float | None = None,
    x_max: float | None = None,
    relative: bool = False,
) -> Fit:
    """Fit a power law, a polynomial or one of the paper's forms. It needs no starting values.

    Args:
        x: The abscissae.
        y: The values.
        error: Their errors, as one standard deviation. Without them, the parameters' errors
            follow from the residuals.
        model: "power-law", "fixed-power", "corrected-power-law", "activated", "two-tanh", "line"
            or "polynomial".
        degree: The degree of a polynomial.
        fix: The parameters to hold, with their values.
        x_min: The least x that is fitted.
        x_max: The greatest x that is fitted.
        relative: Whether the errors are an unknown fraction of y.

    >>> found = ki.fit([10, 20, 40, 80], [22.4, 101, 443, 1980], model="power-law", relative=True)
    >>> f"{found.parameters.exponent:.3f}"
    '2.153 ± 0.005'
    """
    keywords = dict(locals())
    pack(keywords, "x", "y", "error")
    if fix is not None:
        if not isinstance(fix, Mapping):
            raise TypeError(f"fix: expected a dict of names and values, not {type(fix).__name__}")
        keywords["fix"] = list(fix.items())
    return result_of(Fit, _native.fit(keywords))


def crossing(
    size: ArrayLike,
    x: ArrayLike,
    binder: ArrayLike,
    error: ArrayLike | None = None,
    *,
    sizes: Iterable[float] | None = None,
) -> Crossing:
    """Find where the Binder cumulants of each size and the next cross.

    The four arrays have one entry for each measurement.

    Args:
        size: The size of the lattice.
        x: The coupling or the temperature.
        binder: The cumulant U.
        error: Its error. Without it, the errors follow from the scatter of the points.
        sizes: The sizes to use; all by default.

    >>> u = [0.58, 0.61, 0.64, 0.56, 0.61, 0.66]
    >>> ki.crossing([8, 8, 8, 16, 16, 16], [0.43, 0.44, 0.45] * 2, u, [0.001] * 6).crossing
    0.44000 ± 0.00071
    """
    keywords = dict(locals())
    pack(keywords, "size", "x", "binder", "error")
    return result_of(Crossing, _native.crossing(keywords))
