"""The account of a job: its answer, then tabs of charts and tables, with every figure as text."""

import json
from collections.abc import Iterator, Sequence
from typing import Annotated, Any

from typing_extensions import TypedDict

from core.analyses import ANALYSES
from core.editing.history import UNCITED, is_wording
from core.problems import pointer
from core.results import Row, doc
from core.scenario.presentation import Tab as TabPlan
from reports.changes import CHANGE_HEADINGS, change_rows, changed_sentence, has_new_figures
from reports.charts import charts_of
from reports.form import in_baseline
from reports.headline import headline
from reports.subject import Subject
from reports.wording import in_unit, printable, text_of, words

MOST_ROWS, MOST_CHANGES = 150, 1000
OWN_TABS = ("Findings", "Changes", "Assumptions", "References")
ABOUT_EVERY_GROUP = ("distribution", "weights", "lorenz", "allocation", "league", "targets")
MAIN_COLUMNS = {
    "comparisons": (
        "variant",
        "group",
        "strategy",
        "cost",
        "effect",
        "incremental_cost",
        "incremental_effect",
        "icer",
        "verdict",
        "net_benefit",
        "probability",
        "same_as",
    ),
    "tornado": (
        "parameter",
        "strategy",
        "low",
        "high",
        "net_benefit_low",
        "net_benefit_high",
        "outcome_low",
        "outcome_high",
        "swing",
        "error",
    ),
}
KINDS = {
    "node": "state",
    "same_as": "strategy",
    "best_below": "strategy",
    "best_above": "strategy",
    "set": "parameter",
    "national_strategy": "strategy",
    "preferred_above": "strategy",
}


class Block(TypedDict):
    """A chart, a table, or a chart with its table."""

    title: Annotated[str, doc("Its heading.")]
    chart: Annotated[str | None, doc("The name of a chart of the job.")]
    header: Annotated[list[str], doc("The table's headings.")]
    rows: Annotated[list[list[str]], doc("Its rows, rounded for reading.")]
    note: Annotated[str, doc("What to know about it.")]


class Account(TypedDict):
    """A job as people read it. The web page and the PDF both show this."""

    title: Annotated[str, doc("The scenario's.")]
    subtitle: Annotated[str, doc("The job's label, variants and group.")]
    headline: Annotated[list[str], doc("The answer, in plain sentences.")]
    changed: Annotated[str, doc("How many inputs differ from the original; empty if nothing does.")]
    warnings: Annotated[
        list[str], doc("The result's, and word of any edit to a calibrated baseline.")
    ]
    tabs: Annotated[dict[str, list[Block]], doc("By title.")]


def account_of(subject: Subject) -> Account:
    label, scenario, provenance = (
        subject.label,
        subject.model.scenario,
        subject.result["provenance"],
    )
    about = [
        subject.request.get("label"),
        *(label.of("variant", each) for each in provenance["variants"]),
    ]
    about += [label.of("group", subject.group)] * (subject.group != "overall")
    warnings = list(subject.result["warnings"])
    if _baseline_is_edited(subject):
        reason = subject.view.get("reason") or "none was given"
        warnings.insert(0, f"The calibrated baseline was edited: see Changes. Reason: {reason}")
    tabs = {"Findings": list(_findings(subject))}
    for title, tab in (scenario.presentation.tabs or {"Outcomes": TabPlan()}).items():
        name = title
        while name in OWN_TABS or name in tabs:
            name += " (this model)"
        tabs[name] = list(_outcomes(subject, tab))
    tabs["Changes"] = [_changes(subject)]
    tabs["Assumptions"] = [_assumptions(subject)]
    tabs["References"] = list(_references(subject))
    return {
        "title": printable(scenario.title),
        "subtitle": " · ".join(filter(None, about)),
        "headline": headline(subject),
        "changed": changed_sentence(subject.origin),
        "warnings": warnings,
        "tabs": tabs,
    }


