"""What was changed since a study or first scenario, in its user's own labels and units."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from core.model.model import Model
from core.problems import keys_of
from core.results import Change, Descent, InputChange
from core.sheets.kept import Kept
from reports.words.catalogue import say
from reports.words.labels import Labels, printable, words
from reports.words.numbers import full, in_unit

CHANGE_HEADINGS = ["What", "Was", "Now"]
FIGURES = ("value", "low", "high", "se", "distribution", "sample")
KINDS = {
    "strategies": "strategy",
    "groups": "group",
    "outcomes": "outcome",
    "comparisons": "comparison",
    "parameters": "parameter",
}


def has_new_figures(change: InputChange) -> bool:
    return any((change["old"] or {}).get(name) != change["new"].get(name) for name in FIGURES)


def change_rows(model: Model, origin: Descent) -> list[list[str]]:
    """What, was and now. Elements that came or went are told together."""
    label, elements, rows = Labels(model), defaultdict(list), []
    for change in origin["others"]:
        keys = keys_of(change["pointer"])
        if len(keys) == 2 and keys[0] in KINDS and None in (change["old"], change["new"]):
            elements[keys[0], change["old"] is None].append(keys[1])
        elif keys[0] == "dimensions":
            rows.append(_dimension_row(label, keys, change))
        elif keys[0] == "comparisons" and keys[2:] == ["threshold"]:
            what = "Threshold" if len(model.comparisons) == 1 else _part(label, keys)
            rows.append([what, *(_amount(model, change[when]) for when in ("old", "new"))])
        elif keys[0] != "presentation":
            rows.append([_part(label, keys), _plain(change["old"]), _plain(change["new"])])
    came_and_went = [
        [f"{words(section)} added", "", _names(label, KINDS[section], names)]
        if is_added
        else [f"{words(section)} removed", _names(label, KINDS[section], names), ""]
        for (section, is_added), names in elements.items()
    ]
    return [*came_and_went, *(_input_row(label, each) for each in origin["inputs"]), *rows]


def kept_rows(model: Model, kept: Iterable[Kept], absent: Iterable[str]) -> list[list[str]]:
    """What kept an old value, that value, and why. Those that are easily missed come first."""
    label, rows = Labels(model), []
    reasons: dict[str, str] = {each["address"]: each["reason"] for each in kept}
    for address in absent:
        reasons.setdefault(address, "absent")
    for address, reason in reasons.items():
        cell = model.inputs.find_cell(address, "")
        unit = model.inputs.parameters[cell.parameter].unit_of(cell)
        value = printable(in_unit(cell.value, unit, named=True))
        rows.append([label.cell(cell), value, say(f"kept.{reason}")])
    return rows


def _input_row(label: Labels, change: InputChange) -> list[str]:
    old, new, what = change["old"], change["new"], label.of("parameter", change["address"])
    if old is None:
        return [what, "", _figure(new, {})]
    was, now = _figure(old, new), _figure(new, old)
    if was == now:  # the change is in a text, or in digits that rounding hides
        fields = [name for name in old | new if old.get(name) != new.get(name)]
        was, now = (
            "; ".join(f"{name}: {_plain(each.get(name))}" for name in fields) for each in (old, new)
        )
    return [what, was, now]


def _figure(cell: Mapping[str, Any], other: Mapping[str, Any]) -> str:
    """Its value and range, and whatever else of its spread differs from the other's."""
    unit, parts = cell.get("unit"), []
    if "low" in cell and "high" in cell:
        parts.append(" to ".join(in_unit(cell[end], unit, digits=4) for end in ("low", "high")))
    if "se" in cell or "se" in other:
        parts.append(
            f"standard error {in_unit(cell['se'], unit, digits=3)}"
            if "se" in cell
            else "no standard error"
        )
    if other and cell.get("distribution") != other.get("distribution"):
        parts.append(_distribution(cell.get("distribution")))
    if sample := cell.get("sample"):
        parts.append(f"{sample['draws']:,} draws around {in_unit(sample['mean'], unit)}")
    return printable(in_unit(cell["value"], unit, named=True)) + (
        f" ({'; '.join(parts)})" if parts else ""
    )


def _distribution(written: Any) -> str:
    if not isinstance(written, dict):
        return "not drawn" if written in (None, "fixed") else str(written)
    return f"{written['type']} with " + ", ".join(
        f"{name} {_plain(each)}" for name, each in written.items() if name != "type"
    )


def _dimension_row(label: Labels, keys: list[str], change: Change) -> list[str]:
    if len(keys) > 2 or isinstance(change["old"], dict) or isinstance(change["new"], dict):
        return [f"Span of {': '.join(keys[1:])}", _plain(change["old"]), _plain(change["new"])]
    old, new = (
        each if isinstance(each, list) else [each] * (each is not None)
        for each in (change["old"], change["new"])
    )
    gone, added = (
        [each for each in one if each not in other] for one, other in ((old, new), (new, old))
    )
    kind = "".join(keys[1:2])
    what = words(kind or "dimensions")
    if not (gone or added):
        return [f"{what}: order", _names(label, kind, old), _names(label, kind, new)]
    return [f"{what}: removed and added", _names(label, kind, gone), _names(label, kind, added)]


def _part(label: Labels, keys: list[str]) -> str:
    section, *rest = keys
    if section in KINDS and rest:
        return ": ".join(
            [label.of(KINDS[section], rest[0]), *(key.replace("_", " ") for key in rest[1:])]
        )
    return printable(": ".join([words(section), *(key.replace("_", " ") for key in rest)]))


def _amount(model: Model, value: Any) -> str:
    """Of money, unless it is a formula or there is none."""
    if isinstance(value, int | float):
        return printable(in_unit(value, model.scenario.currency, named=True, digits=15))
    return _plain(value) or "None"


def _names(label: Labels, kind: str, names: list[Any]) -> str:
    """One that is gone has no label any more."""
    known = label.known.get(kind, {})
    return printable(", ".join(known.get(str(each)) or words(str(each)) for each in names))


def _plain(value: Any) -> str:
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return (
        full(value, 15)
        if isinstance(value, float)
        else printable("" if value is None else str(value))
    )
