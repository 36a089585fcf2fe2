"""Can the model be trusted? How many checks failed, and the gravest."""

from collections import Counter

from core.model.model import Model
from core.results import Row
from reports.analyses.shared.exhibits import behind_the_answer
from reports.analyses.shared.telling import Exhibit, Finding, Table, Telling, figure
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Bar, Line, bar_chart
from reports.charts.frame import GAIN, LOSS, PALE, Heading, Spec
from reports.words.catalogue import entry, listed, say
from reports.words.labels import quoted, words
from reports.words.plainly import plainly

STATUSES = {
    "failed": ("Failed", "failing", LOSS),
    "passed": ("Passed", "passing", GAIN),
    "not_applicable": ("Does not apply", "not_applying", PALE),
}


def _checks(terms: Terms) -> list[Row]:
    """Those that failed first, and the gravest of them first."""
    gravest = list(entry("audit.faults"))
    return sorted(
        terms.subject.table("checks"),
        key=lambda row: (
            list(STATUSES).index(row["status"]),
            gravest.index(row["check"]) if row["check"] in gravest else len(gravest),
        ),
    )


def _fault(row: Row) -> str:
    return str(
        entry("audit.faults").get(row["check"])
        or say("audit.unknown", check=quoted(words(row["check"])))
    )


def finding(terms: Terms) -> Finding:
    rows = _checks(terms)
    counts, failed = (
        Counter(row["status"] for row in rows),
        [row for row in rows if row["status"] == "failed"],
    )
    applied = len(rows) - counts["not_applicable"]
    sentences = [say("audit.passed", count=applied)]
    if failed:
        sentences = [say("audit.failed", count=len(failed), all=applied, check=_fault(failed[0]))]
        sentences.append(
            plainly(terms.label, failed[0]["detail"]).partition(". ")[0].rstrip(".") + "."
        )
        sentences += [say("audit.also", checks=listed(map(_fault, failed[1:]), 4))] * (
            len(failed) > 1
        )
    figures = [
        figure(say(f"audit.{key}", count=counts[status]), counts[status])
        for status, (_, key, _) in STATUSES.items()
        if counts[status] or status == "failed"
    ]
    return Finding(
        [*sentences, say("audit.limit")], figures, {"failed": [row["check"] for row in failed]}
    )


def checks_chart(terms: Terms, width: int) -> Spec:
    counts = Counter(row["status"] for row in _checks(terms))
    lines = [
        Line(name, [Bar(counts[status], str(counts[status]), colour)])
        for status, (name, _, colour) in STATUSES.items()
    ]
    title = (
        f"{counts['failed']} {say('audit.failing', count=counts['failed'])}"
        if counts["failed"]
        else "No check failed"
    )
    return bar_chart(Heading(title, "Number of checks"), lines, width)


def failures_table(terms: Terms) -> Table:
    failed = (row for row in _checks(terms) if row["status"] == "failed")
    return Table(
        ["Fault", "What was found, and what to do"],
        [[words(_fault(row)), plainly(terms.label, row["detail"])] for row in failed],
    )


def checks_table(terms: Terms) -> Table:
    return Table(
        ["Looks for whether", "Result"],
        [[_fault(row), STATUSES[row["status"]][0]] for row in _checks(terms)],
    )


def exhibits(model: Model) -> dict[str, Exhibit]:
    return {
        "failures": Exhibit("What failed", table=failures_table),
        "checks": Exhibit("Every check", checks_chart, checks_table),
        **behind_the_answer(model),
    }


TELLING = Telling(finding=finding, exhibits=exhibits)
