"""What went wrong, where, and how to mend it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice

from core.suggestions import nearest

MOST_PROBLEMS = 200
MOST_LISTED = 12
MOST_OFFERED = 60
MOST_TOLD = 8


@dataclass(frozen=True)
class Problem:
    pointer: str
    detail: str

    def __str__(self) -> str:
        return f"{self.pointer}: {self.detail}" if self.pointer else self.detail


class AvertedError(Exception):
    """A fault in what the user gave us, with every problem that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        found = list(dict.fromkeys(islice(problems, 2 * MOST_PROBLEMS)))
        if len(found) > MOST_PROBLEMS:
            found[MOST_PROBLEMS:] = [Problem("", "There are more problems. Mend these first.")]
        self.problems = tuple(found)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class InvalidInput(AvertedError):
    """Known to be wrong without running the model."""


class ModelError(AvertedError):
    """Found by running the model. Running it again would find the same."""


def refuse(problems: Iterable[Problem]) -> None:
    """Raise all the problems at once, if there are any."""
    if found := list(islice(problems, 2 * MOST_PROBLEMS)):
        raise InvalidInput(found)


@dataclass
class ProblemReport:
    """Gathers problems and warnings, so that the author sees them all at once."""

    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def error(self, at: str, detail: str) -> None:
        self.add([Problem(at, detail)])

    def add(self, problems: Iterable[Problem]) -> None:
        self.problems.extend(islice(problems, 2 * MOST_PROBLEMS))
        if len(self.problems) > MOST_PROBLEMS:
            refuse(self.problems)

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Note the problems of a step that raises InvalidInput, and go on after it."""
        try:
            yield
        except InvalidInput as error:
            self.add(error.problems)


def keys_of(at: str) -> list[str]:
    """Those that a JSON Pointer goes through."""
    return [key.replace("~1", "/").replace("~0", "~") for key in at.split("/")[1:]]


def pointer(*keys: object) -> str:
    """The JSON Pointer (RFC 6901) that goes through these keys."""
    return "".join(["/" + str(key).replace("~", "~0").replace("/", "~1") for key in keys])


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice that it is a slip for, with a space before it; or nothing."""
    near = nearest(word, choices)
    return "" if near is None else f" Did you mean '{near}'?"


def listing(names: Iterable[object], most: int = MOST_LISTED) -> str:
    """Names in quotes for a message, cut short where there are many."""
    quoted = [f"'{name}'" for name in names]
    more = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + more


def some_of(findings: Iterable[str]) -> str:
    """Many findings of one kind, told as one."""
    found = list(dict.fromkeys(findings))
    more = f"; and {len(found) - MOST_TOLD:,} more" if len(found) > MOST_TOLD else ""
    return "; ".join(found[:MOST_TOLD]) + more


def unknown(kind: str, word: str, choices: Iterable[str]) -> str:
    """Say that there is no such thing, and what there is instead."""
    known = list(choices)
    there_are = f" Choose from {listing(known, MOST_OFFERED)}." if known else " None is defined."
    return f"There is no {kind} '{word}'.{did_you_mean(word, known) or there_are}"
