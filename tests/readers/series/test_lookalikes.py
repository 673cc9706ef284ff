"""Ordinary files that resemble the ones for which a guess was made, and must not set it off."""

import json

import pytest

from tests.readers.helpers import channels, mean_speeds, read, says, series_text, speeds, station, times
from windsite.domain.errors import InputError

HOURS = [f"2021-03-01T{hour:02}:00" for hour in range(12)]
DAYS = "".join(f"{day},5.5\n" for day in range(1, 13))


def records(stamps, speed):
    return [{"time": stamp, "wind_speed": speed} for stamp in stamps]


def page(above, cell):
    rows = "".join(f"<tr><td>{stamp}</td><td>{cell}</td></tr>" for stamp in HOURS)
    return f"<html><body>{above}<table><tr><th>Time</th><th>Wind speed</th></tr>{rows}</table></body></html>"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Date,Hour,ws\n" + "2021-03-01,00:00,5,2\n" * 4, "a.csv"),
        ("No,Date,ws\n" + "".join(f"{i},2021-03-{i:02},5,2\n" for i in range(1, 9)), "a.csv"),
        (
            "Sl,Date,ws,wd\n" + "".join(f"{i},{20210300 + i % 28 + 1},4.9,170,x\n" for i in range(1, 61)),
            "a.csv",
        ),
        ("date,time,ws\n2021-03-01,22:00,1\n,23:00,2\n,00:00,3\n,01:00,4\n", "a.csv"),
        ("year,month,day,ws\n2020,12,30,1\n,12,31,2\n,1,1,3\n,1,2,4\n", "a.csv"),
        (series_text("Wind direction and force", ["NW 4", "W 5"]), "a.csv"),
        (series_text("rainfall", [1, 2]), "wind speed and rainfall.csv"),
        (page("", "7<sup>1</sup>"), "a.xls"),
        (f"Day,ws\n{DAYS}", "July_wind_2021_10m.csv"),
        (f"Day,ws\n{DAYS}", "station_20105.csv"),
        (f",ws\n{DAYS}", "monthly_2021-03.csv"),
        (f"June 2019\nDay,ws\n{DAYS}", "hill_2019_07.csv"),
    ],
    ids=range(12),
)
def test_refused(text, name):
    with pytest.raises(InputError):
        read(text, name)


@pytest.mark.parametrize("line", ["Elevation: 1950 m", "Copyright 2024", "Report generated March 2024"])
def test_other_years_above_the_table(line):
    days = "".join(f"7,{day},5.5\n" for day in range(1, 13))
    assert times(station(f"{line}\nMonth,Day,ws\n{days}", "hill_2019.csv"))[0] == "2019-07-01 00:00"


def test_a_states_letters_and_a_files_name_are_no_unit():
    assert speeds(station(series_text("state,speed", ["MS,36"] * 2), unit="km/h")) == [10, 10]
    for name in ("wind_knots_to_ms.csv", "MPH_airport.csv"):
        assert speeds(station(series_text("speed", [5, 6]), name)) == [5, 6]


def test_a_state_is_no_value_and_a_source_no_station():
    assert speeds(station(series_text("sensor,state,ws", ["cup1,0,5", "cup1,0,6"]))) == [5, 6]
    assert speeds(station(series_text("source_id,ws", ["1,5", "2,6"]))) == [5, 6]


def test_the_date_of_an_export_does_not_order_a_weeks_dates():
    rows = "".join(f"{day:02}.03.2021 {hour}:00,5\n" for day in range(4, 11) for hour in (0, 6, 12, 18))
    assert times(station(f"Date,ws\n{rows}", "export_2021-04-03.csv"))[0] == "2021-03-04 00:00"


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Start - End", "2021-03-01 0{0}:00 - 2021-03-01 0{0}:59"),
        ("Period", "01.03.2021 0{1}:00 - 01.03.2021 0{1}:59 (CET)"),
        ("time (hours since 2021-02-28 18:00:00 -06:00)", "{0}"),
    ],
)
def test_spans_and_origins_keep_their_start_and_zone(heading, cell):
    rows = "".join(f"{cell.format(hour, hour + 1)},5\n" for hour in range(6))
    assert times(station(f"{heading},ws\n{rows}"))[0] == "2021-03-01 00:00"


