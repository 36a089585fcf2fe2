"""The tables and charts that a scenario lays out for itself in `presentation`, as its paper printed them."""

from dataclasses import replace
from functools import partial

from core.problems import AvertedError, Problem, refuse, unknown
from core.scenario.presentation import Panel
from reports.analyses import exhibits_of
from reports.analyses.shared.telling import Exhibit, Table
from reports.analyses.shared.terms import Terms
from reports.charts.frame import Spec, message
from reports.panels.cases import cases_of
from reports.panels.outcomes import outcomes_chart, outcomes_table
from reports.panels.ratios import ratios_table
from reports.words.catalogue import say
from reports.words.labels import printable


def panel_exhibit(panel: Panel) -> Exhibit:
    has_chart = panel.chart and (panel.analysis is not None or panel.show != "ratio")
    return Exhibit(
        panel.title,
        partial(_chart, panel) if has_chart else None,
        partial(_table, panel),
        is_shown=lambda terms: not (panel.if_unedited and _is_edited(terms)),
    )


def _is_edited(terms: Terms) -> bool:
    origin = terms.subject.origin
    return bool(origin["changed_inputs"] or origin["others"])


def _table(panel: Panel, terms: Terms) -> Table:
    """One that cannot be made says why, and spoils no other."""
    try:
        cases = cases_of(panel, terms)
        if panel.analysis is None:
            table = (ratios_table if panel.show == "ratio" else outcomes_table)(panel, cases)
        else:
            exhibit, first = _of_the_analysis(panel, cases)
            if len(cases) > 1 and exhibit.table_of_several:
                table = exhibit.table_of_several(cases)
            else:
                table = exhibit.table(first) if exhibit.table else Table([], [])
    except AvertedError as error:
        return Table([], [[_why_not(error)]])
    return replace(table, note=printable(f"{table.note} {panel.note}".strip()))


def _chart(panel: Panel, terms: Terms, width: int) -> Spec:
    try:
        cases = cases_of(panel, terms)
        if panel.analysis is None:
            return outcomes_chart(panel, cases, width)
        exhibit, first = _of_the_analysis(panel, cases)
        if len(cases) > 1 and exhibit.draw_several:
            return exhibit.draw_several(cases, width)
        return (
            exhibit.draw(first, width) if exhibit.draw else message(say("nothing_to_draw"), width)
        )
    except AvertedError as error:
        return message(_why_not(error), width)


def _of_the_analysis(panel: Panel, cases: dict[str, Terms]) -> tuple[Exhibit, Terms]:
    first = next(iter(cases.values()))
    exhibits = exhibits_of(first.model, first.subject.analysis)
    name = panel.exhibit or next(iter(exhibits))
    if name not in exhibits:
        refuse([Problem("", unknown("exhibit", name, exhibits))])
    if len(cases) > 1 and not exhibits[name].draw_several:
        refuse(
            [
                Problem(
                    "",
                    f"The exhibit '{name}' shows one run. Give its panel no 'variants' or 'values'.",
                )
            ]
        )
    return exhibits[name], first


def _why_not(error: AvertedError) -> str:
    return say("panels.cannot", why=printable(error.problems[0].detail))
