"""The pages and their forms, as a browser without JavaScript uses them."""

import io
import re
from datetime import UTC, datetime, timedelta
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.web.helpers import (
    HEIGHTLESS,
    PASSWORD,
    Page,
    client_of,
    crawl,
    is_page,
    mast_and_reference,
    stage,
    statistics,
    submit,
    words,
)
from windsite.domain.errors import NotFoundError, UsageError
from windsite.domain.evidence import Channel, FlagPeriod
from windsite.reports.charts.palette import NAVY
from windsite.services.access import users
from windsite.services.assessment import ranking
from windsite.services.connection import open_store
from windsite.services.intake import files
from windsite.services.intake.ingest import ingest
from windsite.services.intake.requests import IngestRequest
from windsite.services.library import portfolios
from windsite.services.outputs.series import Trace
from windsite.services.queue.listing import list_jobs
from windsite.services.stations import adjustments, managing
from windsite.services.worker.clock import work_here
from windsite.store.models.base import now
from windsite.web import drawings, listing, staging

pytestmark = pytest.mark.slow
HOSTILE = [
    '"><img src=x onerror=alert(1)>',
    "</title><script>alert(1)</script>",
    "{{7*7}} ../x =1+1 $x^2$ Béja تالة",
]


def _ranked(client, query=""):
    return [
        attrs["value"] for _, attrs in Page(client.get(f"/{query}")).elements if attrs.get("name") == "site"
    ]


def test_an_empty_store_explains_the_first_step(sqlite_url):
    with open_store(sqlite_url) as store:
        found = crawl(client_of(store), "/", "/changes", "/stations")
    assert "Upload your first file" in found["/"].text
    assert {response.status_code for response in found.values()} == {200}


def test_the_ranking_is_filtered_sorted_and_paged(open_site, monkeypatch):
    client, _ = open_site
    assert _ranked(client) == ["zq-peak", "ridge", "bay", "zq-plain"]
    assert _ranked(client, "?sort=name&reverse=true") == ["zq-plain", "zq-peak", "ridge", "bay"]
    assert _ranked(client, "?q=ZQ&group=D") == ["zq-plain"]
    assert _ranked(client, "?portfolio=north&order=cost") == ["ridge", "bay"]
    assert "Zq peak" not in client.get("/map.svg?group=D").text
    monkeypatch.setattr(listing, "ROWS_A_PAGE", 3)
    assert _ranked(client, "?page=2") == _ranked(client, f"?page={10**30}") == ["zq-plain"]


def test_without_a_report_changes_are_those_of_the_last_week(open_site, monkeypatch):
    client, store = open_site
    monkeypatch.setattr("windsite.services.access.views.now", lambda: now() + timedelta(days=9))
    monkeypatch.setattr(ranking, "now", lambda: now() + timedelta(days=8))
    assert "0 changes" in client.get("/changes").text
    ingest(store, statistics(("Bay", 2, 12)), "again.csv", IngestRequest(replace=True))
    work_here(store)
    assert "Rose from rank 3 to 1." in client.get("/changes").text


def test_a_flag_marks_the_figures_as_updating_and_then_changes_them(open_site):
    client, store = open_site
    before = client.get("/api/v1/sites/ridge").json()["measured"]["records"]
    chart = client.get("/sites/ridge/charts/coverage.svg")
    unchanged = {"If-None-Match": chart.headers["etag"]}
    assert client.get(chart.url, headers=unchanged).status_code == 304
    flag = {"start": "2023-03-01T00:00", "end": "2023-03-03T00:00", "reason": "mast down"}
    assert submit(client, "/sites/ridge/series", "/flags", **flag).status_code == 303
    for address in ("/", "/sites/ridge", "/sites/ridge/results/energy", "/compare?site=ridge"):
        assert "updating" in words(client.get(address)).lower()
    assert client.get("/api/v1/sites").json()["updating"] == ["Ridge"]
    assert "out of date for 1 site" in client.get("/api/v1/reports/portfolio.html").text
    work_here(store)
    assert "updating" not in words(client.get("/")).lower()
    assert client.get("/api/v1/sites/ridge").json()["measured"]["records"] == before - 48
    assert client.get(chart.url, headers=unchanged).status_code == 200
    assert (
        "48 of 72 records flagged" in client.get("/sites/ridge/series?first=2023-03-01&last=2023-03-03").text
    )
    submit(client, "/sites/ridge/series", "/flags/2/remove")
    work_here(store)
    assert client.get("/api/v1/sites/ridge").json()["measured"]["records"] == before


