"""Apply named variants to a scenario, and compile each distinct scenario once."""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from core.limits import Limits
from core.model.compiler import compile_model
from core.model.model import Model
from core.problems import Problem, refuse, unknown
from core.scenario.patching import merge_patch

LONGEST_CACHED = 500_000


def with_variants(document: Any, names: Sequence[str], at: str = "/variants") -> Any:
    """The document with these of its variants applied in order. `at` is where they were named."""
    offered = document.get("variants") if isinstance(document, dict) else None
    offered = offered if isinstance(offered, dict) else {}
    refuse(
        Problem(f"{at}/{index}", unknown("variant", name, offered))
        for index, name in enumerate(names)
        if name not in offered
    )
    for name in names:
        # A misshapen variant is left for the compiler to report.
        if isinstance(variant := offered[name], dict) and isinstance(variant.get("patch"), dict):
            document = merge_patch(document, variant["patch"])
    return document


def compiled(document: Any, limits: Limits) -> Model:
    """The model of a document that is sound JSON. It holds a copy, safe from later edits."""
    text = json.dumps(document)
    return (_compile if len(text) <= LONGEST_CACHED else _compile.__wrapped__)(text, limits)


@lru_cache(maxsize=32)
def _compile(text: str, limits: Limits) -> Model:
    return compile_model(json.loads(text), limits)
