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
    league,
    one_way,
    psa,
    scale_up,
    threshold,
    two_way,
    variants,
)
from reports.analyses.shared.exhibits import of_the_tabs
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
    own = TELLINGS[options["type"]].exhibits(model)
    return {name: each for name, each in own.items() if each.applies(model, options)}


def charts_of(model: Model, options: Mapping[str, Any]) -> dict[str, Exhibit]:
    """Every chart that a job has, whether or not its account shows it."""
    others = {
        name: each for name, each in of_the_tabs(model).items() if each.applies(model, options)
    }
    return {
        name: each for name, each in (exhibits_of(model, options) | others).items() if each.draw
    }
