"""The bodies of requests and answers. Scenarios and tables are described in `core`."""

from datetime import UTC, datetime
from typing import Annotated, Any, Literal, NotRequired

from pydantic import Field, WithJsonSchema
from typing_extensions import TypedDict

from core.editing.edits import Spread, Value, Values
from core.results import Change, doc
from core.scenario.base import Strict
from core.sheets.kept import Kept
from core.studies.validation import Figure
from store.tables import Status

MOST_JOBS_AT_ONCE = 500

JsonObject = dict[str, Any]


def _described_as(name: str) -> WithJsonSchema:
    """`api.openapi` turns this into a reference to the schema of that name."""
    return WithJsonSchema({"x-schema": name})


ScenarioJson = Annotated[JsonObject, _described_as("Scenario")]
OptionsJson = Annotated[JsonObject, _described_as("AnalysisOptions")]
ResultJson = Annotated[JsonObject, _described_as("Result")]
Time = Annotated[str, WithJsonSchema({"type": "string", "format": "date-time"})]
Warnings = Annotated[list[str], doc("What deserves a second look, though it is no error.")]


def timestamp(seconds: float) -> str:
    moment = datetime.fromtimestamp(seconds, UTC).isoformat(timespec="milliseconds")
    return moment.replace("+00:00", "Z")


class View(Strict):
    """What the job's charts and report are about. It changes no number."""

    comparison: str | None = Field(default=None, description="Null: the first.")
    group: str | None = Field(default=None, description="Null: the scenario's own, or `overall`.")
    strategy: str | None = Field(
        default=None,
        description="To set against the comparator. Null: the scenario's own, or the best.",
    )
    about: Literal["choice", "outcomes", "uncertainty"] | None = Field(
        default=None,
        description="In place of what is best, `outcomes` has a `deterministic` job tell what changes, "
        "and `uncertainty` has a `psa` lead with how sure it is. "
        "`choice` puts what is best before the scenario's `lead_with`.",
    )
    reason: str | None = Field(
        default=None, max_length=2000, description="Why a baseline was edited."
    )


class JobRequest(Values):
    """What to run. Give just one of `study`, `scenario_id` and `scenario`."""

    study: str | None = Field(default=None, description="The id of a study that ships.")
    scenario_id: str | None = Field(default=None, description="The id of a stored scenario.")
    scenario: ScenarioJson | None = Field(default=None, description="A scenario, which is stored.")
    variants: list[str] = Field(default=[], max_length=100, description="Applied first, in order.")
    patch: JsonObject | None = Field(default=None, description="A JSON Merge Patch, applied next.")
    view: View = Field(default_factory=View, description="For charts and the report.")
    analysis: OptionsJson | None = Field(default=None, description="By default, `deterministic`.")
    label: str | None = Field(default=None, max_length=1000, description="A name for the job.")


class BatchRequest(Strict):
    """Several jobs, of which all are stored or none."""

    jobs: list[JobRequest] = Field(
        min_length=1, max_length=MOST_JOBS_AT_ONCE, description="Each as for `POST /v1/jobs`."
    )


class InputError(TypedDict):
    """One thing that is wrong."""

    pointer: Annotated[str, doc("Where: a JSON Pointer into the scenario, or else the request.")]
    detail: Annotated[str, doc("What was found, and how to mend it.")]


class Problem(TypedDict):
    """An error, as RFC 9457 has it."""

    type: Annotated[str, doc("The kind of error, such as `urn:averted:invalid-input`.")]
    title: Annotated[str, doc("The same in words.")]
    status: Annotated[int, doc("Its HTTP status.")]
    detail: Annotated[str, doc("What went wrong this time.")]
    errors: NotRequired[Annotated[list[InputError], doc("For bad input, every problem found.")]]
    job_status: NotRequired[Annotated[Status, doc("Of a job that has no result.")]]


class Page(TypedDict):
    next: Annotated[str | None, doc("The path of the next part; null after the last.")]


class JobLinks(TypedDict):
    """Paths to what belongs to a job."""

    self: Annotated[str, doc("The job.")]
    scenario: Annotated[str, doc("Its scenario, before variants and patch.")]
    cancel: Annotated[str, doc("POST here to stop it.")]
    result: Annotated[str, doc("Its result, once it has succeeded.")]
    answer: Annotated[str, doc("Its answer in sentences and figures, once it has.")]
    tables: Annotated[dict[str, str], doc("Each table of its analysis as CSV, once it has.")]
    charts: Annotated[dict[str, str], doc("Each chart as SVG, once it has. `.png` works too.")]
    report: Annotated[str, doc("Its brief, as a PDF.")]
    workbook: Annotated[str, doc("Its tables and inputs, for Excel.")]


