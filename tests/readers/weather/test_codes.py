"""The codes, clocks and older layouts of the weather services, as their documentation gives them."""

import io
import zipfile
from math import nan

import pytest

from tests.readers.weather.helpers import HOURS, channels, only, read, starts, values
from tests.readers.weather.samples import GHCNH_HEADER, ISD_HEADER, LCD_HEADER, SAMPLES, isd_record, isd_row
from windsite.domain.errors import InputError

ISD_WINDS = [
    "360,1,N,0050,1",
    "999,9,C,0000,1",
    "999,9,C,9999,9",
    "999,9,V,0015,5",
    "090,1,N,0500,3",
    "090,7,N,0040,2",
    "999,9,9,9999,9",
]


def check(station, speeds, directions):
    assert list(values(station)) == pytest.approx(speeds, nan_ok=True, abs=1e-4)
    assert list(values(station, "direction")) == pytest.approx(directions, nan_ok=True)


def text(*rows):
    return "\n".join(rows) + "\n"


def test_isd_calm_variable_erroneous_and_missing():
    pairs = list(zip(HOURS, ISD_WINDS, strict=False))
    as_csv = text(ISD_HEADER, *(isd_row(*pair) for pair in pairs), isd_row(HOURS[9], ISD_WINDS[-1], "SOD  "))
    for data in (as_csv, text(*(isd_record(hour, wind.replace(",", "")) for hour, wind in pairs))):
        station = only(data)
        check(station, [5, 0, 0, 1.5, nan, 4, nan], [360, nan, nan, nan, 90, nan, nan])
        assert any("erroneous" in note for note in station.assumptions)


def test_isd_reports_at_the_same_time_count_once():
    rows = [
        isd_row(HOURS[0], ISD_WINDS[-1], "FM-12"),
        isd_row(HOURS[0]),
        isd_row(HOURS[1]),
        isd_row(HOURS[1]),
    ]
    assert list(values(only(text(ISD_HEADER, *rows)))) == [HOURS[0].ms, HOURS[1].ms]


def test_isd_stations_that_share_a_name_stay_apart():
    rows = [isd_row(hour, station=code) for hour in HOURS[:3] for code in ("1", "2")]
    names = [station.info.name for station in read(text(ISD_HEADER, *rows)).stations]
    assert names == ["HILL FIELD, CA (1)", "HILL FIELD, CA (2)"]


def test_isd_record_that_is_cut_short_is_left_out():
    station = only(text(*map(isd_record, HOURS[:3]), isd_record(HOURS[3])[:67]))
    assert len(starts(station)) == 3
    assert any("cut short" in note for note in station.assumptions)


@pytest.mark.parametrize(("code", "factor"), [("12345099999", 0.44704), ("USW00099999", 1)])
def test_lcd_marks_and_units_without_pressures(code, factor):
    winds = [
        "FM-15,,,,VRB,,5,",
        "FM-15,,,,000,,0,",
        "FM-16,,,,270s,30,20s,",
        "FM-15,,,,*,,*,",
        "SOD  ,,,,,,,9",
    ]
    rows = [f"{code},2021-03-12T0{i}:51:00,,,,,{wind}" for i, wind in enumerate(winds)]
    check(only(text(LCD_HEADER, *rows)), [5 * factor, 0, 20 * factor, nan], [nan, nan, 270, nan])


def test_lcd_of_unknown_or_mixed_version_is_refused():
    bare = text("DATE,HourlyWindSpeed", "2021-03-12T00:51:00,10", "2021-03-12T01:51:00,10")
    with pytest.raises(InputError, match="--unit"):
        read(bare)
    assert values(only(bare, unit="mph")).mean() == pytest.approx(4.4704)
    with pytest.raises(InputError, match="mixes metric"):
        read(SAMPLES["lcd1.csv"].text + SAMPLES["lcd2.csv"].text)


def test_lcd_local_time_yields_to_the_users_offset():
    assert starts(only(SAMPLES["lcd2.csv"].text, utc_offset_h=-4))[0] == "2021-03-11 23:00"


