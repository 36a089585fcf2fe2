"""A name that an edit does not find may be one that a variant adds."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from core.problems import InvalidInput, Problem

MISSING = re.compile(
    r"(?:There is no (strategy|group|parameter)|No cell has the address) '([^'\[]+)"
)
SECTIONS = {"strategy": "strategies", "group": "groups", "parameter": "parameters"}


@contextmanager
def naming_variants(document: Any, advice: str) -> Iterator[None]:
    """`document` is a sound scenario, and `advice` says how to reach what a variant adds."""
    try:
        yield
    except InvalidInput as error:
        raise InvalidInput(_hinted(each, document, advice) for each in error.problems) from None


def _hinted(problem: Problem, document: Any, advice: str) -> Problem:
    for kind, name in MISSING.findall(problem.detail):
        section = SECTIONS[kind or "parameter"]
        if name in document.get(section, {}):
            continue
        for variant, record in document.get("variants", {}).items():
            added = record["patch"].get(section)
            if isinstance(added, dict) and added.get(name) is not None:
                hint = f"The variant '{variant}' adds '{name}'"
                return Problem(problem.pointer, f"{problem.detail} {hint}: {advice}")
    return problem
