import io

import pandas as pd

from tests.support.models import decision, normal


def test_an_upload_is_previewed_then_makes_a_child(client):
    parent = client.post(
        "/v1/scenarios", json=decision("price", 1, parameters={"price": 5})
    ).headers["location"]
    edited = client.get(f"{parent}/inputs.csv").content.replace(b"5.0", b"7")
    preview = client.post(f"{parent}/inputs?dry_run=true", content=edited)

    assert (preview.status_code, preview.json()["changes"]) == (
        200,
        [{"pointer": "/parameters/price", "old": 5, "new": 7}],
    )
    assert client.get("/v1/scenarios/latest").json()["parent_id"] is None
    child = client.get(client.post(f"{parent}/inputs", content=edited).headers["location"]).json()
    assert (parent.endswith(child["parent_id"]), child["scenario"]["parameters"]) == (
        True,
        {"price": 7},
    )


def test_a_posterior_sample_goes_in_and_matrices_for_r_come_out(client):
    model = decision("price", "harm", population=10, parameters={"price": normal(2, 9), "harm": 20})
    model["outcomes"]["health"]["better"], model["comparisons"]["payer"]["basis"] = "lower", "total"
    parent = client.post("/v1/scenarios", json=model).headers["location"]
    child = client.post(
        f"{parent}/draws", content=b'"","price","harm"\n"1",1,10\n"2",2,20\n"3",3,30\n'
    ).json()
    job = client.submit(
        wait=60, scenario_id=child["id"], analysis={"type": "psa", "iterations": 100}
    )
    costs, effects, parameters = (
        pd.read_csv(
            io.StringIO(client.get(f"/v1/jobs/{job['id']}/draws/{name}.csv").text), index_col="draw"
        )
        for name in ("costs", "effects", "parameters")
    )

    assert set(map(tuple, parameters.to_numpy())) == {(1, 10), (2, 20), (3, 30)}
    assert list(costs) == list(effects) == ["old", "new"]
    assert list(costs["new"]) == list(10 * parameters["price"])
    assert list(effects["new"]) == list(-10 * parameters["harm"])


def test_a_line_of_saved_scenarios_keeps_its_history_when_the_first_is_deleted(client):
    def save(price, query=""):
        model = decision("price", "gain", parameters={"price": price, "gain": 1})
        return client.post(f"/v1/scenarios{query}", json=model).json()

    first = save(5)
    second = save(5000, f"?parent_id={first['id']}")
    assert "A very large change: price" in second["warnings"][0]
    client.delete(f"/v1/scenarios/{first['id']}")
    third = client.post(
        f"/v1/scenarios/{second['id']}/inputs", content=b"parameter,value\nprice,4000"
    ).json()
    assert third["summary"] == [["Price", "5,000", "4,000"]]

    values = {"gain": {"value": 2, "source": "Trial"}}
    job = client.submit(wait=60, scenario_id=third["id"], values=values, spread="follow")
    account = client.get(f"/v1/jobs/{job['id']}/account").json()
    assert (job["values"], job["spread"]) == (values, "follow")
    assert account["tabs"]["Changes"][0]["rows"] == [["Price", "5", "4,000"], ["Gain", "1", "2"]]
    assert account["changed"].startswith("2 inputs differ")
