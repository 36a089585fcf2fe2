"""How a formula is written: its terms, and what each is multiplied or divided by."""

import re
from collections.abc import Iterator

from core.doubts.wording import plain_words
from core.formulas.scope import Parsed
from core.formulas.syntax import Call, Element, Name, Number, Tree
from core.formulas.translate import names_used

A_COUNT_OF_TIME = re.compile(r"\b(days|weeks|months|duration|time|cycle)\b")


def is_scaled(parsed: Parsed) -> bool:
    """Whether a term is multiplied by `cycle_years`."""
    return any(
        isinstance(factor, Name) and factor.name == "cycle_years"
        for factor in _factors_of_terms(parsed)
    )


def multiplies_by(parsed: Parsed, name: str, element: str) -> bool:
    """Whether a term has name.element as a factor, and no quotient that could cancel it."""
    factors = list(_factors_of_terms(parsed))
    return not any(isinstance(each, Call) and each.function == "/" for each in factors) and any(
        isinstance(each, Element) and (each.dimension, each.element) == (name, element)
        for each in factors
    )


def divisors(parsed: Parsed) -> Iterator[float]:
    """The numbers that whole terms are divided by, but for those that turn months and the like into years."""
    for factor in _factors_of_terms(parsed):
        match factor:
            case Call("/", (above, Number(below))):
                if not A_COUNT_OF_TIME.search(plain_words(*names_used(above))):
                    yield below


def _factors_of_terms(parsed: Parsed) -> Iterator[Tree]:
    for tree in parsed.trees.values():
        for term in _parts(tree, "+"):
            yield from _parts(term, "*")


def _parts(tree: Tree, operator: str) -> Iterator[Tree]:
    waiting = [tree]
    while waiting:
        part = waiting.pop()
        if isinstance(part, Call) and part.function == operator:
            waiting += reversed(part.arguments)
        else:
            yield part
