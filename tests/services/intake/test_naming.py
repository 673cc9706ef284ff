"""Which folder names a station."""

import pytest

from tests.services.driving import drop, look
from tests.store.helpers import csv, put, speeds, wind
from windsite.services.alerts.listing import list_alerts
from windsite.services.intake.batches import gather, ingest_all
from windsite.services.intake.naming import station_folder, undated
from windsite.services.sources.definitions import Folder
from windsite.services.sources.registry import add_source
from windsite.services.stations.managing import list_stations

NAMELESS = """2025 2025/03 2025/03/14 2025/073 2025-03 202503 20250314 2025-03-14 14.03.2025 25-03-14 2025_Q1
2025/Q1 2025/March March_2025 2025/03_Mar raw RAW_DATA raw/2025/03 2025/raw 2025/week12 10min data/csv
2024-2025 20250314T0600"""


@pytest.mark.parametrize("below", NAMELESS.split())
def test_dates_and_common_words_name_no_station(below):
    assert station_folder(["srv", "north", *below.split("/")]) == "north"


@pytest.mark.parametrize(
    "name",
    ["01", "0123", "4711", "M2", "north 2025", "Rawson", "Cape May", "Béja", "تالة", "Datça", "mast_7"],
)
def test_names_and_numbers_of_masts_do(name):
    assert station_folder(["srv", "masts", name]) == station_folder(["2025", "x", name, "raw"]) == name


def test_the_system_s_own_folders_name_nothing():
    assert [station_folder(path.split("/")) for path in ("home/anna/data", "srv/raw/2025")] == [None, None]
    assert [undated(name) for name in ("north_2025-03-14.csv.gz", "day.csv", "20250314.dat")] == [
        "north",
        None,
        None,
    ]


def two_masts(inbox):
    for name, scale in (("north", 8), ("south", 6)):
        drop(inbox, f"{name}/2025/day.csv", csv(wind(periods=30, scale=scale)))


def test_two_masts_under_one_year_stay_apart(lite, inbox):
    two_masts(inbox)
    assert list(ingest_all(lite, gather([inbox / "north/2025"])).stations) == ["north"]
    add_source(lite, "box", Folder(location=str(inbox)))
    look(lite, "box")
    assert [station.name for station in list_stations(lite)] == ["north", "south"]
    assert speeds(lite, "south") == wind(periods=30, scale=6).Spd80m.tolist()


def test_a_store_that_has_such_a_station_keeps_it_and_is_told(lite, inbox):
    put(lite, wind(periods=10), station="2025")
    drop(inbox, "north/2025/day.csv", csv(wind(periods=30)))
    drop(inbox, "north/2025/next.csv", csv(wind(periods=31)))
    for _ in range(2):
        batch = ingest_all(lite, gather([inbox]))
        assert list(batch.stations) == ["2025"]
        assert ["names no site" in note for file in batch.ingested for note in file.notes] == [True]
    add_source(lite, "box", Folder(location=str(inbox)))
    look(lite, "box")
    assert [alert.subject for alert in list_alerts(lite) if alert.kind == "name"] == ["2025"]
