"""Every sentence is a whole template in `sentences.toml`, so that an editor can read them in one place."""

import re
import tomllib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from babel import Locale
from babel.lists import format_list

from reports.words.numbers import LOCALE

MOST_LISTED = 8
OF_TWO = re.compile(r"\b([Nn])one of the \{(?:all|count)\}")


def say(key: str, *, where: str | None = None, **slots: Any) -> str:
    """The slot `count` also picks the plural form. `where` names a group that it holds for."""
    template = entry(key)
    if isinstance(template, dict):
        template = template.get(Locale.parse(LOCALE).plural_form(slots["count"]), template["other"])
    if str(slots.get("all", slots.get("count"))) == "2":
        template = OF_TWO.sub(lambda found: f"{found[1]}either of the two", template)
    if "count" in slots:
        slots["count"] = f"{slots['count']:,}"
    for name in (each for each in slots if slots[each] == ""):
        template = template.replace(f" {{{name}}}", "")
    if where is None:
        return str(template.format(**slots))
    return say(
        "for_group", group=where, sentence=(template[0].lower() + template[1:]).format(**slots)
    )


def entry(key: str) -> Any:
    found = _catalogue()
    for part in key.split("."):
        found = found[part]
    return found


def listed(items: Iterable[str], most: int = MOST_LISTED) -> str:
    """a, b and c. A long list is cut, but never just to leave out one."""
    names = list(items)
    if len(names) > most + 1:
        names[most:] = [say("more", count=len(names) - most)]
    return format_list(names, locale=LOCALE)


@cache
def _catalogue() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("sentences.toml").read_text(encoding="utf-8"))
