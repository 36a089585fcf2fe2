"""Short ways to ask what a model is warned of."""

from tests.support.models import run

MONTHLY = {"cycles": 24, "cycle_years": "1/12"}
PAYER = {"comparisons": {"payer": {"cost": "cost", "comparator": "old"}}}


def only_warning(model, *analysis, **options):
    (warning,) = run(model, *analysis, **options).warnings or [""]
    return warning


def says(warning, mention):
    return mention in warning if mention else warning == ""
