"""What pandas, networkx and scipy hold or write is read as the same graph, and labels beat positions."""

import itertools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

import kinetic_ising as ki
from support import command

pytestmark = pytest.mark.filterwarnings("ignore::kinetic_ising.IsingWarning")

# So strong a coupling leaves nothing to chance: after a sweep each spin has the sign of its field.
COLD: dict[str, Any] = {"dynamics": "parallel", "j": 100, "k": 0, "replicas": 2}
WORDS = ["oak", "@fir", "#yew", "New York", "José", "007", "a,b", "ash", "東京", "x-1", "elm", "box"]


def random_graph(seed: int, labels: list[Any]) -> Any:
    """Weights of different powers of two never cancel, and a ring gives every site a field."""
    rng = np.random.default_rng(seed)
    graph = nx.DiGraph() if seed % 2 else nx.Graph()
    labels = [labels[site] for site in rng.permutation(len(labels))[: rng.integers(6, 9)]]
    pairs = [(a, b) for a, b in itertools.permutations(labels, 2) if rng.random() < 0.1]
    nx.add_cycle(graph, labels)
    graph.add_edges_from(pairs)
    for edge, power in zip(graph.edges, rng.permutation(len(graph.edges)), strict=True):
        graph.edges[edge]["weight"] = float(rng.choice([-1, 1]) * 2.0 ** (power / 3 - 2))
    return graph


def fields(graph: Any, start: dict[Any, int]) -> dict[Any, float]:
    edges = list(graph.to_directed().edges(data="weight"))
    return {site: sum(w * start[a] for a, b, w in edges if b == site) for site in graph}


def check(graph: Any, seed: int, run: Callable[[dict[Any, int]], dict[Any, float]]) -> None:
    """`run` gives each site's spin one sweep after a start."""
    rng = np.random.default_rng(seed)
    for _ in range(2):
        start = {site: int(rng.choice([-1, 1])) for site in graph}
        found = run(start)
        assert found.keys() == start.keys()
        assert all(found[site] == np.sign(h) for site, h in fields(graph, start).items() if abs(h) > 0.1)


HELD: dict[str, Callable[[Any], Any]] = {
    "graph": lambda g: g,
    "view": lambda g: g.edges,
    "multigraph's view": lambda g: (nx.MultiDiGraph if g.is_directed() else nx.MultiGraph)(g).edges(
        keys=True, data=True
    ),
    "tuples": lambda g: list(g.edges(data="weight")),
    "edge list": lambda g: nx.to_pandas_edgelist(g).sample(frac=1, random_state=0),
    "numbered edge list": lambda g: nx.to_pandas_edgelist(g, "from", "to").reset_index(names="id"),
    "matrix": nx.to_pandas_adjacency,
    "shuffled matrix": lambda g: nx.to_pandas_adjacency(g).sample(frac=1, random_state=0),
}
NUMBERED: dict[str, Callable[[Any], Any]] = {
    "dense": nx.to_numpy_array,
    "csr": nx.to_scipy_sparse_array,
    "dok": lambda g: nx.to_scipy_sparse_array(g).todok(),
    "array of edges": lambda g: np.array(list(g.edges(data="weight"))),
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("form", HELD | NUMBERED)
def test_graphs_in_memory(form: str, seed: int) -> None:
    graph = random_graph(seed, WORDS if seed < 2 else [2**62 + 7 * site for site in range(12)])
    graph = nx.convert_node_labels_to_integers(graph) if form in NUMBERED else graph
    given = (HELD | NUMBERED)[form](graph)

    def run(start: dict[Any, int]) -> dict[Any, float]:
        replicas = ki.Replicas(**COLD, graph=given, directed=graph.is_directed(), start=start)
        replicas.sweep()
        return dict(zip(replicas.labels or [], replicas.spins[0], strict=True))

    check(graph, seed, run)


def written(form: str, graph: Any, path: Path) -> None:
    table = nx.to_pandas_edgelist(graph)
    writers: dict[str, Callable[[], object]] = {
        "csv": lambda: table.to_csv(path),
        "semicolons": lambda: table.to_csv(path, sep=";", decimal=",", index=False),
        "gzip": lambda: table.to_csv(path, sep="\t", compression="gzip"),
        "matrix": lambda: nx.to_pandas_adjacency(graph).to_csv(path),
        "edgelist": lambda: nx.write_edgelist(graph, path),
        "weighted edgelist": lambda: nx.write_weighted_edgelist(graph, path),
        "savetxt": lambda: np.savetxt(path, nx.to_numpy_array(graph)),
        "sparse market": lambda: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph)),
        "dense market": lambda: scipy.io.mmwrite(path, nx.to_numpy_array(graph)),
    }
    writers[form]()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("form", "first"),
    [
        *((form, None) for form in ("csv", "semicolons", "gzip", "matrix")),
        *((form, 0) for form in ("edgelist", "weighted edgelist", "savetxt")),
        *((form, 1) for form in ("sparse market", "dense market")),
    ],
)
def test_graphs_in_files(tmp_path: Path, form: str, first: int | None, seed: int) -> None:
    graph = random_graph(seed, WORDS)
    graph = graph if first is None else nx.convert_node_labels_to_integers(graph, first)
    written(form, graph, tmp_path / "graph.mtx")
    options: dict[str, Any] = {
        "graph": tmp_path / "graph.mtx",
        "start": tmp_path / "start.csv",
        "also": ["site_m"],
    }
    options |= {"directed": True} if graph.is_directed() else {}

    def run(start: dict[Any, int]) -> dict[Any, float]:
        pd.Series(start, name="spin").rename_axis("site").iloc[::-1].to_csv(tmp_path / "start.csv")
        result = command("evolve", **COLD, sweeps=1, **options)
        assert f"{len(graph)} sites, {len(graph.edges)} edges" in result["inputs"][0]["text"]
        spins = {str(entry["site"]): entry["value"] for entry in result["series"][1]["site_m"]}
        return {site: spins[str(site)] for site in graph}

    check(graph, seed, run)


