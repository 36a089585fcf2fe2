"""Draws to and from other software: a PSA's, as R's packages read them, and a posterior sample."""

from collections.abc import Iterable, Iterator
from typing import Any, Literal

from core.draws import Draws
from core.editing.patching import changes, merge_patch
from core.evaluation.outcomes import OutcomeEvaluator, base_case
from core.model.model import Comparison, Model
from core.problems import InvalidInput, Problem, ProblemReport, listing, refuse
from core.runs import check_scenario
from core.scenario.addresses import quoted
from core.sheets.entries import folded, text_in
from core.sheets.importing import Edited
from core.sheets.numbers import NumberReader
from core.sheets.reading import read_sheets

Matrix = Literal["costs", "effects", "parameters"]
ROW_NUMBERS = ("", "draw", ".draw", ".chain", ".iteration")


def matrix_of(
    model: Model, comparison: Comparison, group: str, which: Matrix, blocks: Iterable[Draws]
) -> Iterator[Draws]:
    """A column for each strategy, on the comparison's basis and with higher effects better."""
    cells, record = model.inputs.uncertain, comparison.record
    factor = base_case(model).population[:, model.groups.index(group)]
    if record.basis != "total":
        factor = factor**0
    elif which != "parameters" and not OutcomeEvaluator(model, cells).evaluator.schedule.is_fixed(
        model.population[0]
    ):
        refuse(
            [
                Problem(
                    "/query/comparison",
                    "The population is uncertain, so totals are not among the draws. Use a comparison per person.",
                )
            ]
        )
    if which == "effects" and record.effect is None:
        refuse(
            [
                Problem(
                    "/query/comparison",
                    f"'{comparison.name}' is of costs alone, so it has no effects.",
                )
            ]
        )
    outcome, sign = (record.cost, 1) if which == "costs" else (record.effect, comparison.sign)

    def narrowed(block: Draws) -> Draws:
        if which == "parameters":
            return Draws(block.columns[: len(cells)], block.numbers, [block.values[: len(cells)]])
        rows = [
            block.columns.index(f"{outcome}|{quoted(each)}|{quoted(group)}")
            for each in model.strategies
        ]
        return Draws(model.strategies, block.numbers, [sign * factor * block.values[rows]])

    return map(narrowed, blocks)


def import_sample(model: Model, data: bytes, name: str) -> Edited:
    """The first row names cells by their addresses, and each later row is one joint draw of them."""
    report, known = ProblemReport(), {folded(each) for each in model.inputs.cells}
    sheet = read_sheets(
        data, model.limits, lambda row: sum(folded(each) in known for each in row), report.warnings
    )[0]
    if len(sheet.rows) < 2:
        raise InvalidInput(
            [Problem("", "The sheet needs a row of cells' addresses, and a row for each draw.")]
        )
    (top, header), *rows = sheet.rows.items()
    numbers = NumberReader(
        (cell for _, row in rows for cell in row), expect_commas=sheet.delimiter == ";"
    )
    report.add(
        sheet.problem(number, 0, "the row is longer than the headings.")
        for number, row in rows
        if any(map(text_in, row[len(header) :]))
    )
    columns: dict[str, Any] = {}
    for column, written in enumerate(header):
        if folded(written) in ROW_NUMBERS and folded(written) not in known:
            continue
        try:
            address = model.inputs.find_cell(text_in(written), "").address
        except InvalidInput as error:
            report.add([sheet.problem(top, column, error.problems[0].detail)])
            continue
        if address in columns:
            report.add([sheet.problem(top, column, f"{address} is repeated. Keep just one.")])
        columns[address] = []
        for number, row in rows:
            try:
                columns[address].append(numbers.read(row[column] if column < len(row) else ""))
            except ValueError as error:
                report.add([sheet.problem(number, column, str(error))])
    refuse(report.problems)
    if fixed := listing(each for each in columns if model.inputs.cells[each].is_fixed):
        report.warnings.append(
            f"The column {fixed} will not be drawn while that cell's distribution is 'fixed'."
        )
    document = merge_patch(
        merge_patch(model.document, {"samples": {name: None}}), {"samples": {name: columns}}
    )
    return Edited(
        document,
        list(changes(model.document, document)),
        report.warnings + check_scenario(document, model.limits),
    )
