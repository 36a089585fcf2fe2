"""What every part of a scenario, and every analysis's options, have in common."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field
from pydantic_core import PydanticCustomError


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Whole = Annotated[int, BeforeValidator(_whole)]
"""JSON has one kind of number, so 1e4 and 10000.0 are as whole as 10000."""


def number_or_text(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise PydanticCustomError("formula", "Write a number or a text here")
    return value


Formula = Annotated[str | float, BeforeValidator(number_or_text)]


class Strict(BaseModel):
    """Takes no unknown key, and no text or boolean for a number."""

    model_config = ConfigDict(
        extra="forbid", strict=True, frozen=True, allow_inf_nan=False, defer_build=True
    )


class Record(Strict):
    label: str | None = Field(default=None, description="A name for people to read.")
    description: str | None = Field(default=None, description="More about it.")
