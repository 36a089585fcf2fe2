"""Print the tables of docs/speed.md. With --long, heormodel runs all 10,000 draws of the epidemic."""

import os
import sys

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from benchmarks import briefs, service, sheets
from benchmarks.engine import AGAIN, EPIDEMIC, check_agreement, measure
from core.studies import list_studies

LIMIT, ROUNDS = ("C", "reference", 10_240), 3


def main() -> None:
    studies = [study.id for study in list_studies() if study.kind == "study"]
    others = [*studies, EPIDEMIC, "oncology-psm", "monthly tunnel", "750 cycles", "80 districts"]
    check_agreement(others)
    cases = [
        *(("Averted", "reference", draws) for draws in (1000, 10_000, 100_000, 1_000_000)),
        *(("Averted", model, 10_000) for model in (*others, "800 districts")),
        (AGAIN, "reference", 10_000),
        ("dense NumPy", "reference", 10_000),
    ]
    # A shared machine has slow spells, so each case is measured at several times, and the best is kept.
    # The limit is measured beside every case, as a slow spell of its own would flatter them all.
    rounds = [{case: (measure(*case), measure(*LIMIT)) for case in cases} for _ in range(ROUNDS)]
    found = {case: min(each[case][0] for each in rounds) for case in cases}
    limit = min(pair[1].seconds for each in rounds for pair in each.values()) * 10_000 / LIMIT[-1]
    for case in (
        ("heormodel", "reference", 10_000),
        ("heormodel", EPIDEMIC, 10_000 if "--long" in sys.argv else 1000),
    ):
        found[case] = measure(*case)

    print(f"The limit is {1000 * limit:.1f} ms.\n")
    print(
        f"| Engine | Model | Draws | CPU ms | x limit | Peak MB | Of it, libraries |\n{'|---' * 7}|"
    )
    for (who, model, draws), (seconds, megabytes, libraries) in found.items():
        figures = (
            f"{1000 * seconds:,.0f} | {seconds / limit:,.1f} | {megabytes:,.0f} | {libraries:,.0f}"
        )
        print(f"| {who} | {model} | {draws:,} | {figures} |")
    print(f"\n| Through the service | Wall ms | x limit |\n{'|---' * 3}|")
    for name, seconds in (*service.embedded(studies), *service.on_cores(), *service.scaling_out()):
        print(f"| {name} | {1000 * seconds:,.0f} | {seconds / limit:,.1f} |")
    print(f"\n| Import | Rows | CPU ms |\n{'|---' * 3}|")
    for kind, rows, seconds in sheets.imports():
        print(f"| {kind} | {rows:,} | {1000 * seconds:,.0f} |")
    print(f"\n| Brief | Wall ms | Pages | Peak MB |\n{'|---' * 4}|")
    for name, seconds, pages, megabytes in briefs.briefs(studies):
        print(f"| {name} | {1000 * seconds:,.0f} | {pages} | {megabytes:,.0f} |")


if __name__ == "__main__":
    main()
