"""Each function gives its verb's JSON to the last bit, and takes its options."""

import inspect
import re
import subprocess
import typing
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pytest

import kinetic_ising as ki
from support import ISING, MODEL, command, frames, run_command

pytestmark = pytest.mark.filterwarnings("ignore::kinetic_ising.IsingWarning")

SHORT: dict[str, Any] = {"sweeps": 200, "burn_in": 20, "replicas": 32}
SEQUENTIAL = MODEL | {"dynamics": "sequential"}


def check(result: ki.Result, json: dict[str, Any]) -> None:
    # Each door tells of its inputs, and spells a setting, in its own words.
    own = dict.fromkeys(["inputs", "diagnostics", "warning", "warnings", "notes"])
    assert result.to_dict() | own == json | own
    assert [row.input for row in result.inputs] == [row["input"] for row in json.get("inputs", [])]
    warned = [row["code"] for row in json.get("diagnostics", []) if row["level"] == "warning"]
    assert [row.code for row in result.diagnostics if row.level == "warning"] == warned
    assert json.keys() <= typing.get_type_hints(type(result)).keys(), "a field of the JSON has no type"


def saved(path: Path, array: Any) -> Path:
    if path.suffix == ".npy":
        np.save(path, array)
    else:
        np.savetxt(path, array)
    return path


@pytest.mark.parametrize(
    ("verb", "keywords"),
    [
        ("simulate", MODEL | {"size": 8, "sweeps": 500}),
        ("simulate", SEQUENTIAL | SHORT | {"size": 6, "seed": 2**64 - 1, "also": ["bond_variance"]}),
        ("simulate", MODEL | SHORT | {"size": 6, "sampler": "cluster", "backend": "portable", "threads": 1}),
        ("simulate", MODEL | {"size": 2, "sampler": "exact"}),
        (
            "simulate",
            MODEL | SHORT | {"shape": (3, 5), "lattice": "triangular", "edges": "open", "field": -0.1},
        ),
        ("critical", {"dynamics": "sequential", "k": 0.5, "sizes": [4, 8], "error": 5e-3, "seed": 3}),
        (
            "critical",
            {"dynamics": "parallel", "k": -0.5, "sizes": [8], "error": 5e-3}
            | {"method": "universal-binder", "sampler": "dynamics"},
        ),
        ("critical", {"dynamics": "parallel", "k": 1, "method": "transfer-matrix"}),
        ("evolve", MODEL | {"size": 5, "sweeps": 7}),
        ("evolve", SEQUENTIAL | {"size": 3, "lattice": "cubic", "sweeps": 7, "every": 3, "start": "random"}),
        ("evolve", MODEL | {"size": 1, "sweeps": 2, "replicas": 1, "field": 0.3, "seed": 0}),
        ("simulate", MODEL | SHORT | {"size": 3, "field": 0.1, "also": ["site_m", "weighted_bond"]}),
        ("evolve", MODEL | {"size": 3, "sweeps": 2, "replicas": 2, "also": ["site_m", "weighted_bond"]}),
        ("hamiltonian", {"dynamics": "sequential"}),
        ("hamiltonian", {"dynamics": "sequential", "order": 5, "j": 0.9, "k": 1}),
        ("hamiltonian", {"dynamics": "sequential", "dynamical": True}),
        ("hamiltonian", {"dynamics": "parallel"}),
        ("hamiltonian", MODEL),
    ],
)
def test_verbs_without_files(verb: str, keywords: dict[str, Any]) -> None:
    check(getattr(ki, verb)(**keywords), command(verb, **keywords))


def test_series_of_simulate(tmp_path: Path) -> None:
    keywords: dict[str, Any] = MODEL | SHORT | {"size": 6}
    command("simulate", **keywords, series=tmp_path / "series.csv")
    result = ki.simulate(**keywords, series=True, snapshot=True)
    assert result.series is not None and result.snapshot is not None
    written = np.genfromtxt(tmp_path / "series.csv", delimiter=",", names=True)
    assert result.series.names == list(written.dtype.names or ())
    for name in result.series.names:
        assert np.array_equal(result.series[name], written[name])
    assert result.snapshot.shape == (6, 6) and result.snapshot.mean() == pytest.approx(result.series.m[-1])


def test_mask_start_schedule_and_frames(tmp_path: Path) -> None:
    rng = np.random.default_rng(1)
    arrays: dict[str, Any] = {
        "mask": rng.random((5, 7)) < 0.8,
        "start": rng.choice([-1, 1], (5, 7)),
        "schedule": [[0, 0.1, 0.5], [6, 0.4, -0.2]],
    }
    files = {name: saved(tmp_path / f"{name}.txt", array) for name, array in arrays.items()}
    keywords: dict[str, Any] = SEQUENTIAL | {"sweeps": 9, "ramp": True, "replicas": 8}
    result = ki.evolve(**keywords, **arrays, frames=True)
    check(result, command("evolve", **keywords, **files, frames=tmp_path / "frames.npy"))
    assert result.frames is not None and np.array_equal(result.frames, np.load(tmp_path / "frames.npy"))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("labels", [[10, 9, 2, 7], ["oak", "elm", "ash", "fir"]])
