"""Turn a result to another comparison, group or strategy, wherever its tables hold that view."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from core.problems import Problem, refuse, unknown
from reports.subject import Subject

View = Mapping[str, str]


def in_view(subject: Subject, view: View) -> Subject:
    """Raises InvalidInput, and never answers for another view than the one asked for."""
    turned = replace(subject, request={**subject.request, "view": subject.view | dict(view)})
    refuse(_problems(turned, view))
    return turned


def _problems(subject: Subject, view: View) -> Iterator[Problem]:
    model, options = subject.model, subject.analysis
    known = {
        "comparison": list(model.comparisons),
        "group": subject.comparison.groups if subject.comparison else model.groups,
        "strategy": model.strategies,
    }
    for kind, name in view.items():
        own = (
            None if (kind, options["type"]) == ("group", "league") else options.get(kind)
        )  # its rows are every group's
        if name not in known[kind]:
            yield Problem(f"/query/{kind}", unknown(kind, name, known[kind]))
        elif own not in (None, name):
            yield Problem(
                f"/query/{kind}",
                f"This job was run for the {kind} '{own}' alone. For '{name}', run it again with that option.",
            )
