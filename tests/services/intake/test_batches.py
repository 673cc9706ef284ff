"""Which station each file of a command belongs to."""

import gzip
import json

import pytest

from tests.analysis.quality.setups.helpers import description, mast, point
from tests.store.helpers import LOG, csv, put, wind
from windsite.domain.errors import InputError
from windsite.domain.evidence import Channel
from windsite.services.assessment.sites import station_evidence
from windsite.services.intake.batches import gather, ingest_all
from windsite.services.intake.files import withdraw_file
from windsite.services.intake.previews import preview
from windsite.services.intake.requests import IngestRequest
from windsite.store.descriptions import told_apart


@pytest.fixture
def folder(tmp_path):
    def make(contents):
        for name, data in contents.items():
            path = tmp_path / "ridge" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        return tmp_path / "ridge"

    return make


def test_identity_then_folder_then_file_name(lite, folder):
    data = folder(
        {
            "north/a.csv": csv(wind()),
            "north/b.csv": csv(wind(scale=7), "Station: Hill\n"),
            "north/.hidden.csv": b"junk",
            ".git/config": b"junk",
            "south/v1.2.csv.gz": gzip.compress(csv(wind(scale=6))),
        }
    )
    (data / "north" / "loop").symlink_to(data)
    batch = ingest_all(lite, gather([data]))
    assert (list(batch.stations), batch.refusals) == (["north", "Hill", "south"], [])
    assert list(ingest_all(lite, gather([data]), station_per_file=True).stations) == ["a", "Hill", "v1.2"]


def test_refusals_are_named_and_the_rest_is_read(lite, folder):
    data = folder({"a.csv": b"Timestamp,Spd80m\n", "b.csv": csv(wind())})
    (data / "empty").mkdir()
    batch = ingest_all(lite, gather([data, data / "absent.csv", data / "empty"]))
    assert list(batch.stations) == ["ridge"]
    assert all(
        name in text for name, text in zip(["a.csv", "absent.csv", "empty"], batch.refusals, strict=True)
    )


def test_a_log_goes_to_the_only_station_beside_it(lite, folder):
    data = folder(
        {
            "one/a_log.csv": LOG,
            "one/b.csv": csv(wind(), "Station: Hill\n"),
            "two/a_log.csv": LOG,
            "two/b.csv": csv(wind(), "Station: Dale\n"),
            "two/c.csv": csv(wind(), "Station: Moor\n"),
        }
    )
    batch = ingest_all(lite, gather([data]))
    assert {name: len(station_evidence(lite, name).flags) for name in batch.stations} == {
        "Hill": 1,
        "Dale": 0,
        "Moor": 0,
    }
    assert len(batch.refusals) == 1 and "--station" in batch.refusals[0]
    again = ingest_all(lite, gather([data / "one"]))
    assert not again.refusals and not any(file.changed for file in again.ingested)


def test_a_description_gives_heights_and_booms_to_the_station_beside_it(lite, folder):
    point = {
        "name": "top",
        "measurement_type_id": "wind_speed",
        "height_m": 79.5,
        "mounting_arrangement": [{"boom_orientation_deg": 315}],
        "logger_measurement_config": [
            {"column_name": [{"column_name": "Wind speed", "statistic_type_id": "avg"}]}
        ],
    }
    description = json.dumps({"measurement_location": [{"name": "Mast 7", "measurement_point": [point]}]})
    data = folder({"a.csv": csv(wind(heading="Wind speed")), "b.json": description.encode()})
    assert "--station" in ingest_all(lite, gather([data / "b.json"])).refusals[0]
    batch = ingest_all(lite, gather([data]))
    assert (list(batch.stations), batch.refusals) == (["ridge"], [])
    [channel] = station_evidence(lite, "ridge").series.channels
    assert (channel.height_m, channel.boom_deg) == (79.5, 315)


def test_channels_that_share_a_heading_get_names_of_their_own():
    held = [Channel("Spd", "speed", height_m=height_m, sensor="Spd") for height_m in (40, 60)]
    assert [(c.name, c.sensor) for c in told_apart(held)] == [("Spd @ 40 m",) * 2, ("Spd @ 60 m",) * 2]


IN_MPH = mast()[["Spd80m"]] / 0.44704


def test_a_description_answers_the_question_on_a_unit_whichever_comes_first(lite, folder):
    described = description(point("Spd80m", measurement_units_id="mph"))
    batch = ingest_all(lite, gather([folder({"a.csv": csv(IN_MPH), "b.json": described})]))
    assert not batch.refusals
    speeds = station_evidence(lite, "ridge").series.values["Spd80m"]
    assert speeds.mean() == pytest.approx(mast().Spd80m.mean(), abs=0.001)
    assert preview(lite, csv(IN_MPH), "c.csv", IngestRequest(station="ridge")).refusal is None


def test_without_one_it_is_asked_until_the_station_remembers_the_unit(lite):
    data = b"Station: ridge\n" + csv(IN_MPH)
    assert "--unit" in preview(lite, data, "a.csv", IngestRequest()).refusal
    with pytest.raises(InputError, match=r"a\.csv: 'Spd80m' has no unit.*--unit"):
        put(lite, data, "a.csv")
    put(lite, csv(IN_MPH[:10]), "first.csv", station="ridge", unit="mph")
    assert preview(lite, data, "a.csv", IngestRequest()).refusal is None
    assert put(lite, data, "a.csv").records == len(IN_MPH) - 10


def test_a_stored_file_is_not_questioned_again(lite, monkeypatch):
    with monkeypatch.context() as before:  # As release 1.0.0 did, which asked nothing.
        before.setattr("windsite.services.intake.ingest.unit_question", lambda *anything: None)
        put(lite, csv(IN_MPH), "a.csv", station="ridge")
    put(lite, csv(wind()), "b.csv", station="ridge")
    withdraw_file(lite, "b.csv")
    assert len(station_evidence(lite, "ridge").series.values) == len(IN_MPH)


@pytest.mark.parametrize("names", ["ab", "ba"])
def test_a_change_of_unit_is_left_to_the_checks(lite, folder, names):
    half = len(IN_MPH) // 2
    contents = {f"{names[0]}.csv": csv(mast()[["Spd80m"]][:half]), f"{names[1]}.csv": csv(IN_MPH[half:])}
    assert not ingest_all(lite, gather([folder(contents)])).refusals
    assert len(station_evidence(lite, "ridge").series.values) == len(IN_MPH)
