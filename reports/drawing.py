"""A job's chart as a picture. The library is slow to load, so it is loaded on first use."""

from core.problems import Problem, refuse, unknown
from reports.analyses.shared.terms import Terms
from reports.charts.frame import USUAL_WIDTH, Spec
from reports.subject import Subject
from reports.tabs import charts_of


def chart_spec(subject: Subject, name: str, width: int = USUAL_WIDTH) -> Spec:
    charts = charts_of(subject.model, subject.analysis)
    if name not in charts:
        refuse([Problem("", unknown("chart", name, charts))])
    draw = charts[name].draw
    assert draw
    return draw(Terms(subject), width)


def chart_svg(subject: Subject, name: str, width: int = USUAL_WIDTH) -> str:
    import vl_convert

    return vl_convert.vegalite_to_svg(chart_spec(subject, name, width), allowed_base_urls=[])


def chart_png(subject: Subject, name: str, width: int = USUAL_WIDTH) -> bytes:
    import vl_convert

    spec = chart_spec(subject, name, width)
    spec["config"]["font"] = "Liberation Sans"  # the library brings it, and it has a true minus
    return vl_convert.vegalite_to_png(spec, scale=2, allowed_base_urls=[])
