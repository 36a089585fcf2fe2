"""How large a scenario and a job may be. Each is judged before anything is allocated."""

from collections.abc import Iterator

from pydantic import BaseModel, ConfigDict, Field

from core.problems import Problem


class Limits(BaseModel):
    model_config = ConfigDict(frozen=True)

    max_body_bytes: int = Field(default=10_000_000, gt=0, description="Bytes in a request or file.")
    max_unzipped_bytes: int = Field(
        default=50_000_000, gt=0, description="Bytes in a workbook once it is unzipped."
    )
    max_nesting: int = Field(
        default=100, gt=0, le=200, description="Levels of nesting in JSON and in a formula."
    )
    max_formula_length: int = Field(default=20_000, gt=0, description="Characters in a formula.")
    max_operations: int = Field(
        default=200_000, gt=0, description="Operations in all of a scenario's formulas and moves."
    )
    max_iterations: int = Field(default=1_000_000, gt=0, description="Draws in a PSA.")
    max_cycles: int = Field(default=10_000, gt=0, description="Cycles of a cohort.")
    max_states: int = Field(default=500, gt=0, description="States of a cohort.")
    max_strategies: int = Field(default=200, gt=0, description="Strategies in a scenario.")
    max_groups: int = Field(default=2_000, gt=0, description="Groups in a scenario.")
    max_numbers: int = Field(
        default=250_000_000, gt=0, description="Numbers held at once, such as draws times outcomes."
    )
    max_rows: int = Field(default=1_000_000, gt=0, description="Rows in a result.")
    max_work: float = Field(
        default=1e12, gt=0, description="A job's estimated work, in operations on one number."
    )
    max_preview_work: float = Field(default=1e9, gt=0, description="The same, for a preview.")
    max_preview_iterations: int = Field(default=5_000, gt=0, description="Draws in a preview.")

    def judge(self, limit: str, found: float, what: str, at: str, mend: str) -> Iterator[Problem]:
        """Yield a problem that names the limit, if `found` (a count of `what`) passes it."""
        allowed = getattr(self, limit)
        if found > allowed:
            yield Problem(
                at, f"{_count(found)} {what} pass the limit {limit} ({_count(allowed)}). {mend}"
            )


def _count(number: float) -> str:
    return f"{number:,.0f}" if number < 1e15 else f"{min(number, 1e300):.3g}"


DEFAULT_LIMITS = Limits()
