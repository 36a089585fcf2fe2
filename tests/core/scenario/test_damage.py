"""However a scenario is damaged, the answer is a result or a list of problems."""

import json
import random

import pytest

from core.problems import AvertedError
from core.runs import check_scenario, prepare
from core.studies import find_study

ODD = [
    None,
    True,
    0,
    -1,
    0.5,
    1e308,
    1e-308,
    10**30,
    "",
    "rest",
    "*",
    "time",
    "1/0",
    "group",
    [],
    [1],
    {},
    {"value": 1},
    {"by": ["group"], "values": 1},
]


def places(value):
    for key in (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    ):
        yield value, key
        yield from places(value[key])


@pytest.mark.parametrize("study", ["briggs-hiv", "sick-sicker", "migraine-tree"])
def test_damage_never_raises_anything_else(study):
    generator, refused = random.Random(study), 0
    for _ in range(150):
        document = find_study(study).document
        for _ in range(generator.randint(1, 3)):
            holder, key = generator.choice(list(places(document)))
            taken = holder.pop(key)
            if isinstance(holder, dict):
                renamed = generator.choice([key] * 5 + ["*", "value", "cycle", "cost", "a b"])
                holder[renamed] = json.loads(json.dumps(generator.choice([taken, *ODD])))
        try:
            check_scenario(document)
            for analysis in ({}, {"type": "psa", "iterations": 20}):
                json.dumps(
                    prepare(document, analysis=analysis).execute().to_dict(), allow_nan=False
                )
        except AvertedError as error:
            refused += bool(error.problems)
    assert 50 < refused < 150
