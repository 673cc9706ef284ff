"""The commands around the main job."""

import json
import re
from pathlib import Path

import pytest

from tests.conftest import ROOT
from tests.store.helpers import LOG, csv, statistics, wind
from windsite import __version__
from windsite.cli.registry import COMMANDS
from windsite.domain.settings import Settings
from windsite.services.library.settings import dotted

NAMES = [name for panel in COMMANDS.values() for name in panel]


@pytest.fixture
def mast(windsite):
    Path("mast.csv").write_bytes(csv(wind()))
    windsite("ingest", "mast.csv")
    return lambda: windsite("show", "mast", "--json").json


@pytest.fixture
def sites(windsite):
    Path("sites.csv").write_bytes(statistics(A=7, B=8))
    windsite("ingest", "sites.csv")
    return lambda *options: [site["name"] for site in windsite("portfolio", "--json", *options).json["sites"]]


@pytest.mark.parametrize("name", NAMES)
def test_every_command_has_help_and_is_in_the_docs(windsite, name):
    assert "Usage" in windsite(name, "--help").out
    assert any(f"windsite {name}" in page.read_text() for page in (ROOT / "docs").glob("*.md"))


def test_an_empty_store(windsite):
    assert windsite("--version").out == f"windsite {__version__}\n"
    assert windsite("portfolio", "--json").json["sites"] == []
    assert "windsite assess" in windsite("report", status=1).err
    assert "no station 'x'" in windsite("show", "x", status=2).err
    windsite("nonsense", status=2)


def test_inspect_stores_nothing(windsite):
    Path("mast.csv").write_bytes(csv(wind(heading="X1")))
    mapping = "--column", "X1=speed,80,km/h"
    [station] = windsite("inspect", "mast.csv", "--json", *mapping).json["stations"]
    assert (station["name"], station["channels"][0]["height_m"]) == ("mast", 80)
    assert station["channels"][0]["mean"] == pytest.approx(wind().Spd80m.mean() / 3.6)
    assert "480 records of 60 minutes" in windsite("inspect", "mast.csv", *mapping).out
    assert not Path("windsite.db").exists()


def test_show_prints_its_tables(windsite, mast):
    out = windsite("show", "mast").out
    for part in ("Confidence", "Warnings", "Weibull fits", "jan", "An ideal turbine", "Turbine comparison"):
        assert part in out


def test_flags_and_corrections(windsite, mast):
    Path("log.csv").write_bytes(LOG)
    windsite("flags", "import", "mast", "log.csv")
    windsite("flags", "add", "mast", "Spd", "--from", "2021-02-01", "--to", "2021-02-03", "--reason", "Birds")
    assert mast()["measured"]["records"] == 480 - 24 - 48
    windsite("flags", "lift", "mast", "All", "--from", "2021-01-21T12:00", "--to", "2021-01-22")
    windsite("flags", "remove", "mast", 1)
    before = mast()["measured"]
    assert before["records"] == 480 - 12 and "Icing" in windsite("flags", "list", "mast").out
    windsite("corrections", "add", "mast", "Spd80m", "--offset", 0.5)
    assert mast()["measured"]["mean_speed_ms"] == pytest.approx(before["mean_speed_ms"] + 0.5)
    [correction] = windsite("corrections", "list", "mast", "--json").json["corrections"]
    windsite("corrections", "remove", "mast", correction["id"])
    assert mast()["measured"] == before
    windsite("flags", "add", "mast", "Spd", "--from", "yesterday", status=2)
    windsite("flags", "import", "mast", "mast.csv", status=1)


def test_files(windsite, mast):
    assert "in use" in windsite("files", "list").out
    windsite("files", "get", "mast.csv", status=2)
    windsite("files", "withdraw", "mast.csv")
    windsite("files", "get", "mast.csv", "--out", "back.csv")
    assert Path("back.csv").read_bytes() == csv(wind())
    assert "no measurements" in windsite("portfolio").out


