"""Every format gives back the weather that was written in it, also after re-saving, and survives damage."""

import csv
import io
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.readers.weather.helpers import HOURS, channels, only, read, starts, values
from tests.readers.weather.samples import SAMPLES
from windsite.domain.errors import InputError

TABLES = [name for name, sample in SAMPLES.items() if name.endswith(".csv") and sample.format != "INMET"]


def check_weather(station, sample):
    year = 2001 if sample.format == "TMY3" else 2021
    assert starts(station) == [f"{year}-{hour.start:%m-%d %H:%M}" for hour in HOURS]
    assert list(values(station)) == pytest.approx([hour.ms for hour in HOURS], abs=0.01)
    assert list(values(station, "direction")) == pytest.approx([hour.deg for hour in HOURS])
    if sample.format != "DWD":
        assert list(values(station, "temperature")) == pytest.approx([h.celsius for h in HOURS], abs=0.05)
    if sample.has_pressure:
        assert list(values(station, "pressure")) == pytest.approx([hour.hpa for hour in HOURS], abs=0.05)
    else:
        assert not channels(station, "pressure")
    info = station.info
    assert (info.name, info.latitude, info.longitude, info.elevation_m, info.utc_offset_h) == sample.station
    assert (info.origin, info.typical_year) == (sample.origin, sample.format == "TMY3")
    assert (channels(station, "speed")[0].height_m, station.series.step_s) == (sample.height_m, 3600)


@pytest.mark.parametrize("name", SAMPLES)
def test_format_gives_what_was_written(name):
    contents = read(SAMPLES[name].text, name)
    assert contents.format == SAMPLES[name].format
    check_weather(*contents.stations, SAMPLES[name])
    assert not any("no unit" in note or "no time zone" in note for note in contents.assumptions)


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_encoding_and_line_ends_make_no_difference(name, encoding):
    check_weather(only(SAMPLES[name].text.replace("\n", "\r\n").encode(encoding), name), SAMPLES[name])


@pytest.mark.parametrize("name", TABLES)
def test_a_spreadsheet_with_semicolons_and_decimal_commas_makes_no_difference(name):
    rows, saved = list(csv.reader(io.StringIO(SAMPLES[name].text))), io.StringIO()
    width = max(map(len, rows))
    for row in rows:
        cells = [c.replace(".", ",") if c.lstrip("-").replace(".", "").isdigit() else c for c in row]
        csv.writer(saved, delimiter=";").writerow(cells + [""] * (width - len(row)))
    check_weather(only(saved.getvalue(), name), SAMPLES[name])


@pytest.mark.parametrize("name", SAMPLES)
def test_the_users_height_replaces_an_assumed_one_but_not_a_stated_one(name):
    sample = SAMPLES[name]
    is_assumed = any("10 m is assumed" in note for note in only(sample.text, name).assumptions)
    assert is_assumed == (sample.height_m == 10)
    station = only(sample.text, name, height_m=7)
    assert channels(station, "speed")[0].height_m == (sample.height_m if sample.origin == "model" else 7)


@pytest.mark.slow
@settings(max_examples=300)
@given(
    name=st.sampled_from(list(SAMPLES)),
    position=st.integers(0, 900) | st.integers(0, 9000),
    length=st.sampled_from([0, 1, 3, 40, 100_000]),
    debris=st.sampled_from(
        [b"", b"\n", b",", b";", b'"', b"9" * 25, b"-", b"1e999", b"\xff\x00", b"null", b" "]
    ),
)
def test_damage_gives_a_result_or_a_refusal(name, position, length, debris):
    data = SAMPLES[name].text.encode()
    position %= len(data)
    with suppress(InputError):
        for station in read(data[:position] + debris + data[position + length :], name).stations:
            assert station.series is None or station.series.values.index.is_unique
