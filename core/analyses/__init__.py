"""Every analysis, in one table. Routes, OpenAPI, the command line and exports follow from it."""

from typing import Any

from core.analyses.analysis import Analysis
from core.analyses.deterministic import DETERMINISTIC
from core.analyses.psa import PSA

_ALL: list[Analysis[Any]] = [
    DETERMINISTIC,
    PSA,
]

ANALYSES = {analysis.name: analysis for analysis in _ALL}
