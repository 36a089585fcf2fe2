"""The models that ship. Each is a folder of data, with no Python of its own."""

from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Literal

import orjson

from core.problems import InvalidInput, Problem, unknown


@dataclass(frozen=True)
class Study:
    folder: Path
    position: int
    kind: Literal["study", "example"]
    citation: str
    trust: str = ""
    """What it can be relied on for, and what not."""
    featured: bool = False

    @property
    def id(self) -> str:
        return self.folder.name

    @cached_property
    def text(self) -> str:
        return (self.folder / "scenario.json").read_text(encoding="utf-8")

    @property
    def document(self) -> Any:
        """A fresh copy of its scenario."""
        return orjson.loads(self.text)

    @cached_property
    def question(self) -> str:
        return str(self.document["question"])

    @cached_property
    def title(self) -> str:
        return str(self.document["title"])


@cache
def list_studies() -> list[Study]:
    files = Path(__file__).parent.glob("*/about.json")
    studies = [Study(file.parent, **orjson.loads(file.read_bytes())) for file in files]
    return sorted(studies, key=lambda study: study.position)


def find_study(study_id: str) -> Study:
    studies = {study.id: study for study in list_studies()}
    if study_id not in studies:
        raise InvalidInput([Problem("/study", unknown("study", study_id, studies))])
    return studies[study_id]
