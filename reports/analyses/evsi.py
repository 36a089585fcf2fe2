"""How large a study? The size that pays best, or that none does."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from core.economics.information import discounted_people
from core.model.model import Model
from core.results import Row
from reports.analyses.shared.exhibits import behind_the_answer
from reports.analyses.shared.tables import headed, number, without_empty_columns
from reports.analyses.shared.telling import Exhibit, Finding, Table, Telling, figure
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Marker
from reports.charts.frame import GAIN, GREY, LOSS, Axis, Heading, Spec
from reports.charts.lines import Series, line_chart
from reports.words.catalogue import listed, say
from reports.words.numbers import full, percent, short

CLEAR = 2
"""A gain is clear if it is over so many standard errors."""


@dataclass(frozen=True)
class Studies:
    terms: Terms

    @cached_property
    def rows(self) -> list[Row]:
        return self.terms.subject.table("evsi")

    @cached_property
    def scale(self) -> float:
        """From the comparison's basis to what is told."""
        subject = self.terms.subject
        affected = subject.analysis["population"]
        return discounted_people(**affected) if affected else subject.scale()

    @property
    def scope(self) -> str:
        is_affected = self.terms.subject.analysis["population"]
        return say("evppi.for_those_affected") if is_affected else self.terms.scope()

    @property
    def has_gains(self) -> bool:
        return self.rows[0]["net_gain"] is not None

    @property
    def best(self) -> Row:
        """With no gains to judge by, the largest."""
        return max(self.rows, key=lambda row: row["net_gain"]) if self.has_gains else self.rows[-1]

    @property
    def pays(self) -> bool:
        return self.has_gains and self.best["net_gain"] > 0

    @property
    def of_everything(self) -> float:
        return float(self.scale * (self.terms.subject.table("evpi")[0]["evpi"] or 0))

    def worth(self, row: Row) -> float:
        return float(self.scale * (row["evsi"] or 0))

    def size(self, row: Row) -> str:
        has_parts = len(self.terms.subject.analysis["data"]) > 1
        return say("evsi.in_each" if has_parts else "evsi.people", count=row["size"])


def finding(terms: Terms) -> Finding:
    studies, money = Studies(terms), terms.money
    best, whole = studies.best, studies.of_everything
    decision = {"best_size": best["size"] if studies.pays else None}
    at = (
        [] if terms.threshold is None else [say("evppi.at", threshold=terms.ratio(terms.threshold))]
    )
    if not whole:
        return Finding([say("evsi.nothing", where=terms.where), *at], [], decision)
    slots = {
        "size": studies.size(best),
        "worth": money(studies.worth(best)),
        "scope": studies.scope,
    }
    figures = [
        figure(
            say("evsi.worth_figure", money=money.unit).lstrip(),
            studies.worth(best),
            note=studies.size(best),
        )
    ]
    if studies.has_gains:
        key = "pays" if studies.pays else "none_pays"
        sentences = [
            say(f"evsi.{key}", where=terms.where, gain=money(abs(best["net_gain"])), **slots),
            say(f"evsi.{key}_why", cost=money(best["cost"]), **slots),
            *_doubts(studies),
        ]
        figures.append(figure(say("evsi.cost_figure", money=money.unit).lstrip(), best["cost"]))
        figures.append(
            figure(say(f"evsi.{key}_figure", money=money.unit).lstrip(), abs(best["net_gain"]))
        )
    else:
        lacks = "population" if best["population_evsi"] is None else "costs"
        sentences = [say("evsi.worth", where=terms.where, **slots), say(f"evsi.needs_{lacks}")]
    sentences.append(
        say("evsi.everything", amount=money(whole), share=percent(studies.worth(best) / whole))
    )
    return Finding([*sentences, *at], figures, decision)


def _doubts(studies: Studies) -> Iterator[str]:
    best, rows = studies.best, studies.rows
    error = CLEAR * studies.scale * (best["se"] or 0)
    if abs(best["net_gain"]) < error:
        yield say("evsi.unclear", error=studies.terms.money(error))
    is_level = [
        row
        for row in rows
        if row is not best and best["net_gain"] - row["net_gain"] < error / CLEAR
    ]
    if studies.pays and is_level:
        yield say("evsi.level", sizes=listed(full(row["size"]) for row in is_level))
    if len(rows) == 1 or best is rows[0]:
        yield say("evsi.try_others" if len(rows) == 1 else "evsi.try_smaller")
    elif best is rows[-1]:
        yield say("evsi.try_larger")


def evsi_chart(terms: Terms, width: int) -> Spec:
    studies = Studies(terms)
    rows, best = studies.rows, studies.best
    series = [
        Series(
            say("evsi.worth_line"),
            GREY if studies.has_gains else GAIN,
            [(row["size"], studies.worth(row)) for row in rows],
        )
    ]
    if studies.has_gains:
        series += [
            Series(say(f"evsi.{column}_line"), colour, [(row["size"], row[column]) for row in rows])
            for column, colour in (("cost", LOSS), ("net_gain", GAIN))
        ]
    key = "title_pays" if studies.pays else "title_none" if studies.has_gains else "title_worth"
    return line_chart(
        Heading(
            say(f"evsi.{key}", size=studies.size(best)),
            say("evsi.subtitle", money=terms.money.heading, scope=studies.scope),
        ),
        series,
        Axis(say("evsi.axis")),
        Axis(),
        width,
        markers=[Marker(best["size"], say("evsi.best_marker"))] * studies.pays,
        reach=[0],
    )


def evsi_table(terms: Terms) -> Table:
    studies, unit = Studies(terms), terms.money.unit
    whole = studies.of_everything
    rows = [
        [
            full(row["size"]),
            number(studies.worth(row)),
            short(studies.scale * (row["se"] or 0)),
            percent(studies.worth(row) / whole) if whole else "",
            *("" if row[each] is None else number(row[each]) for each in ("cost", "net_gain")),
        ]
        for row in studies.rows
    ]
    header = [
        "Size",
        headed("Worth", unit),
        "Standard error",
        "Share of knowing all",
        headed("Cost", unit),
        headed("Net gain", unit),
    ]
    return without_empty_columns(header, rows, f"The worth is {studies.scope}.")


def exhibits(model: Model) -> dict[str, Exhibit]:
    return {
        "evsi": Exhibit("What a study of each size is worth", evsi_chart, evsi_table),
        **behind_the_answer(model),
    }


TELLING = Telling(finding=finding, exhibits=exhibits)
