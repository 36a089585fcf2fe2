"""Each group's best strategy beside the national choice, to show where the average misleads."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from core.analyses.shared.analysis import Analysis, Findings
from core.analyses.shared.base_case import BASE_TABLES, GroupName, base_demand, base_tables, plain
from core.analyses.shared.decision import Decision, DecisionOptions, find_decision, with_decision
from core.analyses.shared.option_checks import need_groups, need_threshold
from core.doubts.groups import groups_independent, groups_weighted
from core.economics.frontier import Verdict
from core.economics.ties import is_best, lead
from core.evaluation.outcomes import Outcomes, base_case
from core.model.model import Model
from core.problems import listing
from core.progress import Progress
from core.results import doc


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
    national_net_benefit: Annotated[float, doc("Its net benefit nationally, as `overall` has it.")]
    loss: Annotated[float, doc("The net benefit that this group loses under the national choice.")]


def resolve(model: Model, options: LeagueOptions) -> LeagueOptions:
    need_groups(model, 1)
    need_threshold(find_decision(model, options).comparison)
    return with_decision(model, options)


def run(model: Model, options: LeagueOptions, progress: Progress) -> Findings:
    base, comparison = base_case(model), find_decision(model, options).comparison
    tables = base_tables(base)
    rows = {
        (row["group"], row["strategy"]): row
        for row in tables["comparisons"]
        if row["comparison"] == comparison.name
    }
    decisions = {name: Decision(model, comparison, at) for at, name in enumerate(comparison.groups)}
    chosen = _best(decisions.pop(options.group or ""), base)
    national = rows[options.group, model.strategies[chosen]]
    league = []
    for group, decision in decisions.items():
        best = _best(decision, base)
        own, ahead = (
            rows[group, model.strategies[best]],
            lead(*decision.cost_and_gain(base), comparison.threshold or 0, chosen),
        )
        league.append(
            {name: own[name] for name in ("group", "strategy", "verdict", "icer", "net_benefit")}
            | {f"national_{name}": national[name] for name in ("strategy", "icer", "net_benefit")}
            | {"loss": plain(ahead[best, 0])}
        )
    league.sort(key=lambda row: (-row["net_benefit"], row["group"]))
    misled = listing(row["group"] for row in league if row["loss"])
    warnings = [f"The national choice, '{national['strategy']}', is not the best in {misled}."]
    warnings += groups_weighted(model)  # where all groups agree, their sizes change no choice
    record = comparison.record
    crossing = groups_independent(model, filter(None, [record.cost, record.effect]))
    return Findings(tables | {"league": league}, [*crossing, *(warnings if misled else ())])


def _best(decision: Decision, base: Outcomes) -> int:
    """Of those that tie: the comparator, else the cheapest."""
    (cost, gain), comparison = decision.cost_and_gain(base), decision.comparison
    tied = np.flatnonzero(is_best(cost, gain, comparison.threshold or 0, comparison.comparator))
    return int(min(tied, key=lambda at: (cost[at, 0], decision.model.strategies[at])))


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