def _block(
    title: str, header: list[str], rows: list[list[str]], chart: str | None = None, note: str = ""
) -> Block:
    return {"title": title, "chart": chart, "header": header, "rows": rows, "note": note}


def _table(
    subject: Subject, title: str, name: str, rows: Sequence[Row], chart: str | None = None
) -> Block:
    """Without the columns that say nothing."""
    columns = [
        column
        for column in MAIN_COLUMNS.get(name) or (rows[0] if rows else ())
        if any(row.get(column) not in (None, {}) for row in rows)
        and (column not in ("comparison", "group") or len({row[column] for row in rows}) > 1)
    ]

    def cell(column: str, value: Any) -> str:
        if column == "by":
            return ", ".join(subject.label.of(*pair) for pair in value.items())
        if column in ("verdict", "status", "check", "quadrant") and value:
            return words(value)
        return (
            subject.label.of(KINDS.get(column, column), value)
            if isinstance(value, str)
            else text_of(value)
        )

    lines = [[cell(column, row.get(column)) for column in columns] for row in rows[:MOST_ROWS]]
    note = f"The first {MOST_ROWS} of {len(rows):,} rows. The workbook has them all." * (
        len(rows) > MOST_ROWS
    )
    return _block(title, [words(each) for each in columns], lines, chart, note)


def _findings(subject: Subject) -> Iterator[Block]:
    kind, charts = subject.analysis["type"], charts_of(subject.model, subject.analysis)

    def rows(table: str, *, every_group: bool = False) -> list[Row]:
        return (
            subject.rows(table, group=None)
            if every_group or table in ABOUT_EVERY_GROUP
            else subject.rows(table)
        )

    if kind == "variants":
        side_by_side = [
            row
            for row in subject.result["tables"]["comparisons"]
            if row["group"] == subject.group
            and subject.comparison
            and row["comparison"] == subject.comparison.name
        ]
        yield _table(subject, "The variants side by side", "comparisons", side_by_side)
    for name in () if kind in ("deterministic", "psa") else ANALYSES[kind].tables:
        if name not in (*charts, "outcomes", "comparisons", "lorenz") and rows(name):
            yield _table(subject, words(name), name, rows(name))
    for name, chart in charts.items():
        if chart.title:
            block = _table(
                subject,
                chart.title,
                chart.table,
                rows(chart.table, every_group=name == "groups"),
                name,
            )
            yield block | {"note": f"{CHART_NOTES.get(name, '')} {block['note']}".strip()}


CHART_NOTES = {
    "plane": "Against the comparator. The dashed line joins the efficient strategies; small dots are draws.",
    "groups": "Up to 60 bars are drawn.",
    "tornado": "The 15 widest bars, for the strategy that moves most.",
    "curve": "The 3 inputs with the widest bars are drawn.",
    "trace": "Up to 8 states are drawn.",
    "evppi": "The 8 most valuable are drawn.",
}


def _outcomes(subject: Subject, tab: TabPlan) -> Iterator[Block]:
    label, model = subject.label, subject.model
    if not tab.outcomes and not tab.maps:
        yield _table(
            subject, "Outcomes: per person, and in total", "outcomes", subject.rows("outcomes")
        )
    for name in filter(model.outcomes.__contains__, tab.outcomes):
        kept = (
            "group",
            "by",
            "strategy",
            *(
                ("total", "total_low", "total_high")
                if model.outcomes[name].record.additive
                else ("value", "low", "high")
            ),
        )
        rows = [{key: row.get(key) for key in kept} for row in subject.outcome_rows(name)]
        yield _table(
            subject,
            f"{label.of('outcome', name)} ({label.unit(name)})",
            "outcomes",
            rows,
            f"outcome-{name}",
        )
    for name in filter(model.inputs.parameters.__contains__, tab.maps):
        yield _block(label.of("parameter", name), [], [], f"map-{name}")


