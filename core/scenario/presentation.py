"""How a scenario is shown to people. It changes no number."""

from typing import Any, Literal

from pydantic import Field

from core.scenario.base import Strict


class Option(Strict):
    """One answer to a choice."""

    variants: list[str] = Field(default=[], description="The variants that it applies.")
    group: str | None = Field(default=None, description="The group that the report is then about.")
    strategy: str | None = Field(default=None, description="The strategy that it is then about.")
    comparison: str | None = Field(default=None, description="The comparison that it then uses.")
    description: str | None = Field(
        default=None, description="What it changes. By default, what its variants say."
    )


class Section(Strict):
    """Inputs that are shown together."""

    parameters: list[str] = Field(description="Their names.")
    only: dict[str, list[str]] = Field(default={}, description="Dimension to the elements to show.")


class Panel(Strict):
    """A table with its chart: of some outcomes, of their ratios, or from another analysis."""

    title: str = Field(description="Its heading.")
    note: str = Field(default="", description="For beneath it.")
    outcomes: list[str] = Field(default=[], description="Those to show.")
    rows: Literal["outcomes", "groups", "elements"] = Field(
        default="outcomes", description="With `groups` or `elements`, the outcomes are the columns."
    )
    show: Literal["level", "difference", "percent", "ratio"] = Field(
        default="level",
        description="A ratio is of each of `costs` to each outcome; with none, of each comparison.",
    )
    group: str | None = Field(default=None, description="By default, the view's.")
    costs: list[str] = Field(default=[], description="For `ratio`.")
    per: int | None = Field(
        default=None, ge=1, description="Figures are for so many people. Null: as in the answer."
    )
    strategies: list[str] = Field(
        default=[], description="By default, the comparator and the one in question."
    )
    spread: bool = Field(
        default=False,
        description="Whether to add the range and standard deviation over the groups.",
    )
    chart: bool = Field(default=True, description="False leaves just the table.")
    analysis: dict[str, Any] | None = Field(
        default=None, description="Is run on the model, for its `exhibit`."
    )
    exhibit: str | None = Field(
        default=None, description="The name of one of that analysis's charts."
    )
    patch: dict[str, Any] = Field(
        default={}, description="For this panel alone, such as an outcome that only it needs."
    )
    variants: list[str] = Field(default=[], max_length=6, description="To show side by side.")
    values: dict[str, list[float]] = Field(
        default={}, max_length=1, description="A cell's address, to values to show side by side."
    )
    if_unedited: bool = Field(
        default=False, description="Whether it is about the study itself, and not an adaptation."
    )


class Tab(Strict):
    """A part of the report."""

    panels: dict[str, Panel] = Field(
        default={}, description="By the name of each one's chart. They come first."
    )
    outcomes: list[str] = Field(default=[], description="Each gets a chart and a table.")
    maps: list[str] = Field(
        default=[], description="Grids of parameters, each drawn as a heat map."
    )


class Edits(Strict):
    """The edits that call for a note."""

    inputs: list[str] = Field(description="One of these parameters has a new value.")
    worsening: list[str] = Field(
        default=[],
        description=(
            "If given, raising one of them has made one of these outcomes worse. "
            "The note then leads the answer."
        ),
    )


class Bearing(Strict):
    """The views in which a note is a caveat. An empty list is all of them."""

    groups: list[str] = Field(default=[], description="Those that it bears on.")
    comparisons: list[str] = Field(default=[], description="Those that it bears on.")
    except_groups: list[str] = Field(default=[], description="Those that it does not bear on.")
    analyses: list[str] = Field(default=[], description="Those that it bears on.")
    if_edited: Edits | None = Field(
        default=None, description="Without such an edit, it is no warning at all."
    )


class Presentation(Strict):
    """For the web pages and the report. Every key is the text that people see."""

    period: str | None = Field(
        default=None, description="The time that the figures cover, as it follows one: `a year`."
    )
    opens_with: str | None = Field(
        default=None, description="The analysis that answers the scenario's own question."
    )
    built_in: dict[str, str] = Field(
        default={}, description="Label to description, of each variant that it was saved with."
    )
    lead_with: str | None = Field(
        default=None, description="An outcome: the first sentence gives its change, with the cost."
    )
    chart: str | None = Field(
        default=None, description="The chart to show first, where an analysis has it."
    )
    group: str | None = Field(
        default=None, description="The one that answers are about, unless a view names another."
    )
    offer: str | None = Field(
        default=None, description="What a group gets, where the strategies are packages of groups."
    )
    group_noun: str | None = Field(
        default=None, description="What the groups are, such as `regions`."
    )
    strategy: str | None = Field(
        default=None, description="The one that answers are about, unless a view names another."
    )
    key_inputs: list[str] = Field(
        default=[], description="Cells whose values every answer states, such as a target."
    )
    per_person: list[str] = Field(
        default=[], description="Outcomes whose totals mean nothing, such as a life expectancy."
    )
    key_outcomes: list[str] = Field(
        default=[],
        description="The answer's figures. One that keeps a dimension becomes its chart.",
    )
    notes: dict[str, Bearing] = Field(default={}, description="By note, where it is a caveat.")
    choices: dict[str, dict[str, Option]] = Field(
        default={},
        description="Question to its answers, which exclude each other. The first is the default.",
    )
    sections: dict[str, Section] = Field(default={}, description="Other inputs follow these.")
    labels: dict[str, dict[str, str]] = Field(
        default={}, description="Dimension to element to label."
    )
    baselines: list[str] = Field(
        default=[], description="Calibrated strategies: an edit to one needs a reason."
    )
    study_notes: dict[str, str] = Field(
        default={},
        description="Each note that quotes its own figures, to the caveat that takes its place "
        "once the model is edited. An empty text gives none.",
    )
    tabs: dict[str, Tab] = Field(default={}, description="By default, one with every outcome.")
