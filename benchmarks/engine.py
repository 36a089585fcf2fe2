"""One measurement of CPU time and peak memory, each in a fresh process. It needs Linux."""

import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks import models, peers
from core.model import cache
from core.runs import prepare

ENOUGH_SECONDS, MOST_TRIES = 2, 15


def measure(who: str, model: str, draws: int) -> tuple[float, float]:
    """The best of a few tries in seconds, and megabytes."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, who, model, draws).result()


def _measure(who: str, model: str, draws: int) -> tuple[float, float]:
    document, times = models.named(model), []
    if who != "Averted":
        peers.PEERS[who](peers.sample(2))
    while len(times) < MOST_TRIES and sum(times) < ENOUGH_SECONDS:
        cache._compile.cache_clear()
        started = time.process_time()
        if who == "Averted":
            prepare(document, analysis={"type": "psa", "iterations": draws}).execute()
        else:
            peers.PEERS[who](peers.sample(draws))
        times.append(time.process_time() - started)
    return min(times), peak_megabytes()


def peak_megabytes() -> float:
    peak = re.search(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text(encoding="ascii"))
    return int(peak[1]) * 1024 / 1e6 if peak else np.nan


def check_agreement() -> None:
    """Every peer, given Averted's draws, must give Averted's answer in each of them."""
    draws = prepare(models.REFERENCE, analysis={"type": "psa", "iterations": 200}).execute().draws
    assert draws is not None
    parameters, outcomes = np.split(draws.values, [len(peers.NAMES)])
    for peer in peers.PEERS.values():
        np.testing.assert_allclose(
            peer(parameters), outcomes.reshape(2, 4, -1).swapaxes(0, 1), rtol=1e-9
        )
