"""How each analysis is told: one file for each, with its sentences, figures, tables and charts."""

from collections.abc import Mapping
from typing import Any

from core.model.model import Model
from reports.analyses import (
    audit,
    budget,
    calibration,
    deterministic,
    equity,
    evppi,
    evsi,
    league,
    one_way,
    psa,
    scale_up,
    threshold,
    two_way,
    variants,
)
from reports.analyses.shared.telling import Exhibit, Telling

TELLINGS: dict[str, Telling] = {
    module.__name__.rpartition(".")[2]: module.TELLING
    for module in (
        audit,
        budget,
        calibration,
        deterministic,
        equity,
        evppi,
        evsi,
        league,
        one_way,
        psa,
        scale_up,
        threshold,
        two_way,
        variants,
    )
}


def exhibits_of(model: Model, options: Mapping[str, Any]) -> dict[str, Exhibit]:
    """The analysis's own, in order."""
    own, first = TELLINGS[options["type"]].exhibits(model), model.scenario.presentation.chart
    is_first = first in own and options["type"] in ("deterministic", "psa")
    names = sorted(own, key=lambda name: not (is_first and name == first))
    return {name: own[name] for name in names if own[name].applies(model, options)}
