"""Stamps in every spelling, and the clocks behind them. Expected times are worked out by hand."""

import pandas as pd
import pytest

from tests.readers.helpers import SPEEDS, STAMPS, says, speeds, station, times
from windsite.domain.errors import InputError


def stamped(*stamps, heading="time", preamble=""):
    return f"{preamble}{heading};speed\n" + "".join(f"{stamp};{i % 20}\n" for i, stamp in enumerate(stamps))


@pytest.mark.parametrize(
    ("heading", "spelling"),
    [
        *(
            ("when", spelling)
            for spelling in (
                "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M:%S.000Z", "%Y/%m/%d %H:%M", "%d/%m/%Y %H:%M",
                "%m/%d/%y %H:%M", "%d.%m.%Y %H:%M:%S", "%d-%b-%Y %H:%M", "%d %B %Y %H:%M",
                "%b %d, %Y %I:%M %p", "%m/%d/%Y %I:%M:%S %p", "%a %b %d %H:%M:%S %Y", "%A, %d %B %Y %H:%M",
                "%Y%m%d%H%M", "%Y%m%d%H%M%S", "%Y%m%d %H%M", "%Y%m%dT%H%M%SZ", "%Y%m%d:%H%M",
                "%d/%m/%Y %Hh%M", "%d.%m.%Y %H.%M", "%d janv. %Y %H:%M", "%d de enero de %Y %H:%M",
                "%Y-%m-%d %H:%M UTC", "%Y-%m-%d_%H:%M:%S", "%Y/%m/%d %A %H:%M:%S", "%d-%b-%y %H:%M",
                "%y-%m-%d %H:%M", "%d%b%Y:%H:%M:%S", "%H:%M %d/%m/%Y",
            )
        ),
        ("Date;Time", "%d/%m/%Y;%H:%M"), ("Time;Date", "%H:%M:%S;%Y-%m-%d"),
        ("Datum;Uhrzeit", "%d.%m.%Y;%H.%M"), ("date;hhmm", "%Y%m%d;%H%M"),
        ("Date;Time", "%Y-%m-%d 00:00:00;%H:%M"), ("Fecha;Hora;Minuto", "%d/%m/%Y;%H;%M"),
        ("Date;Time;AM/PM", "%m/%d/%Y;%I:%M;%p"), ("Year;Month;Day;Hour;Minute", "%Y;%m;%d;%H;%M"),
        ("YY;MM;DD;hh;mm", "%y;%m;%d;%H;%M"), ("Année;Mois;Jour;Heure;Min", "%Y;%b;%d;%H;%M"),
        ("Jahr;Monat;Tag;Stunde;Minute", "%Y;%m;%d;%H;%M"), ("Year;DOY;HHMM", "%Y;%j;%H%M"),
        ("Ano;Mês;Dia;Hora", "%Y;%m;%d;%H:%M"), ("T;MESS_DATUM", "4.5;%Y%m%d%H%M"),
        ("Start;End;Flag", "%Y-%m-%d %H:%M;2021-01-01 00:00;ok"),
        ("Exported;Time", "2024-05-05 10:00;%Y-%m-%d %H:%M"), ("Date;Timestamp", "%Y-%m-%d;%Y-%m-%d %H:%M"),
    ],
)  # fmt: skip
def test_spellings(heading, spelling):
    read = station(stamped(*STAMPS.strftime(spelling), heading=heading))
    assert read.series.values.index.tolist() == STAMPS.tolist() and read.series.step_s == 600


@pytest.mark.parametrize(
    "spell",
    [
        lambda s: f"{s / 86400 + 25569:.5f}",
        lambda s: f"{s / 86400 + 25569}".replace(".", ","),
        int,
        lambda s: int(s * 1000),
    ],
)
def test_serial_days_and_time_since_1970(spell):
    read = station(stamped(*(spell(stamp.timestamp()) for stamp in STAMPS)))
    assert read.series.values.index.tolist() == STAMPS.tolist()


def test_the_order_of_day_and_month_is_the_continuous_one():
    assert times(station(stamped("09/01/2016 23:50", "10/01/2016 00:00")))[0] == "2016-01-09 23:50"
    assert times(station(stamped("01/09/2016 23:50", "01/10/2016 00:00")))[0] == "2016-01-09 23:50"


def test_dates_that_fit_both_orders_are_refused_until_someone_says():
    stamps = ("09/01/2016 10:00", "09/01/2016 10:10")
    with pytest.raises(InputError, match="--day-first or --month-first"):
        station(stamped(*stamps))
    assert times(station(stamped(*stamps), day_first=False))[0] == "2016-09-01 10:00"
    assert times(station(stamped(*stamps, heading="Date (DD/MM/YYYY)")))[0] == "2016-01-09 10:00"


def test_a_file_that_mixes_both_orders_is_refused():
    days = pd.date_range("2020-01-13", periods=10)
    with pytest.raises(InputError, match=r"line \d+"):
        station(stamped(*days.strftime("%d/%m/%Y"), *days.strftime("%m/%d/%Y")))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (stamped("2020-01-31 23:00", "2020-01-31 24:00", "2020-02-01 01:00"), {}),
        (stamped("2020;1;31;23", "2020;1;31;24", "2020;2;1;1", heading="year;month;day;hour"), {}),
        (stamped("2020-01-31 23:00", "2020-02-01 00:00", "2020-02-01 01:00"), {"stamps_at_end": True}),
        (stamped("2020-01-31 23:00", "2020-02-01 00:00", "2020-02-01 01:00", heading="End time"), {}),
        (
            stamped(
                2020013123,
                2020020100,
                2020020101,
                preamble="Time stamps indicate the end of the time step.\n",
            ),
            {},
        ),
    ],
)
def test_stamps_at_the_end_move_to_the_start(text, options):
    assert times(station(text, **options)) == ["2020-01-31 22:00", "2020-01-31 23:00", "2020-02-01 00:00"]


