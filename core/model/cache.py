"""Compile each distinct scenario once."""

import json
from functools import lru_cache
from typing import Any

from core.limits import Limits
from core.model.compiler import compile_model
from core.model.model import Model

LONGEST_CACHED = 500_000


def compiled(document: Any, limits: Limits) -> Model:
    """The model of a document that is sound JSON. It holds a copy, safe from later edits."""
    text = json.dumps(document)
    return (_compile if len(text) <= LONGEST_CACHED else _compile.__wrapped__)(text, limits)


@lru_cache(maxsize=32)
def _compile(text: str, limits: Limits) -> Model:
    return compile_model(json.loads(text), limits)
