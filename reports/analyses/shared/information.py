"""What it would be worth to know everything, along the threshold."""

import math

from reports.analyses.shared.terms import Terms
from reports.charts.bars import Marker
from reports.charts.frame import GAIN, Axis, Heading, Spec, message
from reports.charts.lines import Series, line_chart
from reports.words.catalogue import say


def last_of_interest(terms: Terms) -> float:
    """The highest threshold to draw. A long tail would squeeze what matters into a corner."""
    rows = terms.subject.rows("evpi")
    most = max((row["evpi"] or 0 for row in rows), default=0)
    if terms.threshold:
        near = [row for row in rows if row["threshold"] <= 4 * terms.threshold]
        return 4 * terms.threshold if len(near) > 4 else math.inf
    if not most:
        return math.inf
    return (
        float(2 * max(row["threshold"] for row in rows if (row["evpi"] or 0) > most / 200))
        or math.inf
    )


def evpi_chart(terms: Terms, width: int) -> Spec:
    scale, last = terms.subject.scale(), last_of_interest(terms)
    points = sorted(
        (row["threshold"], scale * (row["evpi"] or 0))
        for row in terms.subject.rows("evpi")
        if row["threshold"] <= last
    )
    if not (terms.has_effect and points):
        return message(say("nothing_to_draw"), width)
    at, most = max(points, key=lambda point: point[1])
    key = "_none" if not most else "_grows" if at == points[-1][0] else ""
    if own := dict(points).get(terms.threshold):
        key, most = "_at", own
    title = say(f"psa.evpi_title{key}", amount=terms.money(most), threshold=terms.money(at))
    heading = Heading(
        title, say("psa.evpi_subtitle", money=terms.money.heading, scope=terms.scope())
    )
    markers = [] if terms.threshold is None else [Marker(terms.threshold, say("charts.threshold"))]
    x_axis = Axis(say("charts.threshold_axis", ratio=terms.ratio_unit), is_exact=True)
    return line_chart(heading, [Series("", GAIN, points)], x_axis, Axis(), width, markers=markers)