@pytest.mark.parametrize(
    ("text", "options", "first", "clock"),
    [
        (stamped("2020-07-01 12:00"), {}, "12:00", None),
        (stamped("2020-07-01 12:00"), {"utc_offset_h": 2}, "10:00", 2),
        (stamped("2020-07-01 12:00"), {"time_zone": "Europe/Paris"}, "10:00", 1),
        (stamped("2020-07-01 12:00", preamble="Time zone: Europe/Paris\n"), {}, "10:00", 1),
        (stamped("2020-07-01 12:00", heading="time (UTC)"), {"utc_offset_h": 2}, "12:00", 2),
        (stamped("2020-07-01 12:00", heading="time (UTC-03:30)"), {}, "15:30", -3.5),
        (stamped("2020-07-01T12:00:00+05:30"), {}, "06:30", 5.5),
        (
            stamped("2020-07-01 12:00", preamble="time in UTC, local_time in Africa/Tunis\n"),
            {},
            "12:00",
            None,
        ),
        (stamped("2020-07-01 12:00:00 +0000 UTC"), {}, "12:00", None),
        (stamped("2020-07-01T12:00:00Z"), {"utc_offset_h": -5}, "12:00", -5),
    ],
)
def test_zones(text, options, first, clock):
    read = station(text, **options)
    assert (times(read), read.info.utc_offset_h) == ([f"2020-07-01 {first}"], clock)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Chicago", "Australia/Sydney"])
@pytest.mark.parametrize("step", ["1h", "30min"])
@pytest.mark.parametrize("told", ["zone", "offsets", "nothing"])
def test_no_hour_is_doubled_or_lost_over_daylight_saving(zone, step, told):
    true = pd.date_range("2021-03-01", "2021-11-15", freq=step, tz="UTC")
    local = true.tz_convert(zone) if told == "offsets" else true.tz_convert(zone).tz_localize(None)
    read = station(stamped(*map(str, local.to_pydatetime())), time_zone=zone if told == "zone" else None)
    index = read.series.values.index
    assert speeds(read) == [i % 20 for i in range(len(true))] and index.diff()[1:].nunique() == 1
    assert says(read, "daylight saving") if told == "nothing" else index[0] == true[0]


def test_rows_out_of_order_or_repeated():
    rows = [f"{stamp},{speed}\n" for stamp, speed in zip(STAMPS, SPEEDS, strict=True)]
    read = station("time,speed\n" + "".join([*rows[::-1], rows[1], f"{STAMPS[0]},20\n"]))
    assert speeds(read) == SPEEDS and says(read, "first value is kept")


def test_stamps_that_mostly_repeat_are_not_thinned_in_silence():
    with pytest.raises(InputError, match="more than once"):
        station(stamped(*["2020-01-13"] * 12, *["2020-01-14"] * 12))


@pytest.mark.parametrize(
    "wild",
    ["1970-01-01 00:00", "2099-01-13 00:00", "0001-01-01 00:00", "9999-12-31 00:00", "2020-13-45 00:00"],
)
def test_one_wild_date_does_not_stretch_the_record(wild):
    stamps = list(pd.date_range("2020-01-13", periods=20, freq="h").strftime("%Y-%m-%d %H:%M"))
    read = station(stamped(*stamps[:9], wild, *stamps[9:]))
    assert times(read) == stamps and says(read, "left out")


def test_the_records_of_a_reset_clock_are_left_out():
    stamps = [
        *pd.date_range("2020-01-01", periods=400, freq="h"),
        *pd.date_range("2000-01-01", periods=15, freq="h"),
    ]
    assert len(times(station(stamped(*stamps)))) == 400


def test_a_real_gap_is_kept():
    stamps = [
        *pd.date_range("2015-01-01", periods=50, freq="h"),
        *pd.date_range("2020-01-01", periods=50, freq="h"),
    ]
    assert len(times(station(stamped(*stamps)))) == 100


def test_a_typical_year_becomes_one_whole_year():
    hours = pd.date_range("2001-01-01", periods=8760, freq="h")
    read = station(stamped(*(f"{1990 + 5 * hour.month % 13}-{hour:%m-%d %H:%M}" for hour in hours)))
    assert read.info.typical_year and read.series.values.index.tolist() == hours.tz_localize("UTC").tolist()


@pytest.mark.parametrize(
    ("text", "word"),
    [
        (stamped("2020-01-01", "2020-01-02", "2020-01-03"), "daily"),
        (stamped("2020-01", "2020-02", "2020-03", heading="month"), "monthly"),
        (stamped("2020;1", "2020;2", "2020;3", heading="year;month"), "monthly"),
    ],
)
def test_daily_and_monthly_means_keep_their_step_and_carry_a_warning(text, word):
    read = station(text)
    assert read.series.step_s >= 86_400 and says(read, f"{word} means, which hide the spread")


def test_the_time_column_can_be_named():
    text = stamped("2020-01-01 00:00;2020-05-05 10:00", "2020-01-01 01:00;2020-05-05 11:00", heading="a;b")
    assert times(station(text, time_column="b"))[0] == "2020-05-05 10:00"
    with pytest.raises(InputError, match="--time-column"):
        station(text, time_column="c")
