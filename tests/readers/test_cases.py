"""Small files in the layouts of real ones. Each count and mean comes from a separate reading of its file."""

from pathlib import Path

import pytest

import windsite
from tests.analysis.quality.setups.helpers import applied
from tests.readers.helpers import channels, mean_speeds, read, says, times
from windsite.domain.errors import InputError
from windsite.domain.reading import ReadOptions
from windsite.readers.inspection import describe

CASES = Path(__file__).with_name("cases")


def contents(name, **options):
    return read((CASES / name).read_bytes(), name, **options)


def case(name, **options):
    return contents(name, **options).stations[0]


def mean_of(station, kind):
    (channel,) = (c for c in station.series.channels if (c.kind, c.statistic) == (kind, "mean"))
    return station.series.values[channel.name].mean()


@pytest.mark.parametrize(
    ("name", "height_m", "count", "mean_ms", "first"),
    [
        ("korean_maxima_as_cups.csv", None, 40, 2.377, "2021-03-01 00:00"),
        ("two_digit_years.csv", 10, 50, 4.504, "1949-12-07 00:00"),
        ("temperature_f_suffix.csv", None, 40, 5.029, "2016-03-01 00:00"),
        ("irish_daily_knots_no_legend.csv", None, 50, 4.975, "2015-02-01 00:00"),
        ("soil_deficit_as_direction.csv", None, 40, 5.116, "2015-05-01 00:00"),
        ("tmy3_layout_real_year.csv", 10, 48, 4.802, "2022-01-13 06:00"),
        ("vortex_series.txt", 170, 48, 7.204, "2023-02-28 23:00"),
        ("012320100304007.txt", 40, 24, 6.221, "2010-03-04 06:00"),
        ("aemet_daily.json", 10, 40, 3.660, "2021-01-01 00:00"),
        ("meteoswiss_daily.csv", 10, 40, 2.780, "2024-01-01 00:00"),
        ("midc_zone_as_time_heading.csv", 10, 50, 3.918, "2020-04-09 07:35"),
        ("numbered_field_list.csv", 50, 40, 6.458, "2012-05-14 00:10"),
        ("station_wnd_columns.csv", None, 48, 7.275, "2019-01-13 00:00"),
    ],
)
def test_the_one_mean_speed(name, height_m, count, mean_ms, first):
    station = case(name)
    (cup,) = mean_speeds(station)
    values = station.series.values[cup.name]
    assert (cup.height_m, values.count(), times(station)[0]) == (height_m, count, first)
    assert values.mean() == pytest.approx(mean_ms, abs=0.001)


def test_maxima_do_not_lift_a_poor_site():
    (site,) = windsite.assess_files(CASES / "korean_maxima_as_cups.csv", options=ReadOptions(height_m=10))
    assert site.fit.measured.mean_speed_ms == pytest.approx(2.377, rel=0.02) and site.standing.group == "D"
    assert site.standing.mean_speed_ms == pytest.approx(3.33, abs=0.005)


def test_two_digit_years_run_on_and_are_noted():
    station = case("two_digit_years.csv")
    assert times(station)[-1] == "1950-01-25 00:00" and says(station, "1949")


def test_fahrenheit_is_converted(tmp_path):
    assert mean_of(case("temperature_f_suffix.csv"), "temperature") == pytest.approx(5.778, abs=0.001)
    path = tmp_path / "site.csv"
    path.write_text("Elevation: 20 m\n" + (CASES / "temperature_f_suffix.csv").read_text())
    (site,) = windsite.assess_files(path, options=ReadOptions(height_m=10))
    assert site.standing.p50_mwh == pytest.approx(10_100, abs=1)


def test_a_customary_unit_is_noted_and_gives_way_to_the_users():
    assert says(case("irish_daily_knots_no_legend.csv"), "knots, as Met Éireann")
    assert mean_of(case("irish_daily_knots_no_legend.csv", unit="m/s"), "speed") == pytest.approx(
        9.67, abs=0.01
    )


