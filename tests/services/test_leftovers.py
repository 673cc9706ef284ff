"""What one change leaves behind must not mislead after the next. Expected values are the files' own."""

from datetime import timedelta
from pathlib import Path

import pytest

from tests.store.helpers import assess, csv, dump, put, speeds, statistics, wind
from windsite import reports
from windsite.services import maintenance
from windsite.services.alerts.listing import list_alerts
from windsite.services.alerts.raising import update_alerts
from windsite.services.assessment.ranking import portfolio
from windsite.services.assessment.sites import all_sites
from windsite.services.connection import StoreError
from windsite.services.intake import files
from windsite.services.intake.submitting import submit_file
from windsite.services.library.settings import current_settings, save_settings
from windsite.services.outputs import exports
from windsite.services.outputs.reporting import write_reports
from windsite.services.stations.managing import list_stations, remove_station
from windsite.services.worker.runner import run_job
from windsite.store import jobs
from windsite.store.models.base import now

pytestmark = pytest.mark.slow


@pytest.fixture
def run(request):
    return request.getfixturevalue("windsite")


@pytest.fixture
def bare_pages(monkeypatch):
    monkeypatch.setattr(reports, "site_html", lambda *_: "site", raising=False)
    monkeypatch.setattr(reports, "portfolio_html", lambda _, heading, __: heading.title, raising=False)
    monkeypatch.setattr(reports, "to_pdf", str.encode, raising=False)


@pytest.mark.parametrize("replace", [False, True])
def test_a_rebuild_keeps_the_conflicts_that_a_grown_file_lost(lite, replace):
    logger, rival = csv(wind(periods=200)), wind(periods=150)[100:] * 2
    cut = len(csv(wind(periods=100))) - 2
    steps = [(logger[:cut], "mast.csv", replace), (rival, "rival.csv", False)]
    for data, name, replacing in reversed(steps) if replace else steps:
        put(lite, data, name, station="mast", replace=replacing)
    assert put(lite, logger).conflicts == 50
    put(lite, wind("2021-03-01"), "later.csv", station="mast")
    files.withdraw_file(lite, "later.csv")
    own = wind(periods=200).Spd80m.tolist()
    assert speeds(lite) == pytest.approx([*own[:100], *rival.Spd80m, *own[150:]])


def test_a_file_sent_to_a_slug_joins_that_station(lite):
    put(lite, wind(), station="North Ridge")
    put(lite, wind("2021-03-01"), station="north-ridge")
    assert [(each.name, each.records) for each in list_stations(lite)] == [("North Ridge", 960)]


def test_a_second_height_says_that_it_moves_the_first_file(lite):
    put(lite, wind(heading="speed"), height_m=10)
    notes = put(lite, wind("2021-03-01", heading="speed"), height_m=40).notes
    assert "at 10 m, now count as at 40 m" in notes[0]


def test_a_refused_file_is_pruned_once_it_cannot_be_retried(store, monkeypatch):
    run_job(store, submit_file(store, csv(wind()), "good.csv"))
    refused = [submit_file(store, data, "bad.csv") for data in (b"no\n", b"no\nwind\n")]
    for number in refused:
        run_job(store, number)
    monkeypatch.setattr(maintenance, "now", lambda: now() + timedelta(days=2))
    for number, left in zip(refused, (3, 1), strict=True):
        with store.write() as tx:
            jobs.remove(tx, [number])
        maintenance.prune(store)
        assert len(dump(store)["source_files"]) == left
    assert files.get_file(store, "good.csv")[1] == csv(wind())


def test_a_departed_sites_pages_leave_every_folder_and_other_files_stay(lite, tmp_path, bare_pages):
    put(lite, statistics(A=7, B=8))
    assess(lite)
    for out in ("one", "two"):
        write_reports(lite, tmp_path / out)
    (tmp_path / "two/sites/notes.html").write_text("My own page")
    remove_station(lite, "B")
    for out in ("one", "two"):
        write_reports(lite, tmp_path / out)
    assert {path.name for path in (tmp_path / "two/sites").iterdir()} == {"a.html", "a.pdf", "notes.html"}


