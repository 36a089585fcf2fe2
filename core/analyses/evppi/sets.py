"""What learning a set means: which draws become known, and which of them rest on a sample."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from core.analyses.shared.option_checks import problem_with
from core.analyses.shared.research import SampleRows
from core.formulas import algebra
from core.formulas.graph import Node, leading
from core.formulas.scope import Scope
from core.model.model import Model
from core.problems import InvalidInput, ProblemReport, pointer, refuse
from core.scenario.addresses import split_address
from core.scenario.cells import Cell

MOST_MEMBERS = 30
MOST_QUANTITIES = 200


@dataclass
class Learnt:
    """One set."""

    cells: list[Cell] = field(default_factory=list)
    formulas: list[Node] = field(default_factory=list)
    """Each varies by strategy and group at most."""
    behind_formulas: set[str] = field(default_factory=set)
    """The parameters that they rest on."""

    def quantities(self, model: Model) -> int:
        """At most."""
        return len(drawn_apart(model, self.cells)) + sum(node.size for node in self.formulas)

    def tells_apart(self, sample: SampleRows) -> bool:
        """Whether it tells a sample's rows apart, so that a fit could learn the other columns by heart."""
        touched = any(
            cell in self.cells or cell.parameter in self.behind_formulas for cell in sample.cells
        )
        return touched and not set(sample.used) <= set(self.cells)


def read_sets(model: Model, written: Mapping[str, Sequence[str]]) -> dict[str, Learnt]:
    found = {name: Learnt() for name in written}
    report, uncertain = ProblemReport(), set(model.inputs.uncertain)
    scope = model.scope.fork()  # one for all, as their nodes are evaluated together
    for name, texts in written.items():
        learnt = found[name]
        for index, text in enumerate(texts):
            option = "sets" + pointer(name, index)
            with report.gathering():
                cells = _cells(model, text, option)
                nodes = (
                    [] if cells else _formula(replace(scope, report=ProblemReport()), text, option)
                )
                behind = model.parameters_behind(nodes)
                learnt.cells += filter(uncertain.__contains__, cells)
                learnt.formulas += nodes
                learnt.behind_formulas |= behind
                if uncertain.isdisjoint(cells) and not any(
                    each.parameter in behind for each in uncertain
                ):
                    refuse(
                        [problem_with(option, f"{text} is not uncertain. Give it a distribution.")]
                    )
        if (count := learnt.quantities(model)) > MOST_QUANTITIES:
            detail = (
                f"This set has {count:,} quantities, and at most {MOST_QUANTITIES} can be learnt at once. "
                "Name the formula through which they act, or split the set."
            )
            report.add([problem_with("sets" + pointer(name), detail)])
    refuse(report.problems)
    return found


def drawn_apart(model: Model, cells: Sequence[Cell]) -> list[Cell]:
    """Without repeats: one cell tells all those that are drawn at its grid's one quantile."""
    first = {
        _source(model, cell): cell
        for cell in sorted(cells, key=lambda cell: cell.address, reverse=True)
    }
    return sorted(first.values(), key=lambda cell: cell.address)


def settles_everything(model: Model, learnt: Learnt) -> bool:
    known = {_source(model, cell) for cell in learnt.cells}
    used = (cell for cell in model.inputs.uncertain if cell.parameter in model.parameters_used)
    return all(_source(model, cell) in known for cell in used)


def _source(model: Model, cell: Cell) -> Cell | str:
    together = model.inputs.parameters[cell.parameter].together
    if cell in model.inputs.sampled:
        return cell
    if together:
        return cell.parameter
    return (model.inputs.origin_of(cell) or cell.tied_to or cell) if cell.distribution else cell


def _cells(model: Model, text: str, option: str) -> list[Cell]:
    """A cell, a whole grid, or the cells under its first keys. Empty if it is no parameter's address."""
    name, keys = split_address(text) or ("", [])
    if (parameter := model.inputs.parameters.get(name)) is None:
        return []
    below = [cell for cell in parameter.cells if list(cell.leaf.keys[: len(keys)]) == keys]
    try:
        return below or [model.inputs.find_cell(text, f"/analysis/{option}")]
    except InvalidInput:
        if any(key.partition(".")[0] in model.dimensions for key in keys):
            return []  # a formula, such as price[method.pill]
        raise


def _formula(scope: Scope, text: str, option: str) -> list[Node]:
    """A node for each element of the scenario's own dimensions that it keeps."""
    node = scope.compile(scope.parse(text, f"/analysis/{option}", f"'{text}'"))
    refuse(scope.report.problems)
    assert node
    if node.is_timed or node.size > MOST_QUANTITIES:
        why = "has too many values" if node.size > MOST_QUANTITIES else "changes with time"
        raise InvalidInput(
            [problem_with(option, f"'{text}' {why}. Name the parameters that it rests on.")]
        )
    nodes = [node]
    for dimension in leading(node.dimensions):
        nodes = [
            algebra.pick(scope.graph, each, dimension, at)
            for each in nodes
            for at in range(len(dimension))
        ]
    return nodes
