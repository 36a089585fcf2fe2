"""Where first? The plan that a budget buys."""

from collections.abc import Iterator

from core.model.model import Model
from reports.analyses.scale_up.charts import (
    allocation_table,
    expansion_chart,
    expansion_table,
    funding_chart,
)
from reports.analyses.scale_up.plan import Plan, gained
from reports.analyses.shared.against import change_label, key_outcomes
from reports.analyses.shared.choice import Choice
from reports.analyses.shared.exhibits import behind_the_answer
from reports.analyses.shared.offers import by_strategy
from reports.analyses.shared.telling import Exhibit, Finding, KeyFigure, Telling, figure
from reports.analyses.shared.terms import Terms
from reports.words.catalogue import say
from reports.words.numbers import percent, short

MOST_TOLD = 3


def finding(terms: Terms) -> Finding:
    plan = Plan(terms)
    decision = {"funded": plan.groups}
    if not plan.funded:
        first = say(
            "scale_up.nothing", budget=terms.money(plan.budget), comparator=terms.comparator
        )
        return Finding([first, *_with_more_money(plan)], [], decision)
    cost, more = _what_it_costs(plan), _with_more_money(plan)
    sentences = [
        _what_it_buys(plan),
        *_saves_only_later(plan),
        *_above_the_threshold(plan),
        *_whom(plan),
        *([*more, *cost] if plan.is_a_purchase else [*cost, *more]),
        *_left_out(plan),
        *_passed_over(plan),
        *_not_left_to_the_plan(plan),
        *_for_equity(plan),
        *_for_the_group(plan),
    ]
    return Finding(sentences, list(_figures(plan)), decision)


def _what_it_buys(plan: Plan) -> str:
    terms, gain, funded = plan.terms, plan.sum_of("effect"), len(plan.groups)
    everyone = plan.group_count
    slots = terms.measure.slots(gain) | {
        "budget": terms.money(plan.budget),
        "all": f"{everyone:,}",
        "groups": terms.group_noun,
        "everyone": terms.everyone(everyone),
        "first": terms.group_names(plan.groups[:1]),
    }
    is_all = funded == everyone and len(plan.rows) == len(plan.funded)
    if plan.cash:
        return say("scale_up.short_of_cash", whom=plan.whom, cash=terms.money(plan.cash[0]))
    if everyone == 1:
        return say(
            "scale_up.only", strategy=terms.names(row["strategy"] for row in plan.funded), **slots
        )
    if funded == 1 and len(plan.rows) > everyone and sum(row["share"] for row in plan.funded) < 1:
        slots["first"] = say("scale_up.part_of", group=slots["first"])
    key = terms.measure.change(gain) if plan.is_a_purchase else "otherwise"
    return say(f"scale_up.{'all_' * is_all}{key}", count=funded, **slots)


def _whom(plan: Plan) -> Iterator[str]:
    terms = plan.terms
    if plan.offers is not None:
        if plan.left_out and (plan.cash or not plan.is_a_purchase or len(plan.groups) > 1):
            yield say("scale_up.fund", groups=terms.group_names(plan.groups))
    else:
        given = by_strategy(
            {
                row["group"]: row["strategy"]
                for row in sorted(plan.funded, key=lambda row: row["share"])
            }
        )
        yield " ".join(  # as one, so that no page shows a part of the plan alone
            say("scale_up.give", strategy=terms.name(strategy), groups=terms.group_names(groups))
            for strategy, groups in list(given.items())[:MOST_TOLD]
        )
    for row in (each for each in plan.funded if each["share"] < 1):
        yield say(
            "scale_up.part",
            group=terms.label.of("group", row["group"]),
            share=percent(row["share"]),
            strategy=terms.name(row["strategy"]),
        )


def _left_out(plan: Plan) -> Iterator[str]:
    if plan.offers is not None and plan.left_out:
        yield say("scale_up.unfunded", groups=plan.terms.group_names(plan.left_out, 5))


def _what_it_costs(plan: Plan) -> Iterator[str]:
    terms, cost, gain = plan.terms, plan.sum_of("cost"), plan.sum_of("effect")
    key = "spends" if cost > 0 else "saves" if cost else "costs_the_same"
    yield say(
        f"scale_up.{key}",
        cost=terms.money(abs(cost)),
        comparator=terms.comparator,
        scope=terms.scope(totals=True),
    )
    if gain and (plan.cash or not plan.is_a_purchase):
        yield say(f"scale_up.effect.{terms.measure.change(gain)}", **terms.measure.slots(gain))


def _saves_only_later(plan: Plan) -> Iterator[str]:
    """A group that saves money over decades seems to need no budget at all."""
    terms = plan.terms
    if plan.cash:
        budget = terms.money(plan.budget)
        yield say("scale_up.cash", year=plan.cash[1], budget=budget, time=terms.horizon)
    elif terms.horizon and any(row["cost"] < 0 for row in plan.funded):
        yield say("scale_up.net", time=terms.horizon)


