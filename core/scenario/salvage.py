"""Keep what is sound in a misshapen scenario, so that its other problems show at once too."""

import copy
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from core.problems import InvalidInput, Problem, ProblemReport, pointer
from core.scenario.dimensions import TIME_NAMES
from core.scenario.schema import Scenario
from core.scenario.shape_problems import Path, path_of, shape_problems

STAND_INS = {"format": 1, "title": "?"}
MOST_ROUNDS = 5
KEYS = ("formula", "low", "high", "se")


@dataclass(frozen=True)
class Salvage:
    scenario: Scenario
    removed: list[Path]
    """What had to go. Whatever refers to it is not the author's second mistake."""

    @property
    def gone(self) -> set[str]:
        """The names of the parameters, states and so on that had to go whole; and every pointer."""
        entries = (path[1:] if path[0] == "markov" else path for path in self.removed)
        names = {str(path[1]) for path in entries if len(path) == 2}
        names.update(pointer(*path) for path in self.removed)
        return names.union(TIME_NAMES) if ("markov",) in self.removed else names

    def is_no_echo(self, problem: Problem) -> bool:
        """False for a problem that may only follow from the removal of something in its place."""
        at = f"{problem.pointer}/"
        return not any(pointer(*path).startswith(at) for path in self.removed if path[-1] in KEYS)


def salvage(document: Any, report: ProblemReport) -> Salvage:
    """Reports what is wrong with the document's shape. Raises if too little of it is left."""
    removed: list[Path] = []
    for attempt in range(MOST_ROUNDS):
        try:
            return Salvage(Scenario.model_validate(document), removed)
        except ValidationError as error:
            if attempt == 0:
                report.add(shape_problems(Scenario, document, error))
                document = copy.deepcopy(document)
            faults = [(path_of(fault, document), fault["type"]) for fault in error.errors()]
        # A record that lacks something goes whole; otherwise just the key at fault goes.
        paths = [path[:-1] if kind == "missing" else path for path, kind in faults]
        if not isinstance(document, dict):
            break
        for path in filter(None, paths):
            removed.append(_remove(document, path))
        document.update(STAND_INS)
    raise InvalidInput(report.problems)


def _remove(document: Any, path: Path) -> Path:
    """Remove the value at a path, or the whole list that holds it."""
    keys = path[: next((at for at, key in enumerate(path) if isinstance(key, int)), len(path))]
    for key in keys[:-1]:
        document = document.get(key, {})
    document.pop(keys[-1], None)
    return keys
