"""Any array or graph that users have works, and bad input is named."""

from collections.abc import Callable
from operator import methodcaller
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kinetic_ising as ki
from support import MODEL, frames, script

pytestmark = pytest.mark.filterwarnings("ignore::kinetic_ising.IsingWarning")

FORMS: dict[str, Callable[[Any], Any]] = {
    "list": lambda a: a.tolist(),
    "list of arrays": list,
    "fortran": np.asfortranarray,
    "strided": lambda a: np.repeat(a, 2, axis=-1)[..., ::2],
    "reversed": lambda a: a[::-1].copy()[::-1],
    "read-only": lambda a: np.broadcast_to(a, a.shape),
    "masked": np.ma.array,
}
FORMS |= {dtype: methodcaller("astype", dtype) for dtype in ["i2", ">i8", "f2", "f4", ">f8", "g", "O"]}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_an_array(form: str) -> None:
    record, convert = frames(), FORMS[form]
    assert ki.infer(convert(record)) == ki.infer(record)
    assert ki.analyze(convert(record.ravel())) == ki.analyze(record.ravel())
    run = ki.Replicas(**MODEL, size=12, replicas=2, start=convert(record[0]))
    assert np.array_equal(run.spins[1], record[0])


def test_forms_of_frames() -> None:
    record = frames()
    whole = ki.infer(record)
    assert ki.infer(record > 0) == ki.infer((record > 0).astype(np.uint8)) == whole
    assert ki.infer(iter(record)) == ki.infer(record.reshape(20, -1), shape=(12, 12)) == whole
    unseen = np.random.default_rng(1).random(record.shape) < 0.05
    masked: Any = np.ma.array(np.where(unseen, 99, record), mask=unseen)
    expected = ki.infer(np.where(unseen, np.nan, record))
    assert expected.updates < whole.updates
    with_none = np.where(unseen, np.array(None), record).tolist()
    assert ki.infer(masked) == ki.infer(list(masked)) == ki.infer(with_none) == expected


def test_a_record_of_several_pieces_loses_no_step() -> None:
    record = np.random.default_rng(1).integers(2, size=(300, 64, 64))
    assert ki.infer(record, edges="periodic").updates == 299 * 64 * 64


def test_values_that_no_byte_holds_are_not_cut() -> None:
    record = np.random.default_rng(1).choice([-1, 1], size=(9, 12, 12))
    as_signs = ki.infer(record, spins="sign").to_dict()
    for factor in (0.5, 200, 256):
        assert ki.infer(factor * record, spins="sign").to_dict() == as_signs
    with pytest.raises(ValueError, match="257"):
        ki.infer(np.where(record > 0, 257, record))


def test_pandas_columns_and_several_runs() -> None:
    values = np.random.default_rng(1).integers(10, size=600)
    expected = ki.analyze(values)
    table = pd.DataFrame({"m": values}, index=values)
    for form in [table.m, table, table.m.astype("Int64"), table.m.astype("category"), values[:, np.newaxis]]:
        assert ki.analyze(form) == expected
    assert ki.analyze(pd.Series([None, *values], dtype="Int64"), skip=1).mean == expected.mean
    assert ki.analyze(values.reshape(2, -1)).runs.rows.tolist() == [300, 300]
    assert ki.analyze([values[:200], values[200:]]).runs.rows.tolist() == [200, 400]


def test_forms_of_a_graph() -> None:
    edges = [(5, 3, 0.5), (3, 8, -1.0), (8, 1, 2.0)]
    network = nx.Graph()
    network.add_weighted_edges_from(edges)
    table = nx.to_pandas_edgelist(network)
    expected = ki.evolve(**MODEL, graph=edges, sweeps=3)
    forms = [network, network.edges(data=True), np.array(edges), np.array(edges, str), iter(edges)]
    forms += [
        table,
        table[["weight", "source", "target"]],
        table.to_records(index=False),
        table.to_dict("list"),
    ]
    for form in forms:
        assert ki.evolve(**MODEL, graph=form, sweeps=3) == expected
    assert ki.Replicas(**MODEL, graph=network.edges).labels == expected.labels == [1, 3, 5, 8]


def test_a_networkx_graph_keeps_its_nodes() -> None:
    grid = nx.grid_2d_graph(2, 3)
    grid.add_node("alone")
    assert ki.Replicas(**MODEL, graph=grid).labels == list(grid)
    assert ki.Replicas(**MODEL, graph=nx.empty_graph(3)).shape == (3,)


def test_forms_of_a_schedule() -> None:
    columns: Any = {"sweep": [0, 2], "K": [None, 0.1], "field": [0.3, None]}
    rows = [[0, np.nan, np.nan, 0.3], [2, np.nan, 0.1, np.nan]]
    for schedule in [columns, pd.DataFrame(columns), rows]:
        series = ki.evolve(**MODEL, size=4, sweeps=3, schedule=schedule).series
        assert series.k.tolist() == [0.5, 0.5, 0.5, 0.1] and set(series.field) == {0.3}


