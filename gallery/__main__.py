"""Write the gallery: python -m gallery [FOLDER] [MODEL ...]. A model is a study's id or a scenario file."""

import json
import sys
from html import escape
from pathlib import Path

from averted.sources import load_limits, load_scenario
from core.studies import list_studies
from gallery.jobs import subjects_of
from reports.answer import answer_of
from reports.files import make_file
from reports.subject import Subject
from reports.tabs import charts_of

PHONE = 358
STYLE = """
body { font: 16px/1.5 'Noto Sans', sans-serif; margin: 2em auto; max-width: 1100px; color: #16202c }
img { vertical-align: top; border: 1px solid #e4e8eb; padding: 8px; margin: 4px } small { color: #55626e }
"""


def section(subject: Subject, folder: Path, drawn: set[bytes]) -> str:
    """A chart that an earlier analysis of the model has shown is written, but not shown again."""
    folder.mkdir(parents=True, exist_ok=True)
    answer, link = answer_of(subject), escape(f"{folder.parent.name}/{folder.name}")
    (folder / "answer.json").write_text(
        json.dumps(answer, indent=1, ensure_ascii=False), encoding="utf-8"
    )
    (folder / "brief.pdf").write_bytes(make_file(subject, "report.pdf"))
    first, *rest = map(escape, answer["sentences"])
    figures = (
        f"<b>{escape(each['text'])}</b> {escape(each['label'])}" for each in answer["figures"]
    )
    parts = [
        f"<h3>{escape(answer['question'])} <small>{folder.name}: "
        f"<a href='{link}/brief.pdf'>brief</a>, <a href='{link}/answer.json'>JSON</a></small></h3>",
        f"<p><b>{first}</b> {' '.join(rest)}</p>",
        f"<p>{' &middot; '.join(figures)}</p>",
        *(f"<p><small>{escape(each)}</small></p>" for each in answer["caveats"]),
    ]
    for name in charts_of(subject.model, subject.analysis):
        (folder / f"{name}.svg").write_bytes(picture := make_file(subject, f"{name}.svg"))
        if picture not in drawn:
            drawn.add(picture)
            (folder / f"{name}-phone.svg").write_bytes(
                make_file(subject, f"{name}.svg", width=PHONE)
            )
            parts.append(
                "<div>"
                + "".join(
                    f"<img src='{link}/{escape(name)}{end}.svg' alt='{escape(name)}'>"
                    for end in ("", "-phone")
                )
                + "</div>"
            )
    return "\n".join(parts)


def main(folder: str = "build/gallery", *models: str) -> None:
    page = [
        "<!doctype html><html lang='en'><meta "
        f"charset='utf-8'><title>Gallery</title><style>{STYLE}</style><h1>Gallery</h1>"
    ]
    for source in models or [study.id for study in list_studies()]:
        document, drawn = load_scenario(source, load_limits()), set[bytes]()
        page.append(f"<h2>{escape(document['title'])}</h2>")
        for subject in subjects_of(document):
            page.append(
                section(subject, Path(folder, Path(source).stem, subject.analysis["type"]), drawn)
            )
    (index := Path(folder, "index.html")).write_text("\n".join(page), encoding="utf-8")
    print(f"Open {index}")


if __name__ == "__main__":
    main(*sys.argv[1:])
