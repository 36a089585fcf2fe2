"""How a scenario is shown to people. It changes no number."""

from pydantic import Field

from core.scenario.base import Strict


class Option(Strict):
    """One answer to a choice."""

    variants: list[str] = Field(default=[], description="The variants that it applies.")
    group: str | None = Field(default=None, description="The group that the report is then about.")
    strategy: str | None = Field(default=None, description="The strategy that it is then about.")


class Section(Strict):
    """Inputs that are shown together."""

    parameters: list[str] = Field(description="Their names.")
    only: dict[str, list[str]] = Field(default={}, description="Dimension to the elements to show.")


class Tab(Strict):
    """A part of the report."""

    outcomes: list[str] = Field(default=[], description="Each gets a chart and a table.")
    maps: list[str] = Field(
        default=[], description="Grids of parameters, each drawn as a heat map."
    )


class Bearing(Strict):
    """The views in which a note is a caveat. An empty list is all of them."""

    groups: list[str] = Field(default=[], description="Those that it bears on.")
    comparisons: list[str] = Field(default=[], description="Those that it bears on.")
    only_if_edited: bool = Field(
        default=False, description="Whether it bears only on an edited model."
    )


class Presentation(Strict):
    """For the web pages and the report. Every key is the text that people see."""

    period: str | None = Field(
        default=None, description="The time that the figures cover, as it follows one: `a year`."
    )
    group_noun: str | None = Field(
        default=None, description="What the groups are, such as `regions`."
    )
    strategy: str | None = Field(
        default=None, description="The one that answers are about, unless a view names another."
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
