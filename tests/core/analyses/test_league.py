from tests.support.models import case, row, run, two_groups


def test_the_league_shows_where_the_national_choice_misleads():
    league = run(two_groups(), "league").tables["league"]
    assert [
        (each["group"], each["strategy"], each["national_strategy"], each["loss"])
        for each in league
    ] == [
        ("Poor", "new", "old", 150 - 120),
        ("Rich", "old", "old", 0),
    ]


def test_a_tie_goes_to_the_comparator_with_no_loss_and_no_warning():
    result, _ = case("tie-called-better")
    assert [(each["strategy"], each["loss"]) for each in result.tables["league"]] == [
        ("usual", 0)
    ] * 2
    assert row(result.tables["comparisons"], group="N", strategy="new")["net_benefit"] == 0
    assert result.warnings == []
