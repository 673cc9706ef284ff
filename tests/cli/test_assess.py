"""`windsite assess`, from files to reports."""

import csv as csv_module
import gzip
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from tests.store.helpers import LOG, csv, dump, statistics, wind
from windsite.domain.folders import resource_folder
from windsite.services.assessment import stages
from windsite.services.connection import open_store

pytestmark = pytest.mark.slow
PUBLISHED = resource_folder("data") / "published"


@pytest.fixture
def rerun_changes_nothing(windsite, monkeypatch):
    def check(*arguments):
        pages = {path: path.stat().st_mtime_ns for path in Path().glob("reports/sites/*")}
        with open_store() as store, monkeypatch.context() as patch:
            before = dump(store)
            patch.setattr(stages, "_compute", lambda inputs: pytest.fail("a stage ran again"))
            assert "up to date" in windsite(*arguments).err
            assert dump(store) == before
        assert pages == {path: path.stat().st_mtime_ns for path in Path().glob("reports/sites/*")}

    return check


def test_the_26_published_ranks_and_groups(windsite, rerun_changes_nothing):
    command = "assess", PUBLISHED / "tunisia_26_sites.csv", "--no-report", "--json"
    sites = windsite(*command).json["sites"]
    with (PUBLISHED / "tunisia_26_sites.expected.csv").open() as file:
        published = {(row["station"], int(row["rank"]), row["group"]) for row in csv_module.DictReader(file)}
    assert {(site["name"], site["rank"], site["group"]) for site in sites} == published
    assert [site["rank"] for site in sites] == list(range(1, 27))
    assert {"warnings", "measured", "fits", "shear", "resource", "yields", "long_term"} <= sites[0].keys()
    assert windsite("show", "thala", "--json").json == sites[0]
    rerun_changes_nothing(*command)


def test_the_demo_counts_the_mast_among_those_assessed(windsite):
    assert "Assessed 29 stations" in windsite("demo", "--no-report").err


def test_a_folder_of_real_stations(windsite, rerun_changes_nothing, real_data):
    command = "assess", real_data / "north_africa"
    assert "12 sites" in windsite(*command).out
    assert len(list(Path("reports").rglob("*.pdf"))) == len(list(Path("reports").rglob("*.html"))) == 13
    rerun_changes_nothing(*command)


def test_a_real_mast(windsite, rerun_changes_nothing, real_data):
    command = "assess", real_data / "brightwind" / "mast.csv.gz", "--json"
    [site] = windsite(*command).json["sites"]
    # pandas gives 7.498 m/s for the whole of Spd80mN; quality control moves that a little.
    assert site["measured"]["mean_speed_ms"] == pytest.approx(7.498, rel=0.01)
    assert Path("reports/sites/mast.pdf").read_bytes().startswith(b"%PDF")
    rerun_changes_nothing(*command)
    with open_store() as store:
        copies = sum(len(row[-1]) for row in dump(store)["source_files"])
    assert Path("windsite.db").stat().st_size - copies < len(gzip.decompress(command[1].read_bytes()))


def test_reports_follow_the_ranking(windsite):
    Path("a.csv").write_bytes(statistics(A=7))
    Path("b.csv").write_bytes(statistics(B=9))
    windsite("assess", "a.csv")
    assert "2 site reports" in windsite("assess", "b.csv").err  # A has fallen to second place.
    assert windsite("portfolio", "--json").json["changes"] == []
    Path("reports/sites/a.pdf").unlink()
    assert "1 site report (1 up to date)" in windsite("report").err
    windsite("stations", "remove", "B")
    changes = windsite("portfolio", "--json").json["changes"]
    assert [(change["name"], change["kind"]) for change in changes] == [("B", "removed"), ("A", "rank")]
    windsite("report")
    assert sorted(path.name for path in Path("reports/sites").iterdir()) == ["a.html", "a.pdf"]
    assert [point["rank"] for point in windsite("history", "A", "--json").json["history"]] == [1, 2, 1]


