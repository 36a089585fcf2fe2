"""Turn a parsed formula into nodes, checking its names and dimensions on the way."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeGuard

from core.formulas import algebra
from core.formulas.elsewhere import advice_for
from core.formulas.functions import FUNCTIONS, OPERATORS, Kind
from core.formulas.graph import Graph, Node
from core.formulas.rewriting import TAKE_ANY_RATE, allowing_certainty
from core.formulas.syntax import Call, Element, FormulaError, Name, Number, Pick, Tree, bottom_up
from core.problems import did_you_mean, listing, pointer, unknown
from core.scenario.dimensions import OVERALL, TIME_NAMES, Dimension

POPULATION = "the population"
"""What `x[group.overall]` is weighted by. It is no identifier, so it clashes with no name."""

PEOPLE = "the people in each state"
"""What `people.X` reads, unless the scenario has a dimension `people`."""

NO_TOTAL = 'No group is in the total. Remove "in_total": false from at least one.'

Meaning = Node | Dimension | None
"""None is what could not be compiled. The reason has been given, so nothing more is said of it."""


def names_used(tree: Tree) -> set[str]:
    names = set()
    for part in bottom_up(tree):
        if isinstance(part, Name):
            names.add(part.name)
        elif isinstance(part, Pick) and any(map(_is_overall, part.elements)):
            names.add(POPULATION)
        elif isinstance(part, Element) and part.dimension == "people":
            names.add(PEOPLE)
    return names


@dataclass
class Translator:
    graph: Graph
    names: Mapping[str, Meaning]
    complain: Callable[[str], None]
    people: Mapping[str, Node | None]

    def translate(self, tree: Tree) -> Node | None:
        meanings: dict[Tree, Meaning] = {}
        for part in bottom_up(tree):
            try:
                meaning = self._meaning(part, meanings)
                meanings[part] = (
                    _value(meaning) if part is tree and meaning is not None else meaning
                )
            except FormulaError as error:
                self.complain(str(error))
                meanings[part] = None
        whole = meanings[tree]
        return whole if isinstance(whole, Node) else None

    def _meaning(self, part: Tree, meanings: Mapping[Tree, Meaning]) -> Meaning:
        match part:
            case Number(value):
                return self.graph.number(value)
            case Name(name):
                return self._named(name)
            case Element("people", state) if not isinstance(self.names.get("people"), Dimension):
                return self._people_in(state)
            case Element():
                found = self._element(part)
                return found and algebra.is_element(self.graph, *found)
            case Pick(value, elements):
                return self._pick(meanings[value], elements)
            case Call(function, arguments):
                return self._call(function, [meanings[argument] for argument in arguments])

    def _named(self, name: str) -> Meaning:
        if name in self.names:
            return self.names[name]
        if name == "rest":
            raise FormulaError("'rest' stands alone, as one probability in 'start' or 'next'.")
        if name in TIME_NAMES:
            raise FormulaError(
                f"'{name}' exists only in a cohort's states, events and discounting."
            )
        if name in self.people:
            raise FormulaError(f"'{name}' is a state. {_how_to_read(name)}")
        if name == "cycles":
            raise FormulaError(
                "'cycles' cannot be read. Make it a parameter, and use that here and in 'markov'."
            )
        hint = did_you_mean(name, filter(str.isidentifier, self.names))
        raise FormulaError(
            f"There is no parameter, formula or outcome '{name}'."
            + (hint or " Add it to 'parameters' or 'formulas'.")
        )

    def _people_in(self, state: str) -> Node | None:
        if self.people.get(state) is None and self.names.keys() & {
            "/markov",
            pointer("markov", "states", state),
        }:
            return None  # it was taken out for its shape
        if not self.people:
            raise FormulaError(f"people.{state} reads a state, but there is no 'markov' block.")
        if state not in self.people:
            raise FormulaError(unknown("state", state, self.people))
        return self.people[state]

    def _element(self, element: Element) -> tuple[Dimension, int] | None:
        dimension = self.names.get(element.dimension, element)
        if dimension is None:
            return None
        if element.dimension == "state" and self.people and dimension is element:
            raise FormulaError(_how_to_read(element.element))
        if not isinstance(dimension, Dimension):
            known = (name for name, each in self.names.items() if isinstance(each, Dimension))
            raise FormulaError(unknown("dimension", element.dimension, known))
        position = dimension.find(element.element)
        if position is None:
            raise FormulaError(dimension.no_such(element.element))
        return dimension, position

    def _pick(self, meaning: Meaning, elements: tuple[Element, ...]) -> Node | None:
        if len({element.dimension for element in elements}) < len(elements):
            raise FormulaError("A pick names each dimension once. To take several, add the picks.")
        found = [self._element(element) for element in elements if not _is_overall(element)]
        if meaning is None or None in found:
            return None
        value = _value(meaning)
        if any(map(_is_overall, elements)):  # first, since its weights may vary by strategy
            groups, population = _dimension(self.names["group"]), self.names.get(POPULATION)
            if not isinstance(population, Node):
                return None
            value = algebra.overall(self.graph, value, groups, population)
        for dimension, position in filter(None, found):
            value = algebra.pick(self.graph, value, dimension, position)
        return value

    def _call(self, name: str, meanings: list[Meaning]) -> Node | None:
        function = OPERATORS.get(name) or FUNCTIONS.get(name)
        if function is None:
            raise FormulaError(_no_such_function(name))
        if not function.takes(len(meanings)):
            given = f"{len(meanings)} argument{'s' * (len(meanings) != 1)}"
            raise FormulaError(f"'{name}' is given {given}. Write {name}({function.parameters}).")
        if not _all_known(meanings):
            return None
        if function.kind is Kind.EACH:
            first, *rest = map(_value, meanings)
            if name in TAKE_ANY_RATE:
                first = allowing_certainty(self.graph, first)
            return algebra.call(self.graph, name, first, *rest)
        if function.kind is Kind.READS:
            table, x = map(_value, meanings)
            return algebra.read(self.graph, name, table, _table_keys(name, table), x)
        if function.kind is Kind.SPLINE:
            table, x = map(_value, meanings)
            return algebra.spline(self.graph, table, _knots(table, x), x)
        if function.kind is Kind.RENAMES:
            value = _value(meanings[0])
            return algebra.renamed(self.graph, value, *_namesakes(value, meanings[1:]))
        if function.kind is Kind.KEYS:
            if not (keys := _dimension(meanings[0])).numeric:
                raise FormulaError(
                    f"key needs a dimension of numbers, but '{keys.name}' has names."
                )
            return self.graph.keys(keys)
        summed, named, *others = meanings
        dimension = (
            named if name == "marked" and isinstance(named, Dimension) else _dimension(named)
        )
        if function.kind is Kind.RUNS and dimension.built_in:
            raise FormulaError(
                f"{name} cannot run along '{dimension.name}', which has no order. "
                "Use a dimension from 'dimensions'."
            )
        return algebra.call_along(self.graph, name, dimension, *map(_value, [summed, *others]))


def _no_such_function(name: str) -> str:
    if advice := advice_for(name):
        return f"There is no function '{name}'. {advice}"
    return unknown("function", name, FUNCTIONS)


def _how_to_read(state: str) -> str:
    written = state if state.isidentifier() else "'" + state.replace("'", "''") + "'"
    return f"For the people who are in it now, write people.{written}."


def _is_overall(element: Element) -> bool:
    return (element.dimension, element.element) == ("group", OVERALL)


def _all_known(meanings: list[Meaning]) -> TypeGuard[list[Node | Dimension]]:
    return None not in meanings


def _value(meaning: Node | Dimension) -> Node:
    if isinstance(meaning, Dimension):
        name = meaning.name
        mend = f"key({name})" if meaning.numeric else f"a test such as {name}.'{meaning.names[0]}'"
        raise FormulaError(f"'{name}' is a dimension, but a value is needed here. Write {mend}.")
    return meaning


def _dimension(meaning: Meaning) -> Dimension:
    if not isinstance(meaning, Dimension):
        raise FormulaError("The name of a dimension is needed here, as in sum(x, group).")
    if not len(meaning.summed):
        raise FormulaError(NO_TOTAL)
    return meaning


def _table_keys(function: str, table: Node) -> Dimension:
    numeric = [
        each
        for each in table.dimensions
        if each.numeric and each.name != "cycle" and not each.is_history
    ]
    if len(numeric) != 1:
        found = f"several: {listing(each.name for each in numeric)}" if numeric else "none"
        raise FormulaError(
            f"{function} needs a table that varies by just one dimension of numbers, such as age "
            f"bands, but this one has {found}."
        )
    return numeric[0]


def _knots(table: Node, x: Node) -> Dimension:
    knots = _table_keys("spline", table)
    if len(knots) < 2 or knots in x.dimensions:
        raise FormulaError(
            "spline needs a table with a coefficient for each of two knots or more, and an x that "
            "does not vary by those knots."
        )
    return knots


def _namesakes(value: Node, meanings: list[Node | Dimension]) -> tuple[Dimension, Dimension]:
    old, new = meanings
    if not (isinstance(old, Dimension) and isinstance(new, Dimension)):
        raise FormulaError("rename needs the names of two dimensions, as in rename(x, age, other).")
    if "strategy" in (old.name, new.name):
        raise FormulaError("Strategies cannot be renamed. Pick one, as in x[strategy.name].")
    if new in value.dimensions:
        raise FormulaError(
            f"This varies by '{new.name}' already, so '{old.name}' cannot take that name. Sum over "
            f"'{new.name}' first, or use a third dimension."
        )
    unmatched = [
        name
        for one, other in ((old, new), (new, old))
        for name in one.names
        if other.find(name) is None
    ]
    if unmatched:
        raise FormulaError(
            f"rename needs '{old.name}' and '{new.name}' to have the same elements, but just one of "
            f"them has {listing(unmatched)}."
        )
    return old, new