def test_graphs(tmp_path: Path, kind: Any, labels: list[Any]) -> None:
    graph = kind()
    graph.add_weighted_edges_from(
        [(labels[a], labels[b], w) for a, b, w in [(0, 1, 0.5), (1, 2, -1), (2, 3, 2)]]
    )
    nx.write_weighted_edgelist(graph, tmp_path / "edges.txt")
    file: dict[str, Any] = {"graph": tmp_path / "edges.txt"} | (
        {"directed": True} if kind is nx.DiGraph else {}
    )
    check(ki.simulate(**MODEL, **SHORT, graph=graph), command("simulate", **MODEL, **SHORT, **file))
    check(ki.evolve(**MODEL, sweeps=4, graph=graph), command("evolve", **MODEL, sweeps=4, **file))
    record = frames(200, graph=graph)
    check(ki.infer(record, graph=graph), command("infer", saved(tmp_path / "frames.npy", record), **file))


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"edges": "periodic", "field": "each-frame"},
        {"spins": "two-cycle", "edges": "open", "field": "constant"},
        {"dynamics": "sequential", "gap": 2, "seed": 5},
        {"one_way": True},
    ],
)
def test_infer(tmp_path: Path, keywords: dict[str, Any]) -> None:
    record = frames(8).astype(float)
    record[3, 4, 5] = np.nan
    check(ki.infer(record, **keywords), command("infer", saved(tmp_path / "frames.npy", record), **keywords))


@pytest.mark.parametrize("keywords", [{}, {"skip": 1e2, "abs": True}])
def test_analyze(tmp_path: Path, keywords: dict[str, Any]) -> None:
    values = np.convolve(np.random.default_rng(2).normal(size=3000), np.ones(5))
    json = command("analyze", saved(tmp_path / "series.txt", values), **keywords)
    result = ki.analyze(values, **keywords)
    # The command calls a run after its file.
    json["runs"][0]["name"] = result.runs[0].name
    check(result, json)


@pytest.mark.parametrize(
    ("columns", "keywords"),
    [
        (3, {"model": "fixed-power", "fix": {"exponent": 2.1}, "x_min": 2, "x_max": 11}),
        (2, {"model": "power-law", "relative": True}),
        (2, {"model": "polynomial", "degree": 3}),
    ],
)
def test_fit(tmp_path: Path, columns: int, keywords: dict[str, Any]) -> None:
    x = np.arange(1.0, 13.0)
    table = [x, x**2.1 * np.random.default_rng(3).normal(1, 0.01, 12), 0.01 * x**2.1][:columns]
    numbers = dict(zip(["x", "y", "error"][:columns], [1, 2, 3], strict=False))
    json = command("fit", saved(tmp_path / "points.txt", np.transpose(table)), **numbers, **keywords)
    result = ki.fit(*table, **keywords)
    check(result, json)
    assert result.curve(x[5:]) == pytest.approx(x[5:] ** 2.1, rel=0.03)


@pytest.mark.parametrize("keywords", [{}, {"sizes": [8, 32]}])
def test_crossing(tmp_path: Path, keywords: dict[str, Any]) -> None:
    size, x = np.repeat([8, 16, 32], 9), np.tile(np.linspace(0.43, 0.45, 9), 3)
    table = [
        size,
        x,
        np.random.default_rng(4).normal(0.61 + 0.2 * size * (x - 0.44), 1e-3),
        np.full(27, 1e-3),
    ]
    json = command("crossing", saved(tmp_path / "binder.txt", np.transpose(table)), **keywords)
    check(ki.crossing(*table, **keywords), json)


@pytest.mark.parametrize(
    ("verb", "keywords", "option", "keyword"),
    [
        ("simulate", MODEL | {"size": 0}, "-L", "size"),
        ("simulate", MODEL | {"size": 4, "burn_in": 1e18}, "--burn-in", "burn_in"),
        ("simulate", SEQUENTIAL | {"size": 4, "sampler": "cluster"}, "--sampler", "sampler"),
        ("evolve", MODEL | {"size": 3, "sweeps": 1, "start": "checkerboard"}, "--start", "start"),
        ("critical", {"dynamics": "parallel", "k": 1, "error": 0}, "--error", "error"),
    ],
)
def test_bad_input_has_the_same_message(
    verb: str, keywords: dict[str, Any], option: str, keyword: str
) -> None:
    with pytest.raises(ValueError) as raised:
        getattr(ki, verb)(**keywords)
    said = run_command(verb, **keywords).stderr.strip()
    assert said.replace(f"error: {option}:", f"{keyword}:") == str(raised.value)


@pytest.mark.parametrize(
    "verb", ["simulate", "critical", "evolve", "infer", "fit", "crossing", "hamiltonian"]
)
def test_every_option_is_a_keyword_unless_it_is_for_files(verb: str) -> None:
    def options(verb: str) -> set[str]:
        page = subprocess.run([ISING, verb, "-h"], capture_output=True, text=True, check=True).stdout
        return {
            name.replace("-", "_") for name in re.findall(r"^ +(?:-\w, )?--([a-z-]+)", page, re.MULTILINE)
        }

    # Those of `analyze` are the reader's, with --json and --plot.
    for_files = options("analyze") | {"series", "movie", "x", "y", "rows", "all", "latex", "graph_skip_lines"}
    assert options(verb) - for_files <= inspect.signature(getattr(ki, verb)).parameters.keys()
    assert len(options(verb) - for_files) >= 3
