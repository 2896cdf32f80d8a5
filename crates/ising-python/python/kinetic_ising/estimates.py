"""Values with their errors."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._native import rounded


@dataclass(frozen=True, repr=False)
class Estimate:
    """A value and its error, which is one standard deviation: 0 if it is exact, and NaN if unknown.

    It prints as the command does, with two digits of the error, unless a format is given.

    >>> j_c = ki.Estimate(0.320853, 0.000091)
    >>> j_c
    0.320853 ± 0.000091
    >>> f"{j_c:.5f}"
    '0.32085 ± 0.00009'
    >>> float(j_c)
    0.320853
    """

    value: float
    error: float

    def __repr__(self) -> str:
        return rounded(self.value, self.error) if self.error > 0 else repr(self.value)

    def __format__(self, spec: str) -> str:
        if spec.lstrip("<>^ ").isdigit() or not spec:
            return format(repr(self), spec)
        return f"{self.value:{spec}} ± {self.error:{spec}}"

    def __float__(self) -> float:
        return self.value


@dataclass(frozen=True, eq=False)
class Estimates:
    """A column of estimates, as an array of values and an array of errors. NaN is undefined.

    numpy and matplotlib take it for its values.

    >>> m = ki.Estimates(np.array([0.8, 0.5]), np.array([0.012, 0.025]))
    >>> m[1]
    0.500 ± 0.025
    >>> np.log2(m)[1].item()
    -1.0
    """

    value: NDArray[np.float64]
    error: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.value)

    def __iter__(self) -> Iterator[Estimate]:
        return map(Estimate, self.value.tolist(), self.error.tolist())

    @overload
    def __getitem__(self, index: int) -> Estimate: ...
    @overload
    def __getitem__(self, index: slice | NDArray[Any]) -> "Estimates": ...
    def __getitem__(self, index: int | slice | NDArray[Any]) -> "Estimate | Estimates":
        value, error = self.value[index], self.error[index]
        return Estimates(value, error) if np.ndim(value) else Estimate(float(value), float(error))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.value, dtype) if copy else np.asarray(self.value, dtype)


@dataclass(frozen=True, eq=False)
class Lists(Estimates):
    """A column of lists, as arrays [row, entry]. `keys` tells the entries apart, and `key` names them."""

    key: str
    keys: list[Any]

    def __iter__(self) -> Iterator[Any]:
        return map(Estimates, self.value, self.error)

    def __getitem__(self, index: Any) -> Any:
        part = super().__getitem__(index)
        return Lists(part.value, part.error, self.key, self.keys) if isinstance(index, slice) else part
