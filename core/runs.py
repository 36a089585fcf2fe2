"""The engine's front door: check a scenario, prepare a run of it, and execute that."""

import hashlib
import json
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from itertools import islice
from typing import Any

import numpy as np

from core.analyses import ANALYSES
from core.analyses.shared.analysis import Analysis, Demand, Options
from core.analyses.shared.base_case import base_demand
from core.collecting import collecting_less
from core.doubts import doubts_about
from core.editing.editor import Editor
from core.editing.edits import edits_of
from core.editing.patching import difference, merge_patch
from core.editing.scenario_patches import with_variants
from core.evaluation.idle_edits import unused_additions
from core.evaluation.outcomes import base_case
from core.evaluation.pace import pace_of
from core.evaluation.settling import settled, timeline_of
from core.evaluation.timeline import expected_ticks
from core.limits import DEFAULT_LIMITS, Limits
from core.model.cache import compiled
from core.model.model import Model
from core.problems import (
    MOST_PROBLEMS,
    AvertedError,
    InvalidInput,
    ModelError,
    Problem,
    ProblemReport,
    pointer,
    refuse,
    unknown,
)
from core.progress import Progress, no_progress
from core.results import Provenance, Result
from core.revisions import Revision, revise, texts_in, with_cells_named
from core.scenario.presentation_warnings import presentation_warnings
from core.scenario.reading import json_problems
from core.scenario.shape_problems import shown, validate
from core.threads import using_cores

VERSION = version("averted")
SECONDS_FOR_VARIANTS = 5
WORK_FOR_THREADS = 5e7
STIFF = 100
"""A rate a year from which it is that which makes a model slow."""


@dataclass(frozen=True, kw_only=True)
class Run:
    """A job that is sound as far as can be known without running it."""

    model: Model
    """The revision's, with any part of a cell that the analysis names split off."""
    revision: Revision
    kind: Analysis[Any]
    options: Options
    work: float

    @property
    def whole_patch(self) -> dict[str, Any]:
        """The plain merge patch that gives the model from the scenario with its variants."""
        return dict(difference(self.revision.base, self.model.document))

    @property
    def analysis(self) -> dict[str, Any]:
        """Every option as resolved."""
        return {"type": self.kind.name, **self.options.model_dump(mode="json")}

    @cached_property
    def part_count(self) -> int:
        splitting = self.kind.splitting
        return splitting.count(self.model, self.options) if splitting else 1

    def compute_part(
        self, index: int, progress: Progress | None = None, *, cores: int = 1
    ) -> bytes:
        assert self.kind.splitting, "only a run with several parts is computed in parts"
        self._settle(progress or no_progress)
        base_case(self.model)  # a fault of the base case must not be blamed on a draw
        with using_cores(cores):
            return self.kind.splitting.compute(
                self.model, self.options, index, progress or no_progress
            )

    def execute(
        self,
        progress: Progress | None = None,
        parts: Iterable[bytes] | None = None,
        *,
        cores: int = 1,
    ) -> Result:
        """To cancel, raise an exception in `progress`: it stops the run and passes out. `cores` change no bit."""
        started, progress = time.perf_counter(), progress or no_progress
        progress(0.0)
        self._settle(progress)
        # What overflows in a table is null there; it need not also be printed as a warning.
        with np.errstate(all="ignore"), using_cores(cores if self.work >= WORK_FOR_THREADS else 1):
            if parts is not None and self.kind.splitting:
                findings = self.kind.splitting.merge(self.model, self.options, progress, parts)
            else:
                findings = self.kind.run(self.model, self.options, progress)
            doubts = [*self.revision.warnings(self.analysis), *doubts_about(self.model)]
        patch, faults = self._patch_for(findings.fit) if findings.fit else (None, [])
        history = self.revision.history
        warnings, notes = self.revision.sorted_warnings(
            list(dict.fromkeys([*self.model.warnings, *doubts, *findings.warnings, *faults]))
        )
        progress(1.0)
        text = json.dumps(
            self.model.document, sort_keys=True, separators=(",", ":"), ensure_ascii=False
        )
        provenance: Provenance = {
            "version": VERSION,
            "scenario_sha256": hashlib.sha256(text.encode()).hexdigest(),
            "variants": list(self.revision.variants),
            "changes": self.revision.changes,
            "origin": history.as_json(notes),
            "analysis": self.analysis,
            "seconds": time.perf_counter() - started,
        }
        if self.model.solver:
            provenance["steps"] = settled(self.model).steps
        return Result(
            tables=findings.tables,
            warnings=warnings,
            provenance=provenance,
            patch=patch,
            draws=findings.draws,
        )

    def _settle(self, progress: Progress) -> None:
        """The solver's steps could only be estimated when the job was accepted."""
        if self.model.solver:
            work = self.work * timeline_of(self.model, progress).ticks / expected_ticks(self.model)
            if problems := list(
                self.model.limits.judge(
                    "max_work", work, "operations", *_how_to_shrink(self.model, 0)
                )
            ):
                raise ModelError(problems)

    def _patch_for(self, fit: Mapping[str, float]) -> tuple[dict[str, Any] | None, list[str]]:
        """The patch that applies a fit, and why it would be refused."""
        model, patch, report = self.revision.model, None, ProblemReport()
        with report.gathering():
            edited = Editor(model.document, model.dimensions).apply(edits_of(fit, model.inputs))
            patch = dict(difference(model.document, edited.document))
            compiled(edited.document, model.limits)
        return patch, [f"The fit cannot be applied by itself: {each}" for each in report.problems]


