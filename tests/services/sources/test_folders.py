"""Watched folders."""

import gzip
import json

import pytest
from sqlalchemy import select

from tests.services.driving import age, drop, jobs, look, ranked
from tests.services.servers import ftp_server
from tests.store.helpers import LOG, csv, dump, speeds, statistics, wind
from windsite.domain.errors import UsageError
from windsite.services.alerts.listing import list_alerts
from windsite.services.assessment.sites import station_evidence
from windsite.services.connection import open_store
from windsite.services.intake.batches import gather, ingest_all
from windsite.services.outputs.schedules import Schedule, add_schedule
from windsite.services.sources.definitions import Folder
from windsite.services.sources.registry import add_source, list_sources, remove_source
from windsite.services.stations.managing import list_stations
from windsite.services.worker.clock import tick, work_here
from windsite.store.models.files import SourceFileRow
from windsite.store.models.jobs import JobRow, SightingRow, SourceRow

pytestmark = pytest.mark.slow
YEARLY = "0 0 1 1 *"


def watch(store, folder, **options):
    add_source(store, "box", Folder(location=str(folder), **options), YEARLY)


def names(store):
    return [station.name for station in list_stations(store)]


def test_a_file_is_taken_once_and_left_in_place(store, inbox):
    path = drop(inbox, "Ridge/a.csv", statistics(Ridge=7))
    for name in (".hidden.csv", "b.csv.part", "notes.txt"):
        drop(inbox, name, b"not for us")
    watch(store, inbox, pattern="*.CSV*")
    work_here(store)
    path.touch()
    look(store, "box")
    assert (ranked(store), len(jobs(store, "ingest"))) == (["Ridge"], 1)
    assert path.read_bytes() == statistics(Ridge=7)
    [source] = list_sources(store)
    assert (source.stations, source.problem) == (["Ridge"], None)
    remove_source(store, "box")
    assert (ranked(store), list_sources(store), jobs(store, "poll")) == (["Ridge"], [], [])


def test_a_due_source_is_queued_once_however_many_ticks_come(store, inbox):
    watch(store, inbox)
    tick(store), tick(store)
    assert len(jobs(store, "poll")) == 1
    work_here(store)
    age(store, SourceRow, days=1000)
    tick(store), tick(store)
    assert [job.state for job in jobs(store, "poll")] == ["done", "queued"]


def description():
    columns = [{"column_name": [{"column_name": "Wind speed", "statistic_type_id": "avg"}]}]
    point = {"name": "top", "measurement_type_id": "wind_speed", "height_m": 79.5}
    points = [point | {"logger_measurement_config": columns}]
    return json.dumps({"measurement_location": [{"name": "Mast 7", "measurement_point": points}]}).encode()


@pytest.mark.parametrize("station_per_file", [False, True])
def test_stations_are_chosen_as_on_the_command_line(lite, inbox, tmp_path, station_per_file):
    files = {
        "top.csv": csv(wind(periods=48)),
        "named.csv": statistics(Inside=7),
        "one/a_log.csv": LOG,
        "one/b.csv": csv(wind(periods=49)),
        "two/a.csv": csv(wind(periods=50, heading="Wind speed")),
        "two/b.json": description(),
        "two/c.csv": csv(wind(periods=51, heading="Wind speed")),
    }
    for name, data in files.items():
        drop(inbox, name, data)
    watch(lite, inbox, station_per_file=station_per_file)
    work_here(lite)
    with open_store(f"sqlite:///{tmp_path / 'by_hand.db'}") as by_hand:
        batch = ingest_all(by_hand, gather([inbox]), station_per_file=station_per_file)
        held = [[(s.name, s.data_hash) for s in list_stations(store)] for store in (lite, by_hand)]
    assert held[0] == held[1]
    assert len(jobs(lite, "ingest", ["failed", "queued"])) == len(batch.refusals)
    assert station_evidence(lite, "b" if station_per_file else "one").flags


def test_a_file_being_written_waits_until_it_is_still(lite, inbox, setenv):
    setenv(settle_s=600)
    data = csv(wind())
    drop(inbox, "a.csv", data[:1000])
    watch(lite, inbox)
    work_here(lite)
    for table in (SightingRow, SourceRow):
        age(lite, table, seconds=601)
    drop(inbox, "a.csv", data)
    work_here(lite)
    assert names(lite) == []
    for table in (SightingRow, SourceRow):
        age(lite, table, seconds=601)
    work_here(lite)
    assert len(speeds(lite, "inbox")) == 480


