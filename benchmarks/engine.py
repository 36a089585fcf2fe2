"""One measurement of CPU time and peak memory, each in a fresh process. It needs Linux."""

import multiprocessing
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple
from unittest import mock

import numpy as np

from benchmarks import models, peers
from core.arrays import Floats
from core.evaluation.kernels import choosing
from core.model import cache
from core.runs import prepare
from core.sampling.sampler import Sampler

ENOUGH_SECONDS, MOST_TRIES = 1.5, 15
DRAWS_OF_THE_LIMIT = 10_240
EPIDEMIC = "seir-vaccination"
AGAIN = "Averted, again"
"""The scenario has been checked and compiled before, as it has for a second job in the service."""


class Measured(NamedTuple):
    seconds: float
    """The best of a few tries."""
    limits: list[float]
    """Each try, as a multiple of the limit just before and after it."""
    megabytes: float
    """The peak of a new process that has run one such job."""
    libraries: float
    """The part of those that is pages of shared files, which all processes have one copy of."""


def limit_now() -> float:
    """The seconds that C takes. A shared machine has slow spells, so a ratio needs both its times from one."""
    times = []
    for _ in range(5):
        started = time.process_time()
        peers.special_purpose_c(peers.sample(DRAWS_OF_THE_LIMIT))
        times.append(time.process_time() - started)
    return median(times) * 10_000 / DRAWS_OF_THE_LIMIT


def measure(who: str, model: str, draws: int) -> Measured:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, who, model, draws).result()


def _measure(who: str, model: str, draws: int) -> Measured:
    action, times = _action(who, model), []
    action(draws if who.startswith("Averted") else 2)
    first_peak, limits = peak_megabytes(), [limit_now()]
    while len(times) < MOST_TRIES and sum(times) < ENOUGH_SECONDS:
        if who != AGAIN:
            cache._compile.cache_clear()
        started = time.process_time()
        action(draws)
        times.append(time.process_time() - started)
        limits.append(limit_now())
    ratios = [each / mean(around) for each, around in zip(times, pairwise(limits), strict=True)]
    peak = first_peak if who.startswith("Averted") else peak_megabytes()
    return Measured(min(times), ratios, peak, _megabytes("RssFile"))


def _action(who: str, model: str) -> Callable[[int], Any]:
    document = models.named(model)
    if who.startswith("Averted"):
        return lambda draws: prepare(
            document, analysis={"type": "psa", "iterations": draws}
        ).execute()
    if model == EPIDEMIC:
        sampler = Sampler(prepare(document).model.inputs)
        names = [cell.address for cell in sampler.cells]
        return lambda draws: peers.heormodel_epidemic(
            dict(zip(names, sampler.sample(0, range(draws)), strict=True))
        )
    return lambda draws: peers.PEERS[who](peers.sample(draws))


def peak_megabytes() -> float:
    return _megabytes("VmHWM")


def _megabytes(name: str) -> float:
    found = re.search(rf"{name}:\s+(\d+)", Path("/proc/self/status").read_text(encoding="ascii"))
    return int(found[1]) * 1024 / 1e6 if found else np.nan


def check_agreement(names: list[str]) -> None:
    """Every peer, given Averted's draws, must give Averted's answer in each; and so must NumPy, for every model."""
    parameters, outcomes = np.split(
        np.array(list(_draws("reference").values()))[:, :200], [len(peers.NAMES)]
    )
    for peer in peers.PEERS.values():
        np.testing.assert_allclose(
            peer(parameters), outcomes.reshape(2, 4, -1).swapaxes(0, 1), rtol=1e-9
        )

    drawn = {name: each[:50] for name, each in _draws(EPIDEMIC).items()}
    ours = [
        [drawn[f"{outcome}|{strategy}|overall"] for outcome in ("cost", "qalys")]
        for strategy in ("none", "vaccine")
    ]
    theirs = peers.heormodel_epidemic(
        {name: each for name, each in drawn.items() if "|" not in name}
    )
    np.testing.assert_allclose(theirs, ours, rtol=1e-5)

    for name in names:
        compiled = np.array(list(_draws(name, 2000).values()))
        with mock.patch.object(choosing, "repays", return_value=False):
            plain = np.array(list(_draws(name, 2000).values()))
        np.testing.assert_array_less(
            abs(compiled - plain),
            1e-12 * abs(plain).max(axis=1, keepdims=True) + np.full_like(plain, 1e-300),
        )


def _draws(model: str, count: int = 10_000) -> dict[str, Floats]:
    cache._compile.cache_clear()
    draws = (
        prepare(models.named(model), analysis={"type": "psa", "iterations": count}).execute().draws
    )
    assert draws is not None
    return dict(zip(draws.columns, draws.values, strict=True))