def check_scenario(
    document: Any, limits: Limits = DEFAULT_LIMITS, ancestor: Any = None
) -> list[str]:
    """The scenario's warnings. Raises InvalidInput with every problem if it is unsound."""
    return warnings_of(checked(document, limits, ancestor))


def checked(document: Any, limits: Limits, ancestor: Any = None) -> Revision:
    """Raises InvalidInput with every problem if it is unsound."""
    refuse(json_problems(document, limits))
    report = ProblemReport()
    with report.gathering():
        revision = revise(document, limits, ancestor=ancestor)
    refuse([*report.problems, *_default_problems(document)])
    return revision


def warnings_of(revision: Revision, *, of_variants: bool = True) -> list[str]:
    model = revision.model
    shown = islice(presentation_warnings(model.scenario, model.dimensions), MOST_PROBLEMS)
    found = [
        *model.warnings,
        *_base_case_warnings(model),
        *(_variant_warnings(model) if of_variants else ()),
        *shown,
    ]
    return revision.sorted_warnings(found)[0]


@collecting_less()
def prepare(
    document: Any,
    *,
    variants: Sequence[str] = (),
    patch: Mapping[str, Any] | None = None,
    values: Mapping[str, Any] | None = None,
    spread: str = "keep",
    ancestor: Any = None,
    analysis: Mapping[str, Any] | None = None,
    limits: Limits = DEFAULT_LIMITS,
    preview: bool = False,
) -> Run:
    """Apply the variants, the patch and the values, and check the outcome with the analysis's options."""
    given, patch, values = dict(analysis or {}), dict(patch or {}), dict(values or {})
    refuse(json_problems(document, limits))
    refuse(json_problems({"patch": patch, "values": values, "analysis": given}, limits))
    report, with_defaults = ProblemReport(), document
    with report.gathering():
        with_defaults = with_variants(document, variants)
    known = () if report.problems else variants
    with report.gathering():
        revision = revise(
            document,
            limits,
            variants=known,
            patch=patch,
            values=values,
            spread=spread,
            ancestor=ancestor,
        )
    with_defaults = merge_patch(with_defaults, patch)
    faulty_defaults = list(_default_problems(with_defaults))
    report.add(faulty_defaults)
    with report.gathering():
        kind = _kind(given.get("type", "deterministic"), "/analysis/type")
        wanted = {
            **({} if faulty_defaults else _defaults(with_defaults).get(kind.name, {})),
            **given,
        }
        options = validate(kind.options, wanted, "/analysis")
        iterations, at = getattr(options, "iterations", 0), "/analysis/iterations"
        refuse(limits.judge("max_iterations", iterations, "iterations", at, "Use fewer."))
    refuse(report.problems)
    model = with_cells_named(revision.model, texts_in(wanted))
    options = kind.resolve(model, options)
    demand = kind.demand(model, options)
    refuse(_limit_problems(demand, model, preview=preview))
    return Run(model=model, revision=revision, kind=kind, options=options, work=demand.work)


