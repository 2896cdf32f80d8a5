"""What pandas and numpy hold or write is read as the same frames, by Python and by the command."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import kinetic_ising as ki
from support import command, frames

# The fits' own checks are not the subject here, and give a false alarm now and then.
pytestmark = pytest.mark.filterwarnings("ignore::kinetic_ising.IsingWarning")

STEPS = 30
SITES = 8
TIMES = [
    pd.RangeIndex(1990, 1990 + STEPS),
    pd.Index([f"Y{t}" for t in range(STEPS)]),
    pd.date_range("2019-11-24", periods=STEPS, freq="7D"),
    pd.date_range("2019-11-30", periods=STEPS, freq="ME"),
    pd.date_range("2021-03-27 12:00", periods=STEPS, freq="h", tz="Europe/Berlin"),
    pd.period_range("2007Q1", periods=STEPS, freq="Q"),
    pd.period_range("2007-01-01", periods=STEPS, freq="W"),
    pd.timedelta_range("0h", periods=STEPS, freq="6h"),
    pd.date_range("2018-09-21", periods=STEPS, freq="3D").strftime("%d.%m.%Y"),
    pd.date_range("2018-09-01", periods=STEPS, freq="MS").strftime("%b %Y"),
]
LABELS: list[list[Any]] = [
    ["teal", "rust", "aqua", "sand", "gold", "navy", "lime", "plum"],
    [10 * site + 10 for site in range(SITES)],
    ["01", "1", "001", "é", "New York", "x", "t", "9007199254740993"],
]


def summary(fit: Any) -> tuple[Any, ...]:
    return fit["updates"], round(fit["j"]["value"], 9), round(fit["k"]["value"], 9)


def fitted(given: Any, **keywords: Any) -> tuple[Any, ...]:
    return summary(ki.infer(given, **keywords).to_dict())


def tables(wide: Any, rng: np.random.Generator) -> Iterator[tuple[Any, bool]]:
    """The forms of a table of times and sites, each with whether its index is to be written."""
    long = wide.reset_index().melt("date", var_name="site", value_name="state").dropna()
    long = long.sample(frac=1, random_state=rng)
    yield wide, True
    yield wide.rename_axis(index=None), True
    yield wide.reset_index(), False
    yield wide.T.rename_axis(index="site", columns=None), True
    yield long, True
    yield long.set_index(["date", "site"]), True
    yield long.pivot(index="date", columns="site", values="state"), True


@pytest.mark.parametrize("seed", range(len(TIMES)))
def test_tables_of_a_graph(seed: int, tmp_path: Path) -> None:
    rng = np.random.default_rng(seed)
    labels = LABELS[seed % len(LABELS)]
    graph = [(labels[site - 1], labels[site]) for site in range(SITES)]
    pd.DataFrame(graph, columns=["source", "target"]).to_csv(tmp_path / "graph.csv", index=False)
    values = np.where(rng.random((STEPS, SITES)) < 0.05, np.nan, rng.choice([-1, 1], (STEPS, SITES)))
    kept = np.sort(rng.permutation(STEPS)[4:])
    values[np.setdiff1d(np.arange(STEPS), kept)] = np.nan
    order = ki.infer(values, graph=graph).labels
    wide = pd.DataFrame(values, index=TIMES[seed].rename("date"), columns=order).iloc[kept]
    expected = fitted(values, graph=graph)
    for table, index in tables(wide.sample(frac=1, axis=1, random_state=rng), rng):
        assert fitted(table, graph=graph) == expected, table
        separator, decimal = [(",", "."), (";", ","), ("\t", ".")][rng.integers(3)]
        table.to_csv(tmp_path / "panel.csv", index=index, sep=separator, decimal=decimal)
        found = command("infer", tmp_path / "panel.csv", graph=tmp_path / "graph.csv")
        assert summary(found) == expected, table


def test_tables_and_arrays_of_a_grid(tmp_path: Path) -> None:
    record = frames(8, shape=(5, 7))
    expected = fitted(record, edges="open")
    t, y, x = np.indices(record.shape).reshape(3, -1)
    long = pd.DataFrame({"year": 2001 + t, "row": y + 1, "col": 5 * x, "state": record.ravel()})
    long = long.sample(frac=1, random_state=1)
    across = long.pivot(index=["row", "col"], columns="year", values="state")
    renamed = long.set_axis(["a", "b", "c", "d"], axis=1).assign(plot="north")
    coded = long.assign(state=pd.Categorical(np.where(long.state > 0, "ill", "well")))
    cases: list[tuple[Any, dict[str, Any]]] = [
        (long, {}),
        (long.to_dict("list"), {}),
        (long.to_records(index=False), {}),
        (long.set_index(["year", "row", "col"]).state, {}),
        (across, {}),
        (across.T, {}),
        (
            pd.concat([renamed, renamed.assign(plot="south", d=1)]),
            {"time": "a", "y": "b", "x": "c", "where": {"plot": "north"}},
        ),
        (coded, {"up": "ill"}),
        (long[long.state > 0].drop(columns="state"), {"events": True}),
        (np.where(record > 0, "ill", "well"), {"up": "ill"}),
        (np.where(record > 0, 2, 1), {"up": 2}),
        ([pd.DataFrame(frame) for frame in record], {}),
    ]
    for given, keywords in cases:
        assert fitted(given, edges="open", **keywords) == expected, given
    across.to_csv(tmp_path / "across.csv.gz")
    np.save(tmp_path / "array.npy", np.asfortranarray(record))
    np.savetxt(tmp_path / "rows.txt", record.reshape(8, -1))
    for name in ["across.csv.gz", "array.npy", "rows.txt"]:
        assert summary(command("infer", tmp_path / name, edges="open", shape=(5, 7))) == expected


def test_a_mask_or_a_code_is_unseen_whatever_holds_it() -> None:
    rng = np.random.default_rng(3)
    masked: Any = np.ma.array(rng.normal(size=(12, 9, 9)), mask=rng.random((12, 9, 9)) < 0.1)
    expected = fitted(masked.filled(np.nan), spins="sign")
    rows = [list(frame) for frame in masked]
    for held in [masked, rows, iter(rows), [[list(row) for row in frame] for frame in rows]]:
        assert fitted(held, spins="sign") == expected
    assert fitted(masked.filled(-9999), spins="sign", missing=-9999) == expected
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(ki.IsingWarning, match="missing=-9999"):
            ki.infer(masked.filled(-9999), spins="sign")


class Labelled:
    """What `infer` asks of xarray's DataArray."""

    def __init__(self, values: Any, dims: tuple[str, ...], **indexes: Any) -> None:
        self.values, self.dims, self.indexes = values, dims, indexes
        self.shape, self.ndim = values.shape, values.ndim

    def __array__(self, *_: Any, **__: Any) -> Any:
        return self.values

    def __len__(self) -> int:
        return len(self.values)


