"""Results print, pickle, become tables and warn."""

import pickle
from typing import Any

import numpy as np
import pandas as pd
import pytest

import kinetic_ising as ki
from support import MODEL, frames


@pytest.mark.filterwarnings("ignore::kinetic_ising.IsingWarning")
def test_every_result_pickles_prints_and_becomes_a_data_frame() -> None:
    results_and_rows: list[tuple[ki.Result, int]] = [
        (ki.simulate(**MODEL, size=3, sweeps=50, burn_in=5, replicas=8, series=True, snapshot=True), 1),
        (ki.critical(dynamics="parallel", k=1, method="transfer-matrix"), 1),
        (ki.evolve(**MODEL, size=4, sweeps=20, replicas=1, frames=True), 21),
        (ki.infer(frames()), 1),
        (ki.infer(np.ones((3, 5, 5))), 1),
        (ki.analyze([1, 3, 2, 2]), 1),
        (ki.fit([1, 2, 3, 4], [1, 4, 9, 17], model="polynomial"), 1),
        (ki.crossing([8] * 3 + [16] * 3, [1, 2, 3] * 2, [1, 2, 3, 0, 2, 4], [0.1] * 6), 1),
        (ki.hamiltonian(dynamics="parallel"), 5),
    ]
    for result, rows in results_and_rows:
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result and repr(copy) == repr(result)
        assert len(pd.DataFrame(result.to_columns())) == rows
        for table in (value for value in vars(copy).values() if isinstance(value, ki.Table)):
            assert len(pd.DataFrame(table.to_columns())) == len(table)
            assert repr(table).split()[0] == table.names[0]


def test_fields_are_attributes_and_items() -> None:
    result = ki.infer(frames(), edges="periodic")
    json = result.to_dict()
    assert result.j == result["j"] == ki.Estimate(**json["j"])
    assert result.covariance is not None and result.covariance[1, 1] == json["covariance"][1][1]
    assert result.flips.to_rows() == json["flips"]
    assert result.flips[-1].observed == result.flips.observed[-1] == json["flips"][-1]["observed"]
    assert result.h is None and len(result.fields) == 0 and result.warnings == []
    assert f"  j                  {result.j}\n" in repr(result)


def test_rows_of_a_scan_have_the_same_columns() -> None:
    with pytest.warns(ki.IsingWarning):
        table = pd.DataFrame([ki.infer(record).to_row() for record in (frames(), np.ones((3, 5, 5)))])
    assert table.k_error.dtype == float and table.k_error.isna().tolist() == [False, True]
    assert table.warning.isna().tolist() == [True, False]


def test_warnings_are_raised_at_the_call_and_name_keywords() -> None:
    drifting = np.random.default_rng(1).normal(size=4000) + 20 * np.exp(-np.arange(4000) / 50)
    with pytest.warns(ki.IsingWarning) as raised:
        result = ki.analyze(drifting)
    assert [str(warning.message) for warning in raised] == result.warnings
    assert raised[0].filename == __file__
    assert f"try skip={result.suggested_skip}" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("estimate", "spec", "text"),
    [
        (ki.Estimate(0.440712, 0.000123), "", "0.44071 ± 0.00012"),
        (ki.Estimate(0.440712, 0.000123), ".3f", "0.441 ± 0.000"),
        (ki.Estimate(2, 0.5), ">13", "  2.00 ± 0.50"),
        (ki.Estimate(0.25, 0), "", "0.25"),
    ],
)
def test_estimates_print(estimate: Any, spec: str, text: str) -> None:
    assert format(estimate, spec) == text
