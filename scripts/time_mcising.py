"""Time mcising on the critical Ising model, for `cargo xtask bench`.

Prints its Metropolis updates per ns at L = 60, or with `wolff` the microseconds that its Wolff
sampler takes for an independent sample of m² at L = 64.
"""

import importlib
import math
import statistics
import sys
import time
from typing import Any

TEMPERATURE = 2 / math.log(1 + math.sqrt(2))


def simulation(side: int, algorithm: str) -> Any:
    """A burnt-in simulation. The package is optional, so it is not imported by name."""
    core = importlib.import_module("mcising._core")
    chain = core.IsingSimulation(side, 1.0, 0.0, 0.0, 0.0, 1, algorithm)
    chain.sweep(1000, temperature=TEMPERATURE)
    return chain


def nanoseconds_per_sweep(chain: Any, sweeps: int) -> float:
    """Time one call, so that Python's own overhead does not count."""
    start = time.perf_counter_ns()
    chain.sweep(sweeps, temperature=TEMPERATURE)
    return (time.perf_counter_ns() - start) / sweeps


def wolff() -> float:
    """The time of 2τ cluster flips, with τ from the scatter of long bins."""
    chain = simulation(64, "wolff")
    length, bins = 100, 400
    squares = []
    for _ in range(length * bins):
        chain.sweep(1, temperature=TEMPERATURE)
        squares.append(float(chain.magnetization()) ** 2)
    means = [statistics.fmean(squares[i * length : (i + 1) * length]) for i in range(bins)]
    two_tau = length * statistics.variance(means) / statistics.variance(squares)
    return two_tau * nanoseconds_per_sweep(chain, 10_000) / 1000


def main() -> None:
    """Print the one number that was asked for."""
    if sys.argv[1:] == ["wolff"]:
        print(wolff())
    else:
        print(60 * 60 / nanoseconds_per_sweep(simulation(60, "metropolis"), 10_000))


if __name__ == "__main__":
    main()
