from tests.support.models import run, two_groups


def test_the_league_shows_where_the_national_choice_misleads():
    league = run(two_groups(), "league").tables["league"]
    assert [
        (each["group"], each["strategy"], each["national_strategy"], each["loss"])
        for each in league
    ] == [
        ("Poor", "new", "old", 150 - 120),
        ("Rich", "old", "old", 0),
    ]
