"""Read JSON as people save it, and refuse what would be misread."""

import json
import math
import re
import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

from core.limits import DEFAULT_LIMITS, Limits
from core.problems import InvalidInput, Problem, pointer, refuse

UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
LONGEST_INTEGER = 300


class _WithRepeats(dict[str, Any]):
    repeated: list[str]


def read_json(data: bytes, limits: Limits = DEFAULT_LIMITS) -> Any:
    """The document in `data`, which may be UTF-8, -16 or -32, with or without a byte-order mark."""
    refuse(limits.judge("max_body_bytes", len(data), "bytes", "", "Send a smaller document."))
    text = decode(data)
    if not text.strip():
        raise InvalidInput([Problem("", "The document is empty. It must hold a JSON object.")])
    try:
        document = json.loads(text, object_pairs_hook=_object, parse_int=_integer)
    except json.JSONDecodeError as error:
        raise InvalidInput([_syntax_problem(error)]) from None
    except RecursionError:
        raise InvalidInput([_too_deep((), limits)]) from None
    refuse(json_problems(document, limits))
    return document


def decode(data: bytes) -> str:
    """The text of a JSON document, without its byte-order mark."""
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(encoding, errors="replace").split("\n")
        detail = (
            f"The text is not {encoding.upper().removesuffix('-SIG')} at line {len(before)}, "
            f"column {len(before[-1]) + 1} (byte 0x{error.object[error.start]:02X}). "
            "Save the file again with the encoding UTF-8."
        )
        raise InvalidInput([Problem("", detail)]) from None


def json_problems(value: Any, limits: Limits, path: tuple[object, ...] = ()) -> Iterator[Problem]:
    """Whatever in a parsed document could not be stored and read back as the same JSON."""
    if isinstance(value, str):
        if UNSTORABLE.search(value):
            yield Problem(pointer(*path), "The text holds a NUL or half a character. Remove it.")
    elif isinstance(value, int | float):
        if not abs(value) <= sys.float_info.max:
            found = "NaN" if isinstance(value, float) and math.isnan(value) else "Infinity"
            yield Problem(pointer(*path), f"This reads as {found}. Write a finite number.")
    elif isinstance(value, dict | list) and len(path) >= limits.max_nesting:
        yield _too_deep(path, limits)
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from json_problems(item, limits, (*path, index))
    elif isinstance(value, dict):
        for key, item in value.items():
            if not isinstance(key, str) or UNSTORABLE.search(key):
                yield Problem(pointer(*path), f"The key {key!a} is not plain text. Rename it.")
                continue
            if isinstance(value, _WithRepeats) and key in value.repeated:
                yield Problem(pointer(*path, key), f"The key '{key}' is repeated. Keep just one.")
            yield from json_problems(item, limits, (*path, key))
    elif value is not None:
        detail = f"A {type(value).__name__} is not JSON. Use dicts, lists, texts and numbers."
        yield Problem(pointer(*path), detail)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    plain = dict(pairs)
    if len(plain) == len(pairs):
        return plain
    marked = _WithRepeats(plain)
    marked.repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
    return marked


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) <= LONGEST_INTEGER else float(digits)


def _too_deep(path: tuple[object, ...], limits: Limits) -> Problem:
    detail = f"The nesting passes the limit max_nesting ({limits.max_nesting}). Flatten the JSON."
    return Problem(pointer(*path), detail)


def _syntax_problem(error: json.JSONDecodeError) -> Problem:
    rest = error.doc[error.pos :]
    if rest[:1] in ("}", "]") and error.doc[: error.pos].rstrip().endswith(","):
        mend = "Remove the comma before this bracket."
    elif rest[:1] in ("'", "\u201c", "\u201d", "\u2018", "\u2019"):
        mend = 'JSON needs straight double quotes (").'
    elif rest.startswith(("//", "/*", "#")):
        mend = "JSON has no comments: use a 'description'."
    elif not rest.strip():
        mend = "The document ends too soon: close its brackets."
    else:
        mend = f"Check the commas, quotes and brackets near {rest[:30].splitlines()[0]!a}."
    where = f"line {error.lineno}, column {error.colno}"
    return Problem("", f"This is not JSON at {where}: {error.msg.removesuffix(' at')}. {mend}")
