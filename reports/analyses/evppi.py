"""Is more research worth it? What is worth learning, and how much to pay for it."""

from dataclasses import dataclass
from functools import cached_property

from core.model.model import Model
from core.results import Row
from reports.analyses.shared.exhibits import behind_the_answer, has_effect
from reports.analyses.shared.information import evpi_chart
from reports.analyses.shared.tables import headed, number, without_empty_columns
from reports.analyses.shared.telling import Exhibit, Finding, Table, Telling, figure
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Bar, Line, bar_chart
from reports.charts.frame import GAIN, PALE, Heading, Spec
from reports.words.catalogue import say
from reports.words.labels import quoted, words
from reports.words.numbers import percent, short

MOST_BARS, CLEAR = 10, 2
"""A value is clear if it is over so many standard errors."""


@dataclass(frozen=True)
class Worth:
    """At the comparison's threshold, or the nearest that was tried; with none, where doubt is greatest."""

    terms: Terms

    @cached_property
    def everything(self) -> Row:
        rows, wanted = self.terms.subject.rows("evpi"), self.terms.comparison.threshold
        if wanted is None:
            return max(rows, key=lambda row: row["evpi"] or 0)
        return min(rows, key=lambda row: abs(row["threshold"] - wanted))

    @property
    def threshold(self) -> float:
        return float(self.everything["threshold"])

    @cached_property
    def sets(self) -> list[Row]:
        rows = self.terms.subject.rows("evppi", threshold=self.threshold)
        return sorted(rows, key=lambda row: (-(row["evppi"] or 0), row["set"]))

    @property
    def clear(self) -> list[Row]:
        return [row for row in self.sets if (row["evppi"] or 0) > CLEAR * (row["se"] or 0)]

    @cached_property
    def scale(self) -> float:
        """The job's own `population` wins over the model's."""
        row = self.everything
        return (
            row["population_evpi"] / row["evpi"]
            if row["population_evpi"]
            else self.terms.subject.scale()
        )

    @property
    def scope(self) -> str:
        return (
            say("evppi.for_those_affected")
            if self.terms.subject.analysis["population"]
            else self.terms.scope()
        )

    def name(self, row: Row) -> str:
        is_address = self.terms.subject.analysis["sets"].get(row["set"]) == [row["set"]]
        return self.terms.label.of("parameter", row["set"]) if is_address else words(row["set"])

    def amount(self, row: Row) -> float:
        return float(self.scale * (row.get("evppi", row.get("evpi")) or 0))


def finding(terms: Terms) -> Finding:
    worth, money = Worth(terms), terms.money
    whole, threshold = worth.amount(worth.everything), terms.ratio(worth.threshold)
    decision = {"worth_learning": [row["set"] for row in worth.clear]}
    if not whole:
        return Finding(
            [
                say(
                    "evppi.nothing" if terms.has_effect else "evppi.nothing_cheapest",
                    where=terms.where,
                    threshold=threshold,
                )
            ],
            [],
            decision,
        )
    told = [
        {"input": quoted(worth.name(row)), "amount": money(worth.amount(row))}
        for row in worth.clear[:2]
    ]
    in_all = {"amount": money(whole), "scope": worth.scope}
    sentences = [say("evppi.none_alone", where=terms.where, **in_all)]
    if told:
        sentences = [
            say("evppi.worth", where=terms.where, scope=worth.scope, **told[0]),
            *(say("evppi.next", **each) for each in told[1:]),
            say("evppi.everything", **in_all),
        ]
    sentences.append(
        say("evppi.ceiling" if terms.subject.analysis["population"] else "evppi.ceiling_summed")
    )
    if terms.has_effect:
        sentences.append(
            say("evppi.at_peak" if terms.threshold is None else "evppi.at", threshold=threshold)
        )
    figures = [
        figure(
            say("evppi.to_learn", money=money.unit, input=quoted(worth.name(row))).lstrip(),
            worth.amount(row),
        )
        for row in worth.clear[:2]
    ]
    return Finding(
        sentences,
        [*figures, figure(say("evppi.to_learn_all", money=money.unit).lstrip(), whole)],
        decision,
    )


def evppi_chart(terms: Terms, width: int) -> Spec:
    worth = Worth(terms)
    clear, whole = worth.clear, worth.amount(worth.everything)
    lines = [Line(say("evppi.everything_bar"), [Bar(whole, short(whole), PALE)])]
    lines += [
        Line(worth.name(row), [Bar(worth.amount(row), short(worth.amount(row)), GAIN)])
        for row in clear[:MOST_BARS]
    ]
    title = (
        say("evppi.title", input=quoted(worth.name(clear[0])))
        if clear
        else say("evppi.title_none")
        if worth.amount(worth.everything)
        else finding(terms).sentences[0].rstrip(".")
    )
    notes = [say("evppi.at", threshold=terms.ratio(worth.threshold))] * terms.has_effect
    notes += [
        f"{len(worth.sets) - len(lines) + 1:,} more are smaller, or within their error of 0."
    ] * (len(worth.sets) > len(lines))
    subtitle = say("evppi.subtitle", money=terms.money.heading, scope=worth.scope)
    return bar_chart(Heading(title, subtitle, " ".join(notes)), lines, width)


def evppi_table(terms: Terms) -> Table:
    worth = Worth(terms)
    whole = worth.amount(worth.everything)
    rows = [
        [
            worth.name(row),
            number(worth.amount(row)),
            short(worth.scale * (row["se"] or 0)),
            percent(worth.amount(row) / whole) if whole else "",
        ]
        for row in worth.sets
    ]
    header = [
        "To be learnt",
        headed("Worth", terms.money.unit),
        "Standard error",
        "Share of the whole",
    ]
    return without_empty_columns(
        header,
        [[say("evppi.everything_bar"), number(whole), "", ""], *rows],
        f"Values are {worth.scope}. They do not add up.",
    )


def exhibits(model: Model) -> dict[str, Exhibit]:
    return {
        "evppi": Exhibit("What it would be worth to know each input", evppi_chart, evppi_table),
        "evpi": Exhibit("What it would be worth to be certain", evpi_chart, applies=has_effect),
        **behind_the_answer(model),
    }


TELLING = Telling(finding=finding, exhibits=exhibits)
