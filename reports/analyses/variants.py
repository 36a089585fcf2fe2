"""Do other assumptions change it? The choice under each of the scenario's variants."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from core.editing.scenario_patches import with_variants
from core.model.model import Model
from reports.analyses.shared.against import key_outcomes
from reports.analyses.shared.choice import Choice
from reports.analyses.shared.exhibits import behind_the_answer
from reports.analyses.shared.rankings import both_ends
from reports.analyses.shared.tables import (
    VERDICTS,
    change,
    headed,
    number,
    ratio_or_verdict,
    without_empty_columns,
)
from reports.analyses.shared.telling import Exhibit, Finding, Table, Telling, figure
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Bar, Line, Marker, bar_chart
from reports.charts.frame import Heading, Spec, lighter, message
from reports.words.catalogue import entry, listed, say
from reports.words.labels import quoted
from reports.words.numbers import short

MOST_TOLD = 3

Variant = str | None
"""None is the base case."""


@dataclass(frozen=True)
class SideBySide:
    terms: Terms

    @property
    def names(self) -> list[str]:
        return list(self.terms.subject.analysis["variants"])

    @cached_property
    def choices(self) -> dict[Variant, Choice]:
        """Of those that have this view's comparison and group."""
        subject = self.terms.subject
        found = {
            name: Choice(subject.rows("comparisons", variant=name), self.terms.past)
            for name in (None, *self.names)
        }
        return (
            {name: each for name, each in found.items() if each.rows} if subject.comparison else {}
        )

    @cached_property
    def in_other_units(self) -> list[str]:
        """Their figures cannot stand beside the base case's."""

        def units(document: Any) -> list[Any]:
            comparison = self.terms.subject.comparison
            record = document.get("comparisons", {}).get(comparison and comparison.name, {})
            cost, effect = (
                document["outcomes"].get(name, {}).get("unit")
                for name in (record.get("cost"), record.get("effect", self.outcome))
            )
            return [cost or document.get("currency"), effect or record.get("effect")]

        document = self.terms.model.document
        found = {
            name: with_variants(document, [name]) for name in self.choices or self.names if name
        }
        return [name for name, each in found.items() if units(each) != units(document)]

    @cached_property
    def outcome(self) -> str | None:
        """What is shown where there is no comparison, or nothing to compare."""
        subject = self.terms.subject
        if subject.comparison and self.terms.strategy:
            return None
        return next(
            (
                name
                for name in (*key_outcomes(self.terms), *subject.model.outcomes)
                if subject.elements(name) == [()]
            ),
            None,
        )

    @property
    def strategy(self) -> str:
        return self.terms.strategy or self.terms.subject.comparator

    @cached_property
    def by_ratio(self) -> bool:
        """If the strategy buys effect for money in the base case, and in most variants."""
        rows = [each.rows.get(self.strategy, {}) for each in self.choices.values()]
        priced = [row.get("verdict") == "more_for_more" for row in rows]
        return (
            self.outcome is None
            and any(priced)
            and (
                self.terms.comparison.threshold is None
                or (priced[0] and 2 * sum(priced) > len(priced))
            )
        )

    @cached_property
    def values(self) -> dict[Variant, float | None]:
        subject = self.terms.subject
        if self.outcome:
            column = "total" if subject.is_total(self.outcome) else "value"
            found = {
                name: subject.rows(
                    "outcomes", variant=name, outcome=self.outcome, strategy=self.strategy
                )
                for name in (None, *self.names)
                if name not in self.in_other_units
            }
            return {name: rows[0][column] for name, rows in found.items() if rows}
        rows = {
            name: each.rows[self.strategy]
            for name, each in self.choices.items()
            if self.strategy in each.rows and name not in self.in_other_units
        }
        if self.by_ratio:
            return {
                name: row["icer"] if row["verdict"] == "more_for_more" else None
                for name, row in rows.items()
            }
        return {
            name: row["incremental_effect" if self.by_gain else "net_benefit"]
            for name, row in rows.items()
        }

    @property
    def by_gain(self) -> bool:
        return self.terms.comparison.threshold is None

    @property
    def scope(self) -> str:
        """A variant may have another population, so figures stay on the comparison's own basis."""
        return self.terms.scope(totals=self.terms.comparison.record.basis == "total")

    def why_no_figure(self, name: Variant) -> str:
        return "In other units" if name in self.in_other_units else "Not on offer"

    def label(self, name: Variant) -> str:
        return say("variants.base_case") if name is None else self.terms.label.of("variant", name)

    def listed(self, names: list[Variant]) -> str:
        return listed(
            (quoted(self.label(each)) if each else say("variants.the_base_case") for each in names),
            MOST_TOLD,
        )

    @property
    def changing(self) -> list[str]:
        base = self.terms.choice.best
        return [
            name
            for name, each in self.choices.items()
            if name and base and base not in each.leaders
        ]