def test_stations(windsite, sites):
    Path("list.csv").write_text("name,latitude,longitude,roughness_m,tags\nA,36.5,9.1,0.3,coast\nZ,1,2,,\n")
    assert "no station 'Z'" in windsite("stations", "import", "list.csv", status=1).err
    windsite("stations", "set", "A", "--set", "losses.wakes=0.05", "--set", "heights_m=20,40", "--tag", "new")
    windsite("stations", "set", "A", "--unset", "heights_m", "--untag", "coast")
    [station] = windsite("stations", "list", "--tag", "new", "--json").json["stations"]
    assert (station["latitude"], station["tags"]) == (36.5, ["new"])
    assert station["settings"] == {"roughness_m": 0.3, "losses": {"wakes": 0.05}}
    assert "losses.wakes" in windsite("stations", "show", "A").out
    for wrong in (["--lat", 99], ["--lat", 9], ["--set", "x=1"], ["--set", "x"], ["--unset", "x"]):
        windsite("stations", "set", "B", *wrong, status=2)
    windsite("stations", "set", "Typo", "--tag", "x", status=2)
    windsite("stations", "set", "New", "--unit", "furlongs", status=2)
    windsite("stations", "set", "B", "--reference")
    assert sites() == ["A"]


def test_portfolios_and_order(windsite, sites):
    windsite("stations", "set", "B", "--turbine", "FL600", "--tag", "small")
    assert (sites(), sites("--order", "p50")) == (["B", "A"], ["A", "B"])
    windsite("portfolios", "add", "Mine", "A", "--tag", "small")
    windsite("portfolios", "remove", "Mine", "B")
    assert sites("--portfolio", "Mine") == ["A"]
    windsite("report", "--portfolio", "Mine")
    assert Path("reports/portfolios/mine/sites/a.pdf").is_file()
    windsite("portfolios", "remove", "Mine")
    assert windsite("portfolios", "list", "--json").json == {"portfolios": []}


def test_turbines(windsite):
    heading = "name,rated_power_kw,rotor_diameter_m,cut_in_ms,rated_speed_ms,cut_out_ms"
    Path("mine.csv").write_text(f"{heading}\nMine,600,50,3,13,20\n")
    windsite("turbines", "add", "mine.csv")
    assert "added" in windsite("turbines", "list", "mine").out
    assert "600.0" in windsite("turbines", "show", "Mine").out
    windsite("turbines", "remove", "Mine")
    windsite("turbines", "remove", "FL600", status=2)


def test_settings_shown_can_be_loaded_and_take_effect(windsite, sites):
    shown = windsite("settings", "show").out
    Path("ours.toml").write_text(shown.replace("comparison_height_m = 60.0", "comparison_height_m = 100"))
    windsite("settings", "load", "ours.toml")
    assert windsite("show", "A", "--json").json["comparison_height_m"] == 100
    windsite("settings", "reset")
    assert windsite("settings", "show").out == shown
    windsite("prune", status=2)
    assert "4 superseded results" in windsite("prune", "--days", 0).out


def test_backup_and_restore(windsite, sites, monkeypatch):
    windsite("backup", "copy.db")
    windsite("restore", "copy.db", status=2)
    monkeypatch.setenv("WINDSITE_DATABASE_URL", "sqlite:///new.db")
    windsite("restore", "copy.db")
    assert sites() == ["B", "A"]


def test_the_settings_page_has_every_key_with_its_default():
    rows = re.findall(
        r"^\| `([\w.]+)` \| (?:`(.*?)`|not set) \|", (ROOT / "docs" / "settings.md").read_text(), re.M
    )
    defaults = dotted(Settings().model_dump(mode="json"))
    assert {key: json.loads(value or "null") for key, value in rows} == {
        key.removeprefix("assessment."): value for key, value in defaults.items()
    }
