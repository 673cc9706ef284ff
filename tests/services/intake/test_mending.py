"""A file cut in mid-line leaves no trace once the whole one has come. The whole one alone is the standard."""

import tempfile

import pytest

from tests.store.helpers import csv, put, wind
from windsite.domain.reading import ReadOptions
from windsite.services.assessment.sites import station_evidence
from windsite.services.intake.files import get_file, list_files
from windsite.services.stations.managing import StationChange, change_station
from windsite.store import spooling


def logged(periods=40, scale=8.0):
    frame = wind(periods=periods, scale=scale).assign(Spd60m=lambda f: (f.Spd80m * 0.93).round(2))
    frame.iloc[-3, 1] = 9999
    return csv(frame)


def held(store, station):
    evidence = station_evidence(store, station)
    return evidence.series.values.to_csv(), sorted(evidence.assumptions)


@pytest.mark.parametrize(
    ("periods", "name", "back"),
    [(40, "day.csv", 1), (40, "day.csv", 6), (40, "day.new", -3), (40, "day.new", 12), (400, "day.new", 1)],
)
def test_the_whole_file_mends_any_cut_under_any_name(lite, periods, name, back):
    whole = logged(periods)
    put(lite, whole[: whole.index(b"9999") + 2 - back], name, station="mast")
    assert put(lite, whole, "day.csv", station="mast").conflicts == 0
    put(lite, whole, "day.csv", station="alone")
    assert held(lite, "mast") == held(lite, "alone")
    assert [file.state for file in list_files(lite, "mast")].count("in use") == 1
    for station in ("mast", "alone"):
        change_station(lite, station, StationChange(options=ReadOptions(utc_offset_h=1)))
    assert held(lite, "mast") == held(lite, "alone")


def test_a_dozen_masts_with_one_file_name_are_all_mended(lite):
    wholes = {f"mast {number}": logged(scale=5 + number / 3) for number in range(12)}
    for station, whole in wholes.items():
        put(lite, whole[:-3], "day.csv", station=station)
    for station, whole in wholes.items():
        assert put(lite, whole, "day.csv", station=station).conflicts == 0
        last_ms = station_evidence(lite, station).series.values.Spd60m.iloc[-1]
        assert last_ms == float(whole.rsplit(b",", 1)[1])


@pytest.mark.parametrize("replace", [False, True])
def test_a_cut_copy_that_comes_after_the_whole_file_changes_nothing(store, replace):
    whole = logged()
    put(store, whole, "day.csv", station="mast")
    before = held(store, "mast")
    for size in (whole.index(b"9999") + 1, len(whole) - 3):
        assert not put(store, whole[:size], "copy.csv", station="mast", replace=replace).changed
    assert held(store, "mast") == before


def test_a_file_that_is_cut_again_and_again_ends_whole(lite):
    whole = logged()
    for number, size in enumerate((200, 300, 302, whole.index(b"9999") + 1, len(whole) - 3, len(whole))):
        put(lite, whole[:size], f"{number // 2}.csv", station="mast")
    put(lite, whole, "day.csv", station="alone")
    for station in ("mast", "alone"):
        change_station(lite, station, StationChange(options=ReadOptions(utc_offset_h=1)))
    assert held(lite, "mast") == held(lite, "alone")


@pytest.mark.parametrize("has_room", [True, False])
def test_a_large_file_is_mended_and_kept_alike_from_disk_or_from_memory(lite, monkeypatch, has_room):
    whole = logged(400)
    put(lite, whole, "day.csv", station="alone")
    monkeypatch.setattr(spooling, "LARGE_BYTES", 100)
    if not has_room:
        monkeypatch.setattr(tempfile, "tempdir", "/no/such/folder")
    longer = whole + b"2031-01-01 00:00:00" + b",1" * whole.splitlines()[-1].count(b",") + b"\n"
    for data in (whole[:-3], whole, whole[:-5]):
        put(lite, data, "day.csv", station="mast")
    assert held(lite, "mast") == held(lite, "alone")
    put(lite, longer, "longer.csv", station="other")
    assert get_file(lite, "longer.csv") == ("longer.csv", longer)
