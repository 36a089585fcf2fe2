"""Files as R, Stan, WHO and people write them."""

import openpyxl
import pytest

from core.model.compiler import compile_model
from core.sheets.samples import import_sample
from tests.support.edits import (
    BED_NETS,
    document_of,
    imported,
    refusal,
    result_of,
    saved,
    sheet_of,
    told,
    written,
)
from tests.support.models import formula, grid, row

PLAIN = formula("risk * ratio", parameters={"risk": 0.1, "ratio": 3})
ETHIOPIA = "ethiopia-contraception"


def sampled(sheet, source=BED_NETS):
    return import_sample(compile_model(source), sheet_of(sheet), "fit")


def workbook(*lines, number_format=None):
    book = openpyxl.Workbook()
    for line in lines:
        book.active.append(line)
    if number_format:
        book.active["B2"].number_format = number_format
    return saved(book)


def test_na_is_an_empty_cell_but_may_be_a_group():
    assert imported(PLAIN, "r-na-in-inputs.csv").document["parameters"] == {
        "risk": 0.0001,
        "ratio": {"value": 3, "low": 2, "high": 4, "distribution": "lognormal"},
    }
    sheet = "parameter,group,age,value\nprice,NA,NA,5\nchildren,NA,NA,9000\nrisk,NA,NA,0.1"
    model = imported(BED_NETS, sheet, "group").model
    assert [written(model, each)["value"] for each in ("price", "children[NA]", "risk[NA]")] == [
        5,
        9000,
        0.1,
    ]


@pytest.mark.parametrize(
    "sheet",
    [
        "Parameter,Mean,SD,Lower,Upper\nratio,4,0.5,3,5",
        '"term","estimate","std.error","conf.low","conf.high"\n"ratio",4,0.5,3,5',
        '"","mean","sd","2.5%","97.5%"\n"ratio",4,0.5,3,5',
        '"mean" "Std. Error" "lower" "upper"\n"ratio" 4 0.5 3 5',
        '"parameter","value","se","low","high"\n"1","ratio",4,0.5,3,5',
        'sep=;\n# Made by "us\nOur inputs\nparameter;value;se;low;high\n# ratio;9\nratio;4;0,5;3;5',
    ],
)
def test_other_tools_headings_and_row_names(sheet):
    child = imported(PLAIN, sheet)
    assert (written(child.model, "ratio"), child.warnings) == (
        {"value": 4, "se": 0.5, "low": 3, "high": 5},
        [],
    )


def test_age_bands_are_read_as_their_first_age():
    model = imported("ethiopia-pneumonia", "who-age-bands.csv", "age_band").model
    assert model.dimensions["age_band"].elements[:4] == [0, 1, 5, 10]
    assert written(model, "un_death_rate[2000-2005, 1]") == {"value": 0.0013}
    sheet = "parameter,group,age=<1 year,age=1\u20134,age=5+\nrisk,North,0.3,0.2,0.1"
    assert imported(BED_NETS, sheet).document["parameters"]["risk"]["values"]["North"] == [
        0.3,
        0.2,
        0.1,
    ]


@pytest.mark.parametrize(
    ("source", "sheet", "replace", "said"),
    [
        (ETHIOPIA, "ambiguous-advice.csv", (), "Write 135000, or 135."),
        (
            ETHIOPIA,
            "other-currency.csv",
            (),
            "cell B2: 'KES 7500' is in KES, but this scenario is in USD",
        ),
        (ETHIOPIA, "fcfa.csv", (), "is in FCFA"),
        (
            ETHIOPIA,
            "parameter,value,unit\ncost_abortion,7500,KES",
            (),
            "cell C2: the unit is in KES",
        ),
        (ETHIOPIA, "unclosed-quote.csv", (), "cell C2: a quote opens here"),
        (
            ETHIOPIA,
            'parameter,value,source\ncost_abortion,60,"Tender\nthreshold,800,Ministry"',
            (),
            "cell C2: a quote opens",
        ),
        ("zap", "effectiveness-91.csv", (), "cell C2: effectiveness[pill] would be 91"),
        (PLAIN, "distribution-name-wrong-cell.csv", (), "/CSV/D2"),
        (PLAIN, "distribution-name-wrong-cell.csv", (), "Write 'lognormal'"),
        (PLAIN, "parameter,value\nratio,5 K", (), "not a number"),
        (BED_NETS, "date-or-error-as-name.xlsx", ("group",), "cell B3: it holds a date"),
        (BED_NETS, "date-or-error-as-name.xlsx", ("group",), "cell B4: it holds the error #N/A"),
        (
            BED_NETS,
            "parameter,group,value\nchildren,#N/A,5\nchildren,A,6",
            ("group",),
            "cell B2: '#N/A' is a date or an error",
        ),
        (
            BED_NETS,
            "parameter,group,age,value\nrisk,North,04-Jan,0.1",
            (),
            "cell C2: '04-Jan' is a date",
        ),
        (
            BED_NETS,
            workbook(["parameter", "value"], ["price", 5], number_format="[$KES] #,##0"),
            (),
            "is in KES",
        ),
    ],
)
def test_what_cannot_be_read_is_refused_by_cell(source, sheet, replace, said):
    assert said in refusal(imported, source, sheet, *replace)


