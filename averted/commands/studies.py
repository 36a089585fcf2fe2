"""Commands for the models that ship."""

import json
from pathlib import Path
from typing import Annotated

import typer

from averted.commands.stopping import stop

SCHEMA_FILE = "scenario.schema.json"


def studies() -> None:
    """List the published studies, and the small examples to start from."""
    from averted.display import print_table
    from core.studies import list_studies

    for kind, title in (("study", "Studies"), ("example", "Examples")):
        listed = [study for study in list_studies() if study.kind == kind]
        print_table(title, [{"id": study.id, "title": study.title} for study in listed])


def new(
    file: Annotated[Path, typer.Argument(help="The scenario file to write.")],
    source: Annotated[
        str, typer.Option("--from", metavar="NAME", help="A study or an example.")
    ] = "sick-sicker",
) -> None:
    """Write a model out for editing, with its JSON Schema beside it for your editor."""
    from core.editing.origin import packed
    from core.scenario.json_schema import scenario_json_schema
    from core.studies import find_study

    study = find_study(source)
    text = study.text.replace("{", f'{{\n  "$schema": "./{SCHEMA_FILE}",', 1)
    if study.kind == "study":  # an example is only a form to fill in
        body = text.rstrip().removesuffix("}").rstrip()
        text = f'{body},\n  "origin": {json.dumps(packed(study.document))}\n}}\n'
    write_new(file, text.encode())
    file.with_name(SCHEMA_FILE).write_text(
        json.dumps(scenario_json_schema(), indent=1), encoding="utf-8"
    )
    print(f"Wrote {file}, and {SCHEMA_FILE} beside it. Next: averted run {file}")


def write_new(file: Path, content: bytes) -> None:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("xb") as opened:
            opened.write(content)
    except FileExistsError:
        stop(f"'{file}' exists already. Choose another name, or delete it first.")
    except OSError as error:
        stop(f"'{file}' cannot be written: {error.strerror}.")


def validate(
    study: Annotated[str | None, typer.Argument(help="A study's id.", show_default="all")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures as JSON.")] = False,
) -> None:
    """Set each published figure beside the engine's. Exits with 1 if one has left its tolerance."""
    from collections import Counter

    from averted.display import print_table
    from core.studies import find_study, list_studies
    from core.studies.validation import validate_study

    chosen = (
        [find_study(study)] if study else [each for each in list_studies() if each.kind == "study"]
    )
    found = {each.id: validate_study(each) for each in chosen}
    if as_json:
        print(json.dumps(found))
    for name, figures in () if as_json else found.items():
        if figures:
            print_table(name, [dict(figure) for figure in figures])
        counts = Counter(figure["status"].replace("_", " ") for figure in figures)
        tally = ", ".join(f"{count} {status}" for status, count in counts.most_common())
        print(f"{name}: {tally or 'an example, with no published figures'}\n")
    judged = (figure for figures in found.values() for figure in figures)
    if any(each["status"] == "not_reproduced" and each["tolerance"] is not None for each in judged):
        raise typer.Exit(1)