def test_a_file_that_grows_at_every_look_gives_its_whole_lines_and_is_kept_as_tails(lite, inbox, setenv):
    setenv(settle_s=600)
    data, expected = csv(wind()), wind()["Spd80m"].tolist()
    drop(inbox, "a.csv", data[:100]), drop(inbox, "packed/a.csv.gz", gzip.compress(data)[:100])
    watch(lite, inbox)
    work_here(lite)
    age(lite, SightingRow, hours=1)
    for rows in (200, 300, 400):
        cut = len(csv(wind(periods=rows + 1))) - 3
        drop(inbox, "a.csv", data[:cut]), drop(inbox, "packed/a.csv.gz", gzip.compress(data)[:rows])
        look(lite, "box")
        assert speeds(lite, "inbox") == expected[:rows]
    with lite.read() as tx:
        assert tx.scalars(select(SourceFileRow.base_id).order_by(SourceFileRow.id)).all() == [None, 1, 2]
    assert jobs(lite, states=["failed"]) == []


def test_the_unended_last_line_of_a_growing_file_is_trusted_only_after_a_long_wait(lite, inbox, setenv):
    setenv(settle_s=600)
    watch(lite, inbox)
    for lines, waited_s, rows in [(100, 601, 100), (200, 601, 199), (200, 45 * 600, 200)]:
        if waited_s == 601:
            drop(inbox, "a.csv", csv(wind(periods=lines)).rstrip())
            look(lite, "box")
        age(lite, SightingRow, seconds=waited_s)
        look(lite, "box")
        assert len(speeds(lite, "inbox")) == rows


def test_a_line_that_a_stalled_logger_cut_short_is_mended_by_the_rest(lite, inbox):
    watch(lite, inbox)
    for data in (csv(wind(periods=200))[:-3], csv(wind())):
        drop(inbox, "a.csv", data)
        look(lite, "box")
    assert speeds(lite, "inbox") == wind()["Spd80m"].tolist()


def test_a_refused_file_fails_once_and_its_mended_version_clears_the_failure(lite, inbox):
    drop(inbox, "a.csv", b"nothing here\n"), drop(inbox, "b.csv", statistics(b=7))
    watch(lite, inbox)
    look(lite, "box"), look(lite, "box")
    assert [(job.state, job.attempts) for job in jobs(lite, "ingest")] == [("failed", 1), ("done", 1)]
    assert [alert.subject for alert in list_alerts(lite)] == ["a.csv"]
    drop(inbox, "a.csv", statistics(a=8))
    look(lite, "box")
    assert (ranked(lite), jobs(lite, states=["failed"]), list_alerts(lite)) == (["a", "b"], [], [])


def test_a_file_over_the_limit_is_named_and_the_others_are_taken(lite, inbox, monkeypatch):
    monkeypatch.setattr("windsite.readers.limits.MAX_FILE_BYTES", 1000)
    drop(inbox, "a.csv", csv(wind())), drop(inbox, "b.csv", statistics(b=7))
    watch(lite, inbox)
    work_here(lite)
    assert ranked(lite) == ["b"]
    assert "a.csv" in list_sources(lite)[0].problem


def test_links_that_loop_and_our_own_files_are_passed_over(lite, tmp_path):
    drop(tmp_path, "data/a.csv", statistics(a=7)), drop(tmp_path, "out/index.html", b"<p>A report</p>")
    (tmp_path / "data/loop").symlink_to(tmp_path)
    (tmp_path / "broken").symlink_to(tmp_path / "nowhere")
    add_schedule(lite, Schedule("yearly", str(tmp_path / "out"), YEARLY))
    watch(lite, tmp_path)
    work_here(lite)
    assert [job.subject for job in jobs(lite, "ingest")] == ["data/a.csv"]


def test_a_failing_source_raises_one_alert_that_clears_itself(lite, inbox, setenv, caplog):
    setenv(source_box_user="logger", source_box_password="wrong-hunter2", max_attempts=2)
    caplog.set_level("DEBUG", "windsite")
    drop(inbox, "Ridge/a.csv", csv(wind()))
    with ftp_server(inbox, "logger", "right-hunter2") as url:
        watch(lite, url)
        for _ in range(4):
            look(lite, "box")
            age(lite, JobRow, hours=1)
        [alert] = list_alerts(lite, cleared=True)
        assert (alert.kind, len(jobs(lite, "poll"))) == ("source", 1)
        assert "530" in alert.message
        setenv(source_box_password="right-hunter2")
        look(lite, "box")
    assert (ranked(lite), list_alerts(lite)) == (["Ridge"], [])
    assert "hunter2" not in caplog.text + repr(dump(lite))


@pytest.mark.parametrize(
    "url",
    [
        "ftp://logger:hunter2@127.0.0.1/data",
        "ftp://logger:hunter2/x@127.0.0.1/data",
        "ftp://logger%3Ahunter2@127.0.0.1/data",
        "simplecache::ftp://logger:hunter2@127.0.0.1/data",
        "http://127.0.0.1/data?token=hunter2",
        "ftp://logger:hunter2",
        "logger:hunter2@127.0.0.1/data",
    ],
)
def test_a_url_with_a_secret_is_refused_without_repeating_it(lite, url):
    with pytest.raises(UsageError) as refusal:
        watch(lite, url)
    assert "hunter2" not in str(refusal.value)
    assert list_sources(lite) == []