def test_one_refusal_gives_status_1_and_the_rest_is_assessed(windsite):
    Path("good.csv").write_bytes(statistics(A=7))
    Path("low.csv").write_bytes(csv(wind(heading="Wind speed")))
    run = windsite("assess", "absent.csv", "low.csv", "good.csv", "--no-report", "--json", status=1)
    assert [site["name"] for site in run.json["sites"]] == ["A"]
    assert "absent.csv" in run.err and "--height" in run.err


def test_options_are_remembered_and_a_log_finds_its_station(windsite, database_url, monkeypatch):
    monkeypatch.setenv("WINDSITE_DATABASE_URL", database_url)
    Path("mast.csv").write_bytes(csv(wind()))
    Path("log.csv").write_bytes(LOG)
    options = "--alpha", 0.2, "--heights", "10,30", "--turbine", "FL600", "--hub-height", 50, "--max-kw", 900
    windsite("assess", "log.csv", "mast.csv", "--no-report", *options)
    [site] = windsite("assess", "mast.csv", "--no-report", "--json").json["sites"]
    assert (site["shear"]["method"], site["shear"]["alpha"]) == ("power", 0.2)
    assert {10, 30} <= {row["height_m"] for row in site["resource"]}
    assert {(row["turbine"], row["hub_height_m"]) for row in site["yields"]} == {("FL600", 50)}
    assert max(candidate["rated_power_kw"] for candidate in site["candidates"]) <= 900
    assert site["measured"]["records"] == 480 - 24


def test_a_reference_in_the_sites_folder_stays_a_reference(windsite):
    Path("hill").mkdir()
    Path("hill/mast.csv").write_bytes(csv(wind()))
    Path("hill/model.csv").write_bytes(csv(wind(heading="Wind speed", scale=6)))
    [site] = windsite("assess", "hill", "--reference", "hill/model.csv", "--no-report", "--json").json[
        "sites"
    ]
    assert (site["name"], site["settings"]["references"], len(site["files"])) == ("hill", ["model"], 1)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        (["--turbine", "FL60"], "FL600"),
        (["--heights", "ten"], "--heights"),
        (["--alpha", "nan"], "alpha"),
        (["--height", "-3"], "height"),
        (["--unit", "furlongs"], "furlongs"),
        (["--column", "speed"], "--column"),
        (["--station", " "], "blank"),
        (["--settings", "bad.toml"], "assessment.hieghts"),
        (["--settings", "absent.toml"], "absent.toml"),
        ([""], "blank"),
        (["--nonsense"], "nonsense"),
    ],
)
def test_wrong_usage_stores_nothing(windsite, options, named):
    Path("mast.csv").write_bytes(csv(wind()))
    Path("bad.toml").write_text("[assessment]\nhieghts = [10]")
    assert named in windsite("assess", "mast.csv", *options, status=2).err
    assert windsite("stations", "list", "--json").json == {"stations": []}


def test_hostile_names_stay_text(windsite):
    Path("mast.csv").write_bytes(csv(wind()))
    name = "../[/bold] :smile: \x1b[2J"
    run = windsite("assess", "mast.csv", "--station", name, "--out", "out")
    assert "../[/bold] :smile: [2J" in run.out and "\x1b" not in run.out + run.err
    assert sorted(path.name for path in Path("out/sites").iterdir()) == [
        "bold-smile-2j.html",
        "bold-smile-2j.pdf",
    ]


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(tmp_path):
    (tmp_path / "a.csv").write_bytes(statistics(A=7))
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "windsite", "ingest", "a.csv"]
    process = subprocess.Popen(command, cwd=tmp_path, stderr=theirs, env={**os.environ, "TERM": "xterm"})
    os.close(theirs)
    shown = b""
    with suppress(OSError):
        while chunk := os.read(ours, 4096):
            shown += chunk
    os.close(ours)
    assert process.wait() == 0 and b"Reading" in shown


@pytest.mark.parametrize(
    ("command", "spared"),
    [("--help", "sqlalchemy numpy pydantic"), ("portfolio", "pandas scipy alembic pyarrow")],
)
def test_quick_commands_import_nothing_heavy(windsite, command, spared):
    Path("a.csv").write_bytes(statistics(A=7))
    windsite("assess", "a.csv", "--no-report")
    code = f"import sys, windsite.cli; windsite.cli.main([{command!r}]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()[-1].split()
    assert not set(spared.split()) & set(loaded)
