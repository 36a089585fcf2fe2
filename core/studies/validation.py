"""Set each figure that a paper prints beside what the engine computes now.

A study's `published.csv` lists the figures. Its `figures.json` has the rules that say, in the
formula language, what each one is.
"""

import csv
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal

import numpy as np
from typing_extensions import TypedDict

from core.analyses.shared.simulation import SimulationOptions, Simulator
from core.evaluation.outcomes import base_case
from core.progress import no_progress
from core.results import Row, doc
from core.runs import prepare
from core.scenario.base import Strict
from core.studies import Study

Status = Literal["reproduced", "fitted", "not_reproduced"]
DIFFERENCE = re.compile(r"\s*-\s*| vs ")


class Figure(TypedDict):
    """A published figure, and the same figure as the engine computes it now."""

    table: Annotated[str, doc("Where the paper prints it.")]
    quantity: Annotated[str, doc("What it is.")]
    group: Annotated[str, doc("Its group; empty for a statistic over the groups.")]
    strategy: Annotated[str, doc("Its strategy, or two whose difference it is.")]
    published: Annotated[float, doc("As printed.")]
    computed: Annotated[float | None, doc("Null where the paper does not give the inputs.")]
    tolerance: Annotated[float | None, doc("The gap allowed; null if it is known not to be met.")]
    status: Annotated[Status, doc("`fitted` is met, but by inputs that were chosen to meet it.")]
    note: Annotated[str, doc("What it rests on, or why it is not met.")]


class Rule(Strict):
    """In its texts, {1}, {2} and so on are the pattern's groups, and {group} the figure's group."""

    quantity: str
    """A pattern. The first rule whose pattern matches is used."""
    formula: str | None
    """None: the figure cannot be computed."""
    total: bool = False
    variants: list[str] = []
    parameters: dict[str, str] = {}
    over_draws: str | None = None
    """`mean`, `both_signs` or a percentile: a statistic of the formula over a PSA's draws."""
    analysis: dict[str, Any] | None = None
    """With this, the formula is taken over rows of `table`, whose columns it has as {names}."""
    over_rows: Literal["sum", "min"] = "sum"
    table: str = ""
    first: int | None = None
    where: dict[str, list[Any]] = {}


@dataclass(frozen=True)
class _Setting:
    """The model that a figure is computed on, as JSON so that it can be a key."""

    variants: tuple[str, ...]
    patch: str
    drawn: bool


def published(study: Study) -> list[dict[str, str]]:
    """Empty for an example."""
    path = study.folder / "published.csv"
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def standing(study: Study) -> dict[Status, int]:
    """How many figures have each status, as last recorded. The tests hold the engine to it."""
    counts = Counter(row["status"] for row in published(study))
    return {status: counts[status] for status in ("reproduced", "fitted", "not_reproduced")}


@cache
def validate_study(study: Study) -> list[Figure]:
    rows = published(study)
    computed = _compute(study, rows) if rows else {}
    return [_judged(row, computed.get(index)) for index, row in enumerate(rows)]


def _judged(row: dict[str, str], computed: float | None) -> Figure:
    printed, tolerance = (
        float(row["published"]),
        float(row["tolerance"]) if row["tolerance"] else None,
    )
    status: Status = "not_reproduced"
    note = row["note"]
    if tolerance is not None and computed is not None and abs(computed - printed) <= tolerance:
        status = "reproduced" if row["status"] == "reproduced" else "fitted"
    elif tolerance is not None:
        note = f"Outside its tolerance. {note}".strip()
    return {
        "table": row["table"],
        "quantity": row["quantity"],
        "group": row["group"],
        "strategy": row["strategy"],
        "published": printed,
        "computed": computed,
        "tolerance": tolerance,
        "status": status,
        "note": note,
    }


def _compute(study: Study, rows: list[dict[str, str]]) -> dict[int, float]:
    written = json.loads((study.folder / "figures.json").read_text(encoding="utf-8"))
    rules = [Rule(**rule) for rule in written]
    population = study.document.get("population", 1)
    wanted: dict[_Setting, dict[int, tuple[str, str | None]]] = defaultdict(dict)
    for index, row in enumerate(rows):
        rule, match = next(
            (r, m) for r in rules if (m := re.fullmatch(r.quantity, row["quantity"]))
        )
        if rule.formula is None:
            continue
        blanks = (match[0], *match.groups())
        variants = tuple(name.format(*blanks) for name in rule.variants)
        cells = {
            name: {"value": float(text.format(*blanks))} for name, text in rule.parameters.items()
        }
        strategy, *others = DIFFERENCE.split(row["strategy"])
        if rule.analysis is None:
            formula = _in_group(
                rule.formula.format(*blanks), rule.total and population, row["group"]
            )
            formula = " - ".join(_at(formula, "strategy", name) for name in (strategy, *others))
        else:
            terms = (
                rule.formula.format(*blanks, **each)
                for each in _table_rows(study, rule, variants, blanks, row)
            )
            bracketed = [f"({term})" for term in terms] or ["0"]
            smallest = f"min({', '.join(bracketed * 2)})"
            formula = _at(
                smallest if rule.over_rows == "min" else " + ".join(bracketed),
                "group",
                row["group"],
            )
        setting = _Setting(variants, json.dumps({"parameters": cells}), rule.over_draws is not None)
        wanted[setting][index] = (formula, rule.over_draws and rule.over_draws.format(*blanks))
    return dict(
        pair for setting, figures in wanted.items() for pair in _evaluate(study, setting, figures)
    )


def _evaluate(
    study: Study, setting: _Setting, figures: dict[int, tuple[str, str | None]]
) -> Iterator[tuple[int, float]]:
    run = prepare(study.document, variants=setting.variants, patch=json.loads(setting.patch))
    formulas = {f"/{index}": formula for index, (formula, _) in figures.items()}
    nodes = run.model.compile_formulas(formulas, may_vary_by=())
    if setting.drawn:
        options = SimulationOptions(invalid_draws="drop")
        values = Simulator(run.model, options, nodes).run(no_progress).outcomes.extras
    else:
        values = base_case(run.model, nodes).extras
    for (index, (_, statistic)), value in zip(figures.items(), values, strict=True):
        draws = value[0, 0]
        if statistic == "both_signs":
            yield index, float(draws.min() < 0 < draws.max())
        elif statistic in (None, "mean"):
            yield index, float(draws.mean())
        else:
            yield index, float(np.percentile(draws, float(statistic or 0)))


def _table_rows(
    study: Study,
    rule: Rule,
    variants: tuple[str, ...],
    blanks: tuple[str, ...],
    figure: dict[str, str],
) -> list[Row]:
    def filled(value: Any) -> Any:
        return value.format(*blanks, group=figure["group"]) if isinstance(value, str) else value

    analysis = {key: filled(value) for key, value in (rule.analysis or {}).items()}
    rows = (
        prepare(study.document, variants=variants, analysis=analysis).execute().tables[rule.table]
    )
    where = {column: list(map(filled, values)) for column, values in rule.where.items()}
    return [row for row in rows[: rule.first] if all(row[key] in where[key] for key in where)]


def _in_group(formula: str, population: Any, group: str) -> str:
    """Per person, or with a `population` the total."""
    if not population:
        return _at(formula, "group", group)
    total = f"({formula}) * ({population})"
    return f"sum({total}, group)" if group == "overall" else _at(total, "group", group)


def _at(formula: str, dimension: str, element: str) -> str:
    quoted = element.replace("'", "''")
    return f"({formula})[{dimension}.'{quoted}']" if element else f"({formula})"