@pytest.mark.parametrize(
    "wrong",
    [{"start": "soon"}, {"end": "2020-01-01T00:00"}, {"start": "0001-01-01T00:00+14:00"}, {"sensor": "none"}],
)
def test_a_wrong_flag_is_explained_and_the_form_kept(open_site, wrong):
    response = submit(
        open_site[0],
        "/sites/ridge/series",
        "/flags",
        **{"start": "2023-03-01T00:00", "reason": "kept"} | wrong,
    )
    assert (response.status_code, Page(response, "/flags").fields["reason"]) == (422, ["kept"])


def test_any_period_can_be_shown(open_site):
    for period in (
        "first=1800-01-01&last=2200-12-31",
        "first=2023-12-15&last=2023-12-15",
        "last=1800-01-01",
        "first=2200-12-31",
    ):
        for rest in ("?", ".svg?", ".svg?sensor=Dir58m&"):
            assert open_site[0].get(f"/sites/ridge/series{rest}{period}").status_code == 200, (rest, period)


def test_a_long_trace_keeps_its_peak_and_stays_small():
    start, values = datetime(2020, 1, 1, tzinfo=UTC), np.full(500_000, 5.0)
    values[123_456] = 20
    trace = Trace(
        Channel("cup", "speed"),
        start.timestamp() + 600.0 * np.arange(values.size),
        600,
        values,
        np.zeros(values.size, np.uint16),
        {},
    )
    svg = drawings.trace_chart(trace, start, start + timedelta(minutes=10 * values.size))
    [line] = (path.get("d") for path in ElementTree.fromstring(svg) if path.get("stroke") == NAVY)
    points = np.array(re.findall(r"[\d.]+", line), float).reshape(-1, 2)
    left, right = 26, 496
    assert points[points[:, 1].argmin()] == pytest.approx([left + (right - left) * 0.2469, 5], abs=1.2)
    assert len(svg) < 40_000


def test_settings_change_only_what_was_changed(open_site):
    client, store = open_site
    for slug in ("ridge", "bay", "zq-reference", "zq-empty"):
        before = managing.find_station(store, slug)
        assert submit(client, f"/sites/{slug}/settings", "/settings").status_code == 303
        assert managing.find_station(store, slug) == before
    changes = {
        "losses.wakes": "0.1",
        "heights_m": "30, 90",
        "turbines": ["E-82/2300", ""],
        "tags": "a, b",
        "qc": "false",
    }
    submit(client, "/sites/ridge/settings", "/settings", **changes, **{"column.0.height_m": "70"})
    station = managing.find_station(store, "ridge")
    assert station.settings == {
        "losses": {"wakes": 0.1},
        "heights_m": [30, 90],
        "turbines": ["E-82/2300"],
        "qc": False,
    }
    assert (station.tags, station.read_options) == (["a", "b"], {"columns": {"Spd60m": {"height_m": 70}}})
    work_here(store)
    site = client.get("/api/v1/sites/ridge").json()
    assert (site["turbine"], site["measured"]["height_m"]) == ("E-82/2300", 70)
    submit(
        client,
        "/sites/ridge/settings",
        "/settings",
        **dict.fromkeys(changes, ""),
        **{"column.0.height_m": ""},
    )
    station = managing.find_station(store, "ridge")
    assert (station.settings, station.tags, station.read_options) == ({}, [], {})


