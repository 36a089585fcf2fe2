"""Every analysis and file works on every kind of model, and a slip in any of them is told at its place."""

import pytest

from core.analyses import ANALYSES
from core.doubts import doubts_about
from core.editing.patching import merge_patch
from core.limits import Limits
from core.problems import InvalidInput
from core.runs import prepare
from core.sheets.export import export_inputs
from reports.account import account_of
from reports.answer import answer_of
from reports.drawing import chart_spec
from reports.subject import Subject
from reports.tabs import charts_of
from tests.support.edits import imported
from tests.support.kinds import KINDS
from tests.support.models import column, problems, run

FEW = {"iterations": 40}
OPTIONS = {
    "psa": FEW,
    "two_way": {
        axis: {"parameter": name, "steps": 2} for axis, name in (("x", "harm"), ("y", "price"))
    },
    "threshold": {"parameter": "price", "low": 0, "high": 500},
    "evppi": FEW,
    "evsi": FEW | {"sizes": [50], "data": [{"type": "binomial", "risk": "effect"}]},
    "calibration": {"parameters": ["price"], "starts": 1},
    "equity": FEW,
    "scale_up": {"budget": 1e5, "steps": 2},
    "budget": FEW | {"years": 4},
}
every_kind = pytest.mark.parametrize("kind", KINDS)


class CancelledError(Exception):
    pass


def cancel_once_under_way(done):
    if done > 0:
        raise CancelledError


@every_kind
@pytest.mark.parametrize("analysis", ANALYSES)
def test_every_analysis_runs_is_told_and_can_be_cancelled(kind, analysis):
    model, options, progress = KINDS[kind], {"type": analysis} | OPTIONS.get(analysis, {}), []
    base = run(model).tables["outcomes"]
    if analysis == "calibration":
        (cost,) = column(base, "value", outcome="cost", strategy="new", group="north")
        options["targets"] = [
            {"outcome": "cost", "strategy": "new", "group": "north", "value": 1.01 * cost}
        ]
    job = prepare(model, analysis=options, preview=True)
    result = job.execute(progress.append)
    subject = Subject(job.model, result.to_dict(), {}, result.draws)

    assert progress == sorted(progress)
    assert doubts_about(job.model) == []
    assert set(column(result.tables.get("checks", []), "check", status="failed")) <= {
        "horizon_long_enough"
    }
    if analysis not in ("psa", "variants"):
        assert column(result.tables["outcomes"], "value") == column(base, "value")
    assert answer_of(subject)["sentences"]
    assert account_of(subject)["tabs"]["Findings"]
    assert all(chart_spec(subject, name)["layer"] for name in charts_of(job.model, job.analysis))
    with pytest.raises(CancelledError):
        job.execute(cancel_once_under_way)
    with pytest.raises(InvalidInput, match="max_work"):
        prepare(model, analysis=options, limits=Limits(max_work=1e4))


@every_kind
def test_the_years_of_a_budget_add_up_to_the_undiscounted_cost(kind):
    options = {} if kind == "rates" else {"entrants": [2000, 0, 0, 0]}
    result = run(KINDS[kind], "budget", years=4, **options)
    (each,) = column(
        result.tables["outcomes"], "undiscounted", outcome="cost", strategy="new", group="overall"
    )
    spent = column(result.tables["budget"], "cost", strategy="new", group="overall")
    assert sum(spent) == pytest.approx(each * (2 if kind == "rates" else 2000))


@every_kind
@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_a_sheet_comes_back_unchanged(kind, form):
    sheet = export_inputs(KINDS[kind], None, Limits(), form)
    assert imported(KINDS[kind], sheet).changes == []


def test_people_who_are_counted_are_told_in_totals_and_share_the_gain_in_equity():
    job = prepare(KINDS["rates"], analysis={"type": "equity", "iterations": 0})
    result = job.execute()
    (north, *_) = (each for each in result.tables["distribution"] if each["strategy"] == "new")
    assert north["net_health_per_person"] == pytest.approx(north["net_health"] / 1000)
    plain = prepare(KINDS["rates"])
    told = " ".join(answer_of(Subject(plain.model, plain.execute().to_dict(), {}))["sentences"])
    assert "per person" not in told


def state(name, **keys):
    return {"states": {name: keys}}


