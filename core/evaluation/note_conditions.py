"""Notes that are warnings only after some kind of edit."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from core.editing.differences import Difference
from core.evaluation.outcomes import OutcomeEvaluator
from core.model.model import Model
from core.problems import AvertedError
from core.scenario.presentation import Edits

ROUNDING, MOST_TRIED = 1e-9, 300


def uncalled_for(model: Model, differences: Sequence[Difference]) -> set[str]:
    """The texts of those whose edit has not been made."""
    notes = model.scenario.notes
    return {
        notes[name]
        for name, bearing in model.scenario.presentation.notes.items()
        if name in notes
        and bearing.if_edited
        and not _are_made(model, bearing.if_edited, differences)
    }


def _are_made(model: Model, edits: Edits, differences: Sequence[Difference]) -> bool:
    moved = [
        each for each in differences if each.is_in_value and each.new.cell.parameter in edits.inputs
    ]
    if not edits.worsening:
        return bool(moved)
    raised = [each for each in moved if each.new.value > (each.old.value if each.old else 0)][
        :MOST_TRIED
    ]
    if not raised:
        return False
    # Each is taken back by itself, as one that helps could hide one that harms. The last column has them all.
    settings = np.array([[each.new.value] * (len(raised) + 1) for each in raised])
    np.fill_diagonal(settings, [each.old.value if each.old else 0 for each in raised])
    evaluator = OutcomeEvaluator(model, [each.new.cell for each in raised])
    if evaluator.evaluator.effort.work(len(raised) + 1) > model.limits.max_preview_work:
        return False
    with suppress(AvertedError), np.errstate(all="ignore"):
        found = evaluator.evaluate(settings).values
        for name in (each for each in edits.worsening if each in model.outcomes):
            good = found[name] if model.outcomes[name].record.better == "higher" else -found[name]
            if (good[..., -1:] < good - ROUNDING * np.abs(good)).any():
                return True
    return False