def test_a_forecast_is_not_added_to_the_record():
    assert (
        speeds(station(json.dumps({"history": records(HOURS[:8], 5), "forecast": records(HOURS[8:], 15)})))
        == [5] * 8
    )
    reports = "TAF EGLL 010500Z 0106/0212 27020KT,EGLL 010550Z 27005KT"
    assert speeds(station(series_text("taf,metar", [reports] * 2))) == pytest.approx([2.572] * 2, abs=0.001)


@pytest.mark.parametrize(
    "document",
    [
        {"North": records(HOURS[:8], 5), "South": records(HOURS[7:], 9)},
        [
            {"label": "North", "data": records(HOURS[:8], 5)},
            {"label": "South", "data": records(HOURS[7:], 9)},
        ],
    ],
)
def test_two_masts_in_one_document_stay_two(document):
    assert {s.info.name: speeds(s)[0] for s in read(json.dumps(document)).stations} == {
        "North": 5,
        "South": 9,
    }


def test_facts_around_a_list_are_not_its_records():
    facts = {"retrieved": "2024-04-01T12:30:00Z", "latitude": 50.1, "longitude": 4.2, "height": 450}
    found = station(json.dumps([facts | {"data": records(HOURS, 5)}]))
    assert (times(found)[0], mean_speeds(found)[0].height_m) == ("2021-03-01 00:00", None)


def test_values_by_height_are_not_values_by_stamp():
    document = [{"time": stamp, "wind_speed": {"40": 6, "80": 7}} for stamp in HOURS]
    assert [cup.height_m for cup in mean_speeds(station(json.dumps(document)))] == [40, 80]


def test_gusty_cells_and_further_heights_are_kept():
    found = station(series_text("Wind 10m,Wind 80m", ["NW 5 m/s,NW 7 m/s", "NW 12 m/s gust 19 m/s,N 15 m/s"]))
    assert {c.height_m: found.series.values[c.name].tolist() for c in mean_speeds(found)} == {
        10: [5, 12],
        80: [7, 15],
    }


def test_a_pages_prose_speaks_for_its_table():
    found = station(page("<script>mph</script><p>Wind speeds are in km/h. Times are UTC+10.</p>", "18"))
    assert (speeds(found)[0], times(found)[0]) == (5, "2021-02-28 14:00") and says(found, "km/h")


def test_left_is_not_feet_and_est_is_east():
    found = station(series_text("height,height_note,ws", ["80,left boom,5"] * 2))
    assert mean_speeds(found)[0].height_m == 80
    assert len(mean_speeds(station(series_text("Vitesse 80m Est,Vitesse 80m Ouest", ["5,5.1"] * 2)))) == 2


def test_an_indented_row_of_heights_is_not_lined_up():
    rows = "".join(f"{stamp} 7.5 6.5 200\n" for stamp in HOURS)
    found = station(f"Timestamp  Speed  Speed  Dir\n  80m  60m  78m\n{rows}")
    assert [channel.height_m for channel in found.series.channels] == [80, 60, 78]


@pytest.mark.parametrize(("heading", "base"), [("Td (°C)", 5), ("Tsoil (°C)", 5), ("Gbx (°C)", 60)])
def test_not_the_air(heading, base):
    found = station(series_text(f"speed,{heading}", [f"5,{base + i % 4}" for i in range(8)]))
    assert channels(found)[heading].kind == "other"


def test_steps_that_a_cup_might_count_in_are_asked_about():
    with pytest.raises(InputError, match="conversion to km/h, or of a coarse cup"):
        read(series_text("speed", [f"{0.36 * count:.2f}" for count in range(1, 40)]))


def test_a_report_adds_no_cup_to_speeds_that_carry_their_unit():
    assert speeds(station(series_text("Wind speed,metar", ["5 m/s,EGLL 010550Z 27012KT"] * 2))) == [5, 5]


def test_decimal_degrees_have_no_minutes():
    assert station(series_text("ws", [5, 6], "Latitude: 45.5 10 N\n")).info.latitude == 45.5


def test_batches_of_one_series_stay_one():
    document = [{"sent": HOURS[i + 3], "data": records(HOURS[i : i + 4], 5)} for i in (0, 4, 8)]
    assert speeds(station(json.dumps(document))) == [5] * 12
