"""The shape of a parameter: a cell or a grid of cells, and their distributions."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from core.scenario.base import Record, Strict

Family = Literal[
    "fixed", "beta", "gamma", "lognormal", "ratio", "normal", "uniform", "triangular", "pert"
]
By = Annotated[list[str], Field(min_length=1, description="The dimensions, outermost first.")]


class Beta(Strict):
    """A beta distribution, with mean alpha / (alpha + beta)."""

    type: Literal["beta"] = Field(description="The family.")
    alpha: float = Field(gt=0, description="Such as the number of events.")
    beta: float = Field(gt=0, description="Such as the number without the event.")


class Gamma(Strict):
    """A gamma distribution, with mean shape x scale."""

    type: Literal["gamma"] = Field(description="The family.")
    shape: float = Field(gt=0, description="The shape.")
    scale: float = Field(gt=0, description="The scale, which is 1 / rate.")


class Lognormal(Strict):
    """A distribution whose natural logarithm is normal."""

    type: Literal["lognormal"] = Field(description="The family.")
    meanlog: float = Field(description="The mean of the logarithm.")
    sdlog: float = Field(ge=0, description="The standard deviation of the logarithm.")


class Normal(Strict):
    """A normal distribution."""

    type: Literal["normal"] = Field(description="The family.")
    mean: float = Field(description="The mean.")
    sd: float = Field(ge=0, description="The standard deviation.")


class Dirichlet(Strict):
    """Shares along a dimension, drawn with concentrations size x value. For a grid alone."""

    type: Literal["dirichlet"] = Field(description="The family.")
    over: str = Field(description="The dimension along which the shares sum to 1.")
    size: Any = Field(
        description="The sample size: one number, or one for each row, nested like `values` "
        "but without the dimension `over`."
    )


def _distribution_kind(value: Any) -> str:
    if isinstance(value, dict):
        return f"<{value.get('type')}>"
    return f"<{value.type}>" if isinstance(value, Strict) and hasattr(value, "type") else "<name>"


Natural = Beta | Gamma | Lognormal | Normal
Distribution = Annotated[
    Annotated[Family, Tag("<name>")]
    | Annotated[Beta, Tag("<beta>")]
    | Annotated[Gamma, Tag("<gamma>")]
    | Annotated[Lognormal, Tag("<lognormal>")]
    | Annotated[Normal, Tag("<normal>")]
    | Annotated[Dirichlet, Tag("<dirichlet>")],
    Discriminator(
        _distribution_kind,
        custom_error_type="distribution",
        custom_error_message="A distribution written as an object needs the 'type' 'beta', "
        "'gamma', 'lognormal', 'normal' or 'dirichlet'; write the others as a name",
    ),
]


class Input(Record):
    distribution: Distribution | None = Field(
        default=None, description="Makes it uncertain: a family's name, or its natural parameters."
    )
    unit: str | None = Field(default=None, description="Such as `USD a year` or `probability`.")
    source: str | None = Field(default=None, description="Where the figure comes from.")


class WrittenCell(Input):
    """One quantity."""

    value: float = Field(description="Its value in the base case.")
    low: float | None = Field(default=None, description="The low end of its range.")
    high: float | None = Field(default=None, description="The high end of its range.")
    se: float | None = Field(default=None, ge=0, description="Else (high - low) / 3.92.")
    drawn_with: str | None = Field(
        default=None,
        description="The address of a cell with which it is high or low in every draw.",
    )


class ParameterGrid(Input):
    """A cell for each element of one or more dimensions."""

    by: By
    values: Any = Field(description="Cells, nested in the order of `by`; `*` is all others.")
    together: bool = Field(default=False, description="Its cells take one quantile in each draw.")


def _parameter_kind(value: Any) -> str:
    if isinstance(value, Strict):
        value = value.__dict__
    if not isinstance(value, dict):
        return "<number>"
    return "<grid>" if value.keys() & {"by", "values"} and "value" not in value else "<cell>"


Parameter = Annotated[
    Annotated[float, Tag("<number>")]
    | Annotated[WrittenCell, Tag("<cell>")]
    | Annotated[ParameterGrid, Tag("<grid>")],
    Discriminator(_parameter_kind),
]


Coefficient = Annotated[float, Field(ge=-1, le=1)]


class Correlation(Strict):
    """Correlations between cells, as those of the normal scores of a Gaussian copula."""

    cells: list[str] = Field(min_length=2, max_length=500, description="Their addresses.")
    value: Coefficient | None = Field(default=None, description="One for every pair of them.")
    matrix: list[list[Coefficient]] | None = Field(
        default=None, description="Or one for each pair."
    )
    covariance: list[list[float]] | None = Field(
        default=None, description="Or the covariances of normal cells, which also set their spread."
    )
    source: str | None = Field(default=None, description="Where it comes from.")
