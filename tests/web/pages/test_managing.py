"""A manager's tasks, as a browser without JavaScript does them."""

import re

import pytest

from tests.web.helpers import PASSWORD, Page, client_of, log_in, mast_and_reference, stage, submit, words
from windsite.domain.settings import Settings, SiteSettings
from windsite.services.access import users
from windsite.services.library import portfolios
from windsite.services.library.edits import list_edits
from windsite.services.library.settings import dotted, stored_settings
from windsite.services.stations import managing
from windsite.services.worker.clock import work_here

pytestmark = pytest.mark.slow
RIDGE = "/sites/ridge/settings"
NEW_PASSWORD = {"password": "a new password", "repeated": "a new password"}


def test_two_people_saving_one_form_lose_nothing(visit, store):
    client = visit("editor")
    opened = Page(client.get(RIDGE), "/settings").fields
    submit(client, RIDGE, "/settings", tags="theirs", why="new layout", **{"losses.wakes": "0.1"})
    mine = {"alpha": "0.2", "tags": "mine", "column.0.height_m": "61"}
    caught = client.post(RIDGE, data=opened | mine)
    assert caught.status_code == 409
    assert re.search(r"editor, [^:]+:\d\d: Set losses.wakes to 0.1. Why: new layout", words(caught))
    assert managing.find_station(store, "ridge").settings == {"losses": {"wakes": 0.1}}
    assert client.post(RIDGE, data=Page(caught, "/settings").fields).status_code == 303
    station = managing.find_station(store, "ridge")
    assert (station.settings, station.tags) == ({"losses": {"wakes": 0.1}, "alpha": 0.2}, ["mine"])
    assert station.read_options == {"columns": {"Spd60m": {"height_m": 61}}}
    assert client.post(RIDGE, data=opened | {"version": ""}).status_code == 303


@pytest.mark.parametrize(
    ("address", "theirs", "mine"),
    [
        ("/settings", {"report.title": "2024"}, {"assessment.losses.wakes": "0.1"}),
        ("/portfolios/north", {"name": "Norte"}, {"add": "zq-peak"}),
        ("/users/1", {"access": "editor"}, {"access": "limited", "portfolios": "North"}),
    ],
)
def test_every_form_catches_a_change_made_meanwhile(visit, store, address, theirs, mine):
    client = visit("editor")
    opened = Page(client.get(address), address).fields
    assert submit(client, address, address, **theirs).status_code == 303
    latest = list_edits(store)[0]
    caught = client.post(address, data=opened | mine)
    assert (caught.status_code, latest.what in words(caught), list_edits(store)[0]) == (409, True, latest)
    again = Page(caught, address).fields
    assert all(again[key] == [value] for key, value in (theirs | mine).items())
    assert client.post(address, data=again).status_code == 303


def test_the_forms_hold_every_setting_but_the_logo(open_site):
    client, store = open_site
    for address, model in ((RIDGE, SiteSettings), ("/settings", Settings)):
        names = {attrs.get("name") for _, attrs in Page(client.get(address)).elements}
        assert set(dotted(model().model_dump())) - names <= {"report.logo"}
    typed = {"rules": "ice: Spd60m when Spd40m < 1\r\n", "reference_years": "2020, 2022", "terrain": "forest"}
    shared = {f"assessment.{key}": value for key, value in typed.items()} | {"report.logo": "logo.png"}
    assert submit(client, "/settings", "/settings", **shared).status_code == 303
    expected = {
        "rules": {"ice": "Spd60m when Spd40m < 1"},
        "reference_years": [2020, 2022],
        "terrain": "forest",
    }
    assert stored_settings(store) == {"assessment": expected}
    assert submit(client, "/settings", "/settings").status_code == 303
    assert stored_settings(store) == {"assessment": expected}
    submit(client, RIDGE, "/settings", rules="ice:", lidar="zq-reference")
    assert managing.find_station(store, "ridge").settings == {"rules": {"ice": ""}, "lidar": "Zq reference"}
    assert submit(client, "/settings", "/settings", **{"assessment.rules": "no name"}).status_code == 422


def test_a_station_is_renamed_and_removed(open_site):
    client, store = open_site
    assert submit(client, "/sites/bay/settings", "/settings", station_name="Ridge").status_code == 422
    submit(client, "/sites/bay/settings", "/settings", station_name="Cove")
    work_here(store)
    assert client.get("/api/v1/sites/bay").json()["name"] == "Cove"
    assert "Renamed it from “Bay” to “Cove”." in words(client.get("/sites/bay/results/history"))
    assert submit(client, "/sites/bay/settings", "/remove", confirm="yes").status_code == 422
    assert submit(client, "/sites/bay/settings", "/remove", confirm="Cove", why="sold").status_code == 303
    assert client.get("/sites/bay").status_code == 404
    assert "Removed the station “Cove” with its data.sold" in words(client.get("/edits"))


