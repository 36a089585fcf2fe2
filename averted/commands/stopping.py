"""How a command gives up: with its reason, and the exit code 2."""

from typing import NoReturn

from core.problems import InvalidInput, Problem


def stop(reason: str) -> NoReturn:
    raise InvalidInput([Problem("", reason)]) from None