def test_a_gap_in_the_times_of_a_labelled_array_is_a_gap() -> None:
    record = frames(10).astype(float)
    record[4] = np.nan
    seen = Labelled(np.delete(record, 4, axis=0), ("time", "y", "x"), time=np.delete(np.arange(10), 4))
    assert fitted(seen) == fitted(record)


def test_frames_with_labels_are_matched_by_them() -> None:
    graph = [("a", "b"), ("b", "c"), ("c", "d")]
    wide = pd.DataFrame(np.random.default_rng(2).choice([-1, 1], (40, 4)), columns=list("abcd"))
    expected = fitted(wide.to_numpy(), graph=graph)
    rows = [row.sample(frac=1, random_state=t) for t, row in wide.iterrows()]
    assert fitted(rows, graph=graph) == fitted([row.to_dict() for row in rows], graph=graph) == expected
    assert "4 sites, none unseen" in ki.infer(wide, graph=graph).inputs[-1].text
    with pytest.raises(ValueError, match=r'"e", which is no site of graph.*keep_isolated=True'):
        ki.infer(wide.assign(e=1), graph=graph)
    assert ki.infer(wide.assign(e=1), graph=graph, keep_isolated=True).labels == list("abcde")
    maps = [pd.DataFrame(frame, columns=list("abcdefghijkl")) for frame in frames(4)]
    with pytest.raises(ValueError, match="other labels"):
        ki.infer([*maps, maps[0].iloc[::-1]])
