"""Fit parameters to targets, by bounded least squares from several starts."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Field
from typing_extensions import TypedDict

from core.analyses.shared.analysis import Analysis, Demand, Findings, Options
from core.analyses.shared.base_case import (
    BASE_TABLES,
    ComparisonRow,
    GroupName,
    OutcomeFigures,
    OutcomeName,
    StrategyName,
    base_tables,
)
from core.analyses.shared.decision import find_group
from core.analyses.shared.levers import (
    Lever,
    Span,
    find_lever,
    lever_warnings,
    with_ends,
)
from core.analyses.shared.moves import PASSED_OVER, Moves
from core.analyses.shared.option_checks import (
    need_one_figure,
    need_totals,
    problem_with,
    unknown_names,
)
from core.arrays import Floats
from core.economics.fitting import MOST_STEPS, Fit, fit_in_unit_cube
from core.evaluation.outcomes import Outcomes, base_case
from core.model.model import Model
from core.problems import ModelError, ProblemReport, listing, refuse
from core.progress import Progress
from core.results import doc
from core.scenario.base import Strict, Whole

DEFAULT_ERROR = 0.005
POOR_FIT, FARTHEST = 2, 1e30
"""In standard errors."""


class Target(Strict):
    """A figure that the model should give."""

    outcome: str = Field(description="An outcome with no dimension of its own.")
    strategy: str | None = Field(
        default=None, description="Null: the comparator, or else the first."
    )
    group: str | None = Field(default=None, description="Null: `overall`, or else the first.")
    value: float = Field(description="What was observed.")
    se: float | None = Field(
        default=None, gt=0, description="Null: 0.5% of the value, or of 1 if that is 0."
    )
    basis: Literal["person", "total"] = Field(default="person", description="What `value` is.")


class CalibrationOptions(Options):
    """Calibration to one or more targets."""

    type: Literal["calibration"] = Field(default="calibration", description="The analysis.")
    parameters: list[
        Annotated[
            Span,
            BeforeValidator(
                lambda each: {"parameter": each} if isinstance(each, str) else each, str | Span
            ),
        ]
    ] = Field(
        min_length=1,
        max_length=100,
        description="Addresses, each fitted within its range; or spans.",
    )
    targets: list[Target] = Field(min_length=1, max_length=10_000, description="What to fit to.")
    starts: Whole = Field(
        default=8, ge=1, le=200, description="The base case, and others spread out."
    )
    seed: Whole = Field(default=0, ge=0, lt=2**64, description="Places the other starts.")


class FittedRow(TypedDict):
    """A fitted cell, or a share that made room for one."""

    parameter: Annotated[str, doc("Its address.")]
    before: Annotated[float, doc("Its value in the scenario.")]
    value: Annotated[float, doc("Its fitted value.")]


class TargetRow(TypedDict):
    """How near the model comes to a target."""

    outcome: OutcomeName
    strategy: StrategyName
    group: GroupName
    value: Annotated[float, doc("The target.")]
    se: Annotated[float, doc("Its standard error, which sets its weight.")]
    basis: Annotated[Literal["person", "total"], doc("Whether it is per person or a total.")]
    before: Annotated[float, doc("The model's figure in the base case.")]
    after: Annotated[float, doc("The model's figure with the fitted values.")]


class FittedOutcomeRow(OutcomeFigures):
    """An outcome with the fitted values."""


class FittedComparisonRow(ComparisonRow):
    """A comparison with the fitted values."""


def resolve(model: Model, options: CalibrationOptions) -> CalibrationOptions:
    report, spans, targets = ProblemReport(), [], []
    for index, span in enumerate(options.parameters):
        with report.gathering():
            spans.append(with_ends(model, span, f"parameters/{index}", smooth=True))
    usual = model.strategies[model.comparator]
    for index, target in enumerate(options.targets):
        at = f"targets/{index}"
        report.add(unknown_names("strategy", [target.strategy], model.strategies, f"{at}/strategy"))
        with report.gathering():
            need_one_figure(model, target.outcome, f"{at}/outcome")
            need_totals(model, *[target.outcome] * (target.basis == "total"))
            groups = model.outcomes[target.outcome].groups
            refuse(unknown_names("group", [target.group], groups, f"{at}/group"))
            filled = {
                "strategy": usual if target.strategy is None else target.strategy,
                "group": find_group(groups, target.group),
                "se": target.se or DEFAULT_ERROR * abs(target.value) or DEFAULT_ERROR,
            }
            targets.append(target.model_copy(update=filled))
    refuse(report.problems)
    return options.model_copy(update={"parameters": spans, "targets": targets})


def demand(model: Model, options: CalibrationOptions) -> Demand:
    moves = Moves(model, _levers(model, options))
    moves.need_independent("parameters")
    return moves.demand(2 * len(options.parameters) + 1, batches=options.starts * MOST_STEPS // 4)


def run(model: Model, options: CalibrationOptions, progress: Progress) -> Findings:
    base, levers, targets = base_case(model), _levers(model, options), options.targets
    moves = Moves(model, levers)
    low, high = np.array([(span.low, span.high) for span in options.parameters], dtype=float).T
    wanted, errors = np.array([(each.value, each.se) for each in targets], dtype=float).T[..., None]

    passed_over: list[Floats] = []

    def settings(points: Floats) -> Floats:
        return np.asarray(low[:, None] + (high - low)[:, None] * points)

    def residuals(points: Floats) -> Floats:
        outcomes = moves.evaluate(settings(points))
        gaps = (_figures(outcomes, targets) - wanted) / errors
        if outcomes.invalid.any():
            passed_over[:] = [points[:, outcomes.invalid][:, :1]]
        return np.where(outcomes.invalid | ~(abs(gaps) < FARTHEST).all(axis=0), np.nan, gaps)

    if not (abs(_figures(base, targets) - wanted) < FARTHEST * errors).all():
        detail = f"A target is over {FARTHEST:g} standard errors away. Check its 'value' and 'se'."
        raise ModelError([problem_with("targets", detail)])

    now = np.array([0.5 if lever.is_grid else lever.cells[0].value for lever in levers])
    start = ((now - low) / (high - low)).clip(0, 1)
    fit = fit_in_unit_cube(residuals, start, options.starts, options.seed, progress)
    if fit is None:
        why = moves.why(settings(start[:, None]), 0)
        raise ModelError(
            [problem_with("parameters", f"Every start is invalid. Narrow the bounds: {why}")]
        )
    best = settings(fit.point[:, None])
    values = moves.values(best)[:, 0].tolist()
    at_the_fit = moves.evaluate(best)
    before, after = (_figures(each, targets)[:, 0].tolist() for each in (base, at_the_fit))
    fitted = [
        {"parameter": cell.address, "before": cell.value, "value": value}
        for cell, value in zip(moves.cells, values, strict=True)
    ]
    met = [
        each.model_dump() | {"before": old, "after": new}
        for each, old, new in zip(targets, before, after, strict=True)
    ]
    warnings = [
        *_warnings(base, fit, levers, targets),
        *lever_warnings(model, None, levers, positions=False),
    ]
    if passed_over and abs(fit.residuals).max() > POOR_FIT:
        why = moves.why(settings(passed_over[0]), 0)
        warnings.append(f"Some values within the bounds {PASSED_OVER}: {why}")
    return Findings(
        base_tables(base)
        | {"fitted": fitted, "targets": met}
        | {f"fitted_{name}": rows for name, rows in base_tables(at_the_fit).items()},
        warnings,
        fit={cell.address: value for cell, value in zip(moves.cells, values, strict=True)},
    )


def _levers(model: Model, options: CalibrationOptions) -> list[Lever]:
    return [find_lever(model, span.parameter, "parameters") for span in options.parameters]


def _figures(outcomes: Outcomes, targets: list[Target]) -> Floats:
    """(target, point)."""
    model, rows = outcomes.model, []
    for each in targets:
        place = model.strategies.index(each.strategy or ""), model.groups.index(each.group or "")
        people = outcomes.population[place] if each.basis == "total" else 1
        rows.append(outcomes.values[each.outcome][place] * people)
    return np.array(rows)


def _mend(base: Outcomes, target: Target) -> str:
    """A figure on the wrong basis is out by the size of the population."""
    other = "total" if target.basis == "person" else "person"
    own, otherwise = _figures(base, [target, target.model_copy(update={"basis": other})])[:, 0]
    if (
        own
        and otherwise
        and 0.2 < target.value / otherwise < 5
        and not 0.02 < target.value / own < 50
    ):
        return (
            f"The model has {own:,.6g} on the basis '{target.basis}', and {otherwise:,.6g} on the basis '{other}': "
            f"set the target's 'basis' to '{other}'."
        )
    return "Widen the bounds, or fit other parameters."


def _warnings(
    base: Outcomes, fit: Fit, levers: list[Lever], targets: list[Target]
) -> Iterator[str]:
    worst = int(abs(fit.residuals).argmax())
    if (gap := abs(fit.residuals[worst])) > POOR_FIT:
        yield (
            f"The fit is poor: '{targets[worst].outcome}' misses its target {targets[worst].value:g} "
            f"by {gap:.3g} standard errors. {_mend(base, targets[worst])}"
        )
    if names := listing(levers[at].name for at in np.flatnonzero(fit.at_bound)):
        yield f"The fit of {names} is at a bound, so a better one may lie beyond it."
    if names := listing(levers[at].name for at in np.flatnonzero(fit.undetermined)):
        yield (
            f"The targets do not identify {names}: other values fit as well, and cannot be told "
            "apart. Add targets, or fit fewer parameters."
        )


CALIBRATION = Analysis(
    name="calibration",
    summary="Fit parameters to observed figures, and get the patch that applies the fit.",
    options=CalibrationOptions,
    tables={
        **BASE_TABLES,
        "fitted": FittedRow,
        "targets": TargetRow,
        "fitted_outcomes": FittedOutcomeRow,
        "fitted_comparisons": FittedComparisonRow,
    },
    example={
        "study": "zap",
        "analysis": {
            "type": "calibration",
            "parameters": ["risk"],
            "targets": [
                {"outcome": "pregnancies", "strategy": "pre_isp", "basis": "total", "value": 460017}
            ],
        },
    },
    resolve=resolve,
    demand=demand,
    run=run,
)