def test_a_dismissed_alert_stays_away_until_it_is_brought_back(open_site):
    client, store = open_site
    [alert] = client.get("/api/v1/alerts").json()["alerts"]
    submit(client, "/alerts", "/dismiss", why="known outage")
    submit(client, RIDGE, "/settings", alpha="0.2")
    work_here(store)
    assert alert["message"] not in words(client.get("/"))
    assert list_edits(store, "ridge", kinds=["alert"])[0].why == "known outage"
    submit(client, "/alerts", "/restore")
    assert alert in client.get("/api/v1/alerts").json()["alerts"]


def test_nobody_can_lock_everyone_out(open_site):
    client, store = open_site
    assert submit(client, "/users", "/users", name="vi", access="viewer", **NEW_PASSWORD).status_code == 422
    assert submit(client, "/users", "/users", name="ana", **NEW_PASSWORD).status_code == 303
    assert client_of(store).get("/users").status_code == 303
    assert "only editor" in submit(client, "/users/1", "/users/1", access="viewer").text
    assert "only editor" in submit(client, "/users/1", "/remove").text
    assert [user.role for user in users.list_users(store)] == ["editor"]


def test_a_viewer_is_never_given_more_than_was_meant(visit, store):
    client = visit("editor")
    assert submit(client, "/users/2", "/users/2", access="viewer").status_code == 422
    submit(client, "/users", "/users", name="bank", **NEW_PASSWORD)
    assert users.list_users(store)[0].portfolios == ()
    assert submit(client, "/portfolios", "/portfolios", name="north").status_code == 422
    submit(client, "/portfolios/north", "/portfolios/north", drop="ridge", add="zq-plain")
    assert portfolios.find_portfolio(store, "North").stations == ["bay", "zq-plain"]
    assert visit("north").get("/sites/ridge").status_code == 404


def test_ones_own_password_and_tokens(visit, store):
    here, elsewhere = visit(), visit()
    for client in (here, elsewhere):
        log_in(client, "north")
    assert submit(here, "/account", "/password", current="a guess", **NEW_PASSWORD).status_code == 422
    assert submit(here, "/account", "/password", current=PASSWORD, **NEW_PASSWORD).status_code == 303
    assert (here.get("/account").status_code, elsewhere.get("/account").status_code) == (200, 303)
    made = submit(here, "/account", "/account/tokens", current="a new password", days="")
    [token] = re.findall(r"windsite_[\w-]+", made.text)
    assert client_of(store, token).get("/api/v1/sites").json()["total"] == 2
    assert here.delete("/api/v1/account/tokens/2").status_code == 403, "a session needs the page's token"
    assert token not in words(visit("editor").get("/edits"))


def test_a_preview_warns_of_conflicts_and_the_upload_ends_on_what_changed(open_site):
    client, store = open_site
    header, *rows = mast_and_reference()[0].decode().splitlines()
    rows = [re.sub(",[^,]+", ",30", row, count=1) for row in rows[:3]] + ["2024-01-01 00:00:00,9,8,200"]
    address = stage(client, "visit.csv", "\n".join([header, *rows, ""]).encode())
    seen = words(submit(client, address, address, station="Ridge"))
    assert "3 values conflict with what “Ridge” holds, such as Spd60m at 2023-01-01 00:00 UTC" in seen
    assert "1 of its 4 records is new" in seen
    before = client.get("/api/v1/sites/ridge").json()["p50_mwh"]
    arrival = submit(client, address, address, action="store", why="site visit").headers["location"]
    work_here(store)
    site, after = (
        client.get(arrival, follow_redirects=True),
        client.get("/api/v1/sites/ridge").json()["p50_mwh"],
    )
    assert site.url.path == "/sites/ridge"
    assert f"P50, MWh: {before:,.0f} → {after:,.0f}" in words(site)
    assert list_edits(store, "ridge", kinds=["file"])[0].why == "site visit"


def test_a_script_that_sends_the_released_form_still_gets_its_job(open_site):
    client, _ = open_site
    address = stage(client, "ridge.csv", mast_and_reference()[0])
    assert client.post(address, data={"action": "store"}).headers["location"].startswith("/jobs/")
