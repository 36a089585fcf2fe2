"""The names of things as people read them."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from core.model.model import Model
from core.scenario.base import Record
from core.scenario.cells import Cell, Parameter
from core.scenario.dimensions import OVERALL

ACRONYMS = {
    **{
        name: name.upper()
        for name in ("icer", "evpi", "evppi", "evsi", "psa", "hiv", "gdp", "qaly", "daly", "haly")
    },
    **{f"{name}s": f"{name.upper()}s" for name in ("qaly", "daly", "haly", "yll", "yld")},
}

A_NAME = re.compile(
    r"(?:(?:Treatment|Drug|Vaccine|Test|Regimen|Option|Strategy|Policy|Programme|Program|Package|Plan|Scenario|Arm)"
    r" [A-Z\d][A-Z\d-]*|[A-Z]{2}[A-Z\d-]*)(?: \([^()]*\))?"
)
IN_BRACKETS = re.compile(r" \([^()]*\)$")


def printable(text: str) -> str:
    """XML has no way to hold a control character."""
    return "".join(each if each >= " " and each not in "\ufffe\uffff" else " " for each in text)


def words(name: str) -> str:
    """From a name in a scenario: `dalys_averted` is DALYs averted."""
    text = " ".join(ACRONYMS.get(word, word) for word in name.split("_") if word) or name
    return text[:1].upper() + text[1:]


def in_a_sentence(label: str) -> str:
    """Without its first capital, unless that starts an acronym."""
    first = label.partition(" ")[0]
    return label if any(map(str.isupper, first[1:])) else label[:1].lower() + label[1:]


def quoted(label: str) -> str:
    """A label may be any phrase. In quotes it is one thing, whatever its grammar. `Drug A` needs none."""
    return label if A_NAME.fullmatch(label) else f"\u201c{label}\u201d"


@dataclass(frozen=True)
class Labels:
    model: Model
    strategies: Mapping[str, str] = field(default_factory=dict)
    """Labels that take the place of the strategies' own."""

    def of(self, kind: str, name: Any) -> str:
        """`kind` is a dimension, or `outcome`, `comparison`, `state`, `variant` or `parameter`."""
        if kind == "parameter" and "[" in name and (cell := self.model.inputs.cell_at(name)):
            return self.cell(cell)
        if kind == "strategy" and name in self.strategies:
            return printable(self.strategies[name])
        return printable(self.known.get(kind, {}).get(str(name), str(name)))

    def quoted(self, kind: str, name: Any) -> str:
        return quoted(self.of(kind, name))

    def cell(self, cell: Cell) -> str:
        return self.part(self.model.inputs.parameters[cell.parameter], cell.leaf.keys)

    def part(self, parameter: Parameter, keys: Sequence[str]) -> str:
        pairs = zip(parameter.grid.by, keys, strict=False)
        named = [self._briefly(each.name, key) for each, key in pairs if key != "*"]
        if not named:
            return self.of("parameter", parameter.name)
        return f"{self._briefly('parameter', parameter.name)} ({', '.join(named)})"

    def group(self, name: str) -> str:
        """Inside a sentence. Other first words may be proper nouns, and keep their capital."""
        label = self.of("group", name)
        return in_a_sentence(label) if label.startswith(("All ", "The ")) else label

    def _briefly(self, kind: str, name: str) -> str:
        return printable(self._brief.get(kind, {}).get(name, name))

    @cached_property
    def _brief(self) -> dict[str, dict[str, str]]:
        """A cell's name joins several labels, so each loses its explanation, if that leaves it distinct."""
        found = {}
        for kind, labels in self.known.items():
            cut = {
                name: label.partition(": ")[0]
                if kind == "parameter"
                else IN_BRACKETS.sub("", label)
                for name, label in labels.items()
            }
            uses = Counter(cut.values())
            found[kind] = {
                name: each if each and uses[each] == 1 else labels[name]
                for name, each in cut.items()
            }
        return found

    @cached_property
    def known(self) -> dict[str, dict[str, str]]:
        """By kind and name."""
        scenario = self.model.scenario
        records: dict[str, Mapping[str, Record]] = {
            "strategy": scenario.strategies,
            "group": scenario.groups,
            "outcome": scenario.outcomes,
            "comparison": scenario.comparisons,
            "variant": scenario.variants,
            "state": {**scenario.markov.states, **scenario.markov.events}
            if scenario.markov
            else {},
            "parameter": {name: each.record for name, each in self.model.inputs.parameters.items()},
        }
        known = {
            kind: {
                name: each.label or (name if kind == "group" else words(name))
                for name, each in named.items()
            }
            for kind, named in records.items()
        }
        known["group"][OVERALL] = (
            f"All {noun} together" if (noun := scenario.presentation.group_noun) else "Overall"
        )
        for name, label in _strategies_of_variants(self.model):
            known["strategy"].setdefault(name, label)
        for name in scenario.dimensions:
            known.setdefault(
                name,
                {
                    str(each): words(each) if isinstance(each, str) else str(each)
                    for each in self.model.dimensions[name].elements
                },
            )
        for name, labels in scenario.presentation.labels.items():
            known[name] = known.get(name, {}) | labels
        return {kind: _distinct(labels) for kind, labels in known.items()}


def _strategies_of_variants(model: Model) -> Iterator[tuple[str, str]]:
    for variant in model.scenario.variants.values():
        added = variant.patch.get("strategies")
        for name, record in added.items() if isinstance(added, dict) else ():
            label = record.get("label") if isinstance(record, dict) else None
            yield name, label if isinstance(label, str) else words(name)


def _distinct(labels: dict[str, str]) -> dict[str, str]:
    """Two things with one label would be merged in a chart."""
    uses = Counter(labels.values())
    return {
        name: label if uses[label] == 1 else f"{label} ({name})" for name, label in labels.items()
    }