@pytest.mark.parametrize(
    ("keywords", "kind", "message"),
    [
        ({"j": "0.2"}, TypeError, "j: expected a number, not str"),
        ({"j": None}, TypeError, "j: this must be given"),
        ({"k": np.nan}, ValueError, "k: expected a finite number"),
        ({"k": 10**400}, ValueError, "k: the number is too large"),
        ({"dynamics": "glauber"}, ValueError, "dynamics: unknown dynamics"),
        ({"size": True}, TypeError, "size: expected a whole number, not bool"),
        ({"size": 4.5}, ValueError, "size: expected a whole number"),
        ({"size": 2**63}, ValueError, "size: "),
        ({"size": None}, ValueError, "size: give the sites"),
        ({"shape": (2, 2)}, ValueError, "shape: give only one"),
        ({"size": None, "shape": range(10**12)}, ValueError, "shape: more than"),
        ({"size": None, "shape": ()}, ValueError, "shape: "),
        ({"size": None, "mask": 1}, ValueError, "mask: "),
        ({"size": None, "mask": [[1, 1], [1]]}, ValueError, "mask: the rows are not all of one length"),
        ({"size": None, "mask": "mask.txt"}, TypeError, "mask: expected an array of real numbers, not str"),
        ({"size": None, "graph": "edges.txt"}, TypeError, "graph: expected an array of edges"),
        ({"size": None, "graph": []}, ValueError, "graph: "),
        ({"size": None, "graph": np.ones((4, 5))}, ValueError, "graph: row 0"),
        ({"size": None, "graph": [(1, np.nan)]}, ValueError, 'graph: .*"NaN" is no label'),
        ({"size": None, "graph": [(1, "1")]}, ValueError, "graph: the labels 1 and '1'"),
        ({"size": None, "graph": [(1, 2, "x")]}, ValueError, "graph: row 0"),
        ({"size": None, "graph": [("a--b", "a--b")]}, ValueError, '"a--b" joins a site to itself'),
        ({"seed": -1}, ValueError, "seed: expected a whole number that is not negative"),
        ({"replicas": 0}, ValueError, "replicas: must be from 1"),
        ({"threads": 0}, ValueError, "threads: must be from 1"),
        ({"frames": "frames.npy"}, TypeError, "frames: expected True or False"),
        ({"progress": "yes"}, TypeError, "progress: "),
        ({"start": np.full((4, 4), 2)}, ValueError, "start: .* a spin must be 1 or -1"),
        ({"start": np.ones((4, 4), complex)}, TypeError, "start: expected an array of real numbers"),
        ({"ramp": True}, ValueError, "ramp: "),
        ({"schedule": {"sweep": [1], "g": [1]}}, ValueError, "schedule: .* none of the columns"),
        ({"size": 30_000, "replicas": 100_000}, ValueError, "GB of memory"),
        ({"size": 1000, "replicas": 1, "sweeps": 1e8, "frames": True}, ValueError, "GB of memory"),
    ],
)
def test_bad_keywords(keywords: dict[str, Any], kind: type[Exception], message: str) -> None:
    keywords = {**MODEL, "size": 4, "sweeps": 1, **keywords}
    with pytest.raises(kind, match=message):
        ki.evolve(**keywords)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ki.infer([]), "frames: there are no values"),
        (lambda: ki.infer(np.ones((4, 4))), "this is a single frame"),
        (lambda: ki.infer(np.ones((1, 4, 4))), "there is a single frame"),
        (lambda: ki.infer({}, graph=[(0, 1)]), "frames: there are no values"),
        (lambda: ki.infer(np.ones((3, 4)), shape=(3, 3)), "there are 9 sites"),
        (lambda: ki.infer(iter([np.ones((2, 3)), np.ones((3, 2))])), "one frame has the shape"),
        (lambda: ki.infer(np.full((3, 4, 4), 0.5)), 'pass spins="two-cycle" for yields'),
        (lambda: ki.infer(frames(), gap=0), "gap: "),
        (lambda: ki.analyze([]), "value"),
        (lambda: ki.analyze([1, 2, 3], skip=5), "skip=5 leaves none"),
        (lambda: ki.fit([1, 2, 3], [1, 2], model="line"), "3"),
        (lambda: ki.fit([-1, 2, 3], [1, 2, 3], model="power-law"), "see x_min"),
        (lambda: ki.fit([1, 2, 3], [0, 2, 3], model="line", relative=True), "leave out relative"),
        (lambda: ki.fit(np.ones((2, 2)), [1, 2, 3, 4], model="line"), "x: expected one column"),
        (lambda: ki.crossing([8, 16], [1, 2], [1, 2], sizes=[8, 9]), "sizes names 9"),
        (lambda: ki.hamiltonian(dynamics="sequential", j=0.2), "both j and k"),
        (lambda: ki.hamiltonian(dynamics="sequential", order=99), "the order must be"),
        (lambda: ki.simulate(**MODEL, size=4, sweeps=1e12, series=True), "GB of memory"),
    ],
)
def test_bad_data(call: Callable[[], object], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        call()


def test_a_lattice_beyond_the_limit_on_memory_is_refused() -> None:
    text = f"""
import resource, kinetic_ising as ki
resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
for call, more in [(ki.simulate, {{}}), (ki.evolve, {{"sweeps": 1}}), (ki.Replicas, {{}})]:
    for size in [8192, 30001]:
        try:
            call(**{MODEL}, size=size, **more)
        except ValueError as error:
            print(error)
"""
    assert script(text).count("GB of memory") == 6
