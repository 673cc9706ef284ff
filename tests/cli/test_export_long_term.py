"""A mast, a lidar and a reference from the command line, through to the files for other tools."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.analysis.made_up import scattered, weather
from windsite.readers import read_file

pytestmark = pytest.mark.slow


def test_the_exports_carry_the_wind_behind_the_yield(windsite):
    wind = weather(1, years=4).rename_axis("Timestamp")
    top = scattered(wind.speed, 0.05)["2012":"2012"]
    pd.DataFrame({"Spd60m": top, "Spd40m": top * 0.96, "Dir58m": wind.direction[top.index]}).to_csv(
        "mast.csv"
    )
    pd.DataFrame({f"Spd{z}m": top["2012-06":"2012-07"] * (z / 60) ** 0.3 for z in (60, 120)}).to_csv("up.csv")
    wind.set_axis(["Spd50m", "Dir50m"], axis=1).to_csv("model.csv")
    options = "--reference model.csv --reference-years 2010-2012 --lidar up.csv --hub-height 120 --no-report"
    (site,) = windsite("assess", "mast.csv", *options.split(), "--json").json["sites"]
    year = site["turbines"][0]
    assert year["mean_speed_ms"] == approx(wind.speed[:"2012"].mean() * 2**0.3, rel=0.01)

    assert "corrected to 3 years of model" in windsite("export", "hub-series", "mast", "hub.csv").err
    assert Path("hub.csv").read_bytes().startswith(b"time,speed_ms,direction_deg,air_density_kg_m3,power_kw")
    assert pd.read_csv("hub.csv").power_kw.mean() * 8.76 == approx(year["gross_mwh"], rel=0.002)

    windsite("export", "tab", "mast", "hub.tab", "--long-term")
    (table,) = read_file(Path("hub.tab").read_bytes(), "hub.tab").stations[0].tables
    assert (table.height_m, len(table.sectors_deg)) == (120, 12)
    assert np.sum(table.shares, axis=0) @ table.speeds_ms == approx(year["mean_speed_ms"], rel=0.001)
    windsite("export", "tab", "mast", "hub.tab", "--long-term", "--height", "-5", status=2)


def test_statistics_give_a_table_of_one_sector_and_no_hours(windsite):
    Path("town.csv").write_text("station,height_m,k,c_ms\ntown,10,2,6\n")
    windsite("assess", "town.csv", "--terrain", "open land", "--no-report")
    assert "Directions are not known" in windsite("export", "tab", "town", "t.tab", "--long-term").err
    assert Path("t.tab").read_text().splitlines()[2].startswith("1 ")
    assert "needs a time series" in windsite("export", "hub-series", "town", "t.csv", status=1).err
