"""What is told from the values or the surroundings is noted, and is not told where they leave it open."""

import numpy as np
import pandas as pd
import pytest

from tests.readers.helpers import channels, mean_speeds, read, says, series_text, speeds, station, times
from windsite.domain.errors import InputError

KNOT_MS, MPH_MS = 1852 / 3600, 0.44704
WINDS = [5.2, 6.1, 4.4, 7.9, 3.3, 5.0, 8.2, 6.6, 2.1, 4.8, 9.4, 7.1]


@pytest.mark.parametrize(
    ("source_ms", "unit", "unit_ms", "digits"),
    [
        (KNOT_MS, "km/h", 1 / 3.6, 1),
        (KNOT_MS, "mph", MPH_MS, 2),
        (MPH_MS, "km/h", 1 / 3.6, 1),
        (1, "knots", KNOT_MS, 2),
    ],
)
def test_whole_numbers_in_one_unit_give_away_another(source_ms, unit, unit_ms, digits):
    truth_ms = np.arange(1, 16) * source_ms
    found = station(series_text("wind_speed", (truth_ms / unit_ms).round(digits)))
    assert speeds(found) == pytest.approx(truth_ms, abs=0.02) and says(found, f"conversion to {unit}")


def test_metres_a_second_are_never_taken_for_a_conversion():
    """Anemometers count in steps of their own, and services convert knots and mph to m/s too."""
    rng = np.random.default_rng(0)
    for _ in range(300):
        step = rng.choice(
            [0.01, 0.1, 0.5, 1, KNOT_MS, MPH_MS, MPH_MS / 2, 1 / 3.6, 0.765, 0.38, rng.uniform(0.02, 1)]
        )
        values = (rng.uniform(3, 9) * rng.weibull(2, rng.integers(5, 200)) / step).round() * step
        found = station(series_text("wind_speed", values.round(rng.integers(0, 4))))
        assert mean_speeds(found)[0].source_unit == "m/s", step


def test_a_unit_in_a_row_that_is_lined_up_loosely():
    text = (
        "FECHA     HORA  TEMP    DD    FF     NOMBRE\n"
        "         [HOA]  [ºC]  [gr] [km/hr]\n"
        "19082020     0   9.3   140   18     SAN LUIS AERO\n"
        "19082020     1         140   36     SAN LUIS AERO\n"
    )
    assert speeds(station(text)) == [5, 10]


