"""Layouts whose headings are stations, months, years, hours or speeds."""

import numpy as np
import pytest

from tests.readers.helpers import channels, mean_speeds, read, says, series_text, speeds, station, times
from windsite.domain.errors import InputError

MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
TITLE = "Mean wind speed (km/h) at 12 m\n"
CURVE = {3: 0, 4: 50, 6: 300, 9: 1100, 12: 1900, 15: 2000, 25: 2000}


def twelve(value):
    return ",".join([str(value)] * 12)


def two_series(shared):
    common, *own = np.random.default_rng(1).weibull(2, (3, 200)) * 7
    return [f"{one:.2f},{other:.2f}" for one, other in (shared * common + (1 - shared) * np.array(own)).T]


def test_names_under_a_title_are_stations():
    found = read(series_text("Ridge,El Valle", ["18,36", "36,72"], TITLE)).stations
    assert {s.info.name: speeds(s) for s in found} == {"Ridge": [5, 10], "El Valle": [10, 20]}
    assert mean_speeds(found[0])[0].height_m == 12


def test_named_speeds_that_differ_are_stations_with_their_own_vanes():
    rows = [f"{row},90,270,15" for row in two_series(0)]
    headings = "Ridge speed,Valley speed,Ridge wind bearing (deg),Valley direction,Temperature"
    ridge, valley = read(series_text(headings, rows) + "Total,1200,1200,,,\n").stations
    assert list(channels(ridge)) == ["Ridge speed", "Ridge wind bearing (deg)", "Temperature"]
    assert list(channels(valley)) == ["Valley speed", "Valley direction", "Temperature"]


def test_named_speeds_that_agree_are_one_masts_cups():
    assert len(mean_speeds(station(series_text("Acme speed 60m,Zenith speed 60m", two_series(0.95))))) == 2


def test_booms_are_not_names():
    assert len(mean_speeds(station(series_text("Spd80mN,Spd80mSW,Spd80mNE", ["5,6,7"] * 3)))) == 3


def test_names_over_unlike_values_are_refused():
    with pytest.raises(InputError, match="no column of wind speed"):
        read(series_text("Kasi,Mwelekeo", ["5,200", "6,210"], TITLE))


@pytest.mark.parametrize(
    "table",
    [
        f"Station,{MONTHS},Year\nRidge,{twelve(18)},36\nValley,{twelve(9)},9\nTotal,{twelve(27)},45\n",
        "Month,Ridge,Valley\n" + "".join(f"{month},18,9\n" for month in MONTHS.split(",")) + "Annual,36,9\n",
    ],
)
def test_monthly_means_by_station(table):
    ridge, valley = read(TITLE + table).stations
    means = {figures.period: figures.mean_speed_ms for figures in ridge.statistics}
    assert (len(means), means["mar"], means["annual"]) == (13, pytest.approx(5), pytest.approx(10))
    assert (valley.info.name, valley.statistics[0].height_m) == ("Valley", 12)


def test_rows_of_weibull_parameters():
    rows = f"Ridge,k,{twelve(2)}\n,c (m/s),{twelve(7)}\n,Max,{twelve(30)}\n"
    figures = station(f"Weibull parameters at 10 m\nStation,Parameter,{MONTHS}\n{rows}").statistics
    assert {(f.height_m, f.k, f.c_ms, f.mean_speed_ms) for f in figures} == {(10, 2, 7, None)}


def test_months_of_something_else_are_refused():
    with pytest.raises(InputError):
        read(f"Rainfall (mm)\nStation,{MONTHS}\nRidge,{twelve(8)}\n")


def test_years_by_months_are_a_series():
    found = station(f"{TITLE}Year,{MONTHS},Annual\n2019,{twelve(18)},99\n2020,{twelve(36)},99\n")
    assert speeds(found) == pytest.approx([5] * 12 + [10] * 12)
    assert times(found)[12] == "2020-01-01 00:00"


def test_days_by_hours_are_a_series():
    hours = ",".join(map(str, range(1, 25)))
    found = station(f"Wind speed (m/s)\nDate,{hours}\n2020-01-13,{hours}\n")
    assert speeds(found) == list(range(1, 25))
    assert times(found)[0] == "2020-01-13 00:00"
    assert says(found, "end of each interval")


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"{speed};{power}\n" for speed, power in CURVE.items()),
        f"Wind speed (m/s),{','.join(map(str, CURVE))}\nPower (kW),{','.join(map(str, CURVE.values()))}\n",
    ],
)
def test_curves_without_a_header_or_across_the_page(text):
    (turbine,) = read(text).turbines
    assert dict(zip(turbine.speeds_ms, turbine.powers_kw, strict=True)) == CURVE


@pytest.mark.parametrize("values", [(0, 90, 300, 200, 60, 10, 0), (0, 20, 50, 80, 95, 99, 100)])
def test_frequencies_without_a_header_are_no_curve(values):
    with pytest.raises(InputError):
        read("".join(f"{speed},{value}\n" for speed, value in zip(CURVE, values, strict=True)))


def test_hours_across_with_a_row_for_each_quantity():
    rows = [("AMB_TEMP", 20), ("WIND_SPEED", 3), ("NO2", 9)]
    body = (
        f"1,2020/1/{day},Ridge,{name},{','.join(str(base + hour / 10) for hour in range(24))}\n"
        for day in (13, 14)
        for name, base in rows
    )
    found = station(f"id,date,station,item,{','.join(map(str, range(24)))}\n{''.join(body)}")
    assert speeds(found) == pytest.approx([3 + hour / 10 for hour in range(24)] * 2)
    assert times(found)[25] == "2020-01-14 01:00"


def test_days_across():
    header = f"Wind speed (m/s)\nYear,Month,{','.join(f'D{day:02}' for day in range(1, 32))}\n"
    found = station(f"{header}2021,1{',5.5' * 31}\n2021,2{',6.5' * 28},,,\n")
    assert speeds(found) == [5.5] * 31 + [6.5] * 28 and times(found)[-1] == "2021-02-28 00:00"
