"""Compute a paper's figures, by the rules in its study's `figures.json`."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from core.analyses.shared.simulation import SimulationOptions, Simulator
from core.evaluation.outcomes import base_case
from core.progress import no_progress
from core.results import Row
from core.runs import prepare
from core.scenario.base import Strict
from core.studies import Study

DIFFERENCE = re.compile(r"\s*-\s*| vs ")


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


@dataclass(frozen=True)
class _Case:
    """A published figure, with the first rule that matches it."""

    figure: dict[str, str]
    rule: Rule
    blanks: tuple[str, ...]

    def filled(self, text: str, **names: Any) -> str:
        return text.format(*self.blanks, **names)

    @property
    def setting(self) -> _Setting:
        rule = self.rule
        cells = {
            name: {"value": float(self.filled(text))} for name, text in rule.parameters.items()
        }
        variants = tuple(map(self.filled, rule.variants))
        return _Setting(variants, json.dumps({"parameters": cells}), rule.over_draws is not None)


def compute_figures(study: Study, figures: list[dict[str, str]]) -> dict[int, float]:
    """By position, for those that can be computed. Figures with one setting share one run."""
    written = json.loads((study.folder / "figures.json").read_text(encoding="utf-8"))
    rules, population = [Rule(**rule) for rule in written], study.document.get("population", 1)
    wanted: dict[_Setting, dict[int, tuple[str, str | None]]] = defaultdict(dict)
    for index, figure in enumerate(figures):
        case = _case_of(figure, rules)
        if case.rule.formula is None:
            continue
        if case.rule.analysis is None:
            formula = _on_the_model(case, case.rule.formula, population)
        else:
            formula = _over_rows(case, case.rule.formula, _table_rows(study, case))
        statistic = case.rule.over_draws and case.filled(case.rule.over_draws)
        wanted[case.setting][index] = (formula, statistic)
    return dict(pair for each in wanted.items() for pair in _evaluate(study, *each))


def _case_of(figure: dict[str, str], rules: list[Rule]) -> _Case:
    for rule in rules:
        if match := re.fullmatch(rule.quantity, figure["quantity"]):
            return _Case(figure, rule, (match[0], *match.groups()))
    raise LookupError(f"No rule matches the figure '{figure['quantity']}'.")


def _on_the_model(case: _Case, formula: str, population: Any) -> str:
    """For the figure's group, and for its strategy or the difference between its two."""
    value = _in_group(case.filled(formula), case.rule.total and population, case.figure["group"])
    strategies = DIFFERENCE.split(case.figure["strategy"])
    return " - ".join(_at(value, "strategy", name) for name in strategies)


def _over_rows(case: _Case, formula: str, rows: list[Row]) -> str:
    terms = [f"({case.filled(formula, **row)})" for row in rows] or ["0"]
    smallest = f"min({', '.join(terms * 2)})"  # `min` takes two or more
    whole = smallest if case.rule.over_rows == "min" else " + ".join(terms)
    return _at(whole, "group", case.figure["group"])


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


def _table_rows(study: Study, case: _Case) -> list[Row]:
    def filled(value: Any) -> Any:
        return case.filled(value, group=case.figure["group"]) if isinstance(value, str) else value

    rule, variants = case.rule, case.setting.variants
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
