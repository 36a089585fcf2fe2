"""Each group's best strategy beside the national choice, to show where the average misleads."""

from collections import defaultdict
from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import TypedDict

from core.analyses.shared.analysis import Analysis, Findings
from core.analyses.shared.base_case import BASE_TABLES, GroupName, base_demand, base_tables
from core.analyses.shared.decision import (
    DecisionOptions,
    find_decision,
    need_groups,
    need_threshold,
    with_decision,
)
from core.economics.frontier import Verdict, order
from core.evaluation.outcomes import base_case
from core.model.model import Model
from core.problems import listing
from core.progress import Progress
from core.results import Row, doc


class LeagueOptions(DecisionOptions):
    """A league table of groups. `group` is the one that stands for the nation."""

    type: Literal["league"] = Field(default="league", description="The analysis.")


class LeagueRow(TypedDict):
    """One group, highest net benefit first. Figures are against the comparator."""

    group: GroupName
    strategy: Annotated[str, doc("The one with the highest net benefit here.")]
    verdict: Annotated[Verdict, doc("How it stands to the comparator.")]
    icer: Annotated[float | None, doc("Its ICER here.")]
    net_benefit: Annotated[float, doc("Its net benefit here.")]
    national_strategy: Annotated[str, doc("The best for the nation.")]
    national_icer: Annotated[float | None, doc("Its ICER nationally.")]
    national_net_benefit: Annotated[float, doc("Its net benefit nationally.")]
    loss: Annotated[float, doc("The net benefit that this group loses under the national choice.")]


def resolve(model: Model, options: LeagueOptions) -> LeagueOptions:
    need_groups(model, 1)
    need_threshold(find_decision(model, options).comparison)
    return with_decision(model, options)


def run(model: Model, options: LeagueOptions, progress: Progress) -> Findings:
    tables = base_tables(base_case(model))
    by_group: dict[str, dict[str, Row]] = defaultdict(dict)
    for row in tables["comparisons"]:
        if row["comparison"] == options.comparison:
            by_group[row["group"]][row["strategy"]] = row

    def best(rows: dict[str, Row]) -> Row:
        """Of those that tie: the comparator, else the cheapest."""
        most = max(row["net_benefit"] for row in rows.values())
        tied = (row for row in rows.values() if order(row["net_benefit"], most) == 0)
        return min(
            tied, key=lambda row: (row["verdict"] != "comparator", row["cost"], row["strategy"])
        )

    national = best(by_group.pop(options.group or ""))
    league = [
        {name: own[name] for name in ("group", "strategy", "verdict", "icer", "net_benefit")}
        | {f"national_{name}": national[name] for name in ("strategy", "icer", "net_benefit")}
        | {"loss": _lead(own, rows[national["strategy"]])}
        for rows in by_group.values()
        for own in [best(rows)]
    ]
    league.sort(key=lambda row: (-row["net_benefit"], row["group"]))
    misled = listing(row["group"] for row in league if row["loss"])
    warnings = [f"The national choice, '{national['strategy']}', is not the best in {misled}."]
    return Findings(tables | {"league": league}, warnings if misled else [])


def _lead(best: Row, other: Row) -> float:
    ahead = order(best["net_benefit"], other["net_benefit"]) > 0
    return float(best["net_benefit"] - other["net_benefit"]) if ahead else 0.0


LEAGUE = Analysis(
    name="league",
    summary="Each group's best strategy, beside the national choice.",
    options=LeagueOptions,
    tables={**BASE_TABLES, "league": LeagueRow},
    example={
        "study": "ethiopia-pneumonia",
        "variants": ["corrected"],
        "analysis": {"type": "league"},
    },
    resolve=resolve,
    demand=lambda model, options: base_demand(model),
    run=run,
)