def _passed_over(plan: Plan) -> Iterator[str]:
    terms, options = plan.terms, plan.terms.subject.analysis
    prices = [row["cost"] / row["effect"] for row in plan.funded if row["effect"] > 0]
    if not (plan.offers and prices) or options["objective"] != "health" or options["fixed"]:
        return
    cheaper = []
    for group, strategy in plan.offers.items():
        row = Choice(terms.subject.base_comparisons(group)).rows[strategy]
        is_open = group not in (*plan.groups, *options["exclude"])
        if is_open and row["verdict"] == "more_for_more" and row["icer"] < 0.999 * max(prices):
            cheaper.append(group)
    if cheaper:
        yield say(
            "scale_up.passed_over",
            groups=terms.group_names(cheaper, 5),
            noun=terms.group_noun,
            each=terms.measure.each,
        )


def _above_the_threshold(plan: Plan) -> Iterator[str]:
    terms, threshold = plan.terms, plan.terms.threshold
    dear = [
        row["group"]
        for row in plan.funded
        if threshold is not None and row["cost"] > threshold * row["effect"] > 0
    ]
    if dear and threshold is not None:
        yield say(
            "scale_up.all_dear" if len(dear) == len(plan.funded) > 1 else "scale_up.dear",
            groups=terms.group_names(dict.fromkeys(dear), 5),
            threshold=terms.ratio(threshold),
        )


def _not_left_to_the_plan(plan: Plan) -> Iterator[str]:
    for option in ("fixed", "exclude"):
        if groups := plan.terms.subject.analysis[option]:
            yield say(f"scale_up.{option}", groups=plan.terms.group_names(groups, 5))


def _with_more_money(plan: Plan) -> Iterator[str]:
    if plan.fullest["cost"] > plan.budget:
        key = "scale_up.everyone" if plan.could_fund_all else "scale_up.everything"
        yield say(key, count=plan.group_count, cost=plan.terms.money(plan.fullest["cost"]))
    else:
        yield say("scale_up.enough")


def _for_equity(plan: Plan) -> Iterator[str]:
    for row in plan.terms.subject.rows("objectives", objective="equity"):
        lost = row["health_forgone"]
        yield say(
            "scale_up.equity" if lost > 0 else "scale_up.equity_free",
            amount=gained(plan.terms, lost),
        )


def _for_the_group(plan: Plan) -> Iterator[str]:
    terms = plan.terms
    if rows := [row for row in plan.rows if row["group"] == terms.subject.group and terms.where]:
        key = "group_funded" if terms.subject.group in plan.groups else "group_unfunded"
        yield say(
            f"scale_up.{key}", group=terms.where, cost=terms.money(sum(row["cost"] for row in rows))
        )


def _figures(plan: Plan) -> Iterator[KeyFigure]:
    terms, cost, gain = plan.terms, plan.sum_of("cost"), plan.sum_of("effect")
    if plan.cash:
        label = say("scale_up.cash_figure", money=terms.money.unit).lstrip()
        yield figure(label, plan.cash[0], note=say("scale_up.by_year", year=plan.cash[1]))
    spent = say("scale_up.spent" if cost >= 0 else "figures.saves", money=terms.money.unit).lstrip()
    yield figure(
        spent,
        abs(cost),
        note=say("scale_up.of_budget", budget=short(plan.budget)) if cost >= 0 else "",
    )
    effect = terms.comparison.record.effect or ""
    outcomes = [
        name
        for name in key_outcomes(terms)
        if not terms.model.outcomes[name].by
        and terms.model.outcomes[name].record.additive
        and not terms.is_money(name)
    ]
    is_told = plan.is_a_purchase and outcomes  # the finding has the effect
    for name in dict.fromkeys([*outcomes[:1], *([] if is_told else [effect])]):
        amount = plan.change_in(name)
        yield figure(change_label(terms, name, amount), abs(amount), note=terms.scope(totals=True))
    if cost > 0 and gain > 0:
        whole, note = plan.fullest, ""
        if whole["cost"] > plan.budget and whole["effect"] > 0:
            note = say(
                "scale_up.for_everyone" if plan.could_fund_all else "scale_up.for_everything",
                price=short(whole["cost"] / whole["effect"]),
                everyone=terms.everyone(plan.group_count),
            )
        yield figure(terms.ratio_unit, cost / gain, note=note)


def exhibits(model: Model) -> dict[str, Exhibit]:
    base = {name: each for name, each in behind_the_answer(model).items() if each.draw}
    return {
        "funding": Exhibit("Who is funded", funding_chart, allocation_table),
        "expansion": Exhibit("What each budget can buy", expansion_chart, expansion_table),
        **base,
    }


TELLING = Telling(
    finding=finding,
    exhibits=exhibits,
    same_choice=lambda one, other: set(one.decision["funded"]) == set(other.decision["funded"]),
)
