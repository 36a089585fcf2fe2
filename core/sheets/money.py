"""A change of currency by workbook, and the units that name the currency."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from core.editing.currencies import is_spelling_of, other_money
from core.problems import Problem
from core.scenario.cells import Parameter
from core.scenario.units import in_currency, names_currency
from core.sheets.entries import Entry
from core.sheets.sheet import text_in
from core.sheets.tables import NOTHING


def currency_of_sheet(
    stated: str | None,
    old: str | None,
    rows: Sequence[tuple[Entry, Parameter]],
    parameters: Mapping[str, Parameter],
) -> str | None:
    """That of the sheet About; or, if that is untouched, one that the unit of every amount now names."""
    if stated not in (None, old) or old is None:
        return stated or old
    found = {
        (each.name, money) for entry, each in rows if (money := _other_money(entry, each, old))
    }
    amounts = {name for name, each in parameters.items() if names_currency(each.record.unit, old)}
    is_everywhere = (
        len({money for _, money in found}) == 1 and {name for name, _ in found} >= amounts
    )
    return found.pop()[1] if is_everywhere else old


def other_currencies(
    rows: Sequence[tuple[Entry, Parameter]], old: str | None, new: str | None
) -> Iterator[Problem]:
    for entry, parameter in rows if old and new else ():
        if (money := _other_money(entry, parameter, old or "")) and not is_spelling_of(
            money, new or ""
        ):
            yield entry.problem(
                entry.fields["unit"][1],
                f"the unit is in {money}, but the scenario is in {new}. Convert the amount, or change the "
                "currency on the sheet 'About' and give every amount in that.",
            )


def currencies_in_columns(
    rows: Sequence[tuple[Entry, Parameter]], old: str | None, new: str | None
) -> Iterator[Problem]:
    """An input that has no unit may be an amount too."""
    for entry, parameter in rows:
        if new and entry.currency and (money := text_in(entry.currency[0])) not in NOTHING:
            unit = parameter.record.unit
            if (not unit or names_currency(unit, old)) and not is_spelling_of(money, new):
                yield entry.problem(
                    entry.currency[1],
                    f"the amount is in {money}, but the scenario is in {new}. Convert it, or change "
                    "the currency on the sheet 'About' and give every amount in that.",
                )


def with_currency(document: Any, old: str, new: str) -> Any:
    """Units and labels name the new one. A label with an amount in it is left for its author."""

    def renamed(part: Any, key: Any = None) -> Any:
        if isinstance(part, dict):
            return {name: renamed(each, name) for name, each in part.items()}
        if isinstance(part, list):
            return list(map(renamed, part))
        is_ours = isinstance(part, str) and (
            key == "unit" or (key == "label" and not re.search(r"\d", part))
        )
        return in_currency(part, old, new) if is_ours else part

    sections = (
        key for key in ("parameters", "formulas", "outcomes", "comparisons") if key in document
    )
    return document | {key: renamed(document[key]) for key in sections} | {"currency": new}


def _other_money(entry: Entry, parameter: Parameter, old: str) -> str | None:
    """The currency that a row's unit has in the place of the scenario's."""
    unit, was = text_in(entry.fields.get("unit", [None])[0]), parameter.record.unit
    is_new = unit and unit != was and names_currency(was, old)
    return other_money(unit, was, old) if is_new else None
