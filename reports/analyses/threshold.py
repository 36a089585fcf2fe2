"""Where does the choice change? Along one input."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.analyses.shared.decision import Decision
from core.analyses.shared.levers import find_lever
from core.analyses.shared.moves import PASSED_OVER, Moves
from core.arrays import Floats
from core.economics.ties import lead
from core.model.model import Model
from core.results import Row
from reports.analyses.shared.choice import Point, equally_best
from reports.analyses.shared.exhibits import behind_the_answer
from reports.analyses.shared.inputs import input_axis
from reports.analyses.shared.telling import Exhibit, Finding, Table, Telling, figure
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Marker
from reports.charts.frame import Axis, Heading, Spec
from reports.charts.lines import Series, line_chart
from reports.words.catalogue import listed, say
from reports.words.numbers import in_unit

POINTS, MOST_TOLD, MOST_LINES = 41, 3, 6


@dataclass(frozen=True)
class Sweep:
    """The job stores just where lines cross, so the lines themselves are worked out again."""

    terms: Terms

    @property
    def address(self) -> str:
        return str(self.terms.subject.analysis["parameter"])

    @property
    def target(self) -> str:
        return "cost" if not self.terms.has_effect else str(self.terms.subject.analysis["target"])

    @cached_property
    def values(self) -> Floats:
        return np.linspace(
            self.terms.subject.analysis["low"], self.terms.subject.analysis["high"], POINTS
        )

    @cached_property
    def leads(self) -> dict[str, Floats]:
        """Over the comparator. NaN where the model is invalid."""
        model, comparison = self.terms.model, self.terms.comparison
        with np.errstate(all="ignore"):
            outcomes = Moves(model, [find_lever(model, self.address, "parameter")]).evaluate(
                self.values[None]
            )
            cost, gain = Decision(
                model, comparison, comparison.groups.index(self.terms.subject.group)
            ).cost_and_gain(outcomes)
            price = 0 if self.target == "cost" else comparison.threshold or 0
            ahead = np.where(
                outcomes.invalid, np.nan, lead(cost, gain, price, comparison.comparator)
            )
        leads = zip(model.strategies, ahead, strict=True)
        return {name: each for name, each in leads if name in self.among}

    @cached_property
    def among(self) -> list[str]:
        subject = self.terms.subject
        named = {subject.comparator, *(subject.analysis.get("among") or subject.strategies)}
        return sorted({*named, *filter(None, [self.named])} - self.terms.past)

    @property
    def named(self) -> str | None:
        subject = self.terms.subject
        return subject.analysis["strategy"] or subject.view.get("strategy") or None

    @cached_property
    def winners(self) -> list[str]:
        """At each valid point."""
        comparator = self.terms.subject.comparator
        valid = np.flatnonzero(~np.isnan(self.leads[comparator]))
        return [
            equally_best(
                {name: Point(0, 0, float(each[at])) for name, each in self.leads.items()},
                comparator,
            )[0]
            for at in valid
        ]

    @cached_property
    def switches(self) -> list[Row]:
        subject = self.terms.subject
        if "switches" in subject.result["tables"] and not self.terms.past:
            return subject.table("switches")
        # The job is older than that table, or counted periods that are past.
        options = subject.analysis | {"among": self.among}
        return subject.rerun(options, quickly=False).table("switches")

    @property
    def has_gaps(self) -> bool:
        warned = self.terms.subject.result["warnings"]
        return len(self.winners) < POINTS or any(PASSED_OVER in each for each in warned)

    @property
    def changes_unseen(self) -> bool:
        """Whether the choice changes only among invalid values."""
        return self.has_gaps and not self.switches and self.winners[0] != self.winners[-1]

    def told(self, value: float, *, named: bool = True) -> str:
        is_noise = abs(value) < 1e-9 * abs(self.values[-1] - self.values[0])
        return self.terms.input_value(self.address, 0 if is_noise else value, named=named)

    @property
    def slots(self) -> dict[str, str]:
        low, high = self.told(self.values[0], named=False), self.told(self.values[-1])
        return {"input": self.terms.input_name(self.address), "low": low, "high": high}


def finding(terms: Terms) -> Finding:
    sweep, cell = Sweep(terms), terms.model.inputs.cell_at(terms.subject.analysis["parameter"])
    named = sweep.named
    if not sweep.winners:
        return Finding([say("threshold.invalid", **sweep.slots)])
    if named and named != terms.subject.comparator and len(sweep.among) > 2:
        sentences = list(_against_the_comparator(sweep, named, terms.where))
        sentences += _of_all(sweep, None if sentences else terms.where)
    else:
        sentences = list(_of_all(sweep, terms.where))
    changes = [(row["value"], row["best_below"], row["best_above"]) for row in sweep.switches]
    note = input_axis(terms, sweep.address).title
    figures = [
        figure(
            say("threshold.switch_figure", below=terms.name(below), above=terms.name(above)),
            value,
            text=sweep.told(value, named=False),
            note=note,
        )
        for value, below, above in changes[:MOST_TOLD]
    ]
    if cell:
        sentences.insert(1, say("threshold.base", value=sweep.told(cell.value)))
        figures.append(
            figure(
                say("threshold.base_figure"),
                cell.value,
                text=sweep.told(cell.value, named=False),
                note=note,
            )
        )
    if sweep.has_gaps:
        sentences.insert(1, say("threshold.partly_invalid", **sweep.slots))
    if sweep.target == "net_benefit" and terms.threshold is not None:
        sentences.append(say("threshold.at", threshold=terms.ratio(terms.threshold)))
    return Finding(sentences, figures)


def _of_all(sweep: Sweep, where: str | None) -> Iterator[str]:
    terms = sweep.terms
    changes = [
        {
            "below": terms.name(row["best_below"]),
            "above": terms.name(row["best_above"]),
            "value": sweep.told(row["value"]),
        }
        for row in sweep.switches
    ]
    if sweep.changes_unseen:
        below, above = (terms.name(sweep.winners[at]) for at in (0, -1))
        yield say("threshold.changes_unseen", where=where, below=below, above=above, **sweep.slots)
    elif not changes:
        best = terms.name(sweep.winners[len(sweep.winners) // 2])
        holds = "holds_where_valid" if sweep.has_gaps else "holds"
        yield say(f"threshold.{holds}.{sweep.target}", where=where, best=best, **sweep.slots)
    elif len(changes) == 1:
        yield say(f"threshold.switch.{sweep.target}", where=where, **sweep.slots, **changes[0])
    else:
        yield say(
            "threshold.twice" if len(changes) == 2 else "threshold.several",
            where=where,
            count=len(changes),
            **sweep.slots,
        )
        yield from (say("threshold.next", **each) for each in changes[: MOST_TOLD + 1])


def _against_the_comparator(sweep: Sweep, strategy: str, where: str | None) -> Iterator[str]:
    terms, slots = sweep.terms, sweep.slots
    rows, pair = (
        terms.subject.rows("break_even", strategy=strategy),
        {"strategy": terms.name(strategy), "comparator": terms.comparator},
    )
    if len(rows) > 1:
        yield say(
            "threshold.breaks_even_often",
            where=where,
            values=listed((sweep.told(row["value"]) for row in rows), 2),
            **pair,
            **slots,
        )
    elif rows:
        side = "above" if rows[0]["preferred_above"] == strategy else "below"
        yield say(
            f"threshold.breaks_even_{side}.{sweep.target}",
            where=where,
            value=sweep.told(rows[0]["value"]),
            **pair,
            **slots,
        )
    elif terms.subject.analysis["strategy"] in (None, strategy) and not sweep.has_gaps:
        lead_in_all = np.nansum(np.sign(sweep.leads[strategy]))
        ahead, behind = list(pair.values())[:: 1 if lead_in_all > 0 else -1]
        yield say(
            f"threshold.ahead.{sweep.target}" if lead_in_all else "threshold.level",
            where=where,
            ahead=ahead,
            behind=behind,
            **slots,
        )


def sweep_chart(terms: Terms, width: int) -> Spec:
    sweep, scale = Sweep(terms), terms.subject.scale()
    shown = terms.foremost(MOST_LINES, *sweep.winners)
    series = [
        Series(
            terms.label.of("strategy", name),
            terms.colour(name),
            [
                (x, None if np.isnan(y) else scale * y)
                for x, y in zip(sweep.values.tolist(), sweep.leads[name].tolist(), strict=True)
            ],
        )
        for name in shown
    ]
    values = [row["value"] for row in sweep.switches[:MOST_TOLD]]
    if values:
        title = say("threshold.title", value=listed(map(sweep.told, values)))
    elif sweep.winners and sweep.changes_unseen:
        title = say("threshold.title_unseen")
    else:
        title = (
            say("threshold.title_holds", best=terms.name(sweep.winners[len(sweep.winners) // 2]))
            if sweep.winners
            else say("nothing_to_draw")
        )
    markers = [Marker(each, sweep.told(each, named=False)) for each in values]
    if cell := terms.model.inputs.cell_at(sweep.address):
        markers.append(Marker(cell.value, say("charts.base_case")))
    subtitle = say(
        f"threshold.subtitle.{sweep.target}",
        comparator=terms.comparator,
        money=terms.money.heading,
        scope=terms.scope(),
    )
    return line_chart(
        Heading(title, subtitle),
        series,
        input_axis(terms, sweep.address),
        Axis(),
        width,
        markers=markers,
    )


def crossings_table(terms: Terms) -> Table:
    sweep, label = Sweep(terms), terms.label

    def value(row: Row) -> str:
        is_zero = sweep.told(row["value"], named=False).rstrip("%") == "0"
        return in_unit(0 if is_zero else row["value"], terms.input_unit(sweep.address), digits=4)

    rows = [
        [
            value(row),
            "The best of all changes",
            label.of("strategy", row["best_below"]),
            label.of("strategy", row["best_above"]),
        ]
        for row in sweep.switches
    ]
    for row in terms.subject.rows("break_even") if len(terms.model.strategies) > 2 else ():
        above = row["preferred_above"]
        below = terms.subject.comparator if above == row["strategy"] else row["strategy"]
        rows.append(
            [
                value(row),
                "A strategy meets the comparator",
                label.of("strategy", below),
                label.of("strategy", above),
            ]
        )
    return Table(
        [
            input_axis(terms, sweep.address).title,
            "What happens",
            "Ahead below it",
            "Ahead above it",
        ],
        rows,
    )


def exhibits(model: Model) -> dict[str, Exhibit]:
    return {
        "sweep": Exhibit("Each strategy along the input", sweep_chart, crossings_table),
        **behind_the_answer(model),
    }


TELLING = Telling(
    finding=finding, exhibits=exhibits, findings_among_warnings=".* do not cross from "
)
