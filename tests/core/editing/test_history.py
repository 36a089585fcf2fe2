import re

import pytest

from core.editing.history import UNCITED
from core.limits import DEFAULT_LIMITS
from core.sheets.export import export_inputs
from core.studies import list_studies
from tests.support.edits import BED_NETS, caveats_of, imported, refusal, result_of, told

STUDY = "ethiopia-contraception"


def figures(result):
    found = result.provenance["origin"]["inputs"]
    return {
        each["address"]: (each["old"] and each["old"]["value"], each["new"]["value"])
        for each in found
    }


def test_changes_are_known_through_sheets_a_hand_edit_a_patch_and_values():
    child = imported(BED_NETS, "parameter,value\nprice,5\nbudget,110000").document
    grandchild = imported(child, "parameter,value\nprice,5.5\nbudget,120000").document
    grandchild["parameters"]["children"]["values"]["South"] = 9000
    patch = {"parameters": {"effect": {"value": 0.55}}, "price_year": 2024}
    result = result_of(grandchild, {"risk[North, 1]": 0.15}, patch=patch)

    assert figures(result) == {
        "price": (4.5, 5.5),
        "effect": (0.5, 0.55),
        "children[South]": (8000, 9000),
        "risk[North, 1]": (0.1, 0.15),
    }
    origin = result.provenance["origin"]
    assert (origin["title"], origin["changed_inputs"]) == (BED_NETS["title"], 4)
    assert origin["others"] == [{"pointer": "/price_year", "old": 2020, "new": 2024}]
    assert len(result.provenance["changes"]) == 3


def test_splitting_a_cell_changes_just_the_part_that_was_set():
    result = result_of(
        "zap", {"penetration[patch, custom, public]": 0.5}, variants=["custom_future"]
    )
    assert figures(result) == {"penetration[patch, custom, public]": (0, 0.5)}


def test_a_new_value_is_not_cited_to_the_old_source():
    child = imported(STUDY, "new-value-old-source.csv").document
    (change,) = result_of(child).provenance["origin"]["inputs"]
    assert (change["old"]["source"].startswith("Table 1"), change["new"]["source"]) == (
        True,
        UNCITED,
    )
    (change,) = result_of(STUDY, {"cost_abortion": {"value": 60, "source": "Tender"}}).provenance[
        "origin"
    ]["inputs"]
    assert change["new"]["source"] == "Tender"

    sheet = export_inputs(child, None, DEFAULT_LIMITS, "csv")
    assert sheet.count(UNCITED.encode()) == 1
    assert imported(child, sheet).changes == []


def test_a_source_that_was_entered_is_not_cited_for_a_later_value():
    def source(result):
        (change,) = result.provenance["origin"]["inputs"]
        return change["new"]["source"]

    first = imported("zap", "parameter,value,source\npregnancy_cost,35,Tender").document
    assert source(result_of(first)) == "Tender"
    assert source(result_of(first, {"pregnancy_cost": {"high": 50}})) == "Tender"
    assert source(result_of(first, {"pregnancy_cost": 36})) == UNCITED
    assert (
        source(result_of(first, patch={"parameters": {"pregnancy_cost": {"value": 36}}})) == UNCITED
    )
    for text, cited in (("", UNCITED), ("Tender", UNCITED), ("Audit", "Audit")):
        second = imported(first, f"parameter,value,source\npregnancy_cost,36,{text}").document
        assert source(result_of(second)) == cited


def test_notes_that_quote_the_study_are_caveats_only_until_it_is_edited():
    assert told(result_of(STUDY, patch={"title": "Renamed"}).warnings, "from 47 to 42 USD")
    for analysis in ("deterministic", "variants"):
        result = result_of(STUDY, {"cost_abortion": 60}, {"type": analysis})
        assert [each for each in result.warnings if any(map(str.isdigit, each))] == []
        assert told(result.provenance["origin"]["notes"], "from 47 to 42 USD")
        assert told(result.warnings, "its regional costs need")
    own = {"notes": {"method": "Ours, of 2024."}}
    assert told(result_of(STUDY, {"cost_abortion": 60}, patch=own).warnings, "Ours, of 2024.")


