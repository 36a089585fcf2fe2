"""Parse a formula by precedence climbing. Nothing is ever passed to `eval`."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NoReturn

from core.formulas.elsewhere import advice_for

WORD = r"""[^\s!-/:-@\[-^`{-~]"""  # anything but space and ASCII punctuation other than _
TOKEN = re.compile(
    rf"""\s*(?:
      (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)
    | (?P<word>{WORD}+)
      (?:\.(?: '(?P<quoted>(?:[^']|'')*+)' | (?P<bare>-?[0-9]+\.[0-9]+|-[0-9]+|{WORD}+) ))?
    | (?P<symbol>\*\*|[<>=!]=|\S)
    )""",
    re.VERBOSE,
)

OPERAND = re.compile(r"%?\s*(?!and\b|or\b)[\w(]")
DOTTED_CALL = re.compile(r"(\w+(?:\.\w+)+)\(")
"""Such as Excel's NORM.S.DIST."""
THOUSANDS = re.compile(r"(?<![\w.])[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9])(?:\.[0-9]+)?")

OR, AND, NOT, COMPARISON, SUM, PRODUCT, NEGATION, POWER = range(1, 9)
PRECEDENCE = {
    "or": OR,
    "and": AND,
    **dict.fromkeys(("<", "<=", ">", ">=", "==", "!="), COMPARISON),
    **dict.fromkeys("+-", SUM),
    **dict.fromkeys("*/", PRODUCT),
    "^": POWER,
}
HINTS = {
    "=": "To compare, write ==. A formula does not start with =.",
    "%": "Write a percentage as a share: 0.05 for 5%.",
    "&": "Write 'and'.",
    "|": "Write 'or'.",
    "!": "Write 'not'.",
    ";": "Separate arguments with commas.",
    ",": "Write numbers with a decimal point and no separators, such as 1200.5.",
    ".": "Write an element as strategy.nets, or as group.'Dire Dawa' with both quotes.",
    "'": "Write an element as group.'Dire Dawa'.",
    '"': "Write an element as group.'Dire Dawa'.",
}


class FormulaError(ValueError):
    """What is wrong with a formula, and how to mend it."""


@dataclass(frozen=True, eq=False)
class Number:
    value: float


@dataclass(frozen=True, eq=False)
class Name:
    name: str


@dataclass(frozen=True, eq=False)
class Element:
    dimension: str
    element: str


@dataclass(frozen=True, eq=False)
class Call:
    """A function or an operator, and its arguments."""

    function: str
    arguments: tuple["Tree", ...]


@dataclass(frozen=True, eq=False)
class Pick:
    value: "Tree"
    elements: tuple[Element, ...]


Tree = Number | Name | Element | Call | Pick


def parse(text: str, max_nesting: int, warn: Callable[[str], None]) -> Tree:
    if not text.strip():
        raise FormulaError("The formula is empty. Write a number or an expression.")
    parser = _Parser(text.rstrip(), max_nesting, warn)
    tree = parser.expression(OR)
    if parser.token:
        parser.fail("an operator such as * or +")
    return tree


def bottom_up(tree: Tree) -> Iterator[Tree]:
    """Every part of a tree, each after its own parts. A long sum is deep, hence no recursion."""
    waiting, visited = [tree], []
    while waiting:
        visited.append(part := waiting.pop())
        if isinstance(part, Call):
            waiting += part.arguments
        elif isinstance(part, Pick):
            waiting.append(part.value)
    return reversed(visited)


class _Parser:
    def __init__(self, text: str, max_nesting: int, warn: Callable[[str], None]) -> None:
        self.text, self.max_nesting, self.warn, self.depth = text, max_nesting, warn, -1
        self.tokens = TOKEN.finditer(text)
        self.advance()

    def advance(self) -> None:
        self.token = next(self.tokens, None)
        self.symbol = self.token[0].strip().replace("**", "^") if self.token else ""

    def take(self, symbol: str) -> bool:
        found = self.symbol == symbol
        if found:
            self.advance()
        return found

    def fail(self, expected: str) -> NoReturn:
        if self.token is None:
            raise FormulaError(f"The formula ends after '{self.text[-30:]}', but needs {expected}.")
        found = self.token[0].strip()
        start = self.token.end() - len(found)
        around = self.text[max(0, start - 40) : start + 20]
        hint = HINTS.get(found, "" if found.isascii() else "Operators are plain: + - * / ^.")
        if found == "%" and OPERAND.match(self.text, self.token.end()):
            hint = "A remainder is mod(a, b)."
        elif dotted := DOTTED_CALL.search(self.text[max(0, start - 40) : start + 8]):
            hint = advice_for(dotted[1].replace(".", "")) or hint
        raise FormulaError(
            f"Found '{found[:40]}' at character {start + 1} of '{around}', "
            f"but expected {expected}. {hint}".strip()
        )

    def nested(self, loosest: int) -> Tree:
        self.depth += 1
        if self.depth >= self.max_nesting:
            limit = f"max_nesting ({self.max_nesting})"
            raise FormulaError(
                f"The nesting passes the limit {limit}. Name some parts as formulas."
            )
        tree = self.expression(loosest)
        self.depth -= 1
        return tree

    def expression(self, loosest: int) -> Tree:
        tree = self.operand(loosest)
        while (precedence := PRECEDENCE.get(self.symbol, 0)) >= loosest:
            operator = self.symbol
            self.advance()
            right = self.nested(NEGATION) if operator == "^" else self.expression(precedence + 1)
            tree = Call(operator, (tree, right))
            if precedence == COMPARISON == PRECEDENCE.get(self.symbol):
                raise FormulaError("Comparisons do not chain. Write 'a < b and b < c'.")
        return tree

    def operand(self, loosest: int) -> Tree:
        if loosest <= NOT and self.take("not"):
            return Call("not", (self.nested(NOT),))
        if self.take("-"):
            return Call("unary -", (self.nested(NEGATION),))
        tree = self.atom()
        while self.take("["):
            elements = [self.element()]
            while self.take(","):
                elements.append(self.element())
            tree = Pick(tree, tuple(elements))
            self.close("]")
        return tree

    def atom(self) -> Tree:
        if self.take("("):
            tree = self.nested(OR)
            self.close(")")
            return tree
        token = self.token
        if token is None or token["symbol"] or self.symbol in ("and", "or", "not"):
            self.fail("a number, a name or (")
        if token.lastgroup in ("quoted", "bare"):
            return self.element()
        if token["word"] and not token["word"].isidentifier():
            self.fail("a number, a name or (")
        self.advance()
        if token["number"]:
            if math.isinf(value := float(token["number"])):
                raise FormulaError(f"{token['number'][:40]} is too large a number to compute with.")
            return Number(value)
        name = token["word"]
        return Call(name, self.arguments(name)) if self.take("(") else Name(name)

    def arguments(self, function: str) -> tuple[Tree, ...]:
        arguments = [] if self.symbol == ")" else [self.nested(OR)]
        while self.symbol == ",":
            number = self.number_around_comma()
            self.advance()
            arguments.append(self.nested(OR))
            # `if(x,100,200)` is sound. But nobody writes 000, or asks for the larger of 1 and 200.
            are_numbers = all(isinstance(each, Number) for each in arguments[-2:])
            is_pointless = function in ("min", "max") and len(arguments) > 2 and are_numbers
            if number and (",0" in number or is_pointless):
                self.warn(
                    f"The comma in '{number[:40]}' parts two arguments of '{function[:40]}'. Write one "
                    "number with no separators, or two with a space after the comma."
                )
        self.close(")")
        return tuple(arguments)

    def number_around_comma(self) -> str:
        """Such as 1,200, if the comma in hand could be a separator of thousands."""
        assert self.token
        comma = self.token.end() - 1
        found = THOUSANDS.finditer(self.text, max(0, comma - 3), comma + 20)
        return next((each[0] for each in found if each.start() < comma < each.end()), "")

    def element(self) -> Element:
        token = self.token
        if token is None or token.lastgroup not in ("quoted", "bare"):
            self.fail("a dimension and its element, such as strategy.nets")
        self.advance()
        return Element(token["word"], token["bare"] or token["quoted"].replace("''", "'"))

    def close(self, bracket: str) -> None:
        if not self.take(bracket):
            self.fail(f"a closing {bracket}")
