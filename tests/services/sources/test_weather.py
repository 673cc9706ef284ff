"""NASA POWER and Open-Meteo, against a local server that gives their documented replies and errors."""

import threading
from datetime import UTC, date, datetime, timedelta
from email.utils import format_datetime

import pandas as pd
import pytest

from tests.services.driving import jobs, look, ranked
from tests.store.helpers import dump
from windsite.services.alerts.listing import list_alerts
from windsite.services.assessment.sites import station_evidence
from windsite.services.intake.requests import IngestRequest
from windsite.services.queue.environment import Environment
from windsite.services.sources import weather
from windsite.services.sources.definitions import WeatherPoint
from windsite.services.sources.providers import PROVIDERS
from windsite.services.sources.registry import add_source, list_sources
from windsite.services.stations.managing import find_station
from windsite.services.worker.clock import work_here
from windsite.store import sources
from windsite.store.models.jobs import SourceRow

pytestmark = pytest.mark.slow
KINDS = ("nasa-power", "open-meteo")


class Service:
    """It has values up to the end of `until`, except on the days in `holes`."""

    def __init__(self, web):
        self.web, self.until, self.holes, self.today = web, date(2024, 1, 5), set(), date(2024, 1, 11)
        web.answer = lambda query: (200, (self.power if "community" in query else self.meteo)(query), {})

    def hours(self, query):
        first, last = self.span(query)
        times = pd.date_range(first, f"{last} 23:00", freq="h")
        return {time: time.date() <= self.until and time.date() not in self.holes for time in times}

    def span(self, query):
        keys = ("start", "end") if "start" in query else ("start_date", "end_date")
        return tuple(str(date.fromisoformat(query[key])) for key in keys)

    def asked(self):
        spans = [self.span(query) for query in self.web.requests]
        self.web.requests.clear()
        return spans

    def power(self, query):
        assert (query["time-standard"], query["format"]) == ("UTC", "JSON")
        bases = {"WS50M": (3, "m/s"), "WD50M": (200, "Degrees"), "T2M": (9, "C"), "PS": (90, "kPa")}
        hours = self.hours(query).items()
        values = {
            name: {f"{t:%Y%m%d%H}": base + t.hour / 4 if known else -999.0 for t, known in hours}
            for name, (base, _) in bases.items()
        }
        return {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [10.25, 36.75, 40.0]},
            "properties": {"parameter": values},
            "header": {"title": "NASA/POWER", "fill_value": -999.0, "time_standard": "UTC"},
            "messages": [],
            "parameters": {name: {"units": unit} for name, (_, unit) in bases.items()},
        }

    def meteo(self, query):
        assert (query["wind_speed_unit"], query["models"], query["timezone"]) == ("ms", "era5", "GMT")
        bases = dict(
            zip(query["hourly"].split(","), [(3, "m/s"), (200, "°"), (9, "°C"), (900, "hPa")], strict=True)
        )
        hours = self.hours(query).items()
        values = {
            name: [b + t.hour / 4 if known else None for t, known in hours] for name, (b, _) in bases.items()
        }
        return {
            "latitude": 36.75,
            "longitude": 10.25,
            "utc_offset_seconds": 0,
            "timezone": "GMT",
            "hourly_units": {"time": "iso8601"} | {name: unit for name, (_, unit) in bases.items()},
            "hourly": {"time": [f"{t:%Y-%m-%dT%H:%M}" for t, _ in hours], **values},
        }


@pytest.fixture
def service(web, setenv, monkeypatch):
    setenv(nasa_power_url=f"{web.url}/power", open_meteo_url=f"{web.url}/meteo")
    service = Service(web)
    monkeypatch.setattr(weather, "now", lambda: datetime.combine(service.today, datetime.min.time(), UTC))
    return service


def add(store, kind, name="point", reference=True):
    request = IngestRequest(reference=reference)
    point = WeatherPoint(kind=kind, latitude=36.8, longitude=10.2, since=date(2023, 12, 10), request=request)
    add_source(store, name, point, "0 0 1 1 *")


def days_held(store):
    speeds = station_evidence(store, "point").series.values.iloc[:, 0].dropna()
    assert (speeds == 3 + speeds.index.hour / 4).all()
    return len(speeds) / 24


@pytest.mark.parametrize("kind", KINDS)
def test_only_new_days_and_empty_ones_are_asked_for(lite, service, kind):
    service.holes = {date(2023, 12, 12)}
    add(lite, kind)
    work_here(lite)
    assert service.asked() == [("2023-12-10", "2023-12-31"), ("2024-01-01", "2024-01-10")]
    assert (days_held(lite), find_station(lite, "point").is_reference, ranked(lite)) == (26, True, [])
    assert find_station(lite, "point").last_record == datetime(2024, 1, 5, 23, tzinfo=UTC)

    look(lite, "point")
    assert service.asked() == [("2023-12-12", "2023-12-12"), ("2024-01-06", "2024-01-10")]
    assert len(jobs(lite, "ingest")) == 2

    service.holes, service.until, service.today = set(), date(2024, 1, 12), date(2024, 1, 13)
    look(lite, "point")
    assert service.asked() == [("2023-12-12", "2023-12-12"), ("2024-01-06", "2024-01-12")]
    look(lite, "point")
    assert (days_held(lite), service.asked(), jobs(lite, states=["failed"])) == (34, [], [])


def test_a_point_that_is_no_reference_is_ranked(lite, service):
    add(lite, "nasa-power", reference=False)
    work_here(lite)
    assert ranked(lite) == ["point"]