class Job(TypedDict):
    """One analysis of one scenario."""

    id: Annotated[str, doc("Its id.")]
    status: Annotated[Status, doc("`queued`, `running`, and then one of the other three.")]
    progress: Annotated[float, doc("Rises from 0 to 1.")]
    scenario_id: Annotated[str, doc("Its scenario; for a study, a copy of that study.")]
    study: Annotated[str | None, doc("The study that it runs, if it does.")]
    variants: Annotated[list[str], doc("The variants applied.")]
    patch: Annotated[JsonObject | None, doc("The patch applied.")]
    values: Annotated[dict[str, Value], doc("The values applied after it.")]
    spread: Annotated[Spread, doc("What their spreads did.")]
    view: Annotated[View, doc("What its charts and report are about.")]
    analysis: Annotated[OptionsJson, doc("Every option as resolved, the seed included.")]
    label: Annotated[str | None, doc("The name that it was given.")]
    question: Annotated[str, doc("What its analysis asks.")]
    titles: Annotated[
        dict[str, str], doc("The labels of its variants, comparison, group and first values.")
    ]
    created_at: Annotated[Time, doc("When it was stored.")]
    started_at: Annotated[Time | None, doc("When a worker first took it.")]
    finished_at: Annotated[Time | None, doc("When it ended.")]
    attempts: Annotated[int, doc("How often it was started: above 1 if a worker was lost.")]
    error: Annotated[Problem | None, doc("Why it failed, if it did.")]
    links: Annotated[JobLinks, doc("Where to go from here.")]
    result: NotRequired[Annotated[ResultJson, doc("With `?tables=`, once it has succeeded.")]]


class JobPage(Page):
    """Part of the list of jobs."""

    items: Annotated[list[Job], doc("Newest first, or in the order of their ids.")]


class JobBatch(TypedDict):
    """The jobs of a batch."""

    items: Annotated[list[Job], doc("In the order in which they were sent.")]


class ScenarioSummary(TypedDict):
    """A stored scenario."""

    id: Annotated[str, doc("Its id.")]
    title: Annotated[str, doc("Its title.")]
    parent_id: Annotated[str | None, doc("The scenario that it was derived from.")]
    created_at: Annotated[Time, doc("When it was stored.")]


class ScenarioPage(Page):
    """Part of the list of scenarios."""

    items: Annotated[list[ScenarioSummary], doc("Newest first.")]


class NewScenario(ScenarioSummary):
    """A scenario that has just been stored."""

    warnings: Warnings


class StoredScenario(ScenarioSummary):
    """A stored scenario with its model."""

    scenario: Annotated[ScenarioJson, doc("As it was sent, with its keys in their order.")]


class Checked(TypedDict):
    """The answer for a sound scenario."""

    warnings: Warnings


class Preview(Checked):
    """What an upload changes."""

    changes: Annotated[list[Change], doc("Each value that differs, old and new.")]
    summary: Annotated[
        list[list[str]], doc("The same for people: what, was and now, in their units.")
    ]
    warnings_summary: Annotated[list[str], doc("The warnings for people, with labels for names.")]
    kept: Annotated[list[Kept], doc("Cells that kept an old value, where that is easily missed.")]
    kept_summary: Annotated[
        list[list[str]],
        doc("Those, then all that the file lacks, for people: what, its value, and why."),
    ]
    title: Annotated[str, doc("Its title.")]


class EditedScenario(ScenarioSummary, Preview):
    """The scenario that an upload has made."""


class StudySummary(TypedDict):
    """A model that ships with Averted."""

    id: Annotated[str, doc("What a job's `study` calls it.")]
    title: Annotated[str, doc("Its title.")]
    question: Annotated[str, doc("What it asks.")]
    citation: Annotated[str, doc("The publication that it follows.")]
    kind: Annotated[Literal["study", "example"], doc("An example is a small model to learn from.")]
    figures: Annotated[dict[str, int], doc("How many published figures have each status.")]
    standing: Annotated[str, doc("The same in words.")]
    trust: Annotated[str, doc("What it can be relied on for, and what not. Empty for an example.")]
    featured: Annotated[bool, doc("Whether the first page shows its answer.")]


class StudyPage(Page):
    """Part of the list of studies."""

    items: Annotated[list[StudySummary], doc("The published studies, then the examples.")]


class FigurePage(Page):
    """A study's published figures."""

    items: Annotated[list[Figure], doc("In the paper's order.")]


class WholeStudy(StudySummary):
    """A study with its model."""

    scenario: Annotated[ScenarioJson, doc("The model.")]


class Health(TypedDict):
    """All is well."""

    status: Annotated[Literal["ok"], doc("Always `ok`: otherwise the answer is a problem.")]
