import pytest

from core.runs import check_scenario, prepare
from core.studies import find_study, list_studies
from core.studies.validation import published, validate_study
from tests.support.edits import standing_notes
from tests.support.models import rows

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
    assert check_scenario(document) == standing_notes(prepare(document).model.scenario)
    for variant in document.get("variants", ()):
        assert prepare(document, variants=[variant]).execute().tables["comparisons"]


@every_study
def test_a_psa_runs_in_every_group_and_warns_of_any_errors_in_the_paper(study):
    result = prepare(study.document, analysis={"type": "psa"}).execute()
    uncertain = {row["group"] for row in result.tables["outcomes"] if row["sd"] > 0}

    assert uncertain == {"overall", *study.document.get("groups", ())}
    is_corrected = "corrected" in study.document.get("variants", ())
    assert any("'corrected'" in warning for warning in result.warnings) == is_corrected
    if is_corrected:
        corrected = prepare(study.document, variants=["corrected"]).execute()
        assert corrected.warnings != result.warnings


@pytest.mark.parametrize(
    ("study", "variants", "where", "icer"),
    [
        ("zap", ["corrected"], {"comparison": "net_cost_per_daly"}, 24.41),
        ("zap", ["ranked"], {}, 79.04),
        ("zap", ["corrected", "ranked", "custom_future"], {}, 59.12),
        ("zap", ["same_population"], {}, 253.70),
        ("zap", ["printed_care_seeking"], {}, 108.48),
        ("zap", ["conservative"], {}, 134.12),
        ("zap", ["aggressive"], {}, 54.06),
        ("ethiopia-contraception", ["corrected"], {"group": "National"}, -306.1),
        ("ethiopia-contraception", ["age_bands"], {"group": "National"}, -346.3),
        ("ethiopia-contraception", ["survey_fertility"], {"group": "National"}, 1512.9),
        ("uganda-contraception", ["corrected"], {"comparison": "government"}, 36.1),
        ("uganda-contraception", ["printed_costs"], {"comparison": "government"}, 108.0),
        ("uganda-contraception", ["births_to_modern"], {"comparison": "government"}, 64.7),
        ("ethiopia-rotavirus", ["by_sex", "corrected"], {"comparison": "against_standard"}, 118.68),
        ("ethiopia-rotavirus", ["printed_inputs"], {"comparison": "against_standard"}, 66.37),
        ("ethiopia-pneumonia", ["corrected"], {"comparison": "per_life_year"}, 434.39),
        ("ethiopia-pneumonia", ["no_rural_premium"], {"comparison": "per_life_year"}, 29.79),
    ],
)
def test_variants_agree_with_a_separate_reconstruction(study, variants, where, icer):
    table = prepare(find_study(study).document, variants=variants).execute().tables["comparisons"]
    usual = {"group": "overall"} | (
        {"comparison": "net_cost_per_pregnancy"} if study == "zap" else {}
    )
    last = rows(table, **usual | where)[-1]
    assert last["incremental_cost"] / last["incremental_effect"] == pytest.approx(icer, abs=0.051)
