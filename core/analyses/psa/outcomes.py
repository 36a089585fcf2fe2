"""What each outcome comes to over the draws. The other tables take their means from here."""

import math
from functools import partial

import numpy as np

from core.analyses.shared.base_case import outcome_rows
from core.arrays import Floats
from core.economics.summaries import Summary, joined, summarise
from core.evaluation.outcomes import Outcomes
from core.model.model import Comparison
from core.results import Row


class Summaries:
    def __init__(self, drawn: Outcomes, level: float, *, compiled: bool) -> None:
        self._model, self._draws, people = drawn.model, len(drawn.invalid), drawn.population
        summary_of = partial(summarise, level=level, compiled=compiled)
        self._values = {name: summary_of(values) for name, values in drawn.values.items()}
        self._totals: dict[str, Summary] = {
            name: self._values[name].times(people[..., 0])
            if people.shape[-1] == 1
            else Summary(*joined(map(summary_of, drawn.totals_in_pieces(name))))
            for name, outcome in drawn.model.outcomes.items()
            if outcome.record.additive
        }

    def means(self, comparison: Comparison) -> tuple[Floats, Floats]:
        """Its cost and its effect as (group, strategy), on its basis."""
        record, groups = comparison.record, len(comparison.groups)
        found = self._totals if record.basis == "total" else self._values
        cost = found[record.cost].mean.T[:groups]
        if record.effect is None:
            return cost, np.zeros(cost.shape)
        return cost, found[record.effect].mean.T[:groups]

    def rows(self, base: Outcomes) -> list[Row]:
        columns: dict[str, dict[str, Floats | None]] = {}
        for name, value in self._values.items():
            total = self._totals.get(name)
            columns[name] = {
                "value": value.mean,
                "total": total.mean if total else None,
                "base": base.values[name][..., 0],
                "sd": value.sd,
                "low": value.low,
                "high": value.high,
                "mc_error": value.sd / math.sqrt(self._draws),
                "total_low": total.low if total else None,
                "total_high": total.high if total else None,
            }
        return outcome_rows(self._model, columns)
