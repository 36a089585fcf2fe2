import json
import sqlite3
from pathlib import Path

import pandas as pd
import pytest

import averted as package
from core.sheets.export import workbook
from tests.support.models import dying
from tests.support.servers import Api, averted


def test_python_users_get_tables_for_pandas_and_rising_progress():
    seen = []
    result = package.run("sick-sicker", {"type": "psa", "iterations": 6000}, seen.append)

    assert list(pd.DataFrame(result.tables["comparisons"])["strategy"]) == [
        "usual_care",
        "a",
        "b",
        "both",
    ]
    assert (seen[0], seen[-1], seen) == (0, 1, sorted(seen))
    with pytest.raises(package.InvalidInput, match="Did you mean 'zap'"):
        package.run("zapp")


def test_run_prints_json_and_writes_files(tmp_path):
    (tmp_path / "m.json").write_text(
        json.dumps(dying(strategies={"[bold]ጤና": {}})), encoding="utf-16"
    )
    options = [
        "--analysis",
        "psa",
        "--iterations",
        3,
        "--option",
        "level=0.5",
        "--out",
        "out",
        "--json",
    ]
    result = json.loads(averted("run", "m.json", *options, cwd=tmp_path).stdout)

    assert result["tables"]["outcomes"][0]["value"] == pytest.approx(0.5 + 0.8 + 0.64 + 0.512 / 2)
    assert result["provenance"]["analysis"]["level"] == 0.5
    assert {"result.json", "outcomes.csv", "draws.csv"} <= {
        each.name for each in (tmp_path / "out").iterdir()
    }
    assert "[bold]ጤና" in averted("run", "m.json", cwd=tmp_path).stdout


def test_new_writes_a_model_with_its_schema_and_never_overwrites(tmp_path):
    assert averted("new", "m.json", "--from", "briggs-hiv", cwd=tmp_path).returncode == 0
    assert (tmp_path / json.loads((tmp_path / "m.json").read_bytes())["$schema"]).is_file()
    assert averted("check", "m.json", cwd=tmp_path).returncode == 0
    assert averted("new", "m.json", cwd=tmp_path).returncode == 2


@pytest.mark.parametrize(
    ("arguments", "settings", "mention"),
    [
        (["check", "nothing.json"], {}, "no file or study"),
        (["run", "zap", "--variant", "corected"], {}, "'corrected'"),
        (["run", "zap"], {"max_cycles": "many"}, "AVERTED_MAX_CYCLES"),
        (["worker"], {}, "AVERTED_BROKER_URL"),
        (["worker"], {"broker_url": "nonsense"}, "AVERTED_BROKER_URL"),
        (["worker"], {"broker_url": "redos://127.0.0.1"}, "AVERTED_BROKER_URL"),
        (["serve", "--root-path", "https://example.org/a"], {}, "such as /averted"),
        (["prune", "--older-than", "1d", "--data", "typo"], {}, "no data folder"),
        (["migrate"], {"database_url": "nonsense"}, "AVERTED_DATABASE_URL"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(tmp_path, arguments, settings, mention):
    done = averted(*arguments, cwd=tmp_path, **settings)
    assert (done.returncode, mention in done.stderr) == (2, True)


def test_a_newer_database_is_refused(tmp_path):
    assert averted("migrate", data=tmp_path).returncode == 0
    with sqlite3.connect(tmp_path / "averted.db") as connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    assert "newer than this release" in averted("migrate", data=tmp_path).stderr


def test_prune_deletes_old_jobs_and_gives_their_room_back():
    def size():
        return sum(file.stat().st_size for file in api.settings["data"].iterdir())

    with Api() as api:
        for _ in range(2):  # the first time, the file is rewritten; after that, it is shortened
            job = api.client.submit(
                wait=60, study="zap", analysis={"type": "psa", "iterations": 2000}
            )
            assert size() > 10_000_000
            for age, status in (("1h", 200), ("0s", 404)):
                assert averted("prune", "--older-than", age, **api.settings).returncode == 0
                assert api.client.get(job["links"]["self"]).status_code == status
            assert size() < 2_000_000


@pytest.mark.parametrize("name", ["which?", "My%20Data", "a#b c", "ጤና"])
def test_the_database_is_in_the_folder_that_was_named(tmp_path, name):
    assert averted("migrate", "--data", tmp_path / name).returncode == 0
    assert [file.relative_to(tmp_path) for file in tmp_path.rglob("*.db")] == [
        Path(name, "averted.db")
    ]
    assert len(list(tmp_path.iterdir())) == 1


def test_cells_are_set_from_the_command_line_and_from_python():
    settings = [
        "--set",
        "cost_a=6000",
        "--set",
        'hr_b = {"value": 0.5, "se": 0.01}',
        "--spread",
        "follow",
    ]
    printed = json.loads(averted("run", "sick-sicker", *settings, "--json").stdout)
    values = {"cost_a": 6000, "hr_b": {"value": 0.5, "se": 0.01}}
    result = package.run("sick-sicker", values=values, spread="follow")

    assert printed["tables"] == result.tables
    assert [each["new"]["value"] for each in result.provenance["origin"]["inputs"]] == [0.5, 6000]
    for setting, said in (("cost_a", "ADDRESS=VALUE"), ("cost_a=12%", "12% as 0.12")):
        refused = averted("run", "sick-sicker", "--set", setting)
        assert (refused.returncode, said in refused.stderr) == (2, True)


def test_an_import_lists_its_changes_in_words(tmp_path):
    sheets = {
        "About": [["about", "text"], ["label of method: pill", "Pilule"]],
        "Inputs": [["parameter", "value"], ["pregnancy_cost", 35]],
    }
    (path := tmp_path / "inputs.xlsx").write_bytes(workbook(sheets))
    cost, label, count = averted("inputs", "import", "zap", str(path)).stdout.splitlines()
    assert cost.startswith("Cost of a pregnancy: 30")
    assert ("Pilule" in label, count) == (True, "Changes: 2")
