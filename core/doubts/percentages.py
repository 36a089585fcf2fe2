"""A share that its unit calls a percentage: every answer would then tell 0.12 as 0.12%."""

import json
import re
from collections.abc import Iterator

from core.model.model import Model
from core.problems import listing
from core.scenario.units import is_per_cent

BY_A_HUNDRED = re.compile(r"/\s*100\b|\b0?\.01\b|1e-0?2")


def percentages_divided(model: Model) -> Iterator[str]:
    small = [
        name
        for name, each in model.inputs.parameters.items()
        if is_per_cent(each.record.unit) and name in model.parameters_used
        if 0 < max(abs(cell.value) for cell in each.cells) < 1
    ]
    parts = ("formulas", "markov", "outcomes", "population")
    if small and not BY_A_HUNDRED.search(json.dumps([model.document.get(each) for each in parts])):
        yield (
            f"The unit of {listing(small)} is per cent, so 0.5 is shown as 0.5%, but no formula divides by 100. "
            "If 0.5 means a half, make the unit 'share'."
        )
