"""Working through findings, and what a limited viewer learns from them."""

import re
from urllib.parse import parse_qs

import pytest

from tests.web.helpers import PASSWORD, Page, client_of, crawl, stepped, submit, words
from windsite.services.access import users
from windsite.services.intake.ingest import ingest
from windsite.services.intake.requests import IngestRequest
from windsite.services.library import portfolios
from windsite.services.stations.managing import StationChange, change_station
from windsite.services.worker.clock import work_here

pytestmark = pytest.mark.slow


def test_a_finding_opens_the_chart_at_its_place_and_takes_a_verdict(lite):
    ingest(lite, stepped()["mast"], "ridge.csv")
    work_here(lite)
    client, address = client_of(lite), "/sites/ridge/findings"
    [judged] = client.get(f"/api/v1{address}").json()["findings"]
    own, p50_mwh = f"{address}/{judged['finding']['id']}", client.get("/api/v1/sites/ridge").json()["p50_mwh"]
    assert f"{address}#findings" in Page(client.get("/sites/ridge")).addresses()
    chart = client.get(own, follow_redirects=True)
    shown = parse_qs(chart.url.query.decode())
    assert shown["from"][0] < "2023-08-01" < shown["until"][0] and shown["sensor"][0] == "Spd60m"
    assert judged["finding"]["message"] in words(chart)
    assert submit(client, chart.url, own, verdict="overruled").status_code == 422
    done = submit(client, chart.url, own, verdict="overruled", reason="new boom").headers["location"]
    work_here(lite)
    assert client.post(own, data={"verdict": "accepted", "version": "open"}).status_code == 409
    overruled_mwh = client.get("/api/v1/sites/ridge").json()["p50_mwh"]
    assert overruled_mwh > 1.05 * p50_mwh
    assert f"{p50_mwh:,.0f} → {overruled_mwh:,.0f}" in words(client.get(done))
    assert "0 of 1 finding still open" in words(client.get(address))
    assert client.delete(f"/api/v1{own}/verdict").json()["verdict"] is None
    assert client.put(f"/api/v1{own}/verdict", json={"verdict": "accepted"}).json()["verdict"] == "accepted"


def test_nothing_tells_a_limited_viewer_of_a_hidden_reference_or_lidar(lite):
    """The reference runs from 2007, and its 11 years since a step at the end of 2012 are used."""
    files = stepped()
    ingest(lite, files["mast"], "ridge.csv")
    ingest(lite, files["lidar"], "zq lidar.csv")
    for name in ("zq one", "zq two"):
        ingest(lite, files[name], f"{name}.csv", IngestRequest(reference=True))
    change_station(lite, "ridge", StationChange(settings={"lidar": "zq lidar"}))
    portfolios.add_to_portfolio(lite, "North", ["ridge"])
    work_here(lite)
    secret = re.compile(
        r"zq|\b(11|17|5)(\.\d)? years|(?<![\d.,])20(07|08|12|13|15|19)(?![\d.,]\d|\d)", re.IGNORECASE
    )
    api = [
        f"/api/v1/{end}"
        for end in ("sites", "alerts", "sites/ridge", "sites/ridge/findings", "sites/ridge/traces")
    ]
    everything = "".join(client_of(lite).get(address).text for address in api)
    assert all(
        word in everything for word in ("zq lidar", "11 years", '"reference":"zq one"', "December 2012")
    )
    users.add_user(lite, "north", PASSWORD, "viewer", ["North"])
    client = client_of(lite, users.add_token(lite, "north"))
    found = crawl(
        client,
        "/sites/ridge",
        "/alerts",
        *api,
        "/api/v1/reports/sites/ridge.html",
        skip=r"^[^/]|\.pdf|\.xlsx|/api$|turbines|csv=",
    )
    for address, response in found.items():
        assert response.status_code in (200, 303), address
        text = re.sub(
            r"<style>.*?</style>|data:[^\"]+|<strong>Sources.*?</p>|<path[^>]*>",
            "",
            response.text,
            flags=re.DOTALL,
        )
        assert [text[hit.start() - 60 : hit.end() + 30] for hit in secret.finditer(text)] == [], address
    term = found["/api/v1/sites/ridge"].json()["long_term"]
    assert (term["reference_years"], term["yearly_mean_speeds_ms"], term["scatter"]) == (None, {}, None)
    for address in ("traces?sensor=@zq-one/Spd50m", "comparison?x=@zq-one/Spd50m"):
        assert client.get(f"/api/v1/sites/ridge/{address}").status_code == 404