def test_soil_moisture_is_no_direction():
    assert channels(case("soil_deficit_as_direction.csv"))["smd_wd"].kind == "other"


def test_a_real_year_keeps_its_place():
    info = case("tmy3_layout_real_year.csv").info
    assert (info.latitude, info.longitude, info.elevation_m, info.utc_offset_h) == (41.5, -98.5, 600, -6)
    assert not info.typical_year


def test_vortex_pressure():
    assert mean_of(case("vortex_series.txt"), "pressure") == pytest.approx(987.5, abs=0.05)


def test_aemet_station():
    info = case("aemet_daily.json").info
    assert (info.name, info.elevation_m) == ("EJEMPLO", 120)


def test_listed_fields_keep_their_numbers_and_may_be_named_as_the_time():
    told = case("numbered_field_list.csv", time_column="column 1,column 2,column 3,column 4")
    assert mean_speeds(told)[0].name == "column 5" and times(told) == times(case("numbered_field_list.csv"))


def test_each_numbered_station_has_its_own_direction():
    stations = contents("station_wnd_columns.csv").stations
    assert {s.info.name: list(channels(s)) for s in stations} == {
        "Station1": ["Station1_WND", "Station1_DD"],
        "Station2": ["Station2_WND", "Station2_DD"],
    }
    assert mean_of(stations[1], "speed") == pytest.approx(8.319, abs=0.001)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("frequency_speed_direction_rows.csv", {"classes": 7, "sectors": 8, "mean_speed_ms": 7.069}),
        ("half_ms_classes.csv", {"height_m": 60, "mean_speed_ms": 7.090}),
    ],
)
def test_frequency_tables(name, expected):
    (table,) = describe(contents(name))["stations"][0]["tables"]
    assert {key: table[key] for key in expected} == pytest.approx(expected, abs=0.001)


def test_a_frequency_without_its_speed_is_refused():
    text = (CASES / "frequency_speed_direction_rows.csv").read_text()
    with pytest.raises(InputError, match=r"line 2.*not a speed"):
        read(text.replace("2.0,0.0,", "n/a,0.0,", 1))


def test_a_description_settles_clock_unit_calibration_and_dead_band(lite):
    files = ((CASES / f"iea43_mast.{suffix}").read_bytes() for suffix in ("csv", "json"))
    values = applied(lite, *files).evidence.series.values
    assert f"{values.index[0]:%H:%M}" == "05:00"
    assert values.iloc[0].tolist() == [pytest.approx(6.4, abs=0.1), pytest.approx(277, abs=0.5)]


def test_no_anemometer_is_no_calm():
    name = "isd_calm_code_without_anemometer.txt"
    with pytest.raises(InputError, match="none was measured"):
        contents(name)
    (calm,) = read((CASES / name).read_text().replace("46/// /////", "46/// /0000")).stations
    assert mean_of(calm, "speed") == 0


def test_overseas_stations_are_on_local_time_beside_mainland_ones():
    text = (
        CASES / "meteofrance_reunion.csv"
    ).read_text() + "67124001;ENTZHEIM;48.5;7.6;150;2024010113;5;1;90;1\n"
    found = {station.info.name: times(station) for station in read(f"{text};;;\n\n").stations}
    assert found["GILLOT-AEROPORT"][13] == "2024-01-01 09:00" and found["ENTZHEIM"] == ["2024-01-01 13:00"]


@pytest.mark.parametrize(("letter", "is_kept"), [("s", False), ("kw", False), ("S", False), ("A", True)])
def test_values_that_failed_noaas_checks_are_left_out(letter, is_kept):
    (station,) = read((CASES / "ghcnh_letter_flags.psv").read_text().replace("|s|", f"|{letter}|")).stations
    assert (station.series.values["wind_speed"].max() == 31) == is_kept != says(station, "erroneous")