def test_a_unit_in_hyphens_or_in_the_files_name():
    assert speeds(station(series_text("miles-per-hour", [10, 20]))) == pytest.approx([4.4704, 8.9408])
    assert speeds(station(series_text("speed", [18, 36]), "ridge_kmh.csv")) == [5, 10]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (series_text("Speed,Dir", ["18,90"] * 2).replace("Dir\n", "Dir\n,,km/h\n"), '--unit "km/h"'),
        (series_text("Speed (ft/min)", [900, 950]), "'ft/min'.*--unit"),
        (series_text("Speed", ["5 mph", "6 km/h"]), "mixes the units km/h and mph"),
        (series_text("Speed,uom", ["5,mph", "6,knots"]), "mix the units knots and mph"),
    ],
)
def test_metres_a_second_are_not_assumed_against_the_file(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_currents_unit_says_nothing_of_the_wind():
    assert speeds(station(series_text("Wind speed,Current speed (cm/s)", ["5,20", "6,21"]))) == [5, 6]


def test_scaled_speeds_are_doubted():
    assert says(station(series_text("windspeed", np.linspace(0, 0.8, 50))), "scaled")


@pytest.mark.parametrize(
    ("written", "factor"), [("{:.0f}", 0.1), ("{:.1f}", 1), ("{:.2f}", MPH_MS)], ids=["tenths", "m/s", "mph"]
)
def test_ghcn_daily_shows_its_unit_by_its_digits(written, factor):
    rows = (f"US1,2020-01-{day:02},{written.format(ms / factor)}\n" for day, ms in enumerate(WINDS, 1))
    found = station("STATION,DATE,AWND\n" + "".join(rows))
    assert speeds(found) == pytest.approx(WINDS, abs=0.003) and says(found, "--unit")


def test_letters_are_speeds_only_beside_a_direction_and_never_when_signed():
    rows = [f"{ms},{ms + 1},{20 * ms}" for ms in WINDS]
    assert [cup.height_m for cup in mean_speeds(station(series_text("W10,W50,D10", rows)))] == [10, 50]
    for headings, own in (("W10,W50,X", rows), ("W,X,D", [f"{ms - 5},1,{20 * ms}" for ms in WINDS])):
        with pytest.raises(InputError, match="no column of wind speed"):
            read(series_text(headings, own))


@pytest.mark.parametrize(
    ("headings", "kinds"),
    [
        ("t,x", ["temperature", "other"]),
        ("Sonde (°C),x", ["temperature", "other"]),
        ("T (s),x", ["other", "other"]),
        ("Sonde (°C),Gwlith (°C)", ["other", "other"]),
        ("Dew point (°C),x", ["other", "other"]),
        ("air_temperature,T* (K)", ["temperature", "other"]),
        ("air_temperature,sonic_temperature", ["temperature", "other"]),
    ],
)
def test_which_column_is_the_airs_temperature(headings, kinds):
    found = station(series_text(f"Speed,{headings}", [f"5,{ms},{ms}" for ms in WINDS]))
    assert [channel.kind for channel in channels(found).values()][1:] == kinds


def test_readings_at_fixed_hours_are_not_called_daily_means_nor_given_a_height():
    found = station("Date,Wind speed 14h\n2020-01-13,5\n2020-01-14,6\n2020-01-15,6\n")
    assert says(found, "one hour of the day") and not says(found, "daily means")
    assert mean_speeds(found)[0].height_m is None


def test_headless_columns_are_no_stations_whatever_the_title():
    with pytest.raises(InputError, match="--column"):
        read("2020-01-13 00:00,5,7\n2020-01-13 00:10,6,8\n", "wind speed.csv")
    assert speeds(station("2020-01-13 00:00,5\n2020-01-13 00:10,6\n", "wind speed.csv")) == [5, 6]


@pytest.mark.parametrize(("heading", "parts"), [("iy id it", "%Y %j %H"), ("a b c e f", "%Y %m %d %H %M")])
def test_unnamed_parts_of_the_time(heading, parts):
    stamps = pd.date_range("2012-01-01", periods=30, freq="h")
    found = station(f"{heading} speed\n" + "".join(f"{stamp:{parts}} 5.5\n" for stamp in stamps))
    assert times(found) == [f"{stamp:%Y-%m-%d %H:%M}" for stamp in stamps] and says(found, "--time-column")


def test_numbered_turbines_are_no_hours():
    rows = (f"2020-01-{day},{turbine},{turbine + 3}\n" for day in range(13, 19) for turbine in (1, 2, 3))
    with pytest.raises(InputError, match="more than once"):
        read("Date,Anlage,Speed\n" + "".join(rows))


@pytest.mark.parametrize(
    ("above", "name", "first"),
    [
        ("Summary for March 2021\n", "a.csv", "2021-03-01 00:00"),
        ("", "ridge_2021_3.csv", "2021-03-01 00:00"),
        ("Printed on 2 April 2021\n", "ridge_2021-04-02.csv", None),
        ("March 2021 and April 2021\n", "a.csv", None),
    ],
)
def test_days_take_the_one_month_that_is_stated(above, name, first):
    text = f"{above}Day,Wind speed,Time of gust\n" + "".join(
        f"{d},{ms},9:{d}5\n" for d, ms in enumerate(WINDS[:5], 1)
    )
    if first is None:
        with pytest.raises(InputError, match="--time-column"):
            read(text, name)
    else:
        assert times(found := station(text, name))[0] == first and says(found, "2021-03")


@pytest.mark.parametrize("spelling", ["%b %d, %I:%M %p", "%m/%d %H:%M", "%d.%m. %H:%M"])
def test_a_year_of_stamps_without_the_year_is_a_typical_one(spelling):
    stamps = pd.date_range("2001-01-01", "2001-12-31", freq="12h")
    lines = ["Time stamp;Wind speed", *(f"{stamp:{spelling}};5.5" for stamp in stamps)]
    found = station("\n".join(lines))
    assert times(found) == [f"{stamp:%Y-%m-%d %H:%M}" for stamp in stamps] and found.info.typical_year
    with pytest.raises(InputError, match="no year"):
        read("\n".join(lines[:100]))


def test_months_with_their_year_are_not_days_of_a_typical_year():
    stamps = pd.date_range("2019-01-01", periods=24, freq="MS")
    with pytest.raises(InputError):
        read("Date,Wind speed\n" + "".join(f"{stamp:%b-%y},5.5\n" for stamp in stamps))


@pytest.mark.parametrize(
    ("line", "position", "is_doubted"),
    [
        ("LAT: 06-42.00 N    LONG: 072-45.00 W", (6.7, -72.75), False),
        ("Latitude: 06 42 00 S, Longitude: 72:45:00 E", (-6.7, 72.75), False),
        ("Latitud: 6°42'0'' Longitud: 72°45'0''", (6.7, 72.75), True),
    ],
)
def test_degrees_and_minutes(line, position, is_doubted):
    found = station(series_text("speed", [5, 6], f"{line}\n"))
    assert (found.info.latitude, found.info.longitude) == pytest.approx(position)
    assert says(found, "hemispheres") == is_doubted


@pytest.mark.parametrize(
    ("text", "degrees"), [("Ветер, дующий с юго-юго-запада", 202.5), ("Noroeste", 315), ("Südost", 135)]
)
def test_compass_points_in_words(text, degrees):
    found = station(series_text("speed,direction", [f'5,"{text}"'] * 2))
    assert found.series.values["direction"].tolist() == [degrees] * 2


def test_heights_in_feet_by_a_column_of_their_own():
    found = station(series_text("Height,Height units,Speed", ["100,feet,5"] * 2))
    assert mean_speeds(found)[0].height_m == 30.48


def daily(values, heading="wind speed"):
    dates = pd.date_range("2020-01-01", periods=len(values))
    return f"date,{heading}\n" + "".join(
        f"{date:%Y-%m-%d},{value:.1f}\n" for date, value in zip(dates, values, strict=True)
    )


def test_weeks_of_gale_without_a_unit_are_asked_about():
    kmh = np.tile(WINDS, 4) * 2.1
    with pytest.raises(InputError, match=r"mean of 12.3 over 48 days.*--unit.*may still be m/s"):
        read(daily(kmh))
    for text, options in (
        (daily(kmh), {"unit": "m/s"}),
        (daily(kmh, "wind speed (m/s)"), {}),
        (daily(kmh, "Spd10m"), {}),
    ):
        assert np.mean(speeds(station(text, **options))) == pytest.approx(12.3, abs=0.05)


def test_a_weather_sites_table_is_asked_about_sooner():
    rows = daily(np.tile(WINDS, 30) * 1.3)
    assert len(speeds(station(rows))) == 360
    with pytest.raises(InputError, match="--unit"):
        read(rows.replace("\n", ",10\n").replace("speed,10", "speed,visibility"))


@pytest.mark.parametrize(("factor", "unit"), [(1.150779, "mph"), (1.852, "km/h"), (1.943844, "knots")])
def test_whole_numbers_that_skip_as_a_conversion_does_are_asked_about(factor, unit):
    whole = (5 * np.random.default_rng(0).weibull(2, 500)).round()
    with pytest.raises(InputError, match=f"conversion to {unit}"):
        read(series_text("speed", (whole * factor).round().astype(int)))


def test_a_stormy_day_or_week_is_not():
    assert len(speeds(station(series_text("speed", np.tile(WINDS, 12) + 12.01)))) == 144
    assert len(speeds(station(daily(np.array(WINDS[:7]) + 10)))) == 7


def test_the_mean_cube_is_no_second_cup():
    found = station(series_text("WS_ms_Avg,WS3_Avg", [f"{ms},{1.04 * ms**3:.1f}" for ms in WINDS]))
    assert speeds(found) == WINDS and says(found, "cube")


def test_records_that_are_named_by_their_stamps_are_one_station():
    rows = (f"2020-01-13 {hour:02}:00,{ms}\n" for hour, ms in enumerate(WINDS))
    assert speeds(station("name,Cup100m\n" + "".join(rows))) == WINDS


@pytest.mark.parametrize(
    ("name", "first"), [("a_20220609.csv", "2022-06-09"), ("2022-09-06.csv", "2022-09-06")]
)
def test_a_daily_files_name_settles_the_order_of_its_dates(name, first):
    found = station("time,speed\n09/06/2022 10:00,5\n09/06/2022 11:00,6\n", name)
    assert times(found)[0].startswith(first) and says(found, "file's name")


def test_hours_that_end_at_24_run_on_into_the_next_day():
    rows = (f"{day:02}/09/2020,{hour:02}:00,5\n" for day in (1, 2) for hour in range(1, 25))
    assert times(station("Date,Time,Speed\n" + "".join(rows)))[-1] == "2020-09-02 23:00"


def test_a_height_among_quoted_keys():
    above = "metadata: {'lat': '51.6', 'lon': '1.5', 'height': '100'}\n"
    found = station(series_text("wind_speed", [5, 6], above))
    assert (mean_speeds(found)[0].height_m, found.info.latitude) == (100, 51.6)


def test_years_by_numbered_months():
    text = f",{','.join(map(str, range(1, 13)))}\n" + "".join(
        f"{y},{','.join(map(str, WINDS))}\n" for y in (1958, 1959)
    )
    found = station(text, "wind speed.csv")
    assert speeds(found) == WINDS * 2 and times(found)[-1] == "1959-12-01 00:00"


def test_hours_of_sunshine_are_no_time_of_day():
    rows = [
        f"2020-01-{day},{'ABC'[i]},{(day * i + day) % 9}.5,5\n" for day in range(13, 19) for i in range(3)
    ]
    for heading in ("sunHour", "Hours"):
        for found in read(f"Date,Station,{heading} total,Speed\n" + "".join(rows)).stations:
            assert times(found) == [f"2020-01-{day} 00:00" for day in range(13, 19)]


def test_an_outage_under_quoted_dates_is_no_line_saved_as_one_cell():
    rows = (f'"Jan 13, 2020 {hour:02}:00",{"5" * (hour < 3)}\n' for hour in range(12))
    assert len(times(station("Time,Speed\n" + "".join(rows)))) == 12
