"""Compares the τ of `ising analyze` with emcee's and pyerrors', on series whose τ is known.

Usage: python3 scripts/compare_tau.py [PROGRAM], after `pip install emcee pyerrors`.
It prints the table in docs/your-data.md.
"""

import json
import subprocess
import sys
from dataclasses import dataclass
from importlib.metadata import version

import emcee  # type: ignore[import-untyped]  # it ships no types
import numpy as np
import pyerrors  # type: ignore[import-untyped]  # it ships no types
from numpy.typing import NDArray

Series = NDArray[np.float64]

LENGTH = 100_000
SEEDS = 100


@dataclass(frozen=True)
class Process:
    """A sum of independent AR(1) modes, each given as (its share of the variance, its φ)."""

    name: str
    modes: tuple[tuple[float, float], ...]

    def tau(self) -> float:
        """The exact 1/2 + ΣΓ(t)."""
        return sum(share * (1 + phi) / (2 * (1 - phi)) for share, phi in self.modes)

    def sample(self, rng: np.random.Generator) -> Series:
        """A stationary series of unit variance."""
        total = np.zeros(LENGTH)
        for share, phi in self.modes:
            mode: list[float] = [rng.normal()]
            for kick in rng.normal(scale=(1 - phi**2) ** 0.5, size=LENGTH - 1).tolist():
                mode.append(phi * mode[-1] + kick)
            total += share**0.5 * np.array(mode)
        return total


PROCESSES = (
    Process("independent", ((1.0, 0.0),)),
    Process("φ = 0.8", ((1.0, 0.8),)),
    Process("φ = 0.99", ((1.0, 0.99),)),
    Process("alternating, φ = −0.6", ((1.0, -0.6),)),
    Process("95% φ = 0.5, 5% φ = 0.99", ((0.95, 0.5), (0.05, 0.99))),
)


def main() -> None:
    """Prints a row for each process."""
    program = sys.argv[1] if len(sys.argv) > 1 else "ising"
    peers = " | ".join(f"{name} {version(name)}" for name in ("emcee", "pyerrors"))
    print(f"| series | exact τ | ising | {peers} | scatter / error: ising | pyerrors |")
    print("|---" * 7 + "|")
    for number, process in enumerate(PROCESSES):
        runs = [
            process.sample(np.random.default_rng([number, seed]))
            for seed in range(SEEDS)
        ]
        ours = np.array([by_ising(program, series) for series in runs])
        theirs = np.array([by_pyerrors(series) for series in runs])
        taus = (
            ours[:, 0],
            np.array([by_emcee(series) for series in runs]),
            theirs[:, 0],
        )
        cells = [process.name, f"{process.tau():.4g}", *map(mean_of, taus)]
        print("|", " | ".join([*cells, honesty(ours), honesty(theirs)]), "|")


def by_ising(program: str, series: Series) -> tuple[float, float]:
    """τ and its error."""
    text = "".join(f"{value!r}\n" for value in series.tolist())
    command = [program, "analyze", "-", "--json"]
    result = subprocess.run(
        command, input=text, stdout=subprocess.PIPE, text=True, check=True
    )
    tau = json.loads(result.stdout)["tau"]
    return tau["value"], tau["error"]


def by_emcee(series: Series) -> float:
    """τ with emcee's default window. It defines τ as 1 + 2ΣΓ(t), and gives no error."""
    return float(emcee.autocorr.integrated_time(series, quiet=True)[0]) / 2


def by_pyerrors(series: Series) -> tuple[float, float]:
    """τ and its error, by the Γ method with its defaults."""
    observable = pyerrors.Obs([series], ["run"])
    observable.gamma_method()
    return observable.e_tauint["run"], observable.e_dtauint["run"]


def mean_of(values: Series) -> str:
    """The mean over seeds, with two digits of its error."""
    error = float(values.std(ddof=1)) / len(values) ** 0.5
    digits = min(4, 1 - int(np.floor(np.log10(max(error, 1e-9)))))
    return f"{values.mean():.{digits}f} ± {error:.{digits}f}".replace("-", "−")


def honesty(estimates: Series) -> str:
    """The scatter over seeds divided by the reported error, which should be 1."""
    reported = float(np.sqrt(np.mean(estimates[:, 1] ** 2)))
    return (
        f"{estimates[:, 0].std(ddof=1) / reported:.2f}" if reported > 0 else "no error"
    )


if __name__ == "__main__":
    main()