def finding(terms: Terms) -> Finding:
    sides = SideBySide(terms)
    if not sides.names:
        return Finding([say("variants.none")], [], {"changing": []})
    sentences: list[str] = []
    figures = [figure(say("variants.tried", count=len(sides.names)), len(sides.names))]
    judged = [name for name in sides.choices if name]
    if terms.choice.best and terms.strategy and judged:
        sentences += _on_the_choice(sides, judged)
        figures.append(
            figure(say("variants.changing", count=len(sides.changing)), len(sides.changing))
        )
    sentences += _on_the_figure(sides, None if sentences else terms.where)
    if terms.subject.comparison and terms.strategy and not terms.choice.best:
        sentences.append(say("variants.no_choice"))
    if sides.in_other_units:
        sentences.append(
            say("variants.other_units", variants=sides.listed([*sides.in_other_units]))
        )
    if lacking := [
        name
        for name in sides.names
        if name not in sides.values
        and name not in sides.choices
        and name not in sides.in_other_units
    ]:
        sentences.append(say("variants.lacking", variants=sides.listed([*lacking])))
    return Finding(
        sentences or [say("deterministic.no_figure")], figures, {"changing": sides.changing}
    )


def _on_the_choice(sides: SideBySide, judged: list[str]) -> Iterator[str]:
    terms, changing = sides.terms, sides.changing
    slots = {"where": terms.where, "best": terms.name(terms.choice.best)}
    if not changing:
        yield say("variants.holds", count=len(judged), **slots)
        return
    yield say(
        "variants.changes" if len(judged) > 1 else "variants.changes_only",
        count=len(changing),
        all=len(judged),
        **slots,
    )
    by_best = defaultdict[str | None, list[Variant]](list)
    for name in changing:
        by_best[sides.choices[name].best].append(name)
    for best, names in list(by_best.items())[:MOST_TOLD]:
        yield say(
            "variants.under" if best else "variants.under_none",
            variants=sides.listed(names),
            best=terms.name(best),
        )


def _on_the_figure(sides: SideBySide, where: str | None) -> Iterator[str]:
    terms = sides.terms
    known = {name: value for name, value in sides.values.items() if value is not None}
    if not known or not (sides.by_ratio or sides.outcome):
        return
    lowest, highest = (end(known, key=known.__getitem__) for end in (min, max))
    low, high, outcome = known[lowest], known[highest], sides.outcome
    slots = {"where": where, "strategy": terms.name(sides.strategy), "low": short(low)}
    is_alike = short(low) == short(high) and len(known) == len(sides.values)
    if outcome:
        amount, scope = (
            terms.amount_of(outcome, high),
            terms.scope(totals=terms.subject.is_total(outcome)),
        )
        yield say(
            "variants.outcome_holds" if is_alike else "variants.outcome_spans",
            amount=amount,
            high=amount,
            scope=scope,
            **slots,
        )
    elif is_alike or short(low) != short(high):
        yield say(
            "variants.ratio_holds" if is_alike else "variants.ratio_spans",
            ratio=terms.ratio(high),
            high=terms.ratio(high),
            **slots,
        )
    if short(low) != short(high):
        yield say("variants.ends", lowest=sides.listed([lowest]), highest=sides.listed([highest]))
    unpriced = defaultdict(list)
    for name in (each for each in sides.values if each not in known and sides.by_ratio):
        unpriced[sides.choices[name].rows[sides.strategy]["verdict"]].append(name)
    for verdict, names in unpriced.items():
        if verdict in entry("variants.no_ratio"):
            yield say(f"variants.no_ratio.{verdict}", variants=sides.listed(names))


