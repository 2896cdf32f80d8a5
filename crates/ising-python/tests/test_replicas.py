"""A state that one steps, reads and sets."""

from typing import Any

import numpy as np
import pytest

import kinetic_ising as ki
from support import MODEL


@pytest.mark.parametrize("replicas", [8, 600])
@pytest.mark.parametrize("dynamics", ["sequential", "parallel"])
def test_steps_and_changes_follow_evolve(dynamics: str, replicas: int) -> None:
    keywords: dict[str, Any] = MODEL | {
        "dynamics": dynamics,
        "shape": (9, 7),
        "start": "random",
        "replicas": replicas,
        "seed": 2,
    }
    schedule = {"sweep": [3], "j": [0.3], "k": [-0.1], "field": [0.05]}
    whole = ki.evolve(**keywords, sweeps=5, schedule=schedule, frames=True)
    run = ki.Replicas(**keywords)
    run.sweep(3)
    run.j, run.k, run.field = 0.3, -0.1, 0.05
    run.sweep()
    run.sweep(0)
    run.sweep()
    assert (run.sweeps, run.j, run.k, run.field) == (5, 0.3, -0.1, 0.05)
    assert run.means() == whole.series[5]
    assert whole.frames is not None and np.array_equal(run.spins[0], whole.frames[5])
    assert run.spins.shape == (replicas, 9, 7) and run.spins.mean() == pytest.approx(run.means().m.value)


def test_spins_are_a_copy_that_can_be_assigned() -> None:
    own = np.random.default_rng(1).choice([-1, 1], (3, 4, 4))
    run = ki.Replicas(**MODEL, size=4, replicas=3, start=own)
    assert run.means().overlap.value == 1
    spins = run.spins
    spins *= -1
    assert spins.dtype == np.int8 and np.array_equal(run.spins, own)
    run.spins = spins
    assert run.means().overlap.value == -1
    run.spins = own[2]
    assert np.array_equal(run.spins[0], own[2])


def test_a_bad_change_changes_nothing() -> None:
    run = ki.Replicas(**MODEL, mask=[[1, 0], [1, 1]], edges="open", replicas=2)
    with pytest.raises(ValueError, match="^spins: "):
        run.spins = [[[-1, 0], [-1, -1]], [[-1, 0], [-1, 7]]]
    with pytest.raises(ValueError, match="^j: "):
        run.j = np.inf
    with pytest.raises(ValueError, match="^sweeps: "):
        run.sweep(-1)
    with pytest.raises(AttributeError):
        run.J = 1  # type: ignore[attr-defined]
    assert run.j == 0.2 and run.spins.tolist() == [[[1, 0], [1, 1]]] * 2
