"""`analyze`, `fit` and `crossing`: the project's estimators on your own numbers."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import packed, real
from ._calls import result_of
from ._tables import Column, Where, is_table, pack_columns, pack_table
from .results import Analysis, Crossing, Fit


def analyze(
    values: ArrayLike | Sequence[ArrayLike] | Mapping[str, ArrayLike],
    *,
    column: Column | None = None,
    chains: Column | None = None,
    where: Where | None = None,
    skip: float | None = None,
    abs: bool = False,
) -> Analysis:
    """Find the mean, the autocorrelation time and the Binder cumulant of a time series.

    The errors allow for the correlations. A drift, and runs that disagree, are warnings.

    Args:
        values: One series, or several independent runs: a list of series, or an array [run, t].
            Or a table, such as a data frame, which is read as the command reads a file.
        column: The table's column of values; by default its only column of numbers.
        chains: A column whose values tell independent runs apart, such as the seed.
        where: The value, or the list of values, that each of some columns must have in a row.
        skip: The number of values to leave out at the start of each run, as burn-in.
        abs: Whether to analyse the absolute value.

    >>> noise = np.random.default_rng(1).normal(size=10_000)
    >>> found = ki.analyze(np.repeat(noise, 4))
    >>> abs(found.tau.value - 2) < 4 * found.tau.error
    True
    """
    keywords = dict(locals())
    is_one_column = len(getattr(values, "columns", ())) == 1
    if (is_table(values) and not is_one_column) or (column, chains, where) != (None, None, None):
        pack_table(keywords, "values", "column", "chains")
    else:
        keywords["values"] = [packed("values", run) for run in _runs(values)]
    return result_of(Analysis, _native.analyze(keywords))


def _runs(values: Any) -> Iterable[Any]:
    if isinstance(values, (list, tuple)) and values and real("values", values[0]).size > 1:
        return values
    array = real("values", values)
    if array.ndim > 2:
        raise ValueError(f"values: expected a series or an array [run, t], not the shape {array.shape}")
    return array if array.ndim == 2 and array.shape[1] > 1 else [array]


def fit(
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    error: ArrayLike | None = None,
    *,
    data: Any = None,
    where: Where | None = None,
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
        data: A table, such as a data frame. Then `x`, `y` and `error` name its columns, or are
            found as the command finds them in a file.
        where: The value, or the list of values, that each of some columns must have in a row.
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
    pack_columns(keywords, "x", "y", "error")
    if fix is not None:
        if not isinstance(fix, Mapping):
            raise TypeError(f"fix: expected a dict of names and values, not {type(fix).__name__}")
        keywords["fix"] = list(fix.items())
    return result_of(Fit, _native.fit(keywords))


def crossing(
    size: ArrayLike | None = None,
    x: ArrayLike | None = None,
    binder: ArrayLike | None = None,
    error: ArrayLike | None = None,
    *,
    data: Any = None,
    where: Where | None = None,
    sizes: Iterable[float] | None = None,
) -> Crossing:
    """Find where the Binder cumulants of each size and the next cross.

    The four arrays have one entry for each measurement.

    Args:
        size: The size of the lattice.
        x: The coupling or the temperature.
        binder: The cumulant U.
        error: Its error. Without it, the errors follow from the scatter of the points.
        data: A table, such as a data frame, with a column of sizes or a column for each size. Then
            the four name its columns, or are found as the command finds them in a file.
        where: The value, or the list of values, that each of some columns must have in a row.
        sizes: The sizes to use; all by default.

    >>> u = [0.58, 0.61, 0.64, 0.56, 0.61, 0.66]
    >>> ki.crossing([8, 8, 8, 16, 16, 16], [0.43, 0.44, 0.45] * 2, u, [0.001] * 6).crossing
    0.44000 ± 0.00071
    >>> wide = {"J": [0.43, 0.44, 0.45], "U_8": u[:3], "U_16": u[3:]}
    >>> wide["dU_8"] = wide["dU_16"] = [0.001] * 3
    >>> ki.crossing(data=wide).crossing
    0.44000 ± 0.00071
    """
    keywords = dict(locals())
    pack_columns(keywords, "size", "x", "binder", "error")
    return result_of(Crossing, _native.crossing(keywords))
