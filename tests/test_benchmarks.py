"""The benchmarks still run. What they measure is never judged here."""

from benchmarks import engine, sheets


def test_a_measurement_and_an_import_can_be_made():
    assert min(engine.measure("Averted", "reference", 100)) > 0
    assert [rows for _, rows, _ in sheets.imports((2,))] == [50, 50]
