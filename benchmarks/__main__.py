"""Print the tables of docs/speed.md. With --long, the peers also run at their slowest sizes."""

import os
import sys

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from benchmarks import briefs, service, sheets
from benchmarks.engine import check_agreement, measure
from core.studies import list_studies


def main() -> None:
    check_agreement()
    limit = measure("C", "reference", 10_240)[0] * 10_000 / 10_240
    studies = [study.id for study in list_studies() if study.kind == "study"]
    sizes = [1000, 10_000, 100_000, 1_000_000]
    most = {"heormodel": 10_000, "dense NumPy": 100_000} if "--long" not in sys.argv else {}
    cases = [
        (who, "reference", draws)
        for who in ("Averted", "dense NumPy", "heormodel")
        for draws in sizes
    ]
    others = [*studies, "monthly tunnel", "750 cycles", "80 districts", "800 districts"]
    cases += [("Averted", model, draws) for model in others for draws in sizes[:2]]

    print(
        f"The limit is {1000 * limit:.1f} ms.\n\n| Engine | Model | Draws | CPU ms | x limit | Peak MB |\n{'|---' * 6}|"
    )
    for who, model, draws in cases:
        if draws <= most.get(who, draws):
            seconds, megabytes = measure(who, model, draws)
            print(
                f"| {who} | {model} | {draws:,} | {1000 * seconds:,.0f} | {seconds / limit:,.1f} | {megabytes:,.0f} |",
                flush=True,
            )
    print(f"\n| Through the service | Wall ms | x limit |\n{'|---' * 3}|")
    for name, seconds in (*service.embedded(studies), *service.scaling_out()):
        print(f"| {name} | {1000 * seconds:,.0f} | {seconds / limit:,.1f} |")
    print(f"\n| Import | Rows | CPU ms |\n{'|---' * 3}|")
    for kind, rows, seconds in sheets.imports():
        print(f"| {kind} | {rows:,} | {1000 * seconds:,.0f} |")
    print(f"\n| Brief | Wall ms | Pages | Peak MB |\n{'|---' * 4}|")
    for name, seconds, pages, megabytes in briefs.briefs(studies):
        print(f"| {name} | {1000 * seconds:,.0f} | {pages} | {megabytes:,.0f} |")


if __name__ == "__main__":
    main()
