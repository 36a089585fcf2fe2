"""What an analysis is: its options, its tables, and the three things that it must be able to do."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from core.draws import Draws
from core.model.model import Model
from core.progress import Progress
from core.results import Tables
from core.scenario.base import Strict


class Options(Strict):
    """Each analysis adds `type: Literal[its name]`. Problems with one are at /analysis/<option>."""


OptionsT = TypeVar("OptionsT", bound=Options)


@dataclass(frozen=True, kw_only=True)
class Demand:
    """What a job will take, to be judged against the limits before anything is allocated."""

    work: float = 0
    """In operations on one number, of which a core does about 1e9 a second."""
    numbers: float = 0
    """Held at once."""
    rows: float = 0
    iterations: int = 0

    def __add__(self, other: "Demand") -> "Demand":
        return Demand(
            work=self.work + other.work,
            numbers=self.numbers + other.numbers,
            rows=self.rows + other.rows,
            iterations=max(self.iterations, other.iterations),
        )


@dataclass(frozen=True)
class Findings:
    tables: Tables
    warnings: Sequence[str] = ()
    draws: Draws | None = None
    fit: Mapping[str, float] | None = None
    """New values by address, for which the result gives the patch."""


@dataclass(frozen=True, kw_only=True)
class Splitting(Generic[OptionsT]):
    """How an analysis is done in parts, each of which any worker can take."""

    count: Callable[[Model, OptionsT], int]
    compute: Callable[[Model, OptionsT, int, Progress], bytes]
    merge: Callable[[Model, OptionsT, Progress, Iterable[bytes]], Findings]


def as_given(model: Model, options: OptionsT) -> OptionsT:
    return options


@dataclass(frozen=True, kw_only=True)
class Analysis(Generic[OptionsT]):
    name: str
    summary: str
    options: type[OptionsT]
    tables: Mapping[str, type]
    """The row of each table, as a TypedDict whose columns are described."""
    example: Mapping[str, Any]
    """A job's body that runs."""
    resolve: Callable[[Model, OptionsT], OptionsT] = as_given
    """Checks the options against the model, raising InvalidInput, and fills in the defaults."""
    demand: Callable[[Model, OptionsT], Demand]
    run: Callable[[Model, OptionsT, Progress], Findings]
    splitting: Splitting[OptionsT] | None = None

    def __post_init__(self) -> None:
        if not self.tables.keys() >= {"outcomes", "comparisons"}:
            raise ValueError(
                f"'{self.name}' must also give the base case's tables: reports rest on them."
            )