def variants_chart(terms: Terms, width: int) -> Spec:
    sides = SideBySide(terms)
    values, colour, base = sides.values, terms.colour(sides.strategy), sides.values.get(None)
    if not values:
        return message(say("nothing_to_draw"), width)

    def line(name: Variant) -> Line:
        if name not in values:
            return Line(
                sides.label(name),
                [Bar(None, sides.why_no_figure(name), colour)],
                say("charts.changes_the_choice") * (name in sides.changing),
            )
        value = values[name]
        verdict = (
            sides.choices[name].rows[sides.strategy]["verdict"]
            if value is None and sides.by_ratio
            else ""
        )
        text = VERDICTS.get(verdict, "No ratio") if value is None else short(value)
        return Line(
            sides.label(name),
            [Bar(value, text, colour if name is None else lighter(colour, 0.4))],
            say("charts.changes_the_choice") * (name in sides.changing),
        )

    lines, note = both_ends(
        [
            line(name)
            for name in sorted(
                dict.fromkeys([*values, *sides.choices]),
                key=lambda name: (values.get(name) is None, values.get(name) or 0),
            )
        ]
    )
    moves = {
        name: abs(value - (base or 0))
        for name, value in values.items()
        if name and value is not None and short(value) != short(base or 0)
    }
    title = (
        say("variants.title", variant=sides.listed([max(moves, key=moves.__getitem__)]))
        if moves
        else say("variants.title_alike")
    )
    slots = {"strategy": terms.name(sides.strategy), "comparator": terms.comparator}
    if sides.outcome:
        scope = terms.scope(totals=terms.subject.is_total(sides.outcome))
        subtitle = say(
            "one_way.of_outcome_alone",
            outcome=terms.label.of("outcome", sides.outcome),
            scope=scope,
            **slots,
        )
    elif sides.by_ratio:
        subtitle = say("one_way.of_icer", ratio=terms.ratio_unit, **slots)
    elif sides.by_gain:
        subtitle = say(
            "one_way.of_outcome",
            outcome=terms.measure.gain_heading,
            scope=sides.scope,
            **slots,
        )
    else:
        subtitle = say(
            "one_way.of_net_benefit", money=terms.money.heading, scope=sides.scope, **slots
        )
    threshold = terms.threshold if sides.by_ratio else None
    marker = (
        None
        if threshold is None
        else Marker(threshold, say("charts.threshold_of_base", amount=terms.money(threshold)))
    )
    return bar_chart(Heading(title, subtitle, note), lines, width, marker=marker)


def variants_table(terms: Terms) -> Table:
    sides = SideBySide(terms)
    if sides.outcome or not sides.choices:
        rows = [[sides.label(name), number(value)] for name, value in sides.values.items()]
        return Table(["Variant", terms.label.of("outcome", sides.outcome)], rows)
    rows = []
    for name, choice in sides.choices.items():
        best = terms.label.of("strategy", choice.best) if choice.best else ""
        if name not in sides.values:
            rows.append([sides.label(name), "", "", sides.why_no_figure(name), best])
        elif row := choice.rows.get(sides.strategy):
            rows.append(
                [
                    sides.label(name),
                    change(row["incremental_cost"]),
                    change(row["incremental_effect"]),
                    ratio_or_verdict(row) * terms.has_effect,
                    best,
                ]
            )
    header = [
        "Variant",
        headed("Extra cost", terms.money.unit),
        terms.measure.gain_heading,
        terms.ratio_unit,
        "Best",
    ]
    return without_empty_columns(
        header,
        rows,
        f"{terms.name(sides.strategy)} against each variant's comparator, {sides.scope}.",
    )


def exhibits(model: Model) -> dict[str, Exhibit]:
    return {
        "variants": Exhibit("The variants side by side", variants_chart, variants_table),
        **behind_the_answer(model),
    }


TELLING = Telling(
    finding=finding, exhibits=exhibits, findings_among_warnings="There are no variants"
)
