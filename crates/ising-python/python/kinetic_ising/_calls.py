"""What all calls share: their progress, and the way from an outcome to a result."""

import contextlib
import json
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._native import Outcome
from .estimates import Estimates
from .records import Result

Progress: TypeAlias = bool | Callable[[float], object] | None
R = TypeVar("R", bound=Result)


class IsingWarning(UserWarning):
    """A reason to doubt a result. The result's `warnings` list it too."""


@contextlib.contextmanager
def shown(progress: Progress, title: str) -> Iterator[Callable[[float], object] | None]:
    """What to call with the fraction that is done. True shows it on standard error."""
    if callable(progress):
        yield progress
        progress(1.0)
        return
    if not isinstance(progress, (bool, np.bool_, type(None))):
        raise TypeError(f"progress: expected True, False or a function, not {type(progress).__name__}")
    if not progress:
        yield None
        return
    start, line = time.monotonic(), ""

    def show(done: float) -> None:
        nonlocal line
        now = f"\r{title}: {done:4.0%} in {time.monotonic() - start:.0f} s"
        # A notebook keeps all that is written.
        if now != line:
            line = now
            print(line, end="", file=sys.stderr, flush=True)

    try:
        yield show
        show(1.0)
    finally:
        if line:
            print(file=sys.stderr)


def watched(call: Callable[[dict[str, Any]], Outcome], keywords: dict[str, Any]) -> Outcome:
    """Make a native call that takes the keyword `progress`."""
    with shown(keywords["progress"], call.__name__) as progress:
        return call(keywords | {"progress": progress})


def result_of(cls: type[R], outcome: Outcome) -> R:
    """The result, whose warnings are raised at the line that called the public function."""
    # With a hook in Python, Ctrl-C is noticed while a million terms are parsed.
    result = cls(json.loads(outcome.json, object_hook=lambda fields: fields))
    result.warnings = outcome.warnings
    for text in result.warnings:
        warnings.warn(text, IsingWarning, stacklevel=3)
    return result


def warn(texts: list[str]) -> None:
    """Raise warnings at the line that called the method which calls this."""
    for text in texts:
        warnings.warn(text, IsingWarning, stacklevel=3)


def series_of(outcome: Outcome) -> dict[str, NDArray[Any] | Estimates]:
    """The columns of an outcome's series, with each error joined to its value."""
    rows = np.frombuffer(outcome.series()).reshape(-1, len(outcome.columns))
    arrays = {name: column.copy() for name, column in zip(outcome.columns, rows.T, strict=True)}
    columns: dict[str, NDArray[Any] | Estimates] = {"sweep": arrays.pop("sweep").astype(np.int64)}
    for name, array in arrays.items():
        if f"{name}_error" in arrays:
            columns[name] = Estimates(array, arrays[f"{name}_error"])
        elif not name.endswith("_error"):
            columns[name] = array
    return columns