def test_ghcnh_quality_codes_depend_on_the_source():
    winds = ["360|5.0|5|343", "90|5.0|5|220", "90|60.0|3|220", "0|0.0|1|220", "999|1.5||220"]
    rows = [f"X|HILL|2021|03|12|0{i}|00|45.5|-73.25|540|||1013|{wind}" for i, wind in enumerate(winds)]
    check(only(text(GHCNH_HEADER, *rows)), [5, nan, nan, 0, 1.5], [360, 90, 90, nan, nan])


def test_ndbc_two_digit_years_and_a_direction_of_99():
    rows = [
        "YY MM DD hh WD   WSPD GST  WVHT  BAR",
        "96 01 01 00  99  7.5  9.0 99.00 1013.0",
        "96 01 01 01 999 99.0 99.0 99.00 9999.0",
    ]
    station = only(text(*rows))
    check(station, [7.5, nan], [99, nan])
    assert starts(station)[0] == "1996-01-01 00:00"


def test_ndbc_column_that_begins_within_the_year():
    rows = [f"2000 01 01 {hour:02} 180  7.5  9.0" + " 99.00" * (hour > 11) for hour in range(24)]
    assert values(only(text("YYYY MM DD hh WD WSPD GST TIDE", *rows))).count() == 24


@pytest.mark.parametrize(
    "head", ["#YY  MM DD hh mm WDIR WSPD GDR GST GTIME", "YYYY MM DD hh mm DIR SPD GDR GSP GMN"]
)
def test_ndbc_continuous_winds_are_stamped_at_the_end(head):
    station = only(
        text(head, "2004 01 01 00 10 120  5.2 999 99.0 9999", "2004 01 01 00 20 130  5.4 125  7.0 0014")
    )
    check(station, [5.2, 5.4], [120, 130])
    assert (starts(station)[0], channels(station, "speed")[0].name) == ("2004-01-01 00:00", "WSPD")


def test_mesonet_zone_stations_and_variable_wind():
    rows = [
        "station,valid,drct,sped",
        "AAA,2021-07-01 12:00,0.00,10",
        "BBB,2021-07-01 12:00,M,M",
        "AAA,2021-07-01 13:00,360.00,M",
    ]
    stated = only(text("#DEBUG: Time Zone   -> America/Chicago", *rows))
    check(stated, [4.4704, nan], [nan, 360])
    assert starts(stated) == starts(only(text(*rows), time_zone="America/Chicago"))
    assert (starts(stated)[0], stated.info.utc_offset_h) == ("2021-07-01 17:00", -6)


def test_dwd_ten_minutes_are_in_central_european_time_before_2000():
    rows = [
        "999;199912312340;1;4.0;990;eor",
        "999;199912312350;1;-999;-999;eor",
        "999;200001010010;1;0.0;0;eor",
    ]
    station = only(text("STATIONS_ID;MESS_DATUM;  QN;FF_10;DD_10;eor", *rows))
    assert starts(station) == ["1999-12-31 22:30", "1999-12-31 22:40", "2000-01-01 00:00"]
    check(station, [4, nan, 0], [nan, nan, nan])


