"""Every analysis, in one table. Routes, OpenAPI, the command line and exports follow from it."""

from typing import Any

from core.analyses.audit import AUDIT
from core.analyses.budget import BUDGET
from core.analyses.calibration import CALIBRATION
from core.analyses.deterministic import DETERMINISTIC
from core.analyses.equity import EQUITY
from core.analyses.evppi import EVPPI
from core.analyses.evsi import EVSI
from core.analyses.league import LEAGUE
from core.analyses.one_way import ONE_WAY
from core.analyses.psa import PSA
from core.analyses.scale_up import SCALE_UP
from core.analyses.shared.analysis import Analysis
from core.analyses.threshold import THRESHOLD
from core.analyses.two_way import TWO_WAY
from core.analyses.variants import VARIANTS

_ALL: list[Analysis[Any]] = [
    DETERMINISTIC,
    PSA,
    ONE_WAY,
    TWO_WAY,
    THRESHOLD,
    VARIANTS,
    EVPPI,
    EVSI,
    CALIBRATION,
    AUDIT,
    EQUITY,
    SCALE_UP,
    BUDGET,
    LEAGUE,
]

ANALYSES = {analysis.name: analysis for analysis in _ALL}
