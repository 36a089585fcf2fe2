"""Find what the user means: a scenario, a file or a study; and the settings in the environment."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from common.settings import Settings
from core.limits import Limits
from core.problems import InvalidInput, Problem, did_you_mean
from core.scenario.reading import read_json
from core.studies import list_studies

if TYPE_CHECKING:
    from core.runs import Run


def load_settings(**given: Any) -> Settings:
    """From the environment, but for those `given` that are not None."""
    try:
        return Settings(**{name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        raise InvalidInput(
            Problem(
                "", f"AVERTED_{str(each['loc'][0]).upper()} is '{each['input']}'. {each['msg']}."
            )
            for each in error.errors()
        ) from None


def load_limits() -> Limits:
    return load_settings().limits


def load_run(
    source: Mapping[str, Any] | str | os.PathLike[str],
    *,
    variants: Sequence[str],
    patch: Mapping[str, Any] | None,
    values: Mapping[str, Any] | None,
    spread: str,
    analysis: Mapping[str, Any] | None,
) -> "Run":
    from core.runs import prepare  # `keys` and `migrate` load settings, and need no engine

    limits = load_limits()
    document = load_scenario(source, limits)
    return prepare(
        document,
        variants=variants,
        patch=patch,
        values=values,
        spread=spread,
        analysis=analysis,
        limits=limits,
    )


def load_scenario(source: Mapping[str, Any] | str | os.PathLike[str], limits: Limits) -> Any:
    if isinstance(source, Mapping):
        return dict(source)
    studies = {study.id: study for study in list_studies()}
    path = Path(source)
    if isinstance(source, str) and source in studies and not path.is_file():
        return studies[source].document
    try:
        with path.open("rb") as file:
            return read_json(file.read(limits.max_body_bytes + 1), limits)
    except FileNotFoundError:
        hint = did_you_mean(str(source), studies) or " `averted studies` lists the studies."
        raise InvalidInput([Problem("", f"There is no file or study '{source}'.{hint}")]) from None
    except OSError as error:
        raise InvalidInput([Problem("", f"'{source}' cannot be read: {error.strerror}.")]) from None
