"""Real downloads, against the counts and means that a separate reading of each file gave."""

import csv

import pytest

import windsite
from tests.readers.weather.helpers import channels, read
from windsite.domain.errors import InputError
from windsite.domain.reading import ReadOptions

FORMATS = {
    "dwd": "DWD",
    "env_canada": "Environment Canada",
    "era5": "NetCDF",
    "iem_asos": "Iowa Mesonet METAR",
    "inmet": "INMET",
    "isd_csv": "NOAA ISD CSV",
    "isd_lite": "NOAA ISD-Lite",
    "knmi": "KNMI",
    "nasa_power": "NASA POWER CSV",
    "ndbc": "NOAA NDBC",
    "open_meteo": "Open-Meteo CSV",
    "srw": "SAM wind resource (.srw)",
    "tmy3": "TMY3",
    "wtk_csv": "WIND Toolkit CSV",
}


def expectations(real_data, folder):
    with (real_data / "EXPECTED.tsv").open(encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["file"].startswith(f"{folder}/")]
    assert rows
    return rows


@pytest.mark.parametrize("folder", FORMATS)
def test_count_and_mean(real_data, folder):
    for row in expectations(real_data, folder):
        path = real_data / row["file"]
        if row["outcome"] == "refuse":
            with pytest.raises(InputError, match=r"no wind speeds|one component"):
                read(path.read_bytes(), path.name)
            continue
        contents = read(path.read_bytes(), path.name)
        speeds = [
            speed
            for station in contents.stations[: 1 if folder == "era5" else None]
            for channel in channels(station, "speed")
            if not row["height_m"] or channel.height_m == float(row["height_m"])
            for speed in station.series.values[channel.name].dropna()
        ]
        assert contents.format == FORMATS[folder].replace("CSV", "JSON" if path.suffix == ".json" else "CSV")
        assert sum(speeds) / len(speeds) == pytest.approx(
            float(row["mean_speed_ms"]), rel=float(row["tolerance"])
        )
        # The expected ISD count has each of its 2,841 repeated stamps twice.
        assert len(speeds) == pytest.approx(int(row["count"]) - 2841 * (folder == "isd_csv"), abs=1)


@pytest.mark.parametrize("folder", ["dwd", "ndbc", "nasa_power", "tmy3"])
def test_the_assessment_keeps_the_mean(real_data, folder):
    row, *_ = expectations(real_data, folder)
    (site,) = windsite.assess_files(real_data / row["file"], options=ReadOptions(height_m=4))
    assert site.fit.measured.mean_speed_ms == pytest.approx(float(row["mean_speed_ms"]), rel=0.02)
