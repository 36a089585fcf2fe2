"""Where first? The plan that a budget buys."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from core.model.model import Model
from core.results import Row
from reports.analyses.shared.against import change_label, key_outcomes
from reports.analyses.shared.choice import Choice
from reports.analyses.shared.exhibits import behind_the_answer
from reports.analyses.shared.offers import best_offers, by_strategy, offer_label, only_offers
from reports.analyses.shared.rankings import Picked, ranking_chart
from reports.analyses.shared.tables import change, headed, number, without_empty_columns
from reports.analyses.shared.telling import Exhibit, Finding, KeyFigure, Table, Telling, figure
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Marker
from reports.charts.frame import GAIN, Axis, Heading, Spec
from reports.charts.lines import Series, line_chart
from reports.words.catalogue import say
from reports.words.numbers import full, percent, short

MOST_TOLD, FEWEST_STEPS, MOST_STEPS, QUICK_TO_PLAN = 3, 6, 100, 30


@dataclass(frozen=True)
class Plan:
    terms: Terms

    @property
    def budget(self) -> float:
        return float(self.terms.subject.analysis["budget"])

    @cached_property
    def rows(self) -> list[Row]:
        return self.terms.subject.table("allocation")

    @cached_property
    def funded(self) -> list[Row]:
        """The best buys first."""
        rows = [row for row in self.rows if row["strategy"] != self.terms.subject.comparator]
        return sorted(
            rows,
            key=lambda row: (
                row["cost"] / row["effect"] if row["effect"] > 0 else float("inf"),
                row["group"],
            ),
        )

    @cached_property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(row["group"] for row in self.funded))

    @cached_property
    def left_out(self) -> list[str]:
        return [
            group
            for group in dict.fromkeys(row["group"] for row in self.rows)
            if group not in self.groups
        ]

    @cached_property
    def fullest(self) -> Row:
        """The cheapest plan that buys all the health on offer."""
        return max(
            self.terms.subject.table("expansion"),
            key=lambda row: (row["weighted_effect"], -row["cost"]),
        )

    @property
    def group_count(self) -> int:
        return len({row["group"] for row in self.rows})

    @property
    def could_fund_all(self) -> bool:
        """Whether the fullest plan gives each group the one thing that it is offered."""
        return self.offers is not None and len(self.fullest["plan"]) == self.group_count > 2

    def sum_of(self, column: str) -> float:
        return float(sum(row[column] for row in self.rows))

    @property
    def is_a_purchase(self) -> bool:
        """Whether it spends money on some of several groups, and gains health by it."""
        has_several = self.group_count > 1
        return (
            has_several and min(self.sum_of("effect"), self.budget) > 0 and self.sum_of("cost") >= 0
        )

    @cached_property
    def offers(self) -> dict[str, str] | None:
        return only_offers(self.terms)

    def change_in(self, outcome: str) -> float:
        subject = self.terms.subject

        def total(strategy: str, group: str) -> float:
            return (subject.base_value(outcome, strategy, group) or 0) * subject.people(
                strategy, group
            )

        return sum(
            float(row["share"])
            * (total(row["strategy"], row["group"]) - total(subject.comparator, row["group"]))
            for row in self.funded
        )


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
        *_whom(plan),
        *_above_the_threshold(plan),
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
        if plan.left_out and not (plan.is_a_purchase and len(plan.groups) == 1):
            yield say("scale_up.fund", groups=terms.group_names(plan.groups))
    else:
        given = by_strategy(
            {
                row["group"]: row["strategy"]
                for row in sorted(plan.funded, key=lambda row: row["share"])
            }
        )
        for strategy, groups in list(given.items())[:MOST_TOLD]:
            yield say(
                "scale_up.give", strategy=terms.name(strategy), groups=terms.group_names(groups)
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
    if gain and not plan.is_a_purchase:
        yield say(f"scale_up.effect.{terms.measure.change(gain)}", **terms.measure.slots(gain))


def _saves_only_later(plan: Plan) -> Iterator[str]:
    """A group that saves money over decades seems to need no budget at all."""
    if plan.terms.horizon and any(row["cost"] < 0 for row in plan.funded):
        yield say("scale_up.net", time=plan.terms.horizon)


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
            "scale_up.dear",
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
            amount=_gained(plan.terms, lost),
        )


def _for_the_group(plan: Plan) -> Iterator[str]:
    terms = plan.terms
    if rows := [row for row in plan.rows if row["group"] == terms.subject.group and terms.where]:
        key = "group_funded" if terms.subject.group in plan.groups else "group_unfunded"
        yield say(
            f"scale_up.{key}", group=terms.where, cost=terms.money(sum(row["cost"] for row in rows))
        )


def _gained(terms: Terms, gain: float) -> str:
    return (
        terms.measure(gain)
        if terms.measure.kind == "good"
        else f"{short(gain)} {terms.measure.gained}"
    )


def _figures(plan: Plan) -> Iterator[KeyFigure]:
    terms, cost, gain = plan.terms, plan.sum_of("cost"), plan.sum_of("effect")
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


def funding_chart(terms: Terms, width: int) -> Spec:
    plan = Plan(terms)
    given = (
        plan.offers
        if plan.offers is not None
        else best_offers(terms) | {row["group"]: row["strategy"] for row in plan.funded}
    )
    title = say(
        "scale_up.title",
        count=len(plan.groups),
        all=f"{len(terms.groups):,}",
        groups=terms.group_noun,
    )
    return ranking_chart(
        terms, width, Picked(given, set(plan.groups), say("scale_up.funded"), title)
    )


def allocation_table(terms: Terms) -> Table:
    """Every group, whatever the view."""
    plan, rows = Plan(terms), []
    for row in (
        *plan.funded,
        *(each for each in plan.rows if each["strategy"] == terms.subject.comparator),
    ):
        is_funded = row["strategy"] != terms.subject.comparator
        gets = (
            offer_label(terms, row["strategy"])
            if is_funded and plan.offers is not None
            else terms.label.of("strategy", row["strategy"])
        )
        price = (
            full(row["cost"] / row["effect"], 3) if row["cost"] > 0 and row["effect"] > 0 else ""
        )
        weight = short(row["weight"]) if terms.subject.analysis["objective"] == "equity" else ""
        rows.append(
            [
                terms.label.of("group", row["group"]),
                gets,
                percent(row["share"]) * (row["share"] < 1),
                number(row["cost"]),
                change(row["effect"]),
                price,
                weight,
            ]
        )
    header = [
        "Group",
        "Gets",
        "Share",
        headed("Extra cost", terms.money.unit),
        terms.measure.gain_heading,
        terms.ratio_unit,
        "Equity weight",
    ]
    return without_empty_columns(
        header, rows, f"Against {terms.comparator}, {terms.scope(totals=True)}."
    )


def _steps(plan: Plan) -> list[Row]:
    """A budget below 0 is of no interest, unless it was asked for or no other has a row."""
    rows = plan.terms.subject.table("expansion")
    useful = [row for row in rows if row["budget"] >= min(0, plan.budget)]
    if (
        rows[0]["budget"] < 0 < rows[-1]["budget"]
    ):  # the stored steps then miss 0, and may be few above it
        is_sparse = len(useful) < FEWEST_STEPS and len(plan.rows) <= QUICK_TO_PLAN
        options = plan.terms.subject.analysis | {
            "steps": MOST_STEPS if is_sparse else 2,
            "budget": 0,
        }
        finer = plan.terms.subject.rerun(options, quickly=False).table("expansion")
        found = {
            row["budget"]: row for row in (*finer, *useful) if row["budget"] >= min(0, plan.budget)
        }
        useful = [found[budget] for budget in sorted(found)]
    return useful if len(useful) > 1 else rows


def expansion_chart(terms: Terms, width: int) -> Spec:
    plan, points = Plan(terms), list[tuple[float, float | None]]()
    rows = _steps(plan)
    for row in rows:
        if terms.subject.analysis["divisible"]:
            points.append((row["budget"], row["effect"]))
        else:  # a whole group is paid for or it is not, so the line rises in steps, each at its plan's cost
            start = max(row["cost"], points[-1][0]) if points else row["budget"]
            points += [*[(start, each[1]) for each in points[-1:]], (start, row["effect"])]
    points.append((rows[-1]["budget"], rows[-1]["effect"]))
    things = terms.measure.gained
    title = say(
        "scale_up.expansion_title_none"
        if plan.sum_of("effect") <= 0
        else "scale_up.expansion_title_part"
        if 0 < plan.sum_of("cost") < 0.9 * plan.budget
        else "scale_up.expansion_title",
        spent=terms.money(plan.sum_of("cost")),
        budget=terms.money(plan.budget),
        amount=_gained(terms, plan.sum_of("effect")),
    )
    note = (
        ""
        if terms.subject.analysis["divisible"]
        else f"Plans were found for {len(rows)} budgets. One in between may buy more than its step shows."
    )
    heading = Heading(
        title, say("scale_up.expansion_subtitle", things=things[:1].upper() + things[1:]), note
    )
    x_axis = Axis(headed("Budget", terms.money.unit))
    return line_chart(
        heading,
        [Series("", GAIN, points)],
        x_axis,
        Axis(),
        width,
        markers=[Marker(plan.budget, say("charts.budget"))],
    )


def expansion_table(terms: Terms) -> Table:
    rows = [
        [
            *map(number, (row["budget"], row["cost"])),
            change(row["effect"]),
            terms.group_names(row["plan"], 6) or "None",
        ]
        for row in _steps(Plan(terms))
    ]
    return Table(
        [
            headed("Budget", terms.money.unit),
            headed("Spent", terms.money.unit),
            terms.measure.gain_heading,
            say("scale_up.funded"),
        ],
        rows,
    )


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