@pytest.mark.parametrize(
    ("currency", "text"),
    [
        ("FCFA", "228 000 FCFA"),
        ("FCFA", "XOF 228000"),
        ("XOF", "228 000 F CFA"),
        ("KES", "Ksh 228,000.00"),
        ("NGN", "\u20a6228000"),
        ("GHS", "GH\u20b5 228000"),
        ("INR", "\u20b92,28,000"),
        ("ETB", "228000 birr"),
        ("USD", "US$228000"),
        ("Gold", "228000 gold"),
    ],
)
def test_the_scenarios_own_currency_is_read_whatever_it_is(currency, text):
    child = imported(
        document_of(ETHIOPIA) | {"currency": currency}, f"parameter;value\nthreshold;{text}"
    )
    assert written(child.model, "threshold")["value"] == 228_000


def test_a_cell_that_shows_70_per_cent_is_70_per_cent():
    child = imported("ethiopia-rotavirus", "percent-cell.xlsx")
    found = row(
        result_of(child.document).tables["comparisons"],
        comparison="against_standard",
        group="overall",
        strategy="pro_poor",
    )
    assert (written(child.model, "good_health[Q1]")["value"], found["icer"]) == (
        70,
        pytest.approx(72.42, abs=0.005),
    )
    assert told(
        imported("ethiopia-rotavirus", "parameter,group,value\ngood_health,Q1,0.8").warnings,
        "0.8 per cent",
        "percentage",
    )


def test_what_is_not_read_or_may_be_misread_is_told():
    hidden = imported(BED_NETS, "hidden-sheet.xlsx")
    assert (len(hidden.changes), told(hidden.warnings, "hidden sheet 'old try'")) == (1, True)
    assert told(
        imported(BED_NETS, "no-heading-over-range.csv").warnings, "column 'C', 'D' have no heading"
    )
    assert told(
        imported(ETHIOPIA, "point-thousands.csv").warnings,
        "girls_aged_15[Tigray]",
        "between thousands",
    )
    assert told(
        imported(BED_NETS, "parameter,group,value\nchildren,,9000").warnings,
        "'children'",
        "empty name",
    )


@pytest.mark.parametrize(
    "sheet",
    [
        "draws-chain-column.csv",
        "draws-stan.csv",
        "draws-upper-case.csv",
        "sep=;\nPosterior of 2024\n\n.draw;Price;Effect\n1;4,4;50%\n2;4,6;52%",
        '"price","effect"\n"1",4.4,0.5\n"2",4.6,0.52',
        "# a comment\n" * 60 + "price\teffect\n4.4\t0.5\nprice\teffect\n4.6\t0.52",
        workbook(["Draws"], ["iteration", "price", "effect"], [1, 4.4, 0.5], [2, 4.6, 0.52]),
    ],
    ids=range(7),
)
def test_draws_read_alike_however_they_are_saved(sheet):
    child = sampled(sheet)
    assert (child.document["samples"], child.warnings) == (
        {"fit": {"price": [4.4, 4.6], "effect": [0.5, 0.52]}},
        [],
    )


def test_draws_that_are_in_doubt():
    assert sampled("r-row-names-no-heading.csv", PLAIN).document["samples"]["fit"] == {
        "risk": [0.104, 0.116],
        "ratio": [4.12, 2.03],
    }
    assert [line[:7] for line in refusal(sampled, "draws-summary-rows.csv").splitlines()] == [
        "/CSV/A6",
        "/CSV/A7",
    ]
    assert "too long" in refusal(sampled, "price\n4,4\n5,2")
    assert "Was 50% meant" in refusal(sampled, "effect\n50\n52")
    assert told(
        sampled("price,efect\n4.4,0.5").warnings, "'efect' names no cell", "Did you mean 'effect'"
    )
    shared = formula("p", groups={"a": {}, "b": {}}, parameters={"p": grid("group", 1)})
    assert sampled("p[B]\n1\n2", shared).document["samples"] == {"fit": {"p[b]": [1, 2]}}


def test_a_summary_from_rstan_is_read_as_it_comes():
    sheet = (
        '"","mean","se_mean","sd","2.5%","25%","50%","75%","97.5%","n_eff","Rhat"\n'
        '"ratio",4,0.1,0.5,3,3.7,4,4.3,5,1000,1\n"lp__",-5,0.1,1,-8,-6,-5,-4,-3,900,1'
    )
    child = imported(PLAIN, sheet)
    assert written(child.model, "ratio") == {"value": 4, "se": 0.5, "low": 3, "high": 5}
    assert child.warnings == []
    (unread,) = imported(PLAIN, "parameter,value,hihg,remark\nratio,4,5,ours").warnings
    assert told([unread], "'hihg', 'remark'", "Did you mean 'high'")


def test_a_sample_with_no_spread_is_questioned():
    assert told(sampled("price,effect\n4.4,0.5").warnings, "just one row")
    assert told(sampled("price,effect\n4.4,0.5\n4.6,0.5").warnings, "'effect' is the same in every")
