"""What the tests share."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import kinetic_ising as ki

ROOT = Path(__file__).resolve().parents[3]
ISING = os.environ.get("ISING", str(ROOT / "target/debug/ising"))
MODEL: dict[str, Any] = {"dynamics": "parallel", "j": 0.2, "k": 0.5}


def run_command(verb: str, *files: Path, **keywords: Any) -> subprocess.CompletedProcess[str]:
    """Run a verb with the options that these keywords stand for."""
    words = [ISING, verb, *map(str, files), "--json"]
    for name, value in keywords.items():
        words.append({"size": "-L", "j": "-J", "k": "-K"}.get(name, "--" + name.replace("_", "-")))
        if isinstance(value, dict):
            words.append(",".join(f"{key}={number}" for key, number in value.items()))
        elif isinstance(value, (list, tuple)):
            words.append(("x" if name == "shape" else ",").join(map(str, value)))
        elif value is not True:
            words.append(str(value))
    return subprocess.run(words, capture_output=True, text=True, check=False)


def command(verb: str, *files: Path, **keywords: Any) -> Any:
    """A verb's JSON."""
    done = run_command(verb, *files, **keywords)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def script(text: str) -> str:
    """What a new interpreter prints."""
    done = subprocess.run(
        [sys.executable, "-c", text], capture_output=True, text=True, timeout=120, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def frames(sweeps: int = 20, **keywords: Any) -> NDArray[np.int8]:
    """One replica's frames of MODEL, by default on the 12×12 torus."""
    run = ki.Replicas(**MODEL, start="random", replicas=1, **(keywords or {"size": 12}))
    record = []
    for _ in range(sweeps):
        run.sweep()
        record.append(run.spins[0])
    return np.array(record)