def can_run(model: Model, analysis: Mapping[str, Any]) -> bool:
    """Whether a job with these options would be accepted."""
    try:
        kind = _kind(analysis["type"], "")
        wanted = {**_defaults(model.document).get(kind.name, {}), **analysis}
        options = kind.resolve(model, validate(kind.options, wanted))
    except InvalidInput:
        return False
    demand, limits = kind.demand(model, options), model.limits
    is_too_large = any(_limit_problems(demand, model, preview=False))
    return not is_too_large and demand.iterations <= limits.max_iterations


def _kind(name: Any, at: str) -> Analysis[Any]:
    if not isinstance(name, str) or name not in ANALYSES:
        written = name if isinstance(name, str) else shown(name)
        raise InvalidInput([Problem(at, unknown("analysis", written, ANALYSES))])
    return ANALYSES[name]


def _defaults(document: Any) -> dict[str, dict[str, Any]]:
    """The scenario's own options for each analysis, where they are shaped well enough to read."""
    block = document.get("analyses") if isinstance(document, dict) else None
    entries = block.items() if isinstance(block, dict) else ()
    return {name: options for name, options in entries if isinstance(options, dict)}


def _default_problems(document: Any) -> Iterator[Problem]:
    for name, options in _defaults(document).items():
        at = pointer("analyses", name)
        try:
            shape = _kind(name, at).options
            validate(shape, options, at)
        except InvalidInput as error:
            # A required option that a scenario leaves out is for each job to give.
            given = tuple(f"{at}{pointer(key)}/" for key in options)
            for problem in error.problems:
                if problem.pointer == at or f"{problem.pointer}/".startswith(given):
                    yield problem


def _how_to_shrink(model: Model, iterations: int) -> tuple[str, str]:
    """Where to point, and what to say."""
    at, markov = "/analysis/iterations" if iterations else "/analysis", model.scenario.markov
    parts = ["iterations"] * bool(iterations) + ["groups"]
    if markov:
        parts += ["values of clocks and counters"] * bool(markov.clocks or markov.counters)
        parts += ["elements in 'by'"] * bool(markov.by) + ["'steps'"] * bool(markov.steps)
    mend = f"Use fewer {', '.join(parts)}, cycles or outcomes."
    if markov and model.solver and not markov.steps and (pace := pace_of(model)).fastest > STIFF:
        return pace.origin.pointer, (
            f"The model is stiff: {pace.origin.name} is {pace.fastest:.3g} a year, and the solver needs as many "
            f"steps. Pass people through so brief a stay as an event. Or: {mend}"
        )
    return at, mend


def _limit_problems(demand: Demand, model: Model, *, preview: bool) -> Iterator[Problem]:
    limits, (at, mend) = model.limits, _how_to_shrink(model, demand.iterations)
    yield from limits.judge("max_numbers", demand.numbers, "numbers held at once", at, mend)
    yield from limits.judge("max_rows", demand.rows, "rows in the result", "/analysis", mend)
    yield from limits.judge("max_work", demand.work, "operations", at, mend)
    if preview:
        mend = "A preview is for small work: submit this as a job."
        yield from limits.judge("max_preview_work", demand.work, "operations", at, mend)
        yield from limits.judge("max_preview_iterations", demand.iterations, "iterations", at, mend)


def _base_case_warnings(model: Model) -> Iterator[str]:
    """What running the model would find, where that takes only a moment."""
    if not any(_limit_problems(base_demand(model), model, preview=True)):
        try:
            base_case(model)
        except AvertedError as error:
            yield from (f"A run will fail at {problem}" for problem in error.problems)
        else:
            yield from doubts_about(model)


def _variant_warnings(model: Model) -> Iterator[str]:
    """A variant may be meant to follow another, so one that fails alone is no error."""
    deadline = time.thread_time() + SECONDS_FOR_VARIANTS  # of work, however busy the machine is
    for name in model.scenario.variants:
        if time.thread_time() > deadline:
            yield f"The variants from '{name}' on were not checked. Each is when a job names it."
            return
        try:
            varied = compiled(with_variants(model.document, [name]), model.limits)
        except InvalidInput as error:
            yield f"The variant '{name}' cannot be run by itself: {error.problems[0]}"
        else:
            yield from (f"In '{name}': {each}" for each in unused_additions(varied, model.document))
