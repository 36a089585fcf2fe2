"""What a health programme costs, what it averts, where, and for whom.

>>> result = averted.run("zap", {"type": "psa", "iterations": 1000})
>>> result.answer["sentences"][0]
>>> pandas.DataFrame(result.tables["comparisons"])
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from core.problems import AvertedError, InvalidInput, ModelError, Problem

if TYPE_CHECKING:
    import os
    from collections.abc import Callable, Mapping, Sequence

    from averted.results import Result

__all__ = ["AvertedError", "InvalidInput", "ModelError", "Problem", "run"]


def run(
    scenario_or_study: Mapping[str, Any] | str | os.PathLike[str],
    analysis: Mapping[str, Any] | str | None = None,
    progress: Callable[[float], None] | None = None,
    *,
    variants: Sequence[str] = (),
    patch: Mapping[str, Any] | None = None,
    values: Mapping[str, float | Mapping[str, Any]] | None = None,
    spread: Literal["keep", "follow"] = "keep",
) -> Result:
    """Run one analysis in this process, with no server.

    `scenario_or_study` is a scenario, the path of one, or a study's id. `analysis` is its options,
    or just its type. `progress` is called with a share that rises from 0 to 1. `values` gives cells,
    by address, a number or new fields; with `spread="follow"` their ranges move with them. Raises
    InvalidInput before the run, or ModelError during it; the `problems` of each say where and what.
    """
    from averted.results import execute
    from averted.sources import load_run

    prepared = load_run(
        scenario_or_study,
        variants=[variants] if isinstance(variants, str) else variants,
        patch=patch,
        values=values,
        spread=spread,
        analysis={"type": analysis} if isinstance(analysis, str) else analysis,
    )
    return execute(prepared, progress)
