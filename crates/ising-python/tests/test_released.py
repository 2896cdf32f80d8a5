"""A program that was written against a release keeps working."""

import json
import runpy
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from support import ROOT

Entry = dict[str, Any]
RELEASES = sorted((Path(__file__).parent / "released").glob("*.json"))


def breaks(released: Entry, now: Entry | None) -> Iterator[str]:
    """What a caller of the `released` item can no longer do."""
    if now is None or not released.keys() <= now.keys():
        yield "is gone, or is another kind of thing"
        return
    for part in released.keys() & {"attributes", "bases", "access", "keywords"}:
        yield from (f"has lost `{name}` from its {part}" for name in released[part] if name not in now[part])
    if "positional" not in released:
        return
    if now["positional"][: len(released["positional"])] != released["positional"]:
        yield "takes other parameters by position"
    for name, default in released["defaults"].items():
        if now["defaults"].get(name) != default:
            yield f"has another default for `{name}`"
    known = {*released["positional"], *released["keywords"], *now["defaults"]}
    yield from (f"now needs `{name}`" for name in {*now["positional"], *now["keywords"]} - known)


def test_names_keywords_defaults_and_attributes_are_kept() -> None:
    now = runpy.run_path(str(ROOT / "scripts/released_python_api.py"))["entries"]()
    assert RELEASES
    for release in RELEASES:
        items = json.loads(release.read_text()).items()
        broken = [f"{path} {why}" for path, entry in items for why in breaks(entry, now.get(path))]
        assert broken == [], release.name


@pytest.mark.parametrize(
    ("change", "is_break"),
    [
        ({"positional": ["y", "x"]}, True),
        ({"keywords": ["x", "y"]}, True),
        ({"defaults": {"skip": "0"}}, True),
        ({"keywords": ["x", "y", "skip", "new"]}, True),
        ({"keywords": ["x", "y", "skip", "new"], "defaults": {"skip": "None", "new": "1", "y": "2"}}, False),
    ],
)
def test_a_break_is_told_from_an_addition(change: Entry, is_break: bool) -> None:
    released = {"positional": ["x", "y"], "keywords": ["x", "y", "skip"], "defaults": {"skip": "None"}}
    assert bool(list(breaks(released, released | change))) == is_break
