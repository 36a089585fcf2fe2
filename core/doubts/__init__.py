"""Signs that a valid model is not the one that its author meant.

Each check takes a model and yields a sentence for each kind of finding. Runs tell them as
warnings, and the audit lists them under the check's name.
"""

from core.doubts.amounts import people_counted_once, solved_closely
from core.doubts.clocks import clocks_keep_time
from core.doubts.comparisons import effects_point_right_way
from core.doubts.contagion import instants_are_not_tested, newcomers_have_an_age, people_mix
from core.doubts.courses import courses_counted_in_full
from core.doubts.curves import curves_start_whole, dead_stay_dead, ratios_act_on_hazards
from core.doubts.cycle_length import amounts_fit_cycles
from core.doubts.deaths import dead_earn_nothing
from core.doubts.draws import (
    distributions_centred,
    draws_respect_ranges,
    ratios_keep_intervals,
    uncertainty_described,
)
from core.doubts.groups import ratios_not_averaged
from core.doubts.history import history_is_used
from core.doubts.one_offs import one_offs_paid_once
from core.doubts.percentages import percentages_divided
from core.doubts.uncounted import discounting_applies, rewards_count
from core.model.model import Model

OF_A_COHORT = (
    rewards_count,
    courses_counted_in_full,
    one_offs_paid_once,
    amounts_fit_cycles,
    clocks_keep_time,
    dead_earn_nothing,
    discounting_applies,
    history_is_used,
    people_mix,
)
OF_RATES = (people_counted_once, newcomers_have_an_age, instants_are_not_tested, solved_closely)
OF_CURVES = (curves_start_whole, ratios_act_on_hazards, dead_stay_dead)
OF_THE_MODEL = (
    *OF_A_COHORT,
    effects_point_right_way,
    ratios_not_averaged,
    percentages_divided,
    *OF_RATES,
    *OF_CURVES,
)
OF_THE_DRAWS = (
    uncertainty_described,
    ratios_keep_intervals,
    distributions_centred,
    draws_respect_ranges,
)


def doubts_about(model: Model) -> list[str]:
    """For a model whose base case runs. Some checks run that again, so the answer is kept."""
    return model.once("doubts", lambda: [doubt for check in OF_THE_MODEL for doubt in check(model)])
