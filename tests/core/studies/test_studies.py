import pytest

from core.runs import check_scenario, prepare
from core.studies import list_studies
from core.studies.validation import published, validate_study

every_model = pytest.mark.parametrize("study", list_studies(), ids=lambda study: study.id)
every_study = pytest.mark.parametrize(
    "study", [each for each in list_studies() if each.kind == "study"], ids=lambda study: study.id
)
BY_CHANCE = ("percentile", "cost-effective", "cost_effective_at")


@every_study
def test_every_published_figure_keeps_its_status(study):
    for figure, recorded in zip(validate_study(study), published(study), strict=True):
        assert figure["status"] == recorded["status"], figure
        assert figure["status"] != "not_reproduced" or figure["note"]


@every_study
def test_every_figure_agrees_with_a_separate_reconstruction(study):
    """That column was computed without this engine. It holds unreproduced figures too."""
    for figure, recorded in zip(validate_study(study), published(study), strict=True):
        if not recorded["reconstructed"]:
            assert figure["computed"] is None
        elif not any(word in figure["quantity"] for word in BY_CHANCE):
            expected = pytest.approx(float(recorded["reconstructed"]), rel=1e-4, abs=6e-5)
            assert figure["computed"] == expected, figure


@every_model
def test_every_input_has_a_label_a_unit_and_a_source_and_every_variant_runs(study):
    document = study.document
    assert all(
        {"label", "unit", "source"} <= each.keys() for each in document["parameters"].values()
    )
    assert check_scenario(document) == list(document.get("notes", {}).values())
    for variant in document.get("variants", ()):
        assert prepare(document, variants=[variant]).execute().tables["comparisons"]


@every_study
def test_a_psa_runs_in_every_group_and_warns_of_the_papers_errors(study):
    result = prepare(study.document, analysis={"type": "psa"}).execute()
    uncertain = {row["group"] for row in result.tables["outcomes"] if row["sd"] > 0}

    assert uncertain == {"overall", *study.document.get("groups", ())}
    assert any("'corrected'" in warning for warning in result.warnings)
    assert prepare(study.document, variants=["corrected"]).execute().warnings != result.warnings
