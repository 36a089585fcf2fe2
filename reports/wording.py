"""Names and numbers as people read them."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from core.model.model import Model
from core.scenario.base import Record
from core.scenario.cells import Cell, Parameter
from core.scenario.units import SWITCHES, is_share


def number(value: float, digits: int = 4) -> str:
    """To so many significant digits, but never rounding a whole number."""
    if value == 0 or not 1e-7 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    places = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def text_of(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return number(value)
    if isinstance(value, dict):
        return "; ".join(f"{key}: {text_of(each)}" for key, each in value.items())
    return "" if value is None else printable(str(value))


def printable(text: str) -> str:
    """XML has no way to hold a control character."""
    return "".join(each if each >= " " and each not in "\ufffe\uffff" else " " for each in text)


def words(name: str) -> str:
    text = name.replace("_", " ")
    return ACRONYMS.get(name) or text[:1].upper() + text[1:]


ACRONYMS = {
    name: name.upper() for name in ("icer", "evpi", "evppi", "ede", "sii", "rii", "psa", "se", "sd")
}


def in_unit(value: float, unit: str | None, *, named: bool = False) -> str:
    """An input as its user would type it: a share in per cent."""
    if is_share(unit):
        return f"{number(100 * value, 6)}%"
    has_name = named and unit and unit not in SWITCHES
    return number(value, 6) + (f" {printable(unit or '')}" if has_name else "")


@dataclass(frozen=True)
class Labels:
    model: Model

    def of(self, kind: str, name: Any) -> str:
        """`kind` is a dimension, or `outcome`, `comparison`, `state`, `variant` or `parameter`."""
        if kind == "parameter" and "[" in name and name in self.model.inputs.cells:
            return self.cell(self.model.inputs.cells[name])
        return printable(self._known.get(kind, {}).get(str(name), str(name)))

    def cell(self, cell: Cell) -> str:
        return self.part(self.model.inputs.parameters[cell.parameter], cell.leaf.keys)

    def part(self, parameter: Parameter, keys: Sequence[str]) -> str:
        pairs = zip(parameter.grid.by, keys, strict=False)
        named = [self.of(each.name, key) for each, key in pairs if key != "*"]
        return self.of("parameter", parameter.name) + (f" ({', '.join(named)})" if named else "")

    def unit(self, outcome: str) -> str:
        return printable(self.model.outcomes[outcome].record.unit or self.of("outcome", outcome))

    @cached_property
    def _known(self) -> dict[str, dict[str, str]]:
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
            kind: {name: each.label or name for name, each in named.items()}
            for kind, named in records.items()
        }
        known["group"]["overall"] = "Overall"
        for name, elements in scenario.dimensions.items():
            known.setdefault(name, {str(each): words(str(each)) for each in elements})
        for name, labels in scenario.presentation.labels.items():
            known[name] = known.get(name, {}) | labels
        return {kind: _distinct(labels) for kind, labels in known.items()}


def _distinct(labels: dict[str, str]) -> dict[str, str]:
    """Two things with one label would be merged in a chart."""
    uses = Counter(labels.values())
    return {
        name: label if uses[label] == 1 else f"{label} ({name})" for name, label in labels.items()
    }
