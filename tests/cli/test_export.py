import json

import pandas as pd
import pytest
from pytest import approx

import windsite
from tests.analysis.helpers import hours, winds
from windsite.cli import main

pytestmark = pytest.mark.slow
SPEEDS_MS = pd.Series(winds(24 * 60)).rolling(6, min_periods=1).mean().round(2).to_numpy()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    columns = {
        "wind speed at 60m (km/h)": (SPEEDS_MS * 3.6).round(3),
        "wind direction at 60m (deg)": winds(1440) * 10,
    }
    pd.DataFrame(columns, hours(count=1440)).to_csv("hill.csv", index_label="time")
    return tmp_path


@pytest.mark.parametrize("export", [["series"], ["series", "--cleaned"], ["tab"]])
def test_an_export_reads_back_with_the_same_mean(folder, export):
    name = "out.tab" if export == ["tab"] else "out.csv"
    assert main(["ingest", "hill.csv"]) == main(["export", *export, "hill", name]) == 0
    measured = windsite.assess_files(name)[0].fit.measured
    assert (measured.height_m, measured.mean_speed_ms) == approx((60, SPEEDS_MS.mean()), rel=0.003)


def test_results_are_brought_up_to_date_before_they_are_exported(folder):
    assert main(["ingest", "hill.csv"]) == 0
    assert main(["export", "results", "out.csv", "--table", "measured"]) == 0
    assert pd.read_csv("out.csv")["mean_speed_ms"].item() == approx(SPEEDS_MS.mean())
    assert main(["export", "results", "out.xlsx"]) == main(["export", "sites", "out.geojson"]) == 0
    assert pd.read_excel("out.xlsx", "ranking", engine="openpyxl")["name"].tolist() == ["hill"]
    assert json.loads((folder / "out.geojson").read_text())["features"][0]["properties"]["rank"] == 1


def test_a_wrong_format_or_table_is_named_and_writes_nothing(folder, capsys):
    assert main(["export", "results", "out.pdf"]) == main(["export", "results", "o.csv", "--table", "x"]) == 2
    assert ".csv or .xlsx" in capsys.readouterr().err
    assert not list(folder.glob("o*"))


def test_a_warning_that_sites_share_is_given_once(folder, capsys):
    (folder / "dale.csv").write_text((folder / "hill.csv").read_text() + "\n")
    assert main(["assess", "hill.csv", "dale.csv", "--no-report"]) == 0
    (line,) = [line for line in capsys.readouterr().err.splitlines() if "Months missing" in line]
    assert "hill" in line and "dale" in line


def test_the_library_call_keeps_nothing_and_warns_of_a_refused_file(folder):
    with pytest.warns(UserWarning, match="absent.csv"):
        (site,) = windsite.assess_files("hill.csv", "absent.csv", settings=windsite.SiteSettings(alpha=0.2))
    assert (site.standing.name, site.resource.shear.alpha) == ("hill", 0.2)
    assert repr(site).startswith("Site(name='hill', rank=1,") and len(repr(site) + str(site)) < 400
    assert [path.name for path in folder.iterdir()] == ["hill.csv"]
    with pytest.raises(windsite.WindsiteError, match="absent"):
        windsite.assess_files("absent.csv")


def test_results_print_briefly_and_a_mistyped_setting_gets_a_hint(folder, capsys):
    (site,) = windsite.assess_files("hill.csv")
    assert repr(site).startswith("Site(name='hill', rank=1")
    assert max(len(repr(part)) for part in (site.fit, site.resource, site.yields)) < 5000
    assert main(["stations", "set", "hill", "--create", "--set", "losses.wake=0.05"]) == 2
    assert "did you mean 'wakes'" in capsys.readouterr().err
