"""Time kinetic-ising from Python, beside the command, mcising and graph-tool.

    python scripts/bench_python.py [ISING]

ISING is the command to compare with, built with --release. A peer that cannot be imported is left out.
The rows take turns for five rounds on one core, and each gives its median.
"""

import importlib
import json
import math
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import time_mcising

ROUNDS = 5
SIDE = 60
# The critical Ising model, which all three packages have.
J = math.log(1 + math.sqrt(2)) / 2
MODEL = {"dynamics": "sequential", "j": J, "k": 0}
RUN = {"sweeps": 20_000, "burn_in": 10_000, "replicas": 1024, "threads": 1}

# The packages are optional, so they are not imported by name.
ki: Any = importlib.import_module("kinetic_ising")


def rate(call: Callable[[], float]) -> float:
    """Spin updates per ns of a call that says how many it made."""
    start = time.perf_counter_ns()
    return call() / (time.perf_counter_ns() - start)


def simulate() -> float:
    """One point, with all its measurements."""
    return rate(lambda: ki.simulate(**MODEL, size=SIDE, **RUN).spin_updates)


def command(ising: str) -> float:
    """The same point."""
    words = [ising, "simulate", "--json", "--dynamics=sequential", f"-L{SIDE}", f"-J{J}", "-K0"]
    words += [f"--{name.replace('_', '-')}={value}" for name, value in RUN.items()]
    return rate(
        lambda: json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["spin_updates"]
    )


def stepped(replicas: int) -> float:
    """A loop of single sweeps."""
    run = ki.Replicas(**MODEL, size=SIDE, replicas=replicas, threads=1)
    run.sweep(1000)

    def loop() -> float:
        for _ in range(10_000):
            run.sweep(1)
        return 10_000 * replicas * SIDE**2

    return rate(loop)


def mcising() -> float:
    """Its Metropolis updates, in one call."""
    return SIDE**2 / time_mcising.nanoseconds_per_sweep(time_mcising.simulation(SIDE, "metropolis"), 10_000)


def graph_tool() -> float:
    """Its updates of random sites by the same rule as ours, in one call."""
    lattice = importlib.import_module("graph_tool.generation").lattice([SIDE, SIDE], periodic=True)
    state = importlib.import_module("graph_tool.dynamics").IsingGlauberState(lattice, beta=J)
    state.iterate_async(niter=1000 * SIDE**2)

    def iterate() -> float:
        state.iterate_async(niter=3000 * SIDE**2)
        return 3000 * SIDE**2

    return rate(iterate)


def microseconds(call: Callable[[Any], object]) -> float:
    """The whole time of a call on one replica of four spins, which is nearly all overhead."""
    run, calls = ki.Replicas(**MODEL, size=2, replicas=1), 100_000
    start = time.perf_counter_ns()
    for _ in range(calls):
        call(run)
    return (time.perf_counter_ns() - start) / calls / 1000


def main() -> None:
    """Print a table in Markdown."""
    rows: dict[str, Callable[[], float]] = {"`simulate`, updates per ns": simulate}
    if len(sys.argv) > 1:
        rows["`ising simulate`, updates per ns"] = partial(command, sys.argv[1])
    rows |= {
        "`run.sweep(1)`, 512 replicas, updates per ns": partial(stepped, 512),
        "`run.sweep(1)`, one replica, updates per ns": partial(stepped, 1),
        "mcising, updates per ns": mcising,
        "graph-tool, updates per ns": graph_tool,
        "`run.sweep(1)` on four spins, µs": partial(microseconds, lambda run: run.sweep(1)),
        "`run.spins` on four spins, µs": partial(microseconds, lambda run: run.spins),
        "`run.j = 0.3`, µs": partial(microseconds, lambda run: setattr(run, "j", 0.3)),
    }
    found: dict[str, list[float]] = {}
    for _ in range(ROUNDS):
        for name, measure in list(rows.items()):
            try:
                value = measure()
            except ImportError as error:
                print(f"left out: {error}", file=sys.stderr)
                del rows[name]
            else:
                found.setdefault(name, []).append(value)
    print(f"| from Python, one core, L = {SIDE} | median |\n|---|---|")
    for name, values in found.items():
        print(f"| {name} | {statistics.median(values):.3g} |")


if __name__ == "__main__":
    main()
