"""A cell's address: `name`, or `name[element, ...]` with the keys under which it is written."""

import re
from collections.abc import Iterable

NEEDS_QUOTES = re.compile(r"[,\[\]|']|^\s|\s$|^$")
KEY = re.compile(r"\s*(?:'((?:[^']|'')*)'\s*|([^,']*))(,|$)")


def quoted(element: str) -> str:
    return "'" + element.replace("'", "''") + "'" if NEEDS_QUOTES.search(element) else element


def address(name: str, keys: Iterable[str]) -> str:
    inside = ", ".join(map(quoted, keys))
    return f"{name}[{inside}]" if inside else name


def split_address(text: str) -> tuple[str, list[str]] | None:
    """The name and the keys, however they are spaced or quoted; None if it is no address."""
    name, bracket, inside = text.strip().partition("[")
    if not bracket:
        return name, []
    if not inside.endswith("]"):
        return None
    keys, position = [], 0
    while match := KEY.match(inside, position, len(inside) - 1):
        keys.append(match[2].strip() if match[1] is None else match[1].replace("''", "'"))
        if not match[3]:
            return name.strip(), keys
        position = match.end()
    return None


def has_moved_down(now: str, earlier: str) -> bool:
    """Whether `now` is what stands for the rest of `earlier` since a part was split off it."""
    (name, keys), (old_name, old_keys) = (
        split_address(each) or ("", []) for each in (now, earlier)
    )
    return name == old_name and keys == [*old_keys, *["*"] * (len(keys) - len(old_keys))]