def _baseline_is_edited(subject: Subject) -> bool:
    """A change that is not to one cell, such as to a formula, touches every strategy."""
    model, origin = subject.model, subject.origin
    if not model.scenario.presentation.baselines:
        return False
    cells = (
        model.inputs.cell_at(each["address"])
        for each in origin["inputs"]
        if each["old"] and has_new_figures(each)
    )
    is_structural = any(
        not is_wording(each) and not each["pointer"].startswith("/strategies/")
        for each in origin["others"]
    )
    return is_structural or any(cell is None or in_baseline(model, cell) for cell in cells)


def _changes(subject: Subject) -> Block:
    rows = []
    for name in subject.result["provenance"]["variants"]:
        variant = subject.model.scenario.variants.get(name)
        rows.append(
            [
                f"Variant: {subject.label.of('variant', name)}",
                "",
                text_of(variant and variant.description),
            ]
        )
    rows += change_rows(subject.model, subject.origin)
    source = "published study" if subject.request.get("study") else "original"
    note = (
        f"The first {MOST_CHANGES:,} of {len(rows):,}. The workbook has them all."
        if len(rows) > MOST_CHANGES
        else ""
    )
    return _block(
        f"Changes from the {source}",
        CHANGE_HEADINGS,
        rows[:MOST_CHANGES],
        note=note if rows else "None.",
    )


def _assumptions(subject: Subject) -> Block:
    rows, has_moved = [], subject.origin["title"] != subject.model.scenario.title
    changed = {each["address"]: each for each in subject.origin["inputs"]}
    renewed = {each["pointer"] for each in subject.origin["others"]}
    for parameter in subject.model.inputs.parameters.values():
        above = None
        for cell in parameter.cells:
            unit, source = parameter.unit_of(cell), parameter.source_of(cell)
            if cell.address in changed:
                source = changed[cell.address]["new"].get("source")
            elif (
                source
                and has_moved
                and pointer("parameters", parameter.name, "source") not in renewed
            ):
                source = f"The original: {source}"
            span = " to ".join(in_unit(end, unit) for end in cell.range or ())
            cited = "As above" if source and source == above and source != UNCITED else source
            rows.append(
                [
                    subject.label.cell(cell),
                    in_unit(cell.value, unit),
                    span,
                    text_of(unit),
                    text_of(cited),
                ]
            )
            above = source
    return _block("Every input", ["Input", "Value", "Range", "Unit", "Source"], rows)


def _references(subject: Subject) -> Iterator[Block]:
    """What an adapted model has not rewritten is about its original."""
    scenario, origin = subject.model.scenario, subject.origin
    texts = {"/question": scenario.question, "/description": scenario.description}
    texts |= {f"/references/{at}": text for at, text in enumerate(scenario.references)}
    own = dict(texts)
    if origin["title"] != scenario.title:
        rewritten = {each["pointer"]: each["old"] for each in origin["others"]}
        earlier = rewritten.get("/references", scenario.references) or ()
        own = {
            at: text
            for at, text in texts.items()
            if at in rewritten or (at.startswith("/references") and text not in earlier)
        }
    if rows := [[printable(text)] for text in own.values() if text]:
        yield _block("The model and its sources", [], rows)
    inherited = [text for at, text in texts.items() if text and at not in own]
    if rows := [[printable(text)] for text in (*inherited, *origin["notes"])]:
        note = "Any figures here are the original's, and not this model's."
        yield _block(f"About the original: {printable(origin['title'])}", [], rows, note=note)
    yield _rerun(subject)


def _rerun(subject: Subject) -> Block:
    provenance = subject.result["provenance"]
    body = {
        key: subject.request[key]
        for key in ("study", "scenario_id", "patch", "values", "spread")
        if subject.request.get(key) not in (None, {}, "keep")
    }
    body |= {
        "variants": provenance["variants"],
        "analysis": {key: each for key, each in subject.analysis.items() if each is not None},
    }
    rows = [
        ["Version of Averted", provenance["version"]],
        ["SHA-256 of the scenario as run", provenance["scenario_sha256"]],
        ["The job, for POST /v1/jobs", json.dumps(body, ensure_ascii=False)],
    ]
    return _block("To run it again", [], rows)
