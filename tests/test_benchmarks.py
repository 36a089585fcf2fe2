"""The benchmarks still run. What they measure is never judged here."""

from benchmarks import engine, sheets


def test_a_measurement_and_an_import_can_be_made():
    found = engine.measure("Averted", "reference", 100)
    assert min(found.seconds, found.megabytes, *found.limits) > 0
    assert [rows for _, rows, _ in sheets.imports((2,))] == [50, 50]
