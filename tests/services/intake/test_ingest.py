"""Expected values are the made-up files' own."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.store.helpers import LOG, csv, dump, put, speeds, statistics, wind
from windsite.domain.errors import InputError, UsageError
from windsite.domain.evidence import Channel, Evidence, Series, StationInfo
from windsite.domain.reading import ColumnMapping, ReadOptions
from windsite.services.assessment.sites import station_evidence
from windsite.services.connection import open_store
from windsite.services.intake import files
from windsite.services.intake.ingest import ingest, keep, merge_kept
from windsite.services.intake.merging import Draft
from windsite.services.intake.requests import IngestRequest
from windsite.services.stations.managing import (
    StationChange,
    change_station,
    find_station,
    list_stations,
    remove_station,
)

KNOT_MS = 1852 / 3600


def test_a_file_comes_back_whole_and_a_second_time_is_a_no_op(store):
    outcome = put(store, wind())
    assert (outcome.changed, outcome.records) == (True, 480)
    assert speeds(store) == wind().Spd80m.tolist()
    assert files.get_file(store, "mast.csv") == ("mast.csv", csv(wind()))
    before = dump(store)
    assert [row[2] for row in before["daily_means"]] == pytest.approx(
        wind().Spd80m.resample("D").mean().tolist()
    )
    assert not put(store, wind()).changed
    assert not put(store, wind(), "copy.csv", station="mast").changed
    assert not put(store, wind(), replace=True).changed
    assert dump(store) == before


def test_the_same_bytes_for_another_station_are_stored_once_and_count_there(store):
    put(store, wind())
    assert put(store, wind(), station="other").changed
    assert len(dump(store)["source_files"]) == 1
    remove_station(store, "mast")
    assert files.get_file(store, "mast.csv")[1] == csv(wind())
    remove_station(store, "other")
    assert {table for table, rows in dump(store).items() if rows} <= {"counters", "edits", "station_states"}


def _part(frame, **info):
    channels = tuple(Channel(name, "speed", height_m=80) for name in frame)
    return Evidence(StationInfo(**info), Series(channels, frame.tz_localize("UTC"), 3600))


@given(
    st.lists(
        st.tuples(st.integers(0, 400), st.integers(1, 300), st.sampled_from("ab")), min_size=1, max_size=4
    )
)
def test_overlapping_files_merge_to_the_same_blocks_in_any_order(cuts):
    frames = [wind(periods=700, heading=name).iloc[start : start + size] for start, size, name in cuts]
    drafts = Draft(), Draft()
    for draft, order in zip(drafts, (frames, frames[::-1]), strict=True):
        for frame in order:
            draft.add(_part(frame), overwrite=False)
    assert drafts[0].encode() == drafts[1].encode()
    assert drafts[0].tally.conflicts == 0
    assert drafts[0].tally.records == len({time for frame in frames for time in frame.index})


def test_only_the_months_concerned_are_touched(store):
    put(store, wind())
    january, february = dump(store)["measurements"]
    assert put(store, wind("2021-02-08", 48), "more.csv", station="mast").records == 24
    assert dump(store)["measurements"][0] == january and dump(store)["measurements"][1] != february
    assert len(dump(store)["daily_means"]) == 21


def test_a_conflict_keeps_the_stored_value_until_replace_and_withdrawal_undoes_that(store):
    put(store, wind())
    original = find_station(store, "mast").data_hash
    other = wind().iloc[100:200]
    other.iloc[5] = 3.21
    outcome = put(store, other, "fix.csv", station="mast")
    assert (
        outcome.conflicts == 1 and "3.21 in this file" in outcome.notes[0] and "--replace" in outcome.notes[0]
    )
    assert speeds(store) == wind().Spd80m.tolist()
    put(store, other, "fix.csv", station="mast", replace=True)
    assert speeds(store)[105] == 3.21
    change_station(store, "mast", StationChange(options=ReadOptions(day_first=True)))
    assert speeds(store)[105] == 3.21
    assert files.withdraw_file(store, "fix.csv") == ["mast"]
    assert find_station(store, "mast").data_hash == original
    assert [file.state for file in files.list_files(store)] == ["in use", "withdrawn"]
    assert put(store, other, "fix.csv", station="mast").changed


def test_conflicting_statistics(lite):
    put(lite, statistics(A=7), "one.csv")
    assert put(lite, statistics(A=8), "two.csv").conflicts == 1
    assert [row.c_ms for row in station_evidence(lite, "A").statistics] == [7]
    put(lite, statistics(A=8), "two.csv", replace=True)
    assert [row.c_ms for row in station_evidence(lite, "A").statistics] == [8]


def test_a_growing_file_is_kept_as_tails_and_its_cut_line_is_mended(store):
    whole = csv(wind(periods=2000))
    cut = whole.index(b".", 1000) + 1
    for size in (cut, whole.index(b"\n", 40_000) + 1, len(whole)):
        assert put(store, whole[:size]).conflicts == 0
    assert speeds(store) == wind(periods=2000).Spd80m.tolist()
    _, middle, tail = (len(row[-1]) for row in dump(store)["source_files"])
    assert tail < middle / 4
    assert files.get_file(store, "mast.csv")[1] == whole
    assert [file.state for file in files.list_files(store)] == ["extended", "extended", "in use"]
    files.withdraw_file(store, "mast.csv")
    assert find_station(store, "mast").records == 0


def test_two_files_of_one_name_are_told_apart_by_hash(lite):
    put(lite, wind())
    put(lite, wind("2021-05-01"))
    with pytest.raises(UsageError, match="Give its hash"):
        files.withdraw_file(lite, "mast.csv")
    files.withdraw_file(lite, files.list_files(lite)[0].sha256[:8])
    assert speeds(lite) == wind("2021-05-01").Spd80m.tolist()


def test_new_options_read_the_stored_files_again_and_are_remembered(store):
    put(store, wind(periods=200))
    outcome = put(store, wind().iloc[200:400], "b.csv", station="mast", unit="knots", utc_offset_h=2)
    assert "read again" in outcome.notes[0]
    put(store, wind().iloc[400:], "c.csv", station="mast")
    assert speeds(store) == pytest.approx((wind().Spd80m * KNOT_MS).tolist())
    assert find_station(store, "mast").first_record == pd.Timestamp("2021-01-19 22:00Z")
    change_station(store, "mast", StationChange(unset=("unit",)))
    assert speeds(store) == wind().Spd80m.tolist()


def test_a_file_without_a_height_is_refused_whole_and_works_with_one(store):
    empty = dump(store)
    with pytest.raises(InputError, match="--height"):
        put(store, wind(heading="Wind speed"))
    assert dump(store) == empty
    put(store, wind(heading="Wind speed"), height_m=10)
    put(store, wind(heading="Wind speed"), height_m=20)
    assert [channel.height_m for channel in station_evidence(store, "mast").series.channels] == [20]
    assert put(store, wind(heading="Wind speed"), "model.csv", reference=True).changed


def test_a_mapping_can_be_set_before_the_first_file(lite):
    mapping = ReadOptions(columns={"X1": ColumnMapping(kind="speed", height_m=40, unit="knots")})
    change_station(lite, "mast", StationChange(options=mapping), create=True)
    put(lite, wind(heading="X1"))
    assert speeds(lite, channel="X1")[0] == pytest.approx(wind().Spd80m.iloc[0] * KNOT_MS)


def test_a_mapping_that_matches_no_column_is_reported(lite):
    assert "'Spd8m'" in put(lite, wind(), columns={"Spd8m": {"height_m": 40}}).notes[0]


def test_a_station_named_inside_a_file_lends_it_its_options(lite):
    def day(date):
        return b"Station: Hill\n" + wind(date, 24).to_csv(date_format="%d/%m/%Y %H:%M").encode()

    with pytest.raises(InputError, match="--day-first"):
        put(lite, day("2021-03-04"), "a.csv")
    put(lite, day("2021-03-04"), "a.csv", day_first=True)
    put(lite, day("2021-03-05"), "b.csv")
    assert find_station(lite, "Hill").last_record == pd.Timestamp("2021-03-05 23:00Z")


def test_a_sensor_moved_to_another_height_is_another_channel():
    draft, part = Draft(), _part(wind())
    moved = replace(part.series, channels=(Channel("Spd80m", "speed", height_m=60),))
    draft.add(part, overwrite=False)
    draft.add(replace(part, series=moved), overwrite=False)
    assert [channel.height_m for channel in draft.channels.values()] == [80, 60]
    assert draft.tally.conflicts == 0 and "new height" in draft.tally.notes[0]


def test_a_changed_time_step(lite):
    put(lite, wind(freq="10min", periods=1440))
    with pytest.raises(InputError, match="cannot be mixed"):
        put(lite, wind(freq="10min", periods=1440).resample("h").mean(), "hourly.csv", station="mast")
    with pytest.raises(InputError, match="cannot be mixed"):
        put(lite, wind("2022-01-01", 60, "D"), "daily.csv", station="mast")
    with pytest.raises(InputError, match="cannot be mixed"):
        put(lite, wind(heading="WS50m"), "reanalysis.csv", station="mast")
    assert "60 minutes" in put(lite, wind("2021-03-01"), "later.csv", station="mast").notes[0]
    assert station_evidence(lite, "mast").series.step_s == 3600


def test_neither_a_typical_year_nor_a_model_meets_real_records():
    draft = Draft()
    draft.add(_part(wind(), origin="mast"), overwrite=False)
    with pytest.raises(InputError, match="modelled"):
        draft.add(_part(wind("2001-01-01"), origin="model"), overwrite=False)
    with pytest.raises(InputError, match="typical year"):
        draft.add(_part(wind("2001-01-01"), typical_year=True), overwrite=False)


def test_a_file_of_several_stations_is_all_or_nothing(store):
    def lose_lease(tx):
        raise TimeoutError

    empty = dump(store)
    with pytest.raises(TimeoutError):
        ingest(store, statistics(A=7, B=8), "two.csv", guard=lose_lease)
    with pytest.raises(InputError, match="holds 2 stations"):
        put(store, statistics(A=7, B=8), "two.csv", station="C")
    assert dump(store) == empty
    assert list(put(store, statistics(A=7, B=8), "two.csv").stations) == ["A", "B"]
    remove_station(store, "A")
    assert put(store, statistics(A=7, B=8), "two.csv").changed


def test_the_two_halves(store):
    request = IngestRequest(folder="Hill")
    delivery = keep(store, csv(wind()), "a.csv", request)
    assert keep(store, csv(wind()), "a.csv", request) == delivery and not list_stations(store)
    assert merge_kept(store, delivery).records == 480
    assert not merge_kept(store, delivery).changed
    assert len(speeds(store, "Hill")) == 480


def test_parallel_writers_lose_no_record(store, database_url):
    def deliver(number):
        with open_store(database_url) as own:
            put(own, wind().iloc[number * 60 : number * 60 + 100], f"{number}.csv", station="mast")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(deliver, [0, 0, 1, 2, 3, 4, 5, 6, 7]))
    assert speeds(store) == wind().Spd80m.tolist()
    assert len(files.list_files(store)) == 8


def test_what_the_user_sets_beats_the_files(lite):
    place = "Latitude: 36.5\nLongitude: 9.5\n"
    put(lite, csv(wind(), place))
    change_station(lite, "mast", StationChange(latitude=35.0))
    put(lite, csv(wind("2021-04-01"), place), replace=True)
    assert station_evidence(lite, "mast").info.latitude == 35
    assert change_station(lite, "mast", StationChange(unset=("latitude",))).latitude == 36.5


def test_a_reference_is_never_merged_into_a_site_of_the_same_name(lite):
    put(lite, wind())
    with pytest.raises(InputError, match="given as a reference"):
        put(lite, wind("2020-01-01"), reference=True)


def test_a_log_makes_no_station(lite):
    with pytest.raises(InputError, match="--station"):
        put(lite, LOG, "log.csv")
    assert not list_stations(lite)