def test_a_day_that_stays_empty_is_given_up_after_half_a_year(lite, service):
    service.holes, service.until = {date(2023, 12, 12)}, date(2030, 1, 1)
    add(lite, "open-meteo")
    work_here(lite)
    service.asked()
    service.today += timedelta(days=181)
    look(lite, "point")
    assert service.asked() == [("2024-01-11", "2024-07-09")]


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_holds_back_every_source_of_that_service(lite, service, web, as_date):
    start = datetime.now(UTC)
    wait = format_datetime(start + timedelta(seconds=901), usegmt=True) if as_date else "900"
    web.script = [
        (429, {"error": True, "reason": "Hourly API request limit exceeded."}, {"Retry-After": wait})
    ]
    add(lite, "open-meteo"), add(lite, "open-meteo", "other")
    work_here(lite)
    look(lite, "point")
    assert len(web.requests) == 1
    assert all(job.due_at >= start + timedelta(seconds=899) for job in jobs(lite, "poll"))
    assert [(job.state, job.attempts) for job in jobs(lite, "poll")] == [("queued", 1), ("queued", 0)]


@pytest.mark.parametrize(
    ("kind", "reply", "state", "told"),
    [
        ("nasa-power", (422, {"messages": ["Please shorten your request."]}), "failed", "shorten"),
        ("open-meteo", (400, {"error": True, "reason": "Latitude must be in range"}), "failed", "Latitude"),
        ("nasa-power", (503, b"<h1>Down</h1>"), "queued", "503"),
        ("open-meteo", (200, b"<h1>Sign in to the network</h1>"), "queued", "documented reply"),
    ],
)
def test_an_error_keeps_what_came_before_it_and_says_why(lite, service, web, kind, reply, state, told):
    sound = web.answer
    web.answer = lambda query: (*reply, {}) if len(web.requests) == 2 else sound(query)
    add(lite, kind)
    work_here(lite)
    assert (jobs(lite, "poll")[0].state, days_held(lite)) == (state, 22)
    assert told in list_sources(lite)[0].problem
    look(lite, "point")
    assert (service.asked()[2:], list_sources(lite)[0].problem) == ([("2024-01-01", "2024-01-10")], None)


def test_a_silent_server_times_out(lite, service, web, setenv):
    setenv(timeout_s=0.1)
    ended = threading.Event()
    web.answer = lambda query: (ended.wait(30), (200, b"", {}))[1]
    add(lite, "nasa-power")
    work_here(lite)
    ended.set()
    assert "did not answer within 0.1 s" in list_sources(lite)[0].problem


def test_an_api_key_is_sent_but_reaches_neither_logs_nor_the_store(lite, service, web, setenv, caplog):
    setenv(open_meteo_api_key="hunter2-key")
    caplog.set_level("DEBUG")
    web.script = [(400, {"error": True, "reason": "The key hunter2-key is invalid."}, {})]
    add(lite, "open-meteo")
    work_here(lite)
    written = repr(dump(lite))
    look(lite, "point")
    assert {query["apikey"] for query in web.requests} == {"hunter2-key"}
    assert "is invalid" in written and "is invalid" in caplog.text
    assert "hunter2" not in written + repr(dump(lite)) + caplog.text


@pytest.mark.parametrize("stored_by_1_0_0", [False, True])
def test_power_s_provisional_days_are_fetched_weekly_and_replaced(lite, service, web, stored_by_1_0_0):
    def final(query):
        reply = service.power(query)
        speeds = reply["properties"]["parameter"]["WS50M"]
        speeds.update({stamp: 7.5 for stamp in speeds if stamp.startswith("20231220")})
        return 200, reply, {}

    def later(days):
        service.today += timedelta(days=days)
        look(lite, "point")
        return service.asked()

    service.until = date(2030, 1, 1)
    add(lite, "nasa-power")
    later(0)
    web.answer = final
    if stored_by_1_0_0:
        with lite.write() as tx:
            row = sources.find(tx, SourceRow, "point")
            row.progress = {key: row.progress[key] for key in ("next_day", "gaps")}
    else:
        assert later(6) == [("2024-01-11", "2024-01-16")]
    assert later(1)[0] == ("2023-12-10", "2023-12-31")
    held = station_evidence(lite, "point").series.values.iloc[:, 0]
    assert (set(held["2023-12-20"]), held["2023-12-21"].iloc[0], list_alerts(lite)) == ({7.5}, 3, [])
    assert (later(0), later(7)[0][0]) == ([], "2023-12-10")
    assert sum("2023-12-10" in job.subject for job in jobs(lite, "ingest")) == 2
    assert (later(200)[0][0], later(7)[0][0] > "2024-02") == ("2023-12-10", True)


@pytest.mark.parametrize(("limit", "wait_s"), [("Minutely", 60), ("Hourly", 3600), ("Daily", 86400)])
def test_a_429_waits_as_long_as_the_limit_that_it_names(lite, service, web, limit, wait_s):
    web.script = [(429, {"error": True, "reason": f"{limit} API request limit exceeded."}, {})]
    add(lite, "open-meteo")
    work_here(lite)
    assert (jobs(lite, "poll")[0].due_at - datetime.now(UTC)).total_seconds() == pytest.approx(wait_s, abs=30)


def test_a_key_turns_to_the_customers_host_and_the_cell_can_be_chosen():
    point = WeatherPoint(kind="open-meteo", latitude=54, longitude=6, cell_selection="sea")
    for key, host in ((None, "archive-api"), ("key", "customer-archive-api")):
        url, asked = PROVIDERS[point.kind].ask(Environment(open_meteo_api_key=key), point, date.min, date.max)
        assert (url, asked["cell_selection"]) == (f"https://{host}.open-meteo.com/v1/archive", "sea")
