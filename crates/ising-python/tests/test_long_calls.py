"""Ctrl-C, progress, threads and processes."""

import _thread
import multiprocessing
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pytest

import kinetic_ising as ki
from support import MODEL, frames

pytestmark = pytest.mark.filterwarnings("ignore::kinetic_ising.IsingWarning")

# Each of these takes many seconds at least.
LONG: dict[str, Callable[..., object]] = {
    "simulate": lambda **more: ki.simulate(**MODEL, size=32, sweeps=1e9, **more),
    "critical": lambda **more: ki.critical(dynamics="sequential", k=0.5, error=5e-6, **more),
    "evolve": lambda **more: ki.evolve(**MODEL, size=32, sweeps=1e9, every=10**6, **more),
    "sweep": lambda **more: ki.Replicas(**MODEL, size=32).sweep(1e9, **more),
    "infer": lambda **more: ki.infer(frames(), dynamics="sequential", gap=10**6, **more),
    "hamiltonian": lambda **more: ki.hamiltonian(dynamics="sequential", order=12, threads=1, **more),
}


def everything(seed: int) -> list[ki.Result]:
    """A short call of each kind that starts threads."""
    return [
        ki.simulate(**MODEL, size=4, sweeps=100, burn_in=10, replicas=1024, seed=seed),
        ki.simulate(**MODEL, size=2, sampler="exact"),
        ki.evolve(**MODEL, size=16, sweeps=50, every=50, replicas=1024, seed=seed),
        ki.hamiltonian(dynamics="sequential", order=3),
    ]


@pytest.mark.parametrize("name", LONG)
def test_ctrl_c_ends_a_call_and_the_next_one_works(name: str) -> None:
    # A shell starts a background job with Ctrl-C ignored, and Python then has no handler for it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer's thread can only run if the call has released the GIL.
    timer = threading.Timer(0.2, _thread.interrupt_main)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            LONG[name]()
    finally:
        timer.cancel()
    assert ki.evolve(**MODEL, size=4, sweeps=2).series.sweep.tolist() == [0, 1, 2]


@pytest.mark.parametrize("name", LONG)
def test_progress_is_told_and_may_stop_the_call(name: str) -> None:
    def stop(done: float) -> None:
        assert 0 <= done <= 1
        if done > 0:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        LONG[name](progress=stop)


def test_progress_on_standard_error(capsys: pytest.CaptureFixture[str]) -> None:
    ki.evolve(**MODEL, size=4, sweeps=2, progress=True)
    said = capsys.readouterr()
    assert "evolve: 100%" in said.err and said.err.endswith("\n") and not said.out


def test_an_interrupted_run_goes_on_as_if_it_had_not_been() -> None:
    run, other = (ki.Replicas(**MODEL, size=8, replicas=2) for _ in range(2))

    def look_and_stop(_: float) -> None:
        assert run.spins.shape == (2, 8, 8)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run.sweep(1e12, progress=look_and_stop)
    run.sweep(3)
    other.sweep(run.sweeps)
    assert run.sweeps > 3 and np.array_equal(run.spins, other.spins)


def test_threads_call_at_once_and_share_replicas() -> None:
    shared, alone = (ki.Replicas(**MODEL, size=8) for _ in range(2))

    def work(seed: int) -> Any:
        for _ in range(50):
            shared.sweep()
            shared.j = shared.j
        return everything(seed)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(4))) == list(map(everything, range(4)))
    alone.sweep(200)
    assert np.array_equal(shared.spins, alone.spins)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_of_processes_after_calls_in_the_parent(method: str) -> None:
    expected = list(map(everything, range(2)))
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(everything, range(2)).get(timeout=120) == expected