@pytest.mark.parametrize(
    "study", [each for each in list_studies() if "notes" in each.document], ids=lambda each: each.id
)
def test_a_studys_faults_are_told_of_an_edited_model_until_a_variant_mends_them(study):
    document, patch = study.document, {"price_year": 2030}
    caveats = {name: text for name, text in document["presentation"]["study_notes"].items() if text}
    assert not set(caveats.values()) & set(result_of(study.id).warnings)
    for variant in (None, *document.get("variants", {}).keys() & {"corrected"}):
        mended = document["variants"][variant]["patch"]["notes"] if variant else {}
        warnings = result_of(study.id, patch=patch, variants=[variant] if variant else []).warnings
        assert [name for name, text in caveats.items() if text in warnings] == [
            name for name in caveats if name not in mended
        ]
    for text in caveats.values():
        assert not re.search(r"\d|Ethiopia|Malawi|Uganda|Zimbabwe|ISP|USD", text)
        assert set(re.findall(r"variant '(\w+)'", text)) <= document["variants"].keys()


def test_a_caveat_can_be_reworded_or_removed_on_the_sheet_about():
    child = imported(STUDY, "about,text\ncaveat: method,\ncaveat: fertility,Ours.\nnote: prices,")
    assert result_of(child.document, {"threshold": 400}).warnings == ["Ours."]
    removed = result_of(
        STUDY, {"threshold": 400}, patch={"notes": {"method": None, "prices": None}}
    )
    assert removed.warnings == caveats_of(STUDY)[:1]


@pytest.mark.parametrize(
    ("study", "variant", "said"),
    [
        ("zap", "corrected", "undiscounted and with assumed lengths of life"),
        (STUDY, "survey_fertility", "It is no better estimate"),
        ("uganda-contraception", "corrected", "mortality"),
    ],
)
def test_a_variants_own_caveat_outlasts_an_edit(study, variant, said):
    assert told(result_of(study, variants=[variant]).warnings, said)
    warnings = result_of(study, patch={"price_year": 2030}, variants=[variant]).warnings
    assert told(warnings, said)
    assert not any(re.search(r"\d", each) for each in warnings if said in each)


def test_a_variant_that_overwrites_an_entered_figure_says_so():
    child = imported("ethiopia-rotavirus", "parameter,value\ncourse_price,6").document
    assert told(
        result_of(child, variants=["gavi_price"]).warnings, "'gavi_price'", "'course_price'"
    )
    assert not told(result_of(child, variants=["threshold_10"]).warnings, "course_price")


def test_a_damaged_origin_is_refused_with_the_way_out():
    for text in ("not base 64!", "eJwLyQAAAN4AlQ=="):
        damaged = BED_NETS | {"origin": {"title": "Old", "packed": text}}
        assert "Remove 'origin'" in refusal(result_of, damaged)


@pytest.mark.parametrize(
    ("study", "rows", "mended", "said"),
    [
        (STUDY, "u_complicated,80", {"u_complicated": 0.8}, "a utility is at most 1"),
        # That leaves 1 - 0.7 - 0.5 of the women to the community.
        ("zap", "share_public,0.7\nshare_private,0.5", {"share_private": 0.1}, "cost negative"),
    ],
)
def test_a_saved_value_that_makes_no_sense_is_told_in_every_result(study, rows, mended, said):
    child = imported(study, f"parameter,value\n{rows}", spread="follow").document
    assert told(result_of(child).warnings, said)
    assert told(result_of(child, patch={"title": "Renamed"}).warnings, said)
    assert not any(said in each for each in result_of(child, mended).warnings)
