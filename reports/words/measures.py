"""What an outcome counts, as a noun: so that a sentence can say 1 QALY, 3 deaths or 50 thousand USD."""

import re
from dataclasses import dataclass
from typing import Literal

from core.model.model import Model
from core.scenario.units import is_per_cent
from reports.words.catalogue import say
from reports.words.labels import Labels, in_a_sentence, printable
from reports.words.numbers import full, short

Change = Literal["gains", "loses", "averts", "adds", "averts_more", "averts_fewer", "same"]

IRREGULAR = {
    "women": "woman",
    "men": "man",
    "people": "person",
    "children": "child",
    "lives": "life",
}
GIVEN_IN_THE_SINGULAR = re.compile(r"\b(QALY|DALY|HALY|LY|year|day|death|case|birth)$")
AVERTED = re.compile(r" (?:averted|avoided|prevented)$| (gained)$")
PER_SOMETHING = re.compile(r"(?:,| per | a |/).*")
SYMBOLS = tuple("$\u00a3\u20ac\u00a5\u20b9\u20a6")
TIMES = ("years", "months", "days")
NO_PLURAL = re.compile(r"(?:ss|us|is|ics)$")
PREPOSITIONS = ("of", "in", "by", "per", "with", "for", "to", "at", "from", "before", "under")


@dataclass(frozen=True)
class Money:
    unit: str
    """Empty if the scenario names none."""

    def __call__(self, amount: float, digits: int | None = None) -> str:
        text = short(amount) if digits is None else full(amount, digits)
        if self.unit.startswith(("thousand", "million")) and " " in text:
            text = full(float(f"{amount:.3g}"))  # not "802 million thousand"
        if self.unit in SYMBOLS:
            return re.sub(r"(?=\d)", self.unit, text, count=1)
        return f"{text} {self.unit}".rstrip()

    @property
    def heading(self) -> str:
        return self.unit or say("nouns.cost")


@dataclass(frozen=True)
class Measure:
    many: str
    one: str
    kind: Literal["good", "harm", "averted"]
    """`averted` is a count of harms that did not happen, such as pregnancies averted."""

    def __call__(self, amount: float) -> str:
        text = short(amount)
        return f"{text} {self.one if text == '1' else self.many}"

    def change(self, gain: float) -> Change:
        """Names the sentence for a gain, which is positive if it is for the better."""
        if not gain:
            return "same"
        if self.kind == "good":
            return "gains" if gain > 0 else "loses"
        if self.kind == "harm":
            return "averts" if gain > 0 else "adds"
        return "averts_more" if gain > 0 else "averts_fewer"

    def slots(self, gain: float) -> dict[str, str]:
        text = short(abs(gain))
        return {"n": text, "things": self.one if text == "1" else self.many}

    @property
    def gained(self) -> str:
        """QALYs gained, or deaths averted."""
        return say(f"nouns.gained.{self.kind}", things=self.many)

    @property
    def gain_heading(self) -> str:
        """For a column of gains, which may stand beside one of the outcome itself."""
        text = (
            say("figures.averts_more", things=self.many) if self.kind == "averted" else self.gained
        )
        return text[:1].upper() + text[1:]

    @property
    def counted(self) -> str:
        """What its own figure is a number of."""
        return self.gained if self.kind == "averted" else self.many

    @property
    def each(self) -> str:
        """What follows `per` in a ratio."""
        return self.one if self.kind == "good" else say("nouns.gained.harm", things=self.one)


def money_of(model: Model, outcome: str | None) -> Money:
    """An outcome's own unit wins over the scenario's currency."""
    unit = outcome and model.outcomes[outcome].record.unit
    return Money(printable(PER_SOMETHING.sub("", unit) if unit else model.scenario.currency or ""))


def measure_of(labels: Labels, outcome: str, *, by_label: bool = False) -> Measure:
    """`by_label` prefers the fuller name, where it stands alone as a caption."""
    record = labels.model.outcomes[outcome].record
    label = in_a_sentence(labels.of("outcome", outcome))
    unit = GIVEN_IN_THE_SINGULAR.sub(r"\1s", printable(record.unit or ""))
    if unit in TIMES and not re.search(rf"\b{unit}\b|QALY|DALY", label):
        unit = say(
            "nouns.amount_of", unit=unit, of=label
        )  # or "per year" would read as a yearly cost
    is_fuller = not unit or (unit.casefold() in label.casefold() and len(label.split()) <= 5)
    is_fuller = is_fuller or (unit in TIMES and _plural_at(label) is not None)
    names = [label, unit] if is_fuller or (by_label and unit.islower()) else [unit, label]
    noun = next((each for each in names if _plural_at(each) is not None), label)
    ending = AVERTED.search(noun) or AVERTED.search(label)
    is_averted = bool(ending and not ending[1] and record.better == "higher")
    many = AVERTED.sub("", noun) if record.better == "higher" else noun
    kind: Literal["good", "harm", "averted"] = (
        "harm" if record.better == "lower" else "averted" if is_averted else "good"
    )
    if (at := _plural_at(many)) is None:
        if unit and unit.casefold() not in label.casefold():  # such as mmHg
            scale = "percentage points" if is_per_cent(unit) else unit
            one = "percentage point" if is_per_cent(unit) else unit
            return Measure(
                say("nouns.amount_of", unit=scale, of=label),
                say("nouns.amount_of", unit=one, of=label),
                kind,
            )
        return Measure(
            say("nouns.units", count=2, of=many), say("nouns.units", count=1, of=many), kind
        )
    parts = many.split()
    if parts[0] not in ("thousand", "million"):
        parts[at] = _singular(parts[at])
    return Measure(many, " ".join(parts), kind)


def _plural_at(noun: str) -> int | None:
    """The position of the word that a plural phrase counts: `years` in "life years in good health"."""
    parts = noun.split()
    head = next((at for at, word in enumerate(parts) if word in PREPOSITIONS), len(parts))
    plurals = (
        at
        for at, word in enumerate(parts[:head])
        if word in IRREGULAR
        or (word.endswith("s") and len(word) > 2 and not NO_PLURAL.search(word))
    )
    return max(plurals, default=None)


def _singular(word: str) -> str:
    if word in IRREGULAR:
        return IRREGULAR[word]
    if word.endswith("ies"):
        return f"{word[:-3]}y"
    return word[:-2] if word.endswith(("sses", "xes", "ches", "shes")) else word[:-1]
