"""The answer in plain sentences."""

from core.model.model import Comparison
from core.results import Row
from core.scenario.dimensions import OVERALL
from reports.subject import Subject
from reports.wording import number


def headline(subject: Subject) -> list[str]:
    if subject.comparison is None:
        name = next(iter(subject.model.outcomes))
        return [
            f"{subject.label.of('outcome', name)} under {subject.label.of('strategy', row['strategy'])}: "
            f"{_figure(subject, row, 'value', '')}."
            for row in subject.rows("outcomes", outcome=name, by={})
        ] or ["See the tables."]
    rows = [row for row in subject.rows("comparisons") if row["verdict"] != "comparator"]
    return [_sentence(subject, subject.comparison, row) for row in rows] or [
        "There is just one strategy."
    ]


def _sentence(subject: Subject, comparison: Comparison, row: Row) -> str:
    label, record = subject.label, comparison.record
    where = "" if subject.group == OVERALL else f" for {label.of('group', subject.group)}"
    cost = _figure(subject, row, "incremental_cost", f" {subject.money}", size=True)
    spending = f"costs {cost} more" if (row["incremental_cost"] or 0) >= 0 else f"saves {cost}"
    against = f"Against {label.of('strategy', record.comparator)}{where}"
    text = f"{against}, {label.of('strategy', row['strategy'])} {spending}"
    if record.effect is None:
        text += f", {subject.basis}."
    else:
        text += _for_its_effect(subject, comparison, record.effect, row)
    for column, doubt in (
        ("incremental_cost", "costs or saves"),
        ("incremental_effect", "helps or harms"),
    ):
        if (row.get(f"{column}_low") or 0) < 0 < (row.get(f"{column}_high") or 0):
            text += f" It is uncertain whether it {doubt}."
    return text if row.get("probability") is None else f"{text} {_chance(subject, row)}"


def _for_its_effect(subject: Subject, comparison: Comparison, effect: str, row: Row) -> str:
    more = "more" if ((row["incremental_effect"] or 0) >= 0) == (comparison.sign > 0) else "fewer"
    gain = _figure(subject, row, "incremental_effect", "", size=True)
    text = f" and gives {gain} {more} {subject.label.unit(effect)}, {subject.basis}."
    if row["icer"] is not None:
        each = "for each one" if row["incremental_cost"] > 0 else "saved for each one given up"
        text += f" That is {number(row['icer'])} {subject.money} {each}."
    if comparison.threshold is not None and row["net_benefit"]:
        worth = "better" if row["net_benefit"] > 0 else "worse"
        text += f" At {number(comparison.threshold)} {subject.money} each, it is {worth} value than the comparator."
    return text


def _chance(subject: Subject, row: Row) -> str:
    if (twin := row.get("same_as")) is None:
        return f"It is the best strategy in {row['probability']:.1%} of draws."
    (first,) = subject.rows("comparisons", strategy=twin)
    name = subject.label.of("strategy", twin)
    return f"It is the same as {name}, which is the best strategy in {first['probability']:.1%} of draws."


def _figure(subject: Subject, row: Row, column: str, unit: str, *, size: bool = False) -> str:
    """With its interval, if it has one. With `size` the sentence carries the sign."""
    value, prefix = row[column] or 0, "" if column == "value" else f"{column}_"
    sign = -1 if size and value < 0 else 1
    text = number(sign * value) + unit
    if row.get(f"{prefix}low") is None:
        return text
    low, high = sorted(sign * row[prefix + end] for end in ("low", "high"))
    return f"{text} ({subject.analysis['level']:.0%} interval {number(low)} to {number(high)})"
