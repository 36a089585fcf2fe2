"""Compile each distinct scenario once."""

import json
from functools import lru_cache
from typing import Any

from core.limits import Limits
from core.model.compiler import compile_model
from core.model.model import Model

LONG = 500_000


def compiled(document: Any, limits: Limits) -> Model:
    """The model of a document that is sound JSON. It holds a copy, safe from later edits."""
    text = json.dumps(document)
    return (_compile if len(text) <= LONG else _compile_long)(text, limits)


@lru_cache(maxsize=32)
def _compile(text: str, limits: Limits) -> Model:
    return compile_model(json.loads(text), limits)


_compile_long = lru_cache(maxsize=2)(_compile.__wrapped__)
"""A large model takes much memory, but its job and that job's worker should still share it."""
