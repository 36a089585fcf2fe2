"""However the work is ordered or shared out, every number is the same."""

import random
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.evaluation import effort
from core.model import cache
from core.problems import ModelError
from core.runs import prepare
from tests.support.cohorts import cohorts, draws_by_name
from tests.support.models import dying, long_job, normal


def shuffled(value, generator):
    if not isinstance(value, dict):
        return value
    return {
        key: shuffled(value[key], generator) for key in generator.sample(list(value), len(value))
    }


@given(cohorts(), st.integers(0, 100))
def test_key_order_changes_no_bit(model, seed):
    assert draws_by_name(shuffled(model, random.Random(seed))) == draws_by_name(model)


@given(cohorts(), st.integers(1, 3))
def test_chunk_size_changes_no_bit(model, chunk):
    whole = draws_by_name(model)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(effort, "MOST_DRAWS", chunk)
        patch.setattr("core.evaluation.stepping.NUMBERS_IN_A_TILE", 5)  # so groups are split up too
        assert draws_by_name(model) == whole


def test_parts_merge_to_the_same_bits(monkeypatch):
    monkeypatch.setattr("core.analyses.shared.simulation.WORK_IN_A_PART", 1e6)
    monkeypatch.setattr("core.analyses.shared.simulation.WORK_OF_SENDING_A_NUMBER", 0)
    model = dying(
        "p",
        parameters={"p": {"value": 0.2, "se": 0.1, "distribution": "normal"}},
        population="1 + p",
    )
    job = prepare(model, analysis={"type": "psa", "iterations": 40_001, "invalid_draws": "drop"})
    whole, merged = job.execute(), job.execute(parts=map(job.compute_part, range(job.part_count)))

    assert job.part_count > 2
    assert (merged.tables, merged.warnings) == (whole.tables, whole.warnings)
    assert np.array_equal(merged.draws.values, whole.draws.values)


def large_job(population=1, **options):
    model = long_job(cycles=100)["scenario"]
    model |= {"groups": {f"g{at}": {} for at in range(12)}, "population": population}
    model["outcomes"] |= {
        "cost": {"formula": "strategy.new * rate"},
        "health": {"formula": "years * (1 + strategy.new / 1e3)"},
    }
    model["comparisons"] = {
        "payer": {"cost": "cost", "effect": "health", "comparator": "old", "threshold": 0.2}
    }
    model["parameters"]["rate"] = options.pop("rate", model["parameters"]["rate"])
    return prepare(model, analysis={"type": "psa", **options})


@pytest.mark.parametrize("iterations", [12_003, 60_001])
def test_threads_and_chunks_change_no_bit_of_a_compiled_job(iterations, monkeypatch):
    monkeypatch.setattr("core.runs.WORK_FOR_THREADS", 0)
    monkeypatch.setattr("core.economics.summaries.NUMBERS_IN_A_LOOP", 200_000)
    alone, progress = large_job(iterations=iterations).execute(), []
    monkeypatch.setattr(effort, "MOST_DRAWS", 777)
    cache._compile.cache_clear()
    shared = large_job(iterations=iterations).execute(progress.append, cores=3)

    assert shared.tables == alone.tables
    assert np.array_equal(shared.draws.values, alone.draws.values)
    assert progress == sorted(progress)


def test_totals_of_a_drawn_population_are_the_same_a_few_groups_at_a_time(monkeypatch):
    job = large_job("100 * rate * if(group.g7, 3, 1)", iterations=500)
    whole = job.execute().tables
    monkeypatch.setattr("core.evaluation.outcomes.TOTALS_AT_A_TIME", 5000)
    assert job.execute().tables == whole


def test_tables_from_the_compiled_loop_are_numpys(monkeypatch):
    found = []
    for least in (0, np.inf):
        monkeypatch.setattr("core.analyses.psa.NUMBERS_WORTH_COMPILING", least)
        tables = large_job(iterations=2003).execute().tables
        found.append([each for rows in tables.values() for row in rows for each in row.values()])
    figures = [[each for each in some if isinstance(each, float)] for some in found]
    np.testing.assert_allclose(*figures, rtol=1e-12, atol=1e-15)
    assert np.array_equal(*([each is None for each in some] for some in found))


def test_threads_tell_the_first_invalid_draw_and_all_stop_on_cancelling(monkeypatch):
    monkeypatch.setattr("core.runs.WORK_FOR_THREADS", 0)
    job, told = large_job(iterations=60_000, rate=normal(1, 0.6)), []
    for cores in (1, 3):
        with pytest.raises(ModelError) as raised:
            job.execute(cores=cores)
        told.append(str(raised.value))
    assert told[0] == told[1]

    def cancel(done):
        if done > 0:
            raise KeyboardInterrupt

    threads = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        large_job(iterations=60_000).execute(cancel, cores=3)
    assert threading.active_count() == threads
