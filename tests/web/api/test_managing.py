"""A manager's and an analyst's tasks, as a script does them."""

import pytest

from tests.web.helpers import PASSWORD, client_of
from windsite.services.worker.clock import work_here


@pytest.fixture
def api(visit):
    client = visit("editor")

    def call(method, path, body=None, status=200):
        response = client.request(method, f"/api/v1/{path}", json=body)
        assert response.status_code == status, response.text
        return response.json() if response.content else None

    return call


@pytest.mark.slow
def test_from_a_portfolio_to_an_investors_token(api, store):
    made = api("POST", "portfolios?why=for the bank", {"name": "Coast", "stations": ["bay"]}, 201)
    user = api("POST", "users", {"name": "Bank", "password": PASSWORD, "portfolios": ["coast"]}, 201)
    bank = client_of(store, api("POST", f"users/{user['id']}/tokens", {"days": 1}, 201)["token"])
    change = {"stations": ["Bay", "ridge"], "version": made["version"]}
    assert api("PATCH", "portfolios/coast", change)["stations"] == ["bay", "ridge"]
    api("PATCH", "portfolios/coast", change, 409)
    assert [site["name"] for site in bank.get("/api/v1/sites").json()["sites"]] == ["Ridge", "Bay"]
    api("PUT", f"users/{user['id']}", {"role": "viewer"}, 422)
    api("DELETE", f"users/{user['id']}", status=204)
    assert bank.get("/api/v1/sites").status_code == 401
    edits = api("GET", "edits?limit=7")["edits"]
    assert [(edit["what"], edit["why"]) for edit in edits[::6]] == [
        ("Removed the viewer “bank”.", ""),
        ("Added the portfolio “Coast”.", "for the bank"),
    ]
    assert {edit["who"] for edit in edits} == {"editor"}


def test_settings_change_only_where_they_are_named(api):
    version = api("GET", "settings")["version"]
    api("PATCH", "settings", {"settings": {"assessment": {"alpha": 0.2}, "retention_days": 9}})
    api("PATCH", "settings", {"unset": ["retention_days"], "version": version}, 409)
    assert api("PATCH", "settings", {"unset": ["retention_days"]})["stored"] == {"assessment": {"alpha": 0.2}}
    for wrong in (
        {"settings": {"report": {"logo": "logo.png"}}},
        {"unset": ["alfa"]},
        {"settings": {"a": 1}},
    ):
        api("PATCH", "settings", wrong, 422)
    version = api("GET", "stations/bay")["version"]
    assert api("PATCH", "stations/bay", {"name": "Cove", "version": version})["station"]["slug"] == "bay"
    api("PATCH", "stations/bay", {"add_tags": ["a"], "version": version}, 409)


@pytest.mark.slow
def test_a_correction_shows_in_the_traces_and_the_record_and_is_undone(api, store):
    day = "sites/ridge/traces?sensor=Spd40m&from=2023-03-01&until=2023-03-02"
    [before] = api("GET", day)["traces"]
    correction = {"sensor": "Spd40m", "start": "2023-01-01T00:00", "slope": 1.05, "reason": "certificate"}
    number = api("POST", "sites/ridge/corrections", correction, 201)["id"]
    work_here(store)
    assert api("GET", day)["traces"][0]["mean"] == pytest.approx(1.05 * before["mean"])
    assert api("GET", f"{day}&stored=true")["traces"] == [before]
    assert api("GET", "sites/ridge/comparison?y=Spd40m")["median"] == pytest.approx(0.94 * 1.05, abs=0.001)
    [edit] = api("GET", "edits?station=ridge&limit=1")["edits"]
    assert (edit["why"], edit["undo"]) == ("certificate", number)
    assert edit["p50_before_mwh"] > edit["p50_after_mwh"] == api("GET", "sites/ridge")["p50_mwh"]
    api("DELETE", f"sites/ridge/corrections/{number}", status=204)
    work_here(store)
    assert api("GET", "sites/ridge")["p50_mwh"] == edit["p50_before_mwh"]
    api("GET", "sites/ridge/traces?sensor=none", status=404)
