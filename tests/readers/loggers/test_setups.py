"""Expected values are those written in the files."""

import json
from pathlib import Path

import pytest

from tests.analysis.quality.setups.helpers import description, point
from tests.readers.helpers import says, station
from windsite.domain.errors import InputError

DAILY = (Path(__file__).parents[1] / "cases" / "012320100304007.txt").read_bytes()


@pytest.mark.parametrize(
    ("name", "day"),
    [("012320100304007.txt", "03-04"), ("012320100403007.txt", "04-03"), ("0123_2010-04-03.txt", "04-03")],
)
def test_an_nrg_files_name_settles_day_and_month(name, day):
    values = station(DAILY, name).series.values
    assert f"{values.index[0]:%Y-%m-%d}" == f"2010-{day}"
    assert (len(values), round(values.CH1Avg.mean(), 3)) == (24, 6.221)


def test_a_name_with_another_date_settles_nothing():
    with pytest.raises(InputError, match="--day-first"):
        station(DAILY, "012320100517007.txt")


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("nrg_sympro/bingo_standard.txt", (33.79, 0.774, 0.18, "596600000853")),
        ("ammonit/G241079_20250301_0000.csv", (2, 0.07881, 0.32, "")),
    ],
)
def test_real_headers(real_data, path, expected):
    setup = station((real_data / path).read_bytes(), Path(path).name).setups[0]
    assert (setup.height_m, setup.slope, setup.offset, setup.serial) == expected


def test_the_certificate_is_the_one_from_before_the_cup_went_up():
    cup = point("A", start="2021-01-01T00:00:00Z", end="2100-01-01T00:00:00", slope=0.8)
    days = {"2019-01-01": 0.75, "2022-03-01": 0.78, "2020-12-01": 0.76}
    cup["sensor"][0]["calibration"] = [
        {"date_of_calibration": day, "slope": slope} for day, slope in days.items()
    ]
    found = station(description(cup | {"something_new": 1}))
    assert [(setup.true_slope, setup.end) for setup in found.setups] == [(0.76, None)]
    assert says(found, "other calibrations of A") and says(found, "something_new")


def test_a_column_that_is_ignored_for_a_time_is_flagged_for_that_time():
    early, late = point("A", end="2021-02-01"), point("A", start="2021-02-01")
    late["logger_measurement_config"][0]["column_name"][0]["is_ignored"] = True
    found = station(description(early, late))
    assert found.described_channels[0].kind == "speed"
    assert [(flag.sensor, flag.start.month, flag.end) for flag in found.flags] == [("A", 2, None)]


@pytest.mark.parametrize(
    ("wrong", "named"),
    [
        ({"start": "1/2/21"}, "date_from"),
        ({"start": "2021-02-01", "end": "2021-01-01"}, "date_to"),
        ({"slope": "steep"}, "slope"),
        ({"offset": json.loads("NaN")}, "offset"),
    ],
)
def test_a_bad_description_is_refused_by_its_key(wrong, named):
    with pytest.raises(InputError, match=named):
        station(description(point("A", **wrong)))


@pytest.mark.parametrize("dress", ["{}", "{},,", '"{}"'])
def test_an_ammonit_set_up_survives_a_spreadsheet(dress):
    rows = ["Date/time,Top;wind_speed;Avg", "2025-03-01 00:00:00,5.1", "2025-03-01 00:10:00,5.3"]
    set_up = ["[Top;wind_speed]", "sensor_height=80", "var_offset=0.24", "var_slope=0.046"]
    [setup] = station("\n".join([*rows, *map(dress.format, set_up), ""])).setups
    assert (setup.height_m, setup.slope, setup.offset) == (80, 0.046, 0.24)