def test_labels_come_back_as_they_were_given() -> None:
    run = ki.evolve(**COLD, sweeps=1, graph=nx.path_graph(["01", "1", "2.0"]), also=["site_m"])
    assert run.labels == run.series["site_m"].keys == ["01", "1", "2.0"]
    assert run.inputs.text.tolist() == ["3 sites, 2 edges, undirected, unweighted"]
    grid = nx.grid_2d_graph(2, 2)
    averages = ki.simulate(dynamics="parallel", j=0.1, k=0, graph=grid, sweeps=9, also=["site_m"])
    assert averages.site_m is not None and averages.site_m["site"].tolist() == list(grid)


def test_options_for_real_graphs() -> None:
    graph = nx.MultiGraph([(1, 2, {"flow": 2.0}), (1, 2, {"flow": 3.0}), (2, 2, {"flow": 1.0})])
    with pytest.raises(ValueError, match='merge_edges="mean"'):
        ki.Replicas(**COLD, graph=graph)
    keywords: dict[str, Any] = {
        "graph": graph,
        "drop_loops": True,
        "merge_edges": "sum",
        "also": ["weighted_bond"],
    }
    unweighted = ki.evolve(**COLD, sweeps=0, **keywords)
    assert 'weight="flow"' in unweighted.warnings[0]
    assert unweighted.series[0].weighted_bond.value == 2
    assert ki.evolve(**COLD, sweeps=0, weight="flow", **keywords).series[0].weighted_bond.value == 5


def test_values_for_each_site() -> None:
    graph, field = nx.empty_graph(["b", "a", "c"]), {"a": -30.0, "c": 30.0, "b": 30.0}
    series = pd.Series(field)
    forms: list[Any] = [
        field,
        series,
        series.to_frame().T,
        series.rename_axis("tree").reset_index(),
        [30, -30, 30],
    ]
    for form in forms:
        for keywords in ({"site_field": form}, {"site_k": form}):
            run = ki.Replicas(**COLD, graph=graph, **keywords)
            run.sweep()
            assert run.spins[0].tolist() == [1, -1, 1]
    run.spins = pd.Series({"c": True, "a": True, "b": False})
    assert run.spins[1].tolist() == [-1, 1, 1]
    with pytest.raises(ValueError, match='site_k: .*"d" is no site'):
        ki.Replicas(**COLD, graph=graph, site_k=series.rename({"a": "d"}))


def test_a_mask_is_kept_whatever_holds_it() -> None:
    cells = np.array([[1, -9, 2], [3, 4, 0]])
    masked = np.ma.masked_equal(cells, -9)
    labelled = pd.DataFrame(cells, index=[5, 6], columns=["a", "b", "c"]).astype("Int64").replace(-9, pd.NA)
    for keywords in (
        {"mask": masked},
        {"mask": list(masked)},
        {"mask": labelled},
        {"mask": cells, "missing": -9},
    ):
        assert ki.Replicas(**COLD, **keywords).spins[0].tolist() == [[1, 0, 1], [1, 1, 0]]
