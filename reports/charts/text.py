"""How much room a text takes, so that a chart can be laid out with nothing cut off or overlapping."""

import unicodedata

NARROW, WIDE = " \u00a0.,:;'!|()[]ijlftrI1-", "mwMW%@"
ELLIPSIS, NO_BREAK = "\u2026", "\u00a0"


def width_of(text: str, size: float, *, bold: bool = False) -> float:
    """In pixels. A little more than Noto Sans needs, as a browser may use another font."""
    return size * (1.08 if bold else 1) * sum(map(_ems, text))


def wrapped(text: str, room: float, size: float, most: int = 3, *, bold: bool = False) -> list[str]:
    """Too long a text loses its middle: its end is what tells it from its neighbours."""
    letters = int(3 * most * room / size)
    if len(text) > letters:
        text = text[: letters // 2] + text[-letters // 2 :]
    lines = [""]
    for word in _pieces(text, room, size, bold):
        if lines[-1] and width_of(f"{lines[-1]} {word}", size, bold=bold) > room:
            lines.append(word)
        else:
            lines[-1] = f"{lines[-1]} {word}".lstrip()
    if len(lines) <= most:
        return lines
    tail = " ".join(lines[most - 1 :])
    while tail and width_of(ELLIPSIS + tail, size, bold=bold) > room:
        tail = tail.partition(" ")[2] or tail[1:]
    return [*lines[: most - 1], ELLIPSIS + tail]


def _pieces(text: str, room: float, size: float, bold: bool) -> list[str]:
    """Its words, with any that is longer than a line broken."""
    pieces = []
    for word in filter(None, text.split(" ")):
        pieces.append("")
        for letter in word:
            if pieces[-1] and width_of(pieces[-1] + letter, size, bold=bold) > room:
                pieces.append("")
            pieces[-1] += letter
    return pieces


def _ems(letter: str) -> float:
    if letter in NARROW:
        return 0.58 if letter == "1" else 0.34
    if letter in WIDE or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.7 if letter.isupper() or ord(letter) > 0x2FF else 0.59
