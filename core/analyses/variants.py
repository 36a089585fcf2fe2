"""The base case and a scenario's variants, side by side."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Literal

from pydantic import Field

from core.analyses.shared.analysis import Analysis, Demand, Findings, Options
from core.analyses.shared.base_case import (
    BASE_TABLES,
    ComparisonRow,
    OutcomeRow,
    base_demand,
    base_tables,
)
from core.analyses.shared.option_checks import unknown_names
from core.doubts import doubts_about
from core.editing.scenario_patches import with_variants
from core.evaluation.idle_edits import unused_additions
from core.evaluation.outcomes import base_case
from core.model.cache import compiled
from core.model.model import Model
from core.problems import AvertedError, Problem, refuse
from core.progress import Progress
from core.results import Tables, doc
from core.scenario.shape_problems import validate

VariantName = Annotated[str | None, doc("The variant; null for the base case.")]


class VariantsOptions(Options):
    """Variants side by side. Each is applied alone, after the job's own variants and patch."""

    type: Literal["variants"] = Field(default="variants", description="The analysis.")
    variants: list[str] | None = Field(default=None, max_length=200, description="Null: all.")


class VariantOutcomeRow(OutcomeRow):
    """An outcome under one variant."""

    variant: VariantName


class VariantComparisonRow(ComparisonRow):
    """A comparison under one variant."""

    variant: VariantName


def resolve(model: Model, options: VariantsOptions) -> VariantsOptions:
    names = list(
        dict.fromkeys(model.scenario.variants if options.variants is None else options.variants)
    )
    refuse(unknown_names("variant", names, model.scenario.variants, "variants"))
    return validate(VariantsOptions, {"variants": names}, "/analysis")


def demand(model: Model, options: VariantsOptions) -> Demand:
    total = base_demand(model)
    for name in options.variants or ():
        with _blaming(name):
            total += base_demand(_variant(model, name))
    return total


def run(model: Model, options: VariantsOptions, progress: Progress) -> Findings:
    tables: Tables = {name: [] for name in BASE_TABLES}
    names = [None, *(options.variants or ())]
    warnings = [] if options.variants else ["There are no variants to set beside the base case."]
    for done, name in enumerate(names):
        progress(done / len(names))
        with _blaming(name):
            changed = model if name is None else _variant(model, name)
            for table, rows in base_tables(base_case(changed)).items():
                tables[table] += [{"variant": name, **row} for row in rows]
        known = [*model.warnings, *doubts_about(model)]
        warnings += [
            f"In '{name}': {each}"
            for each in (
                *changed.warnings,
                *doubts_about(changed),
                *unused_additions(changed, model.document),
            )
            if each not in known
        ]
    return Findings(tables, warnings)


def _variant(model: Model, name: str) -> Model:
    return compiled(with_variants(model.document, [name]), model.limits)


@contextmanager
def _blaming(name: str | None) -> Iterator[None]:
    try:
        yield
    except AvertedError as error:
        where = "" if name is None else f"In the variant '{name}': "
        raise type(error)(
            Problem(each.pointer, where + each.detail) for each in error.problems
        ) from None


VARIANTS = Analysis(
    name="variants",
    summary="The base case and the scenario's variants, side by side.",
    options=VariantsOptions,
    tables={"outcomes": VariantOutcomeRow, "comparisons": VariantComparisonRow},
    example={"study": "zap", "analysis": {"type": "variants", "variants": ["corrected", "ranked"]}},
    resolve=resolve,
    demand=demand,
    run=run,
)
