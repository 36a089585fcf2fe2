"""The runs that a panel shows: the job's own, or quick ones of the same model."""

import json
from dataclasses import replace
from typing import Any

from core.analyses import ANALYSES
from core.problems import Problem, refuse, unknown
from core.scenario.presentation import Panel
from reports.analyses.calibration import after_the_fit
from reports.analyses.shared.terms import Terms
from reports.subject import FOR_ALL_GROUPS
from reports.words.labels import printable
from reports.words.numbers import in_unit

MOST_VALUES = 6


def cases_of(panel: Panel, terms: Terms) -> dict[str, Terms]:
    """By name. A single one has none. Raises AvertedError."""
    terms = after_the_fit(terms) or terms
    if panel.group in terms.model.groups:
        subject = terms.subject
        if subject.analysis.get("group"):  # which would win over the view's
            subject = subject.rerun({"type": "deterministic"})
        terms = Terms(replace(subject, request={"view": subject.view | {"group": panel.group}}))
    edits: dict[str, dict[str, Any]] = {
        terms.label.of("variant", name): {"variants": [name]} for name in panel.variants
    }
    for address, values in panel.values.items():
        edits |= {
            printable(in_unit(each, terms.input_unit(address), named=True)): {
                "values": {address: each}
            }
            for each in values[:MOST_VALUES]
        }
    if edits or panel.patch or panel.analysis:
        cases = {name: _run(terms, panel, each) for name, each in (edits or {"": {}}).items()}
    else:
        cases = {"": terms}
    for each in cases.values():
        model = each.model
        refuse(
            Problem("", unknown(kind, name, known))
            for kind, names, known in (
                ("outcome", [*panel.outcomes, *panel.costs], model.outcomes),
                ("strategy", panel.strategies, model.strategies),
            )
            for name in names
            if name not in known
        )
    return cases


def _run(terms: Terms, panel: Panel, edits: dict[str, Any]) -> Terms:
    subject, options = terms.subject, dict(panel.analysis or {"type": "deterministic"})
    kind = str(options.get("type"))
    view = {
        "comparison": subject.comparison and subject.comparison.name,
        "group": None if kind in FOR_ALL_GROUPS else subject.group,
    }
    taken = ANALYSES[kind].options.model_fields if kind in ANALYSES else ()
    options = {name: each for name, each in view.items() if each and name in taken} | options
    key = json.dumps([options, panel.patch, edits], sort_keys=True)
    if key not in subject.reruns:
        subject.reruns[key] = subject.rerun(options, patch=panel.patch, **edits)
    return Terms(subject.reruns[key])