DWD_MEMBERS = {
    "produkt_ff_stunde_19901231_20210101_00999.txt": text(
        "STATIONS_ID;MESS_DATUM;QN_3;F;D;eor", "999;1990123112;5;6.0;90;eor", "999;2021010112;10;4.0;180;eor"
    ),
    "Metadaten_Geographie_00999.txt": text(
        "Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;bis_datum;Stationsname",
        "   999;  530.00; 50.4000;  9.2000;19600101;19991231;Höhenfeld",
        "   999;  540.00; 50.5000;  9.2500;20000101;        ;Höhenfeld",
    ),
    "Metadaten_Geraete_Windgeschwindigkeit_00999.txt": text(
        "Stations_ID;Stationsname;Stationshoehe [m];Geberhoehe ueber Grund [m];Von_Datum;Bis_Datum;eor;",
        "999;Höhenfeld;530;18;19600101;19991231;eor;",
        "999;Höhenfeld;540;12;20000101;20210101;eor;",
        "generiert: 01.02.2021 --  Deutscher Wetterdienst  --",
    ),
    "Metadaten_Parameter_ff_stunde_00999.txt": text(
        "Stations_ID;Von_Datum;Bis_Datum;Stationsname;Parameter;Einheit;Zusatz-Info;eor;",
        "999;19600101;19901231;Höhenfeld;F;m/sec;Stundenmittel in MEZ;eor;",
        "999;19910101;20210101;Höhenfeld;F;m/sec;Stundenmittel in UTC;eor;",
    ),
    "Metadaten_Parameter_ff_stunde_00999.html": "<html><body>Parameter</body></html>",
}


def test_dwd_archive_gives_place_heights_and_clock():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in DWD_MEMBERS.items():
            archive.writestr(name, content.encode("latin-1"))
    contents = read(packed.getvalue(), "stundenwerte_FF_00999.zip")
    (station,) = contents.stations
    assert (station.info.latitude, station.info.longitude, station.info.elevation_m) == (50.5, 9.25, 540)
    assert starts(station) == ["1990-12-31 10:00", "2021-01-01 11:00"]
    assert (channels(station, "speed")[0].height_m, values(station).mean()) == (12, 4)
    assert values(station, "other").mean() == 6
    assert any("anemometer was moved" in note for note in contents.assumptions)
    assert "DWD 00999 is Höhenfeld." in contents.assumptions
    assert not any("Left out" in note for note in contents.assumptions)


def test_dwd_metadata_alone_are_refused():
    with pytest.raises(InputError, match="whole zip"):
        read(DWD_MEMBERS["Metadaten_Geographie_00999.txt"], "Metadaten_Geographie_00999.txt")


def test_knmi_days_of_two_stations():
    rows = [
        "  900,20210101,  990,   90,   45",
        "  900,20210102,  180,   90,     ",
        "  901,20210101,    0,    0,    0",
    ]
    first, second = read(text("# STN,YYYYMMDD,DDVEC,FHVEC,   FG", "", *rows)).stations
    check(first, [4.5, nan], [nan, 180])
    assert (second.info.name, second.series.step_s) == ("KNMI 901", 86_400)


def test_meteostat_forecasts_are_not_measurements():
    rows = ["2021,3,12,0,90,metar,18.0,metar", "2021,3,12,1,90,dwd_mosmix,36.0,dwd_mosmix"]
    check(only(text("year,month,day,hour,wdir,wdir_source,wspd,wspd_source", *rows)), [5, nan], [90, nan])


def test_meteostat_days_without_a_header():
    rows = [f"2021-03-{day},5.0,1.0,9.0,0.0,,270,18.0,50.0,1013.2," for day in (12, 13)]
    check(only(text(*rows)), [5, 5], [270, 270])


def test_other_tables_without_a_header_are_not_taken_for_meteostat():
    rows = [f"2021-03-{day},5.0,1.0,9.0,0.0,1,270,18.0,50.0,12.6,3" for day in (12, 13)]
    with pytest.raises(InputError, match="--column"):
        read(text(*rows))


def test_smet_scales_its_values_after_it_has_found_the_missing_ones():
    keys = [
        "fields = timestamp TA VW",
        "nodata = -99",
        "tz = 1",
        "units_multiplier = 1 1 0.1",
        "units_offset = 0 273.15 0",
    ]
    rows = ["2020-01-13T01:00 5 55", "2020-01-13T02:00 5 -99", "2020-01-13T03:00 5 65"]
    values = only("\n".join(["SMET 1.1 ASCII", "[HEADER]", *keys, "[DATA]", *rows])).series.values
    assert values["VW"].tolist() == pytest.approx([5.5, nan, 6.5], nan_ok=True)
    assert (values.index[0].hour, values["TA"].iloc[0]) == (0, pytest.approx(5))
