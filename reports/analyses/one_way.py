"""What matters most? The inputs that can change the choice, and those that move the result."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from core.model.model import Model
from core.results import Row
from reports.analyses.shared.against import Against
from reports.analyses.shared.choice import Point, equally_best
from reports.analyses.shared.exhibits import behind_the_answer
from reports.analyses.shared.inputs import input_axis
from reports.analyses.shared.tables import VERDICTS, number, without_empty_columns
from reports.analyses.shared.telling import Exhibit, Finding, Table, Telling, figure
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Bar, Line, Marker, bar_chart
from reports.charts.frame import GREY, INK, Axis, Frame, Heading, Spec, lighter, message
from reports.charts.lines import Series, draw_lines
from reports.charts.text import NO_BREAK
from reports.words.catalogue import listed, say
from reports.words.numbers import short

ENDS = ("low", "high")
LEFT_OUT = "The tornado leaves out"
MOST_BARS, MOST_PANELS, MOST_SWITCHES = 12, 3, 2


@dataclass(frozen=True)
class Tornado:
    """For the strategy in question, in the measure that the job ranks by."""

    terms: Terms

    @property
    def measure(self) -> str:
        return str(self.terms.subject.analysis["rank_by"])

    @property
    def outcome(self) -> str:
        return str(self.terms.subject.analysis["outcome"])

    @cached_property
    def strategy(self) -> str:
        return self.terms.strategy or self.terms.subject.comparator

    @cached_property
    def rows(self) -> list[Row]:
        """Widest first."""
        return self.terms.subject.rows("tornado", strategy=self.strategy)

    @property
    def is_a_difference(self) -> bool:
        return bool(self.terms.subject.comparison and self.terms.strategy)

    @cached_property
    def scale(self) -> float:
        subject = self.terms.subject
        if self.measure == "icer" or (
            self.measure == "outcome" and not subject.is_total(self.outcome)
        ):
            return 1
        return subject.scale() if subject.comparison else subject.people(self.strategy)

    @cached_property
    def base(self) -> float | None:
        if self.measure != "outcome":
            return (
                self.value(self.terms.choice.rows[self.strategy]) if self.is_a_difference else None
            )
        if self.is_a_difference:
            return Against(self.terms, self.strategy).difference(self.outcome)
        return self.terms.subject.told(self.outcome, self.strategy)

    def value(self, row: Row, suffix: str = "") -> float | None:
        if self.measure == "icer":  # as a plain ratio, which is what the bars are ranked by
            cost, gain = row[f"incremental_cost{suffix}"], row[f"incremental_effect{suffix}"]
            is_worse = (
                cost is not None and gain is not None and gain < 0 <= cost
            )  # its ratio would look like a saving
            return cost / gain if gain and cost is not None and not is_worse else None
        found = row[f"{self.measure}{suffix}"]
        return None if found is None else self.scale * found

    def text(self, row: Row, end: str) -> str:
        value, verdict = (
            self.value(row, f"_{end}"),
            row[f"verdict_{end}"] if self.measure == "icer" else None,
        )
        if value is None:
            return VERDICTS.get(verdict or "", "No figure")
        return short(value) + " (dominant)" * (verdict == "dominant" and (self.base or 0) > 0)

    def told(self, value: float) -> str:
        if self.measure == "outcome":
            return self.terms.amount_of(self.outcome, value)
        return self.terms.ratio(value) if self.measure == "icer" else self.terms.money(value)

    @property
    def scope(self) -> str:
        return self.terms.scope(
            totals=self.terms.subject.is_total(self.outcome) if self.measure == "outcome" else None
        )

    @property
    def subtitle(self) -> str:
        terms = self.terms
        slots = {
            "strategy": terms.name(self.strategy),
            "comparator": terms.comparator,
            "scope": self.scope,
        }
        if self.measure == "outcome":
            key = "of_outcome" if self.is_a_difference else "of_outcome_alone"
            return say(f"one_way.{key}", outcome=terms.label.of("outcome", self.outcome), **slots)
        return say(
            f"one_way.of_{self.measure}", money=terms.money.heading, ratio=terms.ratio_unit, **slots
        )

    @cached_property
    def switches(self) -> dict[str, tuple[str, str | None]]:
        """For each input that can change the choice, widest first: an end at which it does, and to what."""
        terms, by_input = self.terms, defaultdict(list)
        if not self.is_a_difference or terms.choice.best is None:
            return {}
        for row in terms.subject.rows("tornado"):
            by_input[row["parameter"]].append(row)
        own = terms.choice.points[terms.choice.comparator]
        found: dict[str, tuple[str, str | None]] = {}
        for name, rows in by_input.items():
            for end in (each for each in ENDS if rows[0][f"verdict_{each}"]):
                points = {terms.choice.comparator: own} | {
                    row["strategy"]: Point.of(row, f"_{end}")
                    for row in rows
                    if row["strategy"] not in terms.past
                }
                leaders = equally_best(points, terms.choice.comparator)
                if terms.choice.best not in leaders[:1] and not (
                    leaders
                    and leaders[0] in terms.choice.twins(terms.choice.best)
                    and terms.choice.best in leaders
                ):
                    found.setdefault(name, (end, next(iter(leaders), None)))
        places = {row["parameter"]: at for at, row in enumerate(self.rows)}
        return dict(sorted(found.items(), key=lambda pair: places[pair[0]]))


def finding(terms: Terms) -> Finding:
    tornado = Tornado(terms)
    rows, decisive = tornado.rows, list(tornado.switches)
    if not rows:
        return Finding([say("one_way.no_bars")], [], {"decisive": []})
    figures = []
    if tornado.is_a_difference and terms.choice.best:
        sentences = [*_on_the_choice(tornado), _widest(tornado)]
        figures = [
            figure(say("one_way.tried", count=len(rows)), len(rows)),
            figure(say("one_way.can_change"), len(decisive)),
        ]
    else:
        sentences = [_widest(tornado, terms.where)]
        turning = [
            say(
                f"one_way.turns.{row[f'verdict_{end}']}",
                end=end,
                input=terms.input_name(row["parameter"]),
                strategy=terms.name(tornado.strategy),
            )
            for row in rows
            if tornado.is_a_difference
            for end in _turns(terms, row)
        ]
        sentences += turning[:MOST_SWITCHES]
        sentences += [say("deterministic.no_threshold")] * tornado.is_a_difference
    moved = {row["parameter"].partition("[")[0] for row in rows}
    if (
        any(
            cell.range and cell.parameter not in moved and cell not in terms.model.horizon_cells
            for cell in terms.model.inputs.cells.values()
        )
        and terms.subject.analysis["parameters"]
    ):
        return Finding(sentences, figures, {"decisive": decisive}, [say("one_way.just_some")])
    is_partial = any(each.startswith(LEFT_OUT) for each in terms.subject.result["warnings"])
    return Finding(
        sentences, figures, {"decisive": decisive}, [say("one_way.left_out")] * is_partial
    )


def _turns(terms: Terms, row: Row) -> list[str]:
    """The ends at which the strategy lies in another quadrant than in the base case."""
    usual = terms.choice.rows[row["strategy"]]["verdict"]
    return [end for end in ENDS if row[f"verdict_{end}"] not in (None, usual)]


def _on_the_choice(tornado: Tornado) -> Iterator[str]:
    terms, names = tornado.terms, list(tornado.switches)
    best = terms.name(terms.choice.best)
    if all(row[f"verdict_{end}"] is None for row in tornado.rows for end in ENDS):
        return
    if not names:
        key = "holds_where_valid" if any(row["error"] for row in tornado.rows) else "holds"
        yield say(
            f"one_way.{key}",
            where=terms.where,
            best=best,
            count=len(tornado.rows),
            input=terms.input_name(tornado.rows[0]["parameter"]),
        )
    else:
        yield say(
            "one_way.decisive",
            where=terms.where,
            count=len(names),
            inputs=terms.input_name(names[0]),
        )
    ranges = {row["parameter"]: row for row in tornado.rows}
    for name in names[:MOST_SWITCHES]:
        end, other = tornado.switches[name]
        slots, value = (
            {"input": terms.input_name(name), "best": best, "other": terms.name(other)},
            ranges[name][end],
        )
        if other is None:
            yield say("one_way.undecided", **slots)
        elif value is None:
            yield say(f"one_way.switch_at_end.{end}", **slots)
        else:
            yield say("one_way.switch", value=terms.input_value(name, value), **slots)
    if others := names[MOST_SWITCHES:]:
        yield say("one_way.decisive_all", inputs=listed(map(terms.input_name, others), 4))
    if terms.threshold is not None:
        yield say("threshold.at", threshold=terms.ratio(terms.threshold))


def _widest(tornado: Tornado, where: str | None = None) -> str:
    row, terms = tornado.rows[0], tornado.terms
    values = [
        each
        for each in (tornado.base, *(tornado.value(row, f"_{end}") for end in ENDS))
        if each is not None
    ]
    slots = {
        "where": where,
        "input": terms.input_name(row["parameter"]),
        "strategy": terms.name(tornado.strategy),
    }
    if not row["swing"]:
        return _nothing_moves(tornado, where)
    if (
        not values
        or short(min(values)) == short(max(values))
        or (tornado.measure == "icer" and (min(values) < 0 or _turns(terms, row)))
    ):
        return say("one_way.widest", **slots)
    low, high = short(min(values)), tornado.told(max(values))
    return say(
        f"one_way.widest_{tornado.measure}", low=low, high=high, scope=tornado.scope, **slots
    )


def _nothing_moves(tornado: Tornado, where: str | None = None) -> str:
    if broken := [row["parameter"] for row in tornado.rows if row["error"]]:
        inputs = listed(map(tornado.terms.input_name, broken), 4)
        return say("one_way.not_measured", where=where, inputs=inputs)
    return say("one_way.nothing_moves", where=where)


def _input_with_range(terms: Terms, row: Row) -> tuple[str, str]:
    name = row["parameter"]
    if row["low"] is None:
        return terms.label.of("parameter", name), ""
    low, high = (terms.input_value(name, row[end], named=False) for end in ENDS)
    return terms.label.of("parameter", name), say("range", low=low, high=high)


def tornado_chart(terms: Terms, width: int) -> Spec:
    tornado = Tornado(terms)
    decisive = tornado.switches
    rows = [row for row in tornado.rows if row["swing"] or row["parameter"] in decisive]
    if not rows:
        return message(_nothing_moves(tornado).rstrip("."), width)
    dark = terms.colour(tornado.strategy)
    colours, lines = {"low": lighter(dark), "high": dark}, []
    # One that changes the choice is drawn, though it may do that through another strategy.
    needed = sorted(rows, key=lambda row: row is not rows[0] and row["parameter"] not in decisive)
    for row in (each for each in rows if each in needed[:MOST_BARS]):
        name, span = _input_with_range(terms, row)
        lines.append(
            Line(
                f"{name}: {span.replace(' ', NO_BREAK)}" if span else name,
                [
                    Bar(tornado.value(row, f"_{end}"), tornado.text(row, end), colours[end])
                    for end in ENDS
                ],
                say("charts.changes_the_choice") * (row["parameter"] in decisive),
            )
        )
    note = say("charts.first_of", shown=MOST_BARS, all=len(rows)) * (len(rows) > MOST_BARS)
    widest, first = rows[0]["parameter"], next(iter(decisive), None)
    title = say(
        "one_way.title_apart" if first not in (None, widest) else "one_way.title",
        input=terms.input_name(widest),
        other=first and terms.input_name(first),
    )
    heading = Heading(title, tornado.subtitle, note)
    base = tornado.base or 0
    return bar_chart(
        heading,
        lines,
        width,
        key=[("At its low end", colours["low"]), ("At its high end", colours["high"])],
        base=Marker(
            base, f"{say('charts.base_case')}: {short(base)}" if tornado.base is not None else "0"
        ),
        marker=_break_even(tornado),
    )


def _break_even(tornado: Tornado) -> Marker | None:
    threshold = tornado.terms.threshold if tornado.terms.subject.comparison else None
    if tornado.measure == "icer" and threshold is not None:
        return Marker(threshold, say("charts.threshold_at", amount=short(threshold)))
    return Marker(0, "0") if tornado.base else None


def tornado_table(terms: Terms) -> Table:
    tornado, rows = Tornado(terms), []
    for row in tornado.rows:
        other = tornado.switches.get(row["parameter"], ("", None))[1]
        ends = [number(tornado.value(row, f"_{end}")) or tornado.text(row, end) for end in ENDS]
        rows.append(
            [
                *_input_with_range(terms, row),
                *ends,
                terms.label.of("strategy", other) if other else "",
            ]
        )
    header = ["Input", "Range", "Result at its low end", "At its high end", "Can make the best"]
    base = "" if tornado.base is None else f" In the base case it is {number(tornado.base)}."
    return without_empty_columns(header, rows, f"{tornado.subtitle}.{base}")


def _threshold_line(tornado: Tornado, points: list[tuple[float, float | None]]) -> list[Series]:
    marker = _break_even(tornado)
    if tornado.measure != "icer" or not (marker and marker.value):
        return []
    return [Series(marker.text, GREY, [(points[at][0], marker.value) for at in (0, -1)])]


def curve_chart(terms: Terms, width: int) -> Spec:
    """A panel for each of the inputs that move the result most."""
    tornado = Tornado(terms)
    names = [row["parameter"] for row in tornado.rows[:MOST_PANELS]]
    if not names:
        return message(say("nothing_to_draw"), width)
    title = say(
        "one_way.curve_title" if len(names) == 1 else "one_way.curves_title",
        input=terms.input_name(names[0]),
    )
    frame = Frame.under(Heading(title, tornado.subtitle), width)
    for name in names:
        points = [
            (row["value"], tornado.value(row))
            for row in terms.subject.rows("curve", parameter=name, strategy=tornado.strategy)
        ]
        cell, marker = terms.model.inputs.cell_at(name), _break_even(tornado)
        markers = [Marker(cell.value, say("charts.base_case"))] if cell else []
        series = Series(
            "", terms.colour(tornado.strategy) if tornado.is_a_difference else INK, points
        )
        draw_lines(
            frame,
            [series, *_threshold_line(tornado, points)],
            input_axis(terms, name),
            Axis(),
            markers,
            [marker.value] if marker else [],
            height=130,
        )
        frame.top += 10
    return frame.spec()


def curve_table(terms: Terms) -> Table:
    tornado = Tornado(terms)
    rows = [
        [
            terms.label.of("parameter", name),
            terms.input_value(name, row["value"]),
            number(tornado.value(row)) or "No figure",
        ]
        for name in (each["parameter"] for each in tornado.rows[:MOST_PANELS])
        for row in terms.subject.rows("curve", parameter=name, strategy=tornado.strategy)
    ]
    return Table(["Input", "Its value", "Result"], rows, f"{tornado.subtitle}.")


def exhibits(model: Model) -> dict[str, Exhibit]:
    return {
        "tornado": Exhibit("What moves the answer most", tornado_chart, tornado_table),
        "curve": Exhibit(
            "The answer along each input",
            curve_chart,
            curve_table,
            applies=lambda _, options: bool(options.get("steps")),
        ),
        **behind_the_answer(model),
    }


TELLING = Telling(
    finding=finding, exhibits=exhibits, findings_among_warnings=f"There is no bar|{LEFT_OUT}"
)