@pytest.mark.parametrize(
    "wrong",
    [
        {"losses.wakes": "5"},
        {"latitude": "north"},
        {"latitude": "10"},
        {"alpha": "nan"},
        {"turbines": "none"},
        {"unit": "furlongs"},
    ],
)
def test_wrong_settings_are_explained_and_nothing_is_saved(open_site, wrong):
    client, store = open_site
    response = submit(client, "/sites/ridge/settings", "/settings", tags="kept", **wrong)
    assert (response.status_code, Page(response, "/settings").fields["tags"]) == (422, ["kept"])
    assert managing.find_station(store, "ridge").tags == []


def test_the_preview_rescues_a_file_and_stores_nothing_until_it_is_told_to(open_site, tmp_path):
    client, store = open_site
    untouched = (tmp_path / "windsite.db").read_bytes()
    rows = "".join(f"01/02/2024 {hour:02}:00;{18 + hour % 2 * 36};{hour}\n" for hour in range(24))
    address = stage(client, "odd.csv", f"when;aa;bb\n{rows}".encode())
    assert "Date order" in words(client.get(address)).partition("Correct it")[0]
    assert (
        "no column of wind speed" in submit(client, address, address, day_first="true", action="store").text
    )
    assert (
        "at what height"
        in submit(client, address, address, **{"column.1.kind": "speed"}, action="store").text
    )
    seen = submit(client, address, address, **{"column.0.height_m": "25", "column.0.unit": "km/h"})
    assert "1 Feb 2024" in seen.text and ">10.00</td>" in seen.text
    assert submit(client, address, address, time_zone="Nowhere", action="store").status_code == 422
    assert (tmp_path / "windsite.db").read_bytes() == untouched
    job = submit(client, address, address, station="Cape", action="store").headers["location"]
    assert "data-busy" in client.get(job).text
    work_here(store)
    site = client.get(job, follow_redirects=True)
    assert (site.url.path, "24 records stored" in site.text) == ("/sites/cape", True)
    columns = {"aa": {"kind": "speed", "height_m": 25, "unit": "km/h"}}
    assert managing.find_station(store, "Cape").read_options == {"day_first": True, "columns": columns}
    assert client.get(address).status_code == 404


def test_a_correction_that_has_no_effect_is_pointed_out(open_site):
    client, _ = open_site
    rows = "".join(f"2024-01-13 {hour:02}:00,{5 + hour % 3},0.5\n" for hour in range(24))
    address = stage(client, "components.csv", f"time,u10,v10\n{rows}".encode())
    response = submit(client, address, address, **{"column.0.height_m": "50"}, action="store")
    assert (response.status_code, "has no effect" in response.text) == (422, True)


def test_waiting_files_can_be_stored_together(open_site):
    client, store = open_site
    sent = [("file", (name, HEIGHTLESS)) for name in ("one.csv", "C:\\data\\two.csv")]
    address = client.post("/uploads", files=sent).headers["location"]
    arrivals = submit(client, address, address, height_m="10", all="on", action="store").headers["location"]
    work_here(store)
    assert {"/sites/one", "/sites/two"} <= set(Page(client.get(arrivals)).addresses())
    assert {"one.csv", "two.csv"} <= {file.name for file in files.list_files(store)}


def test_a_waiting_file_is_its_senders_alone(visit, store):
    users.add_user(store, "second", PASSWORD, "editor")
    client, second = visit("editor"), {"Authorization": f"Bearer {users.add_token(store, 'second')}"}
    address = stage(client, "private.csv", HEIGHTLESS)
    assert "private.csv" not in client.get("/uploads", headers=second).text
    for method, rest in (("GET", ""), ("POST", ""), ("POST", "/discard")):
        assert client.request(method, address + rest, headers=second).status_code == 404
    assert client.get(address).status_code == 200


