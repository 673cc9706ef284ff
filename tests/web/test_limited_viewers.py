"""A viewer who is limited to portfolios learns nothing of other sites."""

import io
import zipfile

import pypdfium2
import pytest

from tests.web.helpers import PASSWORD, client_of, crawl, statistics, words
from windsite.services.access import users
from windsite.services.access.withholding import from_alert
from windsite.services.alerts.listing import Alert
from windsite.services.intake.ingest import ingest
from windsite.services.library import portfolios
from windsite.services.outputs.reporting import write_reports
from windsite.services.stations import managing
from windsite.services.worker.clock import work_here

pytestmark = pytest.mark.slow
API = [
    f"/api/v1/{rest}"
    for rest in ("sites", "alerts", "turbines", "sites/ridge", "sites/bay", "sites/ridge/history")
]


def _text(response):
    if response.content.startswith(b"%PDF"):
        return " ".join(
            page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(response.content)
        )
    if response.content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(response.content))
        return " ".join(archive.read(name).decode() for name in archive.namelist())
    return response.text


def test_no_page_chart_or_download_names_another_station(visit):
    assert "Zq reference" in visit("viewer").get("/sites/ridge/results/wind").text
    found = crawl(visit("north"), "/", "/changes", "/compare?site=ridge&site=bay", *API)
    assert {".pdf", ".xlsx", ".csv", ".geojson", ".svg"} <= {
        address[address.rfind(".") :] for address in found
    }
    for address, response in found.items():
        assert response.status_code == 200, address
        assert "zq" not in _text(response).lower(), address
    assert "Reference 1" in found["/sites/ridge/results/wind"].text


def test_what_happens_to_other_sites_changes_nothing_that_they_see(visit, store):
    client = visit("north")
    pages = [
        "/",
        "/changes",
        "/alerts",
        "/stations",
        "/compare",
        "/sites/ridge",
        "/sites/bay/results/history",
    ]
    addresses = [*API, *pages, "/map.svg", "/api/v1/reports/portfolio.csv"]
    before = [client.get(address).text for address in addresses]
    ingest(store, statistics(("Zq gale", 2, 12), ("Zq storm", 2, 13)), "more.csv")
    managing.remove_station(store, "Zq plain")
    work_here(store)
    assert [client.get(address).text for address in addresses] == before
    assert [p["rank"] for p in visit("viewer").get("/api/v1/sites/ridge/history").json()["history"]] == [2, 4]


def test_ranks_are_within_the_portfolio(visit):
    sites = visit("north").get("/api/v1/sites").json()["sites"]
    assert [(site["name"], site["rank"]) for site in sites] == [("Ridge", 1), ("Bay", 2)]
    assert "rank 1 of 2" in words(visit("north").get("/sites/ridge"))
    assert [p["rank"] for p in visit("north").get("/api/v1/sites/ridge/history").json()["history"]] == [None]


def test_a_hidden_station_or_portfolio_looks_like_one_that_does_not_exist(visit):
    client = visit("north")
    for pattern, names in {
        "/api/v1/sites/{}": ("zq-peak", "Zq peak", "zq-pea", "zq-reference", "zq-empty"),
        "/sites/{}/series": ("zq-reference", "zq-peak", "nowhere"),
        "/api/v1/sites?portfolio={}": ("zq-south", "zq-sout", "Zq south"),
    }.items():
        answers = [client.get(pattern.format(name)) for name in names]
        [(status, _)] = {(answer.status_code, words(answer)) for answer in answers}
        assert status == 404


def test_a_slug_is_not_taken_for_the_name_of_another_station(visit, store):
    ingest(store, statistics(("ridge", 2, 11)), "lower case.csv")
    work_here(store)
    client = visit("north")
    assert client.get("/api/v1/sites/ridge").json()["name"] == "Ridge"
    assert client.get("/api/v1/sites/ridge/history").json()["history"][-1]["mean_speed_ms"] < 9


def test_losing_the_portfolio_shows_nothing(visit, store):
    client = visit("north")
    portfolios.remove_portfolio(store, "North")
    portfolios.add_to_portfolio(store, "North", ["Zq peak"])
    assert client.get("/api/v1/sites").json()["sites"] == []
    assert client.get("/api/v1/alerts").json() == {"alerts": []}
    assert "No site is shared with you" in client.get("/").text
    assert {client.get(address).status_code for address in ("/sites/ridge", "/?portfolio=north")} == {404}


def test_a_site_that_left_the_portfolio_is_not_named_among_the_changes(visit, store, tmp_path):
    portfolios.add_to_portfolio(store, "North", ["Zq plain"])
    portfolios.remove_from_portfolio(store, "North", ["Ridge", "Bay"])
    write_reports(store, tmp_path / "out", "North")
    portfolios.remove_from_portfolio(store, "North", ["Zq plain"])
    assert "Zq plain" in visit("viewer").get("/changes?portfolio=north").text
    assert "Zq" not in visit("north").get("/changes").text + visit("north").get("/api/v1/sites").text


def test_several_portfolios_are_ranked_together_or_apart(store):
    portfolios.add_to_portfolio(store, "Peaks", ["Zq peak"])
    users.add_user(store, "both", PASSWORD, "viewer", ["North", "Peaks"])
    client = client_of(store, users.add_token(store, "both"))
    assert [site["name"] for site in client.get("/api/v1/sites").json()["sites"]] == [
        "Zq peak",
        "Ridge",
        "Bay",
    ]
    assert client.get("/api/v1/sites?portfolio=peaks").json()["total"] == 1
    assert "Zq south" not in client.get("/").text


def test_alerts_are_those_of_their_sites_and_name_no_source(visit):
    assert [alert["kind"] for alert in visit("north").get("/api/v1/alerts").json()["alerts"]] == ["recovery"]
    assert visit("south").get("/api/v1/alerts").json() == {"alerts": []}
    assert (
        "zq" not in from_alert(Alert(1, "late", "Ridge", "ridge", "Nothing from 'zq'.", None, None)).message
    )
