"""Print the tables of docs/speed.md. With --long, heormodel runs all 10,000 draws of the epidemic."""

import os
import sys
from itertools import chain
from statistics import median

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from benchmarks import briefs, service, sheets
from benchmarks.engine import AGAIN, EPIDEMIC, check_agreement, limit_now, measure
from core.studies import list_studies

ROUNDS = 3


def main() -> None:
    studies = [study.id for study in list_studies() if study.kind == "study"]
    others = [*studies, EPIDEMIC, "oncology-psm", "monthly tunnel", "750 cycles", "80 districts"]
    check_agreement(others)
    cases = [
        *(("Averted", "reference", draws) for draws in (1000, 10_000, 100_000, 1_000_000)),
        *(("Averted", model, 10_000) for model in (*others, "800 districts")),
        (AGAIN, "reference", 10_000),
        ("dense NumPy", "reference", 10_000),
        ("heormodel", "reference", 10_000),
    ]
    rounds = [{case: measure(*case) for case in cases} for _ in range(ROUNDS)]
    found = {case: [each[case] for each in rounds] for case in cases}
    slowest = ("heormodel", EPIDEMIC, 10_000 if "--long" in sys.argv else 1000)
    found[slowest] = [measure(*slowest)]

    print(
        f"| Engine | Model | Draws | CPU ms | x limit | Peak MB | Of it, libraries |\n{'|---' * 7}|"
    )
    for (who, model, draws), tries in found.items():
        best, ratio = min(tries), median(each for one in tries for each in one.limits)
        figures = f"{1000 * best.seconds:,.0f} | {ratio:,.1f} | {best.megabytes:,.0f} | {best.libraries:,.0f}"
        print(f"| {who} | {model} | {draws:,} | {figures} |")
    print(f"\n| Through the service | Wall ms | x limit |\n{'|---' * 3}|")
    limits = [limit_now()]
    for name, seconds in chain(service.embedded(studies), service.scaling_out()):
        limits.append(limit_now())
        print(f"| {name} | {1000 * seconds:,.0f} | {seconds / min(limits[-2:]):,.1f} |")
    print(f"\nThe limit ran from {1000 * min(limits):.1f} to {1000 * max(limits):.1f} ms.")
    one, two, gains = service.on_cores()
    print(
        f"\n800 districts in `averted serve`, POST to its end, take {one:.1f} s on one core and {two:.1f} s on two."
        f"\nTurn by turn, two are {median(gains):.2f} times as fast ({min(gains):.2f} to {max(gains):.2f})."
    )
    print(f"\n| Import | Rows | CPU ms |\n{'|---' * 3}|")
    for kind, rows, seconds in sheets.imports():
        print(f"| {kind} | {rows:,} | {1000 * seconds:,.0f} |")
    print(f"\n| Brief | Wall ms | Pages | Peak MB |\n{'|---' * 4}|")
    for name, seconds, pages, megabytes in briefs.briefs(studies):
        print(f"| {name} | {1000 * seconds:,.0f} | {pages} | {megabytes:,.0f} |")


if __name__ == "__main__":
    main()
