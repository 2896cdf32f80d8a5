"""Compares the exact fit of `ising infer` with statsmodels' logistic regression.

Usage: python3 scripts/compare_infer.py [PROGRAM], after `pip install statsmodels`.
It prints how far the estimates differ and how long each takes, and fails beyond 10⁻⁶.
The package kinetic-ising is timed too, where it is installed.
"""

import importlib
import importlib.util
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import statsmodels.api as sm  # type: ignore[import-untyped]  # it ships no types
from numpy.typing import NDArray
from statsmodels.discrete.conditional_models import ConditionalLogit  # type: ignore[import-untyped]

Spins = NDArray[np.int8]
Numbers = NDArray[np.float64]

TOLERANCE = 1e-6
ROUNDS = 5


def neighbour_sums(spins: Spins) -> Spins:
    """The h of every site, on a torus."""
    shifted = [np.roll(spins, by, axis) for by in (1, -1) for axis in (-1, -2)]
    sums: Spins = np.sum(shifted, axis=0, dtype=np.int8)
    return sums


def simulate(side: int, steps: int, field: float) -> Spins:
    """Frames of parallel dynamics at J = 0.25 and K = 0.5, from a random start."""
    rng = np.random.default_rng(1)
    frames = [rng.choice(np.array([-1, 1], dtype=np.int8), (side, side))]
    for _ in range(steps):
        mean = np.tanh(0.25 * neighbour_sums(frames[-1]) + 0.5 * frames[-1] + field)
        up = rng.uniform(-1, 1, (side, side)) < mean
        frames.append(np.where(up, 1, -1).astype(np.int8))
    return np.array(frames)


def by_statsmodels(file: Path, field: str) -> Numbers:
    """J, K and Fisher's errors of both. The odds of +1 are exp[2(J·h + K·S + H)]."""
    frames: Spins = np.load(file)
    start, steps = frames[:-1], len(frames) - 1
    columns = [neighbour_sums(start).ravel(), start.ravel()]
    if field == "constant":
        columns.append(np.ones(start.size, dtype=np.int8))
    ups, terms = (frames[1:].ravel() > 0).astype(int), 2.0 * np.column_stack(columns)
    if field == "each-frame":
        groups = np.arange(steps).repeat(start.size // steps)
        fit = ConditionalLogit(ups, terms, groups=groups).fit(method="newton", disp=0)
    else:
        fit = sm.Logit(ups, terms).fit(disp=0)
    return np.array([*fit.params[:2], *fit.bse[:2]])


def by_ising(program: str, file: Path, field: str) -> Numbers:
    """The same four numbers."""
    options = ["--edges", "periodic", "--field", field, "--json"]
    command = [program, "infer", str(file), *options]
    found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    fisher = np.sqrt(np.diag(found["model_covariance"]))
    return np.array([found["j"]["value"], found["k"]["value"], *fisher])


def seconds(task: Callable[[], object]) -> float:
    """The median time of a task."""
    times = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        task()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main() -> None:
    """Prints a line for each kind of field, and then the times."""
    program = sys.argv[1] if len(sys.argv) > 1 else "ising"
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "frames.npy"
        for field in ("none", "constant", "each-frame"):
            # The conditional fit of statsmodels is slow for large frames.
            side = 6 if field == "each-frame" else 40
            np.save(file, simulate(side, 20, 0.0 if field == "none" else -0.03))
            ours, theirs = by_ising(program, file, field), by_statsmodels(file, field)
            difference = float(np.abs(ours - theirs).max())
            print(f"--field {field}: J, K and their errors differ by {difference:.1e}")
            if not difference < TOLERANCE:
                sys.exit(f"ising gives {ours}, and statsmodels {theirs}")
        np.save(file, simulate(100, 100, 0.0))
        tasks: dict[str, Callable[[], object]] = {
            "statsmodels, without its import": lambda: by_statsmodels(file, "none"),
            "ising infer, with its start": lambda: by_ising(program, file, "none"),
        }
        if importlib.util.find_spec("kinetic_ising"):
            infer = importlib.import_module("kinetic_ising").infer
            tasks["ki.infer"] = lambda: infer(np.load(file), edges="periodic")
        times = {name: seconds(task) for name, task in tasks.items()}
    for name, taken in times.items():
        ratio = next(iter(times.values())) / taken
        print(f"10⁶ updates from a file, {name}: {1e3 * taken:.1f} ms, {ratio:.0f}×")


if __name__ == "__main__":
    main()
