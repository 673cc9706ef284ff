"""Times in parts, in two-digit years and in other scripts."""

from datetime import datetime

import pandas as pd
import pytest

from tests.readers.helpers import station, times
from windsite.domain.errors import InputError

NOW = datetime.now().year


def yearly(years):
    return "date,speed\n" + "".join(f"15-Jan-{year % 100:02},5\n" for year in years)


@pytest.mark.parametrize(
    "years",
    [
        range(1948, 1953),
        range(1997, 2003),
        range(NOW - 4, NOW + 1),
        range(NOW - 105, NOW - 90),
        range(NOW - 90, NOW),
    ],
)
def test_two_digit_years_run_on_and_never_into_the_future(years):
    assert [int(stamp[:4]) for stamp in times(station(yearly(years)))] == list(years)


def test_a_century_of_two_digit_years_is_refused():
    with pytest.raises(InputError, match="four digits"):
        station(yearly(range(1900, 2010)))


@pytest.mark.parametrize(
    ("header", "row", "told"),
    [
        ("A,B,C,D,E", "2020,2,13,14,30", "A,B,C,D,E"),
        ("A,B,C", "2020,44,1430", "A, B, C"),
        ("A,B,C,D", "13,2,2020,14:30", "A=day,B=month,C=year,D=time"),
        ("A,B", "13/02/2020,14:30", "A,B"),
        ("Year,Kwezi,Day,Hour,Minute", "2020,2,13,14,30", None),
        ("年,月,日,時,分", "2020,2,13,14,30", None),
        ("日時", "2020年2月13日 14時30分", None),
        ("Data", "13 lutego 2020 14:30", None),
        ("Fecha,Hora", "13022020,14:30", None),
        ("YYMMDD,HHMM", "200213,1430", None),
        ("年/Year,月/Month,日/Day,Time", "2020,2,13,14:30", None),
        ("Year,DOY,UTC", "2020,44,1430", None),
    ],
)
def test_parts(header, row, told):
    assert times(station(f"{header},speed\n{row},5\n", time_column=told)) == ["2020-02-13 14:30"]


@pytest.mark.parametrize(
    ("told", "words"), [("C,X", "names 'X'"), ("A,B,C", '"A=day"'), ("A=day,B=month", "a year")]
)
def test_parts_that_are_not_enough(told, words):
    with pytest.raises(InputError, match=words):
        station("A,B,C,speed\n13,2,2020,5\n", time_column=told)


@pytest.mark.parametrize("spelling", ["%y%m%d%H%M", "%Y%m%d%H", "%s"])
@pytest.mark.parametrize("start", ["2010-10-10", "2020-01-13", "2021-03-14"])
def test_ten_digits(spelling, start):
    stamps = pd.date_range(start, periods=24, freq="h")
    rows = (f"{int(s.timestamp()) if spelling == '%s' else s.strftime(spelling)},5\n" for s in stamps)
    assert times(station("time,speed\n" + "".join(rows))) == [f"{s:%Y-%m-%d %H:%M}" for s in stamps]


def test_dates_without_years_must_fill_a_typical_year():
    rows = [f"{month},15,5\n" for month in range(1, 13)]
    assert station("Month,Day,Speed\n" + "".join(rows)).info.typical_year
    with pytest.raises(InputError, match="no year"):
        station("Month,Day,Speed\n" + "".join(rows[:6]))


def test_a_date_that_is_written_once_stands_for_the_rows_below_though_its_speed_is_missing():
    rows = ["2020-01-13,22:00,", ",23:00,5", ",23:30,6", "2020-01-14,00:00,7", ",00:30,8", ",01:00,9"]
    assert times(station("\n".join(["Date,Time,Speed", *rows])))[1::3] == [
        "2020-01-13 23:00",
        "2020-01-14 00:30",
    ]
