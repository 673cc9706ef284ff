import pytest
from pytest import approx

from tests.web.farming import HILL, LAYOUT, TURBINE, add_pair
from windsite.science import geotiff
from windsite.services.worker.clock import work_here

pytestmark = pytest.mark.slow

NEW = {"name": "Top", "site": "ridge", "turbine": TURBINE}


def test_a_farm_is_added_searched_moved_varied_and_removed(visit, store):
    client, given = visit("editor"), NEW | {"corners": "-900,-900\n900,-900\n900,900\n-900,900", "count": 3}
    added = client.post(
        "/api/v1/farms", data=given | {"mast_xy": "-1500,0"}, files={"terrain": ("h.asc", HILL)}
    )
    assert (added.status_code, added.json()["stale"], added.json()["p50_mwh"]) == (202, True, None)
    work_here(store)
    address = added.headers["location"]
    farm = client.get(address).json()
    assert (len(farm["turbines"]), farm["stale"], farm["siting"]["terrain"]["model"]) == (3, False, "linear")
    assert geotiff.header(client.get(f"{address}/export.tif").content).unit == "m/s"

    name = farm["turbines"][0]["name"]
    assert "outside" in client.post(f"{address}/move", json={"turbine": name, "x_m": 950, "y_m": 0}).text
    moved = client.post(f"{address}/move", json={"turbine": name, "x_m": 880, "y_m": 0}).json()
    assert (moved["turbines"][0]["x_m"], len(moved["history"])) == (880, 2)

    assert client.post(f"{address}/variants", json={"name": "Tall", "hub_height_m": 140}).status_code == 202
    assert client.post(f"{address}/search", json={"count": 2}).status_code == 202
    work_here(store)
    tall, top = client.get("/api/v1/farms?site=ridge").json()["farms"]
    assert (len(top["turbines"]), tall["turbines"][0]["x_m"]) == (2, approx(880))
    assert tall["gross_mwh"] > moved["gross_mwh"]
    assert client.delete(address).status_code == 204
    assert client.get("/api/v1/farms/tall/export.wrg").status_code == 200


def test_a_refused_farm_stores_nothing(visit):
    client, files = visit("editor"), {"layout": ("l.csv", LAYOUT), "terrain": ("hill.asc", HILL[:900])}
    answer = client.post("/api/v1/farms", data=NEW | {"mast_xy": "0,0"}, files=files)
    assert (answer.status_code, "hill.asc: its header promises" in answer.json()["detail"]) == (422, True)
    assert client.get("/api/v1/farms").json() == {"farms": []}


def test_a_limited_viewer_gets_cross_predictions_only_among_their_own_sites(visit, store):
    add_pair(store, hill=True, other_masts={"Bay": (-900, 900), "Zq peak": (0, 0)})

    def targets(name):
        return {each["target"] for each in visit(name).get("/api/v1/farms/pair").json()["cross_predictions"]}

    assert targets("viewer") == {"Ridge", "Bay", "Zq peak"}
    assert targets("north") == {"Ridge", "Bay"}
