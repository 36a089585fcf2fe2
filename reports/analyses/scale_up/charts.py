"""The charts and tables of a plan, and of the plans for other budgets."""

from core.results import Row
from reports.analyses.scale_up.plan import Plan, gained
from reports.analyses.shared.offers import best_offers, offer_label
from reports.analyses.shared.rankings import Picked, ranking_chart
from reports.analyses.shared.tables import change, headed, number, without_empty_columns
from reports.analyses.shared.telling import Table
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Marker
from reports.charts.frame import GAIN, Axis, Heading, Spec
from reports.charts.lines import Series, line_chart
from reports.words.catalogue import say
from reports.words.numbers import full, percent, short

FEWEST_STEPS, MOST_STEPS, QUICK_TO_PLAN = 6, 100, 30


def funding_chart(terms: Terms, width: int) -> Spec:
    plan = Plan(terms)
    given = (
        plan.offers
        if plan.offers is not None
        else best_offers(terms) | {row["group"]: row["strategy"] for row in plan.funded}
    )
    title = say(
        "scale_up.title" if plan.is_a_purchase and not plan.cash else "scale_up.title_changes",
        whom=plan.whom,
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
        options = {"steps": MOST_STEPS if is_sparse else 2, "budget": 0}
        useful = _with_more(plan, useful, options, least=min(0, plan.budget))
    return useful if len(useful) > 1 else rows


def _finer_steps(plan: Plan) -> list[Row]:
    """With few steps, a line would lie at 0 over budgets that buy much."""
    rows, subject = _steps(plan), plan.terms.subject
    if (
        subject.analysis["divisible"]
        or len(plan.rows) > QUICK_TO_PLAN
        or len(rows) > MOST_STEPS / 2
    ):
        return rows
    return _with_more(plan, rows, {"steps": MOST_STEPS}, least=rows[0]["budget"])


def _with_more(plan: Plan, rows: list[Row], options: Row, *, least: float) -> list[Row]:
    """These steps and those of a run with other options, from the `least` budget up."""
    subject = plan.terms.subject
    more = subject.rerun(subject.analysis | options, quickly=False).table("expansion")
    found = {row["budget"]: row for row in (*more, *rows) if row["budget"] >= least}
    return [found[budget] for budget in sorted(found)]


def expansion_chart(terms: Terms, width: int) -> Spec:
    plan, points = Plan(terms), list[tuple[float, float | None]]()
    rows = _finer_steps(plan)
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
        amount=gained(terms, plan.sum_of("effect")),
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
