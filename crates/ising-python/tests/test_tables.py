"""`analyze`, `fit` and `crossing` read a data frame as the command reads the same table from a file."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import kinetic_ising as ki
from support import command

pytestmark = pytest.mark.filterwarnings("ignore::kinetic_ising.IsingWarning")

NOISE = np.random.default_rng(1).normal(size=600)
RUNS = pd.DataFrame({"sweep": np.arange(600) // 2, "seed": ["a", "b"] * 300, "m": NOISE})
RESTARTED = pd.DataFrame({"sweep": [*range(400), *range(350, 550)], "m": NOISE})
TIMES = pd.DataFrame({"K": [0, 0.5] * 4, "L": np.repeat([8, 16, 32, 64], 2)})
TIMES = TIMES.assign(tau=(1 + TIMES.K) * TIMES.L**2.1 * (1 + 0.01 * NOISE[:8]), dtau=0.01 * TIMES.L**2.1)
LONG = pd.DataFrame({"T": np.tile(np.linspace(2.2, 2.3, 9), 2), "L": np.repeat([8, 16], 9), "dU": 1e-3})
LONG["U"] = 0.61 - 0.02 * LONG.L * (LONG["T"] - 2.26) + 1e-3 * NOISE[:18]


@pytest.mark.parametrize(
    ("verb", "table", "keywords", "codes"),
    [
        ("analyze", RUNS, {"column": "m", "chains": "seed"}, []),
        ("analyze", RUNS, {"column": "M", "where": {"seed": "b"}}, []),
        ("analyze", RESTARTED, {"column": "m"}, ["restarted"]),
        ("fit", TIMES, {"model": "power-law", "where": {"K": 0.5}}, ["columns-by-order"]),
        ("fit", TIMES, {"model": "line", "x": "L", "y": "tau", "error": "dtau"}, ["groups-pooled"]),
        ("crossing", LONG, {}, []),
        ("crossing", LONG.pivot(index="T", columns="L", values="U"), {}, ["errors-from-scatter"]),
    ],
)
def test_a_data_frame_is_read_as_its_file(
    tmp_path: Path, verb: str, table: Any, keywords: dict[str, Any], codes: list[str]
) -> None:
    table.to_csv(tmp_path / "table.csv", index=table.index.name is not None)
    json = command(verb, tmp_path / "table.csv", **keywords)
    call = getattr(ki, verb)
    result = call(data=table, **keywords) if "x" in keywords else call(table, **keywords)
    for name in json.keys() - {"inputs", "diagnostics", "warnings", "notes", "runs"}:
        assert result.to_dict()[name] == json[name], name
    assert result.inputs[0].text == json["inputs"][0]["text"]
    found = list(result.diagnostics.code)
    assert found == [each["code"] for each in json["diagnostics"]] and set(codes) <= set(found)
    assert not any("--" in text for text in result.diagnostics.text)


def test_columns_without_names_count_from_0() -> None:
    expected = ki.fit(TIMES.L, TIMES.tau, model="line").parameters
    for data in [TIMES.to_numpy(), pd.DataFrame(TIMES.to_numpy(), index=list("abcdefgh"))]:
        assert ki.fit(1, 2, data=data, model="line").parameters == expected
    with pytest.raises(ValueError, match="x: there is no column 1"):
        ki.fit(1, 2, data=TIMES, model="line")


def test_series_with_labels_are_matched_by_them() -> None:
    x = pd.Series([1.0, 2.0, 3.0, 5.0], index=list("abcd"))
    assert ki.fit(x, (2 * x)[::-1], model="line").parameters.slope.value == pytest.approx(2)
    with pytest.raises(ValueError, match="y: its index has other labels"):
        ki.fit(x, x.rename({"a": "z"}), model="line")
    low, high = (TIMES.tau[TIMES.K == k] for k in (0, 0.5))
    assert ki.fit(low, high, model="line") == ki.fit(low.to_numpy(), high.to_numpy(), model="line")


def test_a_choice_that_is_needed_names_keywords() -> None:
    with pytest.raises(ValueError, match='choose a column with column: the columns are 1 "sweep"'):
        ki.analyze(RUNS)
    with pytest.raises(TypeError, match="give the table as `data`"):
        ki.fit("L", "tau", model="line")