def test_a_report_or_a_ranking_written_ahead_of_the_workers_says_so(lite, tmp_path, bare_pages, monkeypatch):
    put(lite, statistics(A=7))
    assess(lite)
    put(lite, statistics(A=8), replace=True)
    assert "out of date for 1 site" in write_reports(lite, tmp_path).index.read_text()
    monkeypatch.setattr("windsite.services.assessment.sites.site_on", pytest.fail)
    headings, row = exports.results(lite, "csv").decode().splitlines()
    assert headings.endswith(",updating") and row.endswith(",True")


def test_a_missing_reference_is_named_and_the_site_is_assessed(run):
    Path("mast.csv").write_bytes(csv(wind()))
    done = run("assess", "mast.csv", "--reference", "absent.csv", "--no-report", "--json", status=1)
    assert "absent.csv" in done.err and done.json["sites"][0]["long_term"] is None


def test_costs_are_ranked_in_one_currency_and_a_scheduled_portfolio_stays(run):
    Path("sites.csv").write_bytes(statistics(A=7, B=8))
    run("ingest", "sites.csv")
    run("stations", "set", "A", "--set", "costs.currency=TND")
    assert "A in TND and B in USD" in run("portfolio", "--order", "cost", status=2).err
    run("portfolios", "add", "Tunisia", "A")
    run("portfolio", "--portfolio", "Tunisia", "--order", "cost")
    run("schedules", "add", "live", "--out", "out", "--portfolio", "Tunisia")
    assert "'live'" in run("portfolios", "remove", "Tunisia", status=2).err


def test_a_station_without_files_keeps_neither_figures_nor_alerts(lite):
    put(lite, wind(periods=240).drop(wind(periods=160).index[40:]))
    assess(lite)
    update_alerts(lite)
    assert [alert.kind for alert in list_alerts(lite)] == ["recovery"]
    files.withdraw_file(lite, "mast.csv")
    update_alerts(lite)
    assert not list_alerts(lite)
    put(lite, wind("2021-03-01"))
    assert not portfolio(lite).sites


def test_a_site_that_becomes_a_reference_is_told_of_and_shared_settings_take_its_slug(lite):
    put(lite, wind(), "Old mast.csv")
    assert "--no-reference" in put(lite, wind(), "Old mast.csv", reference=True).notes[0]
    save_settings(lite, {"assessment": {"references": ["old-mast"]}})
    assert current_settings(lite).assessment.references == ("Old mast",)


def test_a_site_removed_during_an_export_is_explained(lite):
    put(lite, statistics(A=7))
    assess(lite)
    found = all_sites(lite)
    remove_station(lite, "A")
    with pytest.raises(StoreError, match="Try again"):
        next(found)


def test_paths_that_cannot_exist_give_no_traceback(run):
    run("schedules", "add", "live", "--out", "~no-such-user/out")
    run("sources", "add", "loggers", "~no-such-user/in", status=2)
    run("sources", "add", "loggers", "x" * 300, status=2)
    run("backup", "x" * 300, status=1)
    Path("logo.toml").write_text('[report]\nlogo = "~no-such-user/logo.png"')
    run("settings", "load", "logo.toml", status=2)


def test_a_sources_option_does_not_undo_a_correction(run, monkeypatch):
    monkeypatch.setenv("WINDSITE_SETTLE_S", "0")
    Path("mast").mkdir()
    run("sources", "add", "loggers", "mast", "--height", "10")
    for start, height_m in (("2021-01-01", 10), ("2021-03-01", 20)):
        Path("mast", f"{start}.csv").write_bytes(csv(wind(start, 48, heading="speed")))
        run("sources", "run", "loggers")
        assert run("stations", "show", "mast", "--json").json["read_options"] == {"height_m": height_m}
        run("stations", "set", "mast", "--height", "20")
