"""How long an import takes: Ethiopia's contraception model, given many regions of its user's own."""

import time
from collections.abc import Iterator

from core.csv_tables import csv_text
from core.model.compiler import compile_model
from core.sheets.export import workbook
from core.sheets.importing import import_inputs
from core.studies import find_study

TABLES = ("active_by_age", "start_now_by_age", "unmet_by_age")


def imports(sizes: tuple[int, ...] = (200, 2000)) -> Iterator[tuple[str, int, float]]:
    """The kind of file, its rows, and CPU seconds."""
    model = compile_model(find_study("ethiopia-contraception").document)
    for groups in sizes:
        lines: list[list[object]] = [["parameter", "group", "age_band", "value"]]
        for number in range(groups):
            name, share = f"District {number}", 0.1 + number / 10_000
            lines += [[table, name, age, share] for table in TABLES for age in range(15, 50, 5)]
            by_group = {
                "girls_aged_15": 3000 + number,
                "urban_share": share,
                "nomadic": 0,
                "reference": 0,
            }
            lines += [[parameter, name, None, value] for parameter, value in by_group.items()]
        files = {"CSV": "".join(csv_text(lines)).encode(), "workbook": workbook({"Inputs": lines})}
        for kind, data in files.items():
            started = time.process_time()
            import_inputs(model, data, ["group"])
            yield kind, len(lines) - 1, time.process_time() - started
