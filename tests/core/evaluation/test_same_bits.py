"""However the work is ordered or shared out, every number is the same."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.evaluation import evaluator
from core.runs import prepare
from tests.support.cohorts import cohorts, draws_by_name
from tests.support.models import dying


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
        patch.setattr(evaluator, "MOST_DRAWS", chunk)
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
