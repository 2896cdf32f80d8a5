"""Whatever numpy's users call an array, as the native module takes it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def real(name: str, given: Any) -> NDArray[Any]:
    """An array of a real dtype, with NaN for what is missing. One that is so already is not copied."""
    if isinstance(given, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(given), np.nan, real(name, given.data))
    if _holds_masks(given):
        given = [real(name, part) for part in given]
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise ValueError(f"{name}: the rows are not all of one length") from error
    if array.dtype.kind == "O" and array.ndim > 0:
        return np.array([_number(name, item) for item in array.flat]).reshape(array.shape)
    if array.dtype.kind not in "biuf":
        found = type(given).__name__ if array.ndim == 0 else f"the dtype {array.dtype}"
        raise TypeError(f"{name}: expected an array of real numbers, not {found}")
    return array


def _holds_masks(given: Any) -> bool:
    """Whether it is a list with a masked array in it, at any depth."""
    kinds = set(map(type, given)) if isinstance(given, (list, tuple)) else set()
    if any(issubclass(kind, np.ma.MaskedArray) for kind in kinds):
        return True
    return not kinds.isdisjoint((list, tuple)) and any(map(_holds_masks, given))


def _number(name: str, item: Any) -> float:
    # pandas is known by its types' names, so that it need not be installed.
    if item is None or type(item).__name__ == "NAType":
        return np.nan
    if isinstance(item, (str, bytes, complex)) or not hasattr(item, "__float__") or np.ndim(item) > 0:
        raise TypeError(f"{name}: expected real numbers, not {type(item).__name__}")
    try:
        return float(item)
    except OverflowError as error:
        raise ValueError(f"{name}: a number is too large") from error


def packed(name: str, given: Any) -> tuple[tuple[int, ...], bytes]:
    """The shape of an array, and its values as float64 with the last index fastest."""
    array = real(name, given)
    return array.shape, array.astype(np.float64, copy=False).tobytes()


def pack(keywords: dict[str, Any], *names: str) -> None:
    """Replace those of the named keywords that were given by their packed arrays."""
    for name in names:
        if keywords.get(name) is not None:
            keywords[name] = packed(name, keywords[name])
