"""What to check when a workbook takes a scenario to another place."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from core.analyses.shared.base_case import base_demand
from core.evaluation.outcomes import base_case
from core.model.model import Model
from core.problems import AvertedError, listing, some_of
from core.scenario.cells import Cell
from core.scenario.units import names_currency
from core.sheets.sheet import folded

TOTALS = re.compile(
    r"(?:grand|sub)?-?total.*|.*total|totaux|all|allregions|sum|ensemble|tous|nationalaverage|average|mean"
)
ROUNDING, ROUGHLY = 0.001, 0.15
FEW_GROUPS = 6
"""Among so few, one may well have about half the people."""
YEAR = re.compile(r"\b(?:19|20)\d\d\b")


def totals_as_elements(
    before: Model, model: Model, new_elements: Mapping[str, Collection[str]]
) -> Iterator[str]:
    for kind, new in new_elements.items():
        counted = [name for name in new if name not in model.dimensions[kind].left_out]
        found = [name for name in counted if TOTALS.fullmatch(folded(name))]
        if kind == "group":
            # A nation that stood outside the total may have been renamed, and need be no exact sum.
            has_lost_one = len(model.dimensions[kind].left_out) < len(
                before.dimensions[kind].left_out
            )
            is_rough = has_lost_one and len(model.dimensions[kind].summed) > FEW_GROUPS
            large = _as_large_as_the_rest(model, ROUGHLY if is_rough else ROUNDING)
            found += filter(set(counted).__contains__, large)
        if names := listing(dict.fromkeys(found)):
            or_else = (
                f", or add the row 'in total: {found[0]}' with 'no' to the sheet 'About'"
                if kind == "group"
                else ""
            )
            yield (
                f"{names} is now a {kind}, but looks like the total of the others, "
                f"which would count twice. Delete its rows{or_else}."
            )


def totals_now_counted(before: Model, model: Model) -> Iterator[str]:
    """Groups that stood outside the total, and have been put into it."""
    groups = model.dimensions["group"]
    joined = set(before.dimensions["group"].left_out).difference(groups.left_out)
    if joined := joined.intersection(groups.names):
        large = set(_as_large_as_the_rest(model, ROUGHLY))
        found = (name for name in sorted(joined) if name in large or TOTALS.fullmatch(folded(name)))
        if names := listing(found):
            yield (
                f"{names} now counts towards the total, but looks like the total of the others, "
                "which would count twice. Write 'no' in its row 'in total' on the sheet 'About'."
            )


def old_place(before: Model, after: Model, moved: Collection[Cell]) -> Iterator[str]:
    """What still speaks of the old country, groups or currency."""
    old, new = before.scenario, after.scenario
    gone = [name for name in old.groups if name not in new.groups]
    has_moved = _has_other_groups(before, after)
    has_new_money = None not in (old.currency, new.currency) and old.currency != new.currency
    countries = (
        _countries(f"{old.title} {old.question}")
        if has_moved or has_new_money or old.title != new.title
        else []
    )
    if old.title != new.title:
        countries = [each for each in countries if each not in new.title]
    if not (has_moved or has_new_money or (countries and _countries(new.title))):
        return
    if old.title == new.title:
        money = [f"the price year ({new.price_year})"] * (
            has_new_money and bool(new.price_year) and old.price_year == new.price_year
        )
        money += [f"the currency ({new.currency})"] * (not has_new_money and bool(new.currency))
        labels = [
            each.label
            for name, each in new.strategies.items()
            if each.label and each == old.strategies[name]
        ]
        kept = [
            f"the title ('{new.title}')",
            *money,
            *[f"the labels of the strategies ({listing(labels)})"] * bool(labels),
        ]
        yield (
            "These are as they were, and may speak of the old place: "
            f"{'; '.join(kept)}. Edit them on the sheet 'About'."
        )
    words = [
        *countries,
        *(name for name in gone if has_moved and len(name) > 3 and name[0].isupper()),
    ]
    named = re.compile(rf"\b(?:{'|'.join(map(re.escape, words))})" if words else "(?!)")
    found = (
        f"{what} ('{match[0] if match else old.currency}')"
        for what, text in _texts(after, moved)
        if (match := named.search(text)) or (has_new_money and names_currency(text, old.currency))
    )
    if places := some_of(found):
        yield f"These still speak of the old place: {places}."


def old_years(before: Model, after: Model, moved: Collection[Cell]) -> Iterator[str]:
    """In an adaptation, that is. Elsewhere a new figure may be a better one for the same year."""
    old, new = (
        (each.scenario.title, each.scenario.currency, each.scenario.price_year)
        for each in (before, after)
    )
    if old == new and not _has_other_groups(before, after):
        return
    dated, year = [], before.scenario.price_year
    former_year = None if year == after.scenario.price_year else year
    for name, parameter in after.inputs.parameters.items():
        for field in ("label", "unit"):
            text = getattr(parameter.record, field) or ""
            was = getattr(before.inputs.parameters[name].record, field)
            years = set(YEAR.findall(text)).intersection(YEAR.findall(f"{was} {former_year}"))
            if years and any(cell in moved for cell in parameter.cells):
                dated.append(f"the {field} of '{name}' ('{text}')")
    if said := some_of(dated):
        yield f"These inputs have new values, but still name the old year: {said}."


def _has_other_groups(before: Model, after: Model) -> bool:
    old, new = before.scenario.groups.keys(), after.scenario.groups.keys()
    return 2 * len(old - new) > len(old) and bool(new - old)


def _texts(model: Model, moved: Collection[Cell]) -> Iterator[tuple[str, str]]:
    scenario = model.scenario
    for name, parameter in model.inputs.parameters.items():
        yield f"the label of '{name}'", parameter.record.label or ""
        sources = {parameter.source_of(cell) for cell in parameter.cells if cell not in moved}
        yield (
            f"the source of '{name}', whose figures are the old ones",
            " ".join(filter(None, sources)),
        )
    for key in ("title", "question", "description"):
        yield f"the {key}", getattr(scenario, key) or ""
    for name, text in scenario.notes.items():
        if (caveat := scenario.presentation.study_notes.get(name)) is None:
            yield f"the note '{name}'", text
        else:
            yield f"the caveat '{name}'", caveat
    records: dict[str, Any] = {
        **scenario.strategies,
        **scenario.groups,
        **scenario.outcomes,
        **scenario.comparisons,
    }
    yield from ((f"the label of '{name}'", each.label or "") for name, each in records.items())


def _countries(text: str) -> list[str]:
    from babel import Locale

    names = (name for code, name in Locale("en").territories.items() if code.isalpha())
    return [name for name in names if re.search(rf"\b{re.escape(name)}", text)]


def _as_large_as_the_rest(model: Model, tolerance: float) -> Iterator[str]:
    groups = model.dimensions["group"]
    if len(groups.summed) > 2 and base_demand(model).work <= model.limits.max_preview_work:
        with suppress(AvertedError), np.errstate(all="ignore"):
            people = base_case(model).population[0, groups.summed, 0]
            for at in np.flatnonzero(np.isclose(2 * people, people.sum(), rtol=tolerance)):
                yield groups.names[groups.summed[at]]
