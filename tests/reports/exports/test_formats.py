import csv
import io
import json
from datetime import UTC, datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from tests.analysis.helpers import assess, hours, station, winds
from windsite.analysis import tabulate
from windsite.analysis.ranking.headline import headline
from windsite.analysis.ranking.order import rank_sites
from windsite.domain.errors import InputError
from windsite.domain.evidence import StationInfo
from windsite.domain.settings import FitSettings, SiteSettings
from windsite.reports.exports import geojson, series, spreadsheets, tables, wasp_tab
from windsite.results.headline import Place
from windsite.results.site import Site

RAW = FitSettings(qc=False)
SPEEDS = np.where(np.arange(8760) % 5 == 0, 0, winds(8760).round(1))
DIRECTIONS = np.where(SPEEDS > 9, np.nan, np.random.default_rng(3).normal(250, 50, 8760) % 360)
STATION = station(hours(), {60: SPEEDS}, direction=DIRECTIONS)
NAMES = ["=1+1", "{=1+1}", "<script>", "Béja تالة", "@SUM(A1)"]


@pytest.fixture(scope="module")
def sites():
    found = assess(STATION, compare_max_kw=800)
    places = [Place(name=name, slug=f"s{n}") for n, name in enumerate(NAMES[1:])]
    places.append(Place(name=NAMES[0], slug="placed", latitude=36.5, longitude=9.0))
    ranked = rank_sites([(place, headline(found), datetime.now(UTC)) for place in places])
    return [
        Site(**vars(found), standing=row, ranked_sites=5, settings=SiteSettings(), version="")
        for row in ranked
    ]


def test_windkit_reads_the_tab_file_with_the_series_own_mean_and_power(tmp_path):
    import windkit

    path = tmp_path / "site.tab"
    info = StationInfo(name="Two\nlines", latitude=36.5, longitude=9.0)
    path.write_bytes(wasp_tab.tab_bytes(tabulate.frequency_table(STATION, RAW), info))
    climate = windkit.read_bwc(path)
    assert climate.sizes["sector"] == 12
    assert windkit.mean_wind_speed(climate).item() == approx(SPEEDS.mean(), rel=0.002)
    assert windkit.mean_power_density(climate, air_density=1.225).item() == approx(
        0.6125 * np.mean(SPEEDS**3), rel=0.006
    )
    assert climate["sector"][climate["wdfreq"].values.argmax()] == 240


def test_a_table_needs_a_measured_height_and_no_vane():
    table = tabulate.frequency_table(station(hours(), {60: SPEEDS}), RAW)
    assert np.sum(table.shares, axis=1) == approx([1])
    with pytest.raises(InputError, match="heights are 60 m"):
        tabulate.frequency_table(STATION, RAW, 100)


def test_names_stay_text_in_a_workbook(sites):
    content = {name: [row for site in sites for row in tables.rows(site, name)] for name in tables.TABLES}
    book = openpyxl.load_workbook(io.BytesIO(spreadsheets.xlsx_bytes(content)))
    assert book.sheetnames == [name for name in tables.TABLES if name != "farms"]  # These sites have none.
    cells = book["ranking"]["A"][1:]
    assert {(cell.value, cell.data_type) for cell in cells} == {(name, "s") for name in NAMES}
    first = dict(zip(*list(book["yields"].values)[:2], strict=True))
    assert first["gross_mwh"] == approx(sites[0].yields.yields[0].gross_mwh)


def test_names_stay_text_in_csv(sites):
    text = spreadsheets.csv_bytes([row for site in sites for row in tables.rows(site, "ranking")])
    names = {row["name"] for row in csv.DictReader(io.StringIO(text.decode("utf-8-sig")))}
    assert names == {"'=1+1", "{=1+1}", "<script>", "Béja تالة", "'@SUM(A1)"}


def test_geojson_puts_longitude_first_and_keeps_unplaced_sites(sites):
    features = json.loads(geojson.geojson_bytes([site.standing for site in sites]))["features"]
    geometries = {feature["properties"]["name"]: feature["geometry"] for feature in features}
    assert geometries["=1+1"] == {"type": "Point", "coordinates": [9.0, 36.5]}
    assert geometries["<script>"] is None


def test_a_series_keeps_its_flagged_values_and_its_cleaned_form_does_not():
    faulty = station(hours(count=48), {60: np.append(winds(47), 95.0)})
    stored = pd.read_parquet(io.BytesIO(series.series_parquet_bytes(tabulate.stored_frame(faulty, RAW))))
    assert (stored["v60"].iloc[-1], stored["v60 flag"].iloc[0]) == (95, "")
    assert "range" in stored["v60 flag"].iloc[-1]
    cleaned = pd.read_csv(io.BytesIO(series.series_csv_bytes(tabulate.clean_frame(faulty, RAW))))
    assert cleaned["Timestamp"][0] == "2021-01-01T00:00:00Z"
    assert cleaned["Wind speed 60m (m/s)"].mean() == approx(winds(47).mean())
