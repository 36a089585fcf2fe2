"""For each item of the reporting standard CHEERS 2022, where the brief meets it, or that its author must.

Husereau et al. (2022), BMJ 376:e067975. The items' names are theirs.
"""

from reports.blocks import Block, block
from reports.subject import Subject

AUTHOR = "The author must add this."


def cheers(subject: Subject) -> Block:
    model, kind = subject.model, subject.analysis["type"]
    scenario, parameters = model.scenario, model.inputs.parameters.values()
    is_sourced = bool(parameters) and all(
        each.source_of(cell) for each in parameters for cell in each.cells
    )
    is_drawn = bool(subject.analysis.get("iterations") and model.inputs.uncertain)
    is_varied = is_drawn or kind in ("one_way", "two_way", "threshold", "variants")

    def where(holds: object, place: str, otherwise: str = AUTHOR) -> str:
        return place if holds else otherwise

    inputs = where(
        is_sourced,
        "Inputs, with their sources.",
        "Inputs. The author must add the sources that are missing.",
    )
    items = {
        "Title": (
            "Page 1. The author must see that it names the strategies, "
            "and says that this is an economic evaluation."
        ),
        "Abstract": "Page 1.",
        "Background and objectives": where(
            scenario.question or scenario.description,
            "Page 1 and Sources. The author must add the context.",
        ),
        "Health economic analysis plan": AUTHOR,
        "Study population": where(
            scenario.groups, "Page 1, under For. The author must describe these people."
        ),
        "Setting and location": where(
            scenario.description, "Sources. The author must add what bears on the findings."
        ),
        "Comparators": where(
            len(model.strategies) > 1, "Results. The author must say why these were chosen."
        ),
        "Perspective": where(
            subject.comparison, "Page 1, under Costs. The author must say why it was chosen."
        ),
        "Time horizon": where(
            model.cohort or scenario.presentation.period,
            "Page 1, under Period. The author must say why it is enough.",
        ),
        "Discount rate": where(
            model.cohort and model.cohort.horizon.cycles,
            "Page 1, under Period. The author must give the reason.",
            "The author must say whether the formulas discount.",
        ),
        "Selection of outcomes": "Results.",
        "Measurement of outcomes": "The model and Inputs. The author must say how the underlying data were measured.",
        "Valuation of outcomes": "The author must say whose preferences value health, if any do.",
        "Measurement and valuation of resources and costs": inputs,
        "Currency, price date, and conversion": where(
            scenario.currency and scenario.price_year,
            "Page 1, under Costs. The author must describe any conversion.",
            "The author must add the currency and the price year.",
        ),
        "Rationale and description of model": "The model. The author must give the reasons for its structure.",
        "Analytics and assumptions": "The model, and how to run it again under Sources.",
        "Characterizing heterogeneity": where(
            len(scenario.groups) > 1,
            "Results, by group.",
            "The model has no groups. The author must say why.",
        ),
        "Characterizing distributional effects": where(
            kind == "equity", "Pages 1 and 2.", "Not in this run. An equity analysis gives it."
        ),
        "Characterizing uncertainty": where(
            is_varied,
            "Page 1, under Figures, and Inputs.",
            "Not in this run. A probabilistic or one-way analysis gives it.",
        ),
        "Approach to engagement with patients and others affected by the study": AUTHOR,
        "Study parameters": inputs,
        "Summary of main results": "Page 1, and Results.",
        "Effect of uncertainty": where(
            is_varied,
            "Pages 1 and 2.",
            "Not in this run. A probabilistic or one-way analysis gives it.",
        ),
        "Effect of engagement with patients and others affected by the study": AUTHOR,
        (
            "Study findings, limitations, generalizability, and current knowledge"
        ): "Page 1 has the findings and caveats. The author must discuss them.",
        "Source of funding": AUTHOR,
        "Conflicts of interest": AUTHOR,
    }
    rows = [[str(number), *item] for number, item in enumerate(items.items(), start=1)]
    return block(
        "Where this report meets each item",
        ["Item", "Topic", "Where"],
        rows,
        note="The checklist is that of Husereau et al. (2022), BMJ 376:e067975.",
    )
