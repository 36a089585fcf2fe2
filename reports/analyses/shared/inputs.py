"""An input along an axis, in its user's own unit."""

from core.scenario.units import is_per_cent, is_share
from reports.analyses.shared.tables import headed
from reports.analyses.shared.terms import Terms
from reports.charts.frame import Axis
from reports.words.numbers import in_unit, tick


def input_axis(terms: Terms, address: str) -> Axis:
    unit, label = terms.input_unit(address), terms.label.of("parameter", address)
    if terms.model.inputs.cell_at(address) is None:
        unit = "0 is all low, and 1 all high"
    if is_share(unit) or is_per_cent(unit):
        return Axis(label, lambda value: in_unit(value, unit), from_zero=False, is_exact=True)
    return Axis(headed(label, unit), tick, from_zero=False, is_exact=True)
