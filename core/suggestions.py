"""Which known name an unknown one may be a slip of the keys for. Never another quantity."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import islice

MOST_COMPARED, LONGEST = 2000, 100
LETTERS_FOR_TWO_SLIPS = 9
KEYBOARD = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
KEYS = {
    key: (row, at + row / 2) for row, keys in enumerate(KEYBOARD) for at, key in enumerate(keys)
}
SOUND_ALIKE = ("aeiouy", "ckq", "csz")
MARKS = re.compile(r"\d+|(?<![^\W_])[^\W\d_](?![^\W_])")
"""A number or a lone letter, such as tells `cost_a` from `cost_b`."""
OPPOSITES = ("un", "in", "no", "fe", "wo", "re")
"""Two letters that make another word, as in `untreated` and `female`."""


def nearest(word: str, choices: Iterable[str]) -> str | None:
    typed = _letters(word)
    allowed = 2 if len(typed) >= LETTERS_FOR_TWO_SLIPS else 1 if len(typed) > 2 else 0
    known = [(each, _letters(each)) for each in islice(choices, MOST_COMPARED)]
    for slips in range(allowed + 1) if len(typed) <= LONGEST else ():
        for choice, letters in known:
            if _within(typed, letters, slips) and not (slips and _means_otherwise(word, choice)):
                return choice
    return None


def _letters(name: str) -> str:
    """Without case, accents, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name[:200].casefold())))


def _within(typed: str, meant: str, slips: int) -> bool:
    """A slip drops a letter, adds one, swaps two, or puts one for its neighbour."""
    if abs(len(typed) - len(meant)) > slips or not slips:
        return typed == meant
    while typed and typed[:1] == meant[:1]:
        typed, meant = typed[1:], meant[1:]
    if not typed or not meant:
        return True
    mended = [(typed[1:], meant), (typed, meant[1:])]
    if typed[:2] == meant[1::-1]:
        mended.append((typed[2:], meant[2:]))
    if _are_neighbours(typed[0], meant[0]):
        mended.append((typed[1:], meant[1:]))
    return any(_within(*pair, slips - 1) for pair in mended)


def _are_neighbours(one: str, other: str) -> bool:
    if one not in KEYS or other not in KEYS:
        return not (one.isascii() and other.isascii())  # we do not know other scripts' keyboards
    near = all(abs(a - b) <= 1 for a, b in zip(KEYS[one], KEYS[other], strict=True))
    return near or any(one in alike and other in alike for alike in SOUND_ALIKE)


def _means_otherwise(word: str, choice: str) -> bool:
    word, choice = word.casefold(), choice.casefold()
    shorter, longer = sorted(map(_letters, (word, choice)), key=len)
    negated = any(
        longer[: at.start()] + longer[at.end() :] == shorter
        for prefix in OPPOSITES
        for at in re.finditer(prefix, longer)
    )
    return negated or MARKS.findall(word) != MARKS.findall(choice)