@pytest.mark.parametrize(
    ("kind", "patch", "at", "mention"),
    [
        ("curves", {"start": {"well": 1}}, "start", "The shares at time 0"),
        ("curves", state("ill", share=None), "states/ill/share", "Every state needs"),
        ("curves", state("dead", share="rest"), "states/dead/share", "each 'rest'"),
        ("curves", state("well", share=80), "states/well/share", "write 80% as 0.8"),
        ("curves", state("well", next={"ill": 1}), "states/well/next", "no state can have 'next'"),
        ("curves", state("well", rewards={"cost": "state_time"}), "states/well/rewards/cost", "not who moved"),
        ("curves", state("well", share="people.ill"), "states/well/share", "use the curves"),
        ("curves", {"mix": 0.4}, "mix", "sums to 0.8"),
        ("curves", {"mix": None}, "mix", "is missing"),
        ("curves", {"by": ["age", "sex"]}, "by/1", "no dimension 'sex'"),
        ("rates", {"correction": "half_cycle"}, "correction", "integrated in continuous time"),
        ("rates", {"rewards_per": "cycle"}, "rewards_per", "per year"),
        ("rates", {"cycles": 0}, "cycles", "one cycle or more"),
        ("rates", {"cycle_years": "if(cycle < 12, 1/12, 1)"}, "cycle_years", "the same length"),
        ("rates", state("ill", rates={"dead": "0.1 - time"}), "states/ill/rates/dead", "cannot be below 0"),
        ("rates", state("ill", rates={"dead": "1 / people.dead"}), "states/ill/rates/dead", "division by zero"),
        ("rates", state("ill", rates={"dead": "rest"}), "states/ill/rates/dead", "do not leave stay"),
        ("rates", state("ill", rates={"ill": 1}), "states/ill/rates/ill", "to itself"),
        ("rates", state("ill", rates={"daed": 1}), "states/ill/rates/daed", "Did you mean 'dead'?"),
        ("rates", state("ill", rates={"dead": "well"}), "states/ill/rates/dead", "write people.well"),
        ("rates", state("ill", rates={"dead": "people.wel"}), "states/ill/rates/dead", "Did you mean 'well'?"),
        ("rates", state("ill", rates={"dead": "other.old"}), "states/ill/rates/dead", "put it in the 'by'"),
        ("rates", state("ill", rates={"dead": "rename(people.ill, age, group)"}), "states/ill/rates/dead", "already"),
        ("rates", state("ill", rewards_at_start={"cost": 1}), "states/ill/rewards_at_start", "in an event"),
        ("rates", {"start": {"ill": -5}}, "start/ill", "cannot be below 0"),
        ("rates", {"start": {"ill": "people.well"}}, "start/ill", "before anyone is in a state"),
        ("rates", {"ageing": {"along": "other"}}, "ageing/along", "Add it to 'by'"),
        ("rates", {"clocks": {"spell": {"states": ["ill"]}}}, "clocks", "a chain of states"),
        ("history", {"inflow": {"well": 1}}, "inflow", "models with 'rates'"),
        ("history", {"start": None}, "start", "is missing"),
        ("history", {"clocks": {"harm": {"states": ["ill"]}}}, "clocks/harm", "also a name in 'parameters'"),
        ("history", {"clocks": {"ill_time": {"states": ["wrose"]}}}, "clocks/ill_time/states/0", "mean 'worse'?"),
        ("history", {"counters": {"attacks": {"events": ["ill"]}}}, "counters/attacks/events/0", "counts events"),
        ("history", {"counters": {"attacks": {"max": None}}}, "counters/attacks/max", "is missing"),
    ],
)  # fmt: skip
def test_a_slip_gets_one_message_at_its_place(kind, patch, at, mention):
    found = problems(merge_patch(KINDS[kind], {"markov": patch}))
    assert list(found) == [f"/markov/{at}"]
    assert mention in found[f"/markov/{at}"]


def test_a_past_that_is_too_large_is_refused_before_it_is_built():
    clocks = {
        name: {"states": ["ill", "worse"], "max": 5000} for name in ("ill_time", "again", "more")
    }
    patch = {"cycles": 5000, "clocks": clocks} | state("ill", rewards={"cost": "again + more"})
    assert (
        "lower a 'max'"
        in problems(merge_patch(KINDS["history"], {"markov": patch}))["/markov/clocks"]
    )
