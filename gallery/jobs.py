"""For any model, a job of each analysis that applies to it, with options found from the model itself."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from core.analyses import ANALYSES
from core.evaluation.populations import is_one_population
from core.problems import AvertedError
from core.runs import prepare
from reports.analyses.shared.terms import Terms
from reports.subject import Subject

DRAWS = 2000


def subject_of(document: Any, options: dict[str, Any]) -> Subject:
    run = prepare(document, analysis=options)
    result = run.execute()
    return Subject(run.model, result.to_dict(), {}, result.draws)


def subjects_of(document: Any, draws: int = DRAWS) -> Iterator[Subject]:
    options = _options(document, draws)
    for name in ANALYSES:
        with suppress(AvertedError):  # it does not apply
            yield subject_of(document, {"type": name, **options.get(name, {})})


def _options(document: Any, draws: int) -> dict[str, dict[str, Any]]:
    base = subject_of(document, {"type": "deterministic"})
    options: dict[str, dict[str, Any]] = {
        "psa": {"iterations": draws},
        "equity": {"iterations": draws},
        "one_way": {"steps": 9},
    }
    if base.comparison is None:
        return options
    terms, cost = Terms(base), base.comparison.record.cost
    spending = [row["total"] or 0 for row in base.rows("differences", outcome=cost)]
    options["scale_up"] = {"budget": float(f"{max(map(abs, spending), default=0) / 13:.0e}")}
    options["budget"] = {} if is_one_population(base.model) else {"uptake": [0.2, 0.4, 0.6, 0.8, 1]}
    bars = subject_of(document, {"type": "one_way"}).rows("tornado", strategy=terms.strategy)
    cells = [
        cell
        for row in bars
        if (cell := base.model.inputs.cell_at(row["parameter"]))
        and cell not in base.model.horizon_cells
    ]
    widest = [cell.address for cell in cells]
    drawn = [cell.address for cell in cells if cell in base.model.inputs.uncertain]
    options["evppi"] = {"iterations": draws, "sets": {name: [name] for name in drawn[:8]}}
    if "evsi" in base.model.scenario.analyses:
        options["evsi"] = {"iterations": draws}
    elif plain := [cell for cell in cells if cell.address in drawn and "[" not in cell.address]:
        observed = {"type": "normal", "mean": plain[0].address, "sd": abs(plain[0].value)}
        options["evsi"] = {"iterations": draws, "sizes": [10, 100], "data": [observed]}
    if len(widest) > 1:
        options["threshold"] = {
            "parameter": widest[0],
            **({} if base.comparison.threshold else {"target": "cost"}),
        }
        options["two_way"] = {"x": {"parameter": widest[0]}, "y": {"parameter": widest[1]}}
        target = {
            "outcome": cost,
            "strategy": terms.strategy,
            "value": float(f"{1.03 * (base.base_value(cost, terms.strategy or '') or 0):.3g}"),
        }
        by_cost = subject_of(
            document, {"type": "one_way", "rank_by": "outcome", "outcome": cost}
        ).rows("tornado", strategy=terms.strategy)
        fitted = [row["parameter"] for row in by_cost if row["parameter"] in widest][:1]
        options["calibration"] = {"parameters": fitted, "targets": [target], "starts": 2}
    return options
