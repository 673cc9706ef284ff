"""Downloads of what a page shows."""

import io

import pandas as pd
import pytest

from tests.web.helpers import Page, client_of
from windsite.domain.evidence import FlagPeriod
from windsite.services.intake.ingest import ingest
from windsite.services.stations import adjustments
from windsite.web.tables import as_csv


def _frame(response):
    assert response.headers["content-type"].startswith("text/csv")
    return pd.read_csv(io.BytesIO(response.content))


def test_figures_become_numbers_and_users_text_stays_text():
    html = """<table><thead><tr><td></td><th colspan="2">E-82</th></tr>
    <tr><th>Site</th><th>P50<small>MWh</small></th><th>Change</th></tr></thead>
    <tbody><tr><th><a href="/">=1+1 &lt;/td&gt;</a></th><td>12,300</td><td>−1.5%</td></tr>
    <tr><th>-2+3</th><td>–</td><td><form><button>Remove</button></form></td></tr></tbody></table>"""
    assert as_csv(html, "1").decode("utf-8-sig").splitlines() == [
        "Site,E-82 P50 MWh,E-82 Change",
        "'=1+1 </td>,12300,-1.5%",
        "'-2+3,,",
    ]


@pytest.mark.parametrize("address", ["/", "/sites/ridge/results/energy", "/compare?site=ridge&site=bay"])
def test_each_table_and_chart_has_a_download(open_site, address):
    client, _ = open_site
    elements = Page(client.get(address)).elements
    saved = [attrs["href"] for _, attrs in elements if "download" in attrs]
    charts = {attrs["src"] for tag, attrs in elements if tag == "img" and "static" not in attrs["src"]}
    tables = [each for each in saved if "csv" in each]
    assert charts and charts <= set(saved)
    assert len(tables) == [tag for tag, _ in elements].count("table")
    assert len(_frame(client.get(tables[0])))
    assert client.get(address, params={"csv": 99}).status_code == 404


def test_the_series_comes_back_with_its_own_headings_and_units(lite):
    times = pd.date_range("2024-01-13", periods=48, freq="h", name="time")
    knots, degrees_f = [8 + n % 7 for n in range(48)], [41 + n % 5 for n in range(48)]
    sent = pd.DataFrame({"Wind speed 10m (knots)": knots, "Temperature (°F)": degrees_f}, times)
    ingest(lite, sent.to_csv().encode(), "cape.csv")
    adjustments.add_flag(lite, "cape", FlagPeriod("Wind", times[0], times[2], "=ice"))
    client = client_of(lite)
    own = _frame(client.get("/api/v1/sites/cape/series.csv?names=own"))
    assert own[sent.columns].to_numpy() == pytest.approx(sent.to_numpy())
    assert own["Wind speed 10m (knots) flag"].dropna().tolist() == ["'=ice"] * 2
    cleaned = _frame(client.get("/api/v1/sites/cape/series.csv?names=own&cleaned=true"))
    assert cleaned.isna().sum().tolist() == [0, 2, 0]
    part = _frame(client.get("/api/v1/sites/cape/traces.csv?from=2024-01-14&until=2024-01-14T03:00"))
    assert part.Timestamp.tolist() == [f"2024-01-14T0{hour}:00:00Z" for hour in range(3)]
    assert "wind speed 10m mean (m/s)" in _frame(client.get("/api/v1/sites/cape/series.csv"))
