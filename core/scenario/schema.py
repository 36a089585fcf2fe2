"""The shape of a scenario. What its names and formulas mean is checked by `core.model`."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag

from core.scenario.base import Formula, Record, Strict, Whole, number_or_text
from core.scenario.markov import Correction, Markov
from core.scenario.parameters import By, Correlation, Parameter
from core.scenario.presentation import Presentation

Element = Annotated[str | int | float, BeforeValidator(number_or_text)]


class FormulaGrid(Record):
    """A formula for each element of one or more dimensions."""

    by: By
    values: Any = Field(description="Formulas, nested in the order of `by`; `*` is all others.")
    unit: str | None = Field(default=None, description="The unit of its values.")


def _formula_kind(value: Any) -> str:
    if isinstance(value, BaseModel):
        value = value.__dict__
    if not isinstance(value, dict):
        return "<formula>"
    return "<grid>" if "formula" not in value and value.keys() & {"by", "values"} else "<record>"


def _formula_or_grid(value: Any) -> str:
    return "<grid>" if isinstance(value, dict | FormulaGrid) else "<formula>"


FormulaOrGrid = Annotated[
    Annotated[Formula, Tag("<formula>")] | Annotated[FormulaGrid, Tag("<grid>")],
    Discriminator(_formula_or_grid),
]


class NamedFormula(Record):
    """A formula with a label and a unit."""

    formula: FormulaOrGrid = Field(description="A number, a text or a grid of them.")
    unit: str | None = Field(default=None, description="The unit of its value.")


FormulaEntry = Annotated[
    Annotated[Formula, Tag("<formula>")]
    | Annotated[FormulaGrid, Tag("<grid>")]
    | Annotated[NamedFormula, Tag("<record>")],
    Discriminator(_formula_kind),
]


class Strategy(Record):
    """One of the courses of action compared."""

    like: str | None = Field(
        default=None,
        description="A strategy whose cells it takes, in every grid where it has none.",
    )


class Group(Record):
    """A region or a part of the population, for which the model runs by itself."""

    in_total: bool = Field(default=True, description="Whether it counts towards `overall`.")


class Span(Strict):
    """Evenly spaced numbers."""

    start: float = Field(alias="from", description="The first.")
    to: float = Field(description="The last.")
    step: float = Field(default=1, gt=0, description="From each to the next.")


Elements = Annotated[
    Annotated[list[Element], Tag("<list>")] | Annotated[Span, Tag("<span>")],
    Discriminator(lambda value: "<span>" if isinstance(value, dict | Span) else "<list>"),
]


class Outcome(Record):
    """A result per person, or for all whom `start` counts: a formula, or the total of the rewards of its name."""

    formula: FormulaOrGrid | None = Field(default=None, description="None: it totals rewards.")
    discount: Formula | None = Field(default=None, description="A yearly rate, such as 0.03.")
    correction: Correction | None = Field(default=None, description="Instead of the cohort's.")
    better: Literal["higher", "lower"] = Field(default="higher", description="Which way is good.")
    additive: bool = Field(default=True, description="False for a ratio or index: it has no total.")
    unit: str | None = Field(default=None, description="The unit of its value.")


class Comparison(Record):
    """A perspective: which cost is weighed against which effect."""

    cost: str = Field(description="The outcome that is the cost.")
    effect: str | None = Field(
        default=None, description="The outcome that is the effect. None: the cheapest is the best."
    )
    comparator: str = Field(description="The strategy that the others are set against.")
    threshold: Formula | None = Field(default=None, description="Money per unit of effect.")
    basis: Literal["person", "total"] | None = Field(
        default=None, description="`person` by default; needed if population varies by strategy."
    )


class Variant(Record):
    """A named change to the scenario."""

    patch: dict[str, Any] = Field(description="A JSON Merge Patch (RFC 7386).")


class Origin(Strict):
    """The study or first scenario that this one descends from. Averted writes it."""

    title: str = Field(description="That scenario's title.")
    packed: str = Field(description="That scenario as JSON, compressed by zlib, in base 64.")


class Scenario(Strict):
    """A whole model."""

    model_config = ConfigDict(serialize_by_alias=True)

    schema_location: str | None = Field(
        default=None, alias="$schema", description="Where editors find this schema."
    )
    format: Annotated[Literal[1], BeforeValidator(number_or_text)] = Field(
        description="The version of the scenario format."
    )
    title: str = Field(min_length=1, description="What the model is called.")
    question: str | None = Field(default=None, description="What it asks, in one sentence.")
    description: str | None = Field(default=None, description="What it covers, and its limits.")
    references: list[str] = Field(default=[], description="Its sources.")
    notes: dict[str, str] = Field(
        default={},
        description="Warnings for every result, named so that a variant can replace one.",
    )
    currency: str | None = Field(default=None, description="Of all money, such as `USD`.")
    price_year: Whole | None = Field(default=None, description="The year of its prices.")
    strategies: dict[str, Strategy] = Field(min_length=1, description="What is compared, by name.")
    groups: dict[str, Group] = Field(default={}, description="Regions or other parts, by name.")
    dimensions: dict[str, Elements] = Field(
        default={}, description="Further dimensions: lists of names or of rising numbers, or spans."
    )
    population: FormulaOrGrid = Field(default=1, description="Turns values into totals.")
    parameters: dict[str, Parameter] = Field(default={}, description="The inputs, by name.")
    correlations: list[Correlation] = Field(
        default=[], max_length=1000, description="Cells drawn jointly."
    )
    samples: dict[str, dict[str, list[float]]] = Field(
        default={},
        description="Tables of joint draws made elsewhere: name to cell address to its draws.",
    )
    formulas: dict[str, FormulaEntry] = Field(default={}, description="Working values, by name.")
    markov: Markov | None = Field(default=None, description="The cohort or decision tree, if any.")
    outcomes: dict[str, Outcome] = Field(min_length=1, description="The results, by name.")
    comparisons: dict[str, Comparison] = Field(default={}, description="Perspectives, by name.")
    variants: dict[str, Variant] = Field(default={}, description="Changes that a job may name.")
    presentation: Presentation = Field(
        default_factory=Presentation, description="How the web pages and the report show it."
    )
    analyses: dict[str, dict[str, Any]] = Field(
        default={}, description="Default options for each type of analysis."
    )
    origin: Origin | None = Field(default=None, description="What results count changes from.")
