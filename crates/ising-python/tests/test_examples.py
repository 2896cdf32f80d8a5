"""The examples in the docstrings, the manual and the tutorials run, and show what their text says."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pytest

import kinetic_ising as ki
from support import ROOT

MODULES = [ki.__name__, *(module.name for module in pkgutil.iter_modules(ki.__path__, f"{ki.__name__}."))]


def test_docstrings() -> None:
    modules = map(importlib.import_module, MODULES)
    outcomes = [doctest.testmod(module, extraglobs={"ki": ki, "np": np}) for module in modules]
    assert sum(outcome.failed for outcome in outcomes) == 0
    assert sum(outcome.attempted for outcome in outcomes) > 30


def run_page(name: str) -> dict[str, Any]:
    """Run a page's blocks of Python in turn, and give the variables that they leave."""
    page, variables = (ROOT / name).read_text(encoding="utf-8"), dict[str, Any]()
    for block in re.finditer(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        # Blank lines make a traceback give the page's own line numbers.
        source = "\n" * page.count("\n", 0, block.start(1)) + block[1]
        exec(compile(source, name, "exec"), variables)  # noqa: S102
    return variables


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")


@pytest.mark.filterwarnings("ignore::kinetic_ising.IsingWarning")
def test_the_readme_and_the_manual() -> None:
    run_page("README.md")
    assert len(run_page("docs/python.md")["scan"]) == 3


def test_the_quench() -> None:
    exponent = run_page("docs/tutorial-quench.md")["exponent"]
    # The page's value, within four times its scatter between seeds.
    assert exponent == pytest.approx(-0.44, abs=0.06)
    assert Path("quench.png").stat().st_size > 10_000


def test_the_ricker_lattice() -> None:
    with pytest.warns(ki.IsingWarning):
        page = run_page("docs/tutorial-ricker.md")
    fitted = page["fitted"]
    # From 8×10⁵ steps of the same lattice.
    assert abs(fitted.j.value - 0.19883) < 4 * fitted.j.error
    assert abs(fitted.k.value - 1.5431) < 4 * fitted.k.error
    assert len(fitted.warnings) == 4 and "remember" in fitted.warnings[2]
    assert "shared surroundings" in fitted.warnings[3]
    assert page["control"].warnings == []
