"""The form of an error's answer, and of a failed job's reason."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from core.problems import Problem


def problem(
    status: int, kind: str, title: str, detail: str, problems: Sequence[Problem] = ()
) -> dict[str, Any]:
    """An RFC 9457 problem."""
    body = {"type": f"urn:averted:{kind}", "title": title, "status": status, "detail": detail}
    return {**body, "errors": [asdict(each) for each in problems]} if problems else body