def test_waiting_files_are_bounded_and_expire():
    def add(owner, size_bytes):
        return held.add(owner, "x.csv", io.BytesIO(bytes(size_bytes)))

    held = staging.Staging(capacity_bytes=100)
    first, *_ = (add(1, 1) for _ in range(staging.MOST_FILES_A_USER))
    for owner, size_bytes in ((1, 1), (2, 51)):
        with pytest.raises(UsageError, match="no room"):
            add(owner, size_bytes)
    first.since -= staging.LIFE_S
    held.expire()
    with pytest.raises(NotFoundError):
        held.read(first)
    assert add(2, 51) and len(held.waiting(1)) == staging.MOST_FILES_A_USER - 1
    held.expire(0)


def test_with_a_broker_the_server_leaves_the_jobs_to_the_workers(visit, store, monkeypatch, tmp_path):
    monkeypatch.setenv("WINDSITE_BROKER_URL", f"redis+socket://{tmp_path}/down.sock")
    with visit("editor") as client:
        accepted = client.post("/api/v1/uploads", files={"file": ("new.csv", statistics(("New", 2, 6)))})
        assert "The broker does not answer" in client.get("/jobs").text
    assert [job.id for job in list_jobs(store, ["queued"])] == [accepted.json()["job"]["id"]]


def test_hostile_names_stay_text_and_pages_hold_no_inline_code(sqlite_url):
    image, script, mixed = HOSTILE
    mast = (
        mast_and_reference()[0]
        .replace(b"Spd60m", b"Spd60m<img src=x onerror=alert(1)>")[:30_000]
        .rpartition(b"\n")[0]
    )
    with open_store(sqlite_url) as store:
        ingest(store, mast, f"{image}.csv", IngestRequest(station=image))
        ingest(store, statistics((mixed, 2, 6)), script)
        managing.change_station(store, script, managing.StationChange(), create=True)
        managing.change_station(
            store, image, managing.StationChange(add_tags=HOSTILE, latitude=35, longitude=9)
        )
        adjustments.add_flag(
            store, image, FlagPeriod("All", datetime(2023, 1, 9), datetime(2023, 1, 10), script)
        )
        portfolios.add_to_portfolio(store, script, [])
        client = client_of(store)
        client.post(
            "/api/v1/uploads",
            files={"file": (f"{image}.csv", HEIGHTLESS)},
            data={"height_m": 10, "station": image},
        )
        work_here(store)
        waiting = [
            stage(client, f"{image}.csv", content) for content in (mast, f"{script},{image}\n1,2".encode())
        ]
        both = "&".join(f"site={site.slug}" for site in ranking.portfolio(store).sites)
        found = crawl(client, "/", f"/compare?{both}", *waiting, skip=r"\.(pdf|xlsx)|portfolio=")
        found["missing"] = client.get(
            "/sites/<img src=x onerror=alert(1)>", params={"done": script, "q": image}
        )
        found["search"] = client.get("/", params={"q": image})
    assert all(name in words(found["/"]) + words(found["/stations"]) for name in HOSTILE)
    for address, response in found.items():
        assert response.status_code == (404 if address == "missing" else 200), address
        assert re.fullmatch(
            r'(attachment; filename="[a-z0-9.-]+")?', response.headers.get("content-disposition", "")
        )
        if response.headers["content-type"].startswith("image/svg"):
            assert {node.tag.rpartition("}")[2] for node in ElementTree.fromstring(response.text)} <= {
                "path",
                "text",
            }
        for tag, attrs in Page(response).elements if is_page(response) else ():
            assert tag != "style" and not any(key == "style" or key.startswith("on") for key in attrs), (
                address
            )
            assert tag != "script" or attrs["src"].startswith("/static/"), address
            assert re.match("/(?!/)|#", attrs.get("src", attrs.get("href", "/"))), address
