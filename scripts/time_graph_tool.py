"""Time graph-tool on the kinetic Ising model, for `cargo xtask bench`.

usage: time_graph_tool.py sequential|parallel torus|random|weighted J K FIELD

Prints its spin updates per ns on one thread. The graphs are of the benchmark's kinds and sizes: the
torus of L = 60, and 3,600 sites with 7,200 random edges, of weight 1 or of weights from 0.5 to 1.5.
"""

import importlib
import random
import sys
import time
from typing import Any

SIDE = 60
SITES = SIDE * SIDE
SWEEPS = 1000


def edges(kind: str) -> list[tuple[int, int, float]]:
    """The two sites and the weight of each edge."""
    if kind == "torus":
        east = [(i, i - i % SIDE + (i + 1) % SIDE, 1.0) for i in range(SITES)]
        return east + [(i, (i + SIDE) % SITES, 1.0) for i in range(SITES)]
    rng = random.Random(1)
    pairs: set[tuple[int, int]] = set()
    while len(pairs) < 2 * SITES:
        a, b = sorted(rng.sample(range(SITES), 2))
        pairs.add((a, b))
    return [(a, b, rng.uniform(0.5, 1.5) if kind == "weighted" else 1.0) for a, b in sorted(pairs)]


def state(kind: str, j: float, k: float, field: float) -> Any:
    """The model. The package is optional, so it is not imported by name."""
    graph_tool = importlib.import_module("graph_tool")
    graph_tool.openmp_set_num_threads(1)
    graph = graph_tool.Graph(directed=False)
    weights = graph.new_edge_property("double")
    # A loop counts twice in its site's sum.
    loops = [(i, i, k / 2) for i in range(SITES)]
    graph.add_edge_list([(a, b, j * w) for a, b, w in edges(kind)] + loops, eprops=[weights])
    dynamics = importlib.import_module("graph_tool.dynamics")
    return dynamics.IsingGlauberState(graph, beta=1.0, w=weights, h=field)


def main() -> None:
    """Time one call after a burn-in, so that Python's own overhead does not count."""
    dynamics, kind, j, k, field = sys.argv[1:]
    model = state(kind, float(j), float(k), float(field))
    model.iterate_sync(niter=100)
    start = time.perf_counter_ns()
    if dynamics == "sequential":
        model.iterate_async(niter=SWEEPS * SITES)
    else:
        model.iterate_sync(niter=SWEEPS)
    print(SWEEPS * SITES / (time.perf_counter_ns() - start))


if __name__ == "__main__":
    main()
