"""What an outcome or an input says that it is."""

import re

from core.scenario.parameters import Input
from core.scenario.schema import Outcome

WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=\D)(?=\d)")
HARM = re.compile(
    r"\b(dalys?|ylls?|ylds?|deaths?|cases|infections|mortality"
    r"|(years?|qalys?) lost|life lost|disability adjusted life years?)\b"
)
HEALTH = re.compile(r"\b(qalys?|halys?|lyg|life ?years?|qale|life expectancy)\b")
MONEY = re.compile(r"\b(costs?|spend\w*|expenditure|usd|gbp|eur|dollars)\b")


def plain_words(*texts: str | None) -> str:
    """In lower case with single spaces, from `CVDeath` or `dalys_averted` alike."""
    return " ".join(WORD_BREAK.sub(" ", " ".join(filter(None, texts))).casefold().split())


def words_of(name: str, record: Outcome | Input) -> str:
    return plain_words(name, record.label, record.unit)
