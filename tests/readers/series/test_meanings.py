"""Columns and header lines that look like something else."""

import json

import pytest

from tests.readers.helpers import (
    channels,
    mean_speeds,
    read,
    says,
    series_text,
    speeds,
    station,
    times,
    zipped,
)
from windsite.domain.errors import InputError


@pytest.mark.parametrize("decoy", ["WS50 WPD", "WS50 Ice", "WS50_q", "WS50 OK", "WS50 Sector", "WS50 mxgst"])
def test_no_second_cup(decoy):
    assert speeds(station(series_text(f"WS50,{decoy}", ["5,1", "6,1"]))) == [5, 6]


@pytest.mark.parametrize(
    "decoy",
    [
        "PTemp_C_Avg",
        "Nacelle temperature",
        "Stator temperature 1",
        "Temp In",
        "Vane position",
        "Relative wind dir",
    ],
)
def test_not_the_weather(decoy):
    assert channels(station(series_text(f"WS50,{decoy}", ["5,20", "6,21"])))[decoy].kind == "other"


def test_a_second_day_column_is_no_direction():
    text = "Year,MM,DD,HH24,YYYY,MM,DD,HH24,Wind speed\n2020,01,13,01,2020,01,13,00,5\n"
    assert list(channels(station(text))) == ["Wind speed"]


def test_a_year_with_grouped_thousands():
    text = "Year;Month;Day;Hour;Speed\n2,021;1;13;0;5,5\n2,021;1;13;1;6,5\n"
    assert times(station(text))[0] == "2021-01-13 00:00"


def test_english_units_put_bare_lengths_in_feet():
    found = station(
        series_text("Average Speed", ["5", "6"], "Site Elevation,1000\nUnits,English\nHeight,100\n")
    )
    assert (mean_speeds(found)[0].height_m, found.info.elevation_m) == pytest.approx((30.48, 304.8))


def test_several_rows_of_keys_over_values():
    above = (
        "Station,Network,Sensor height (m)\nRidge,North,12\n\nOpened,Latitude,Longitude\n1990,59.5,12.5\n\n"
    )
    found = station(series_text("Wind speed,Direction", ["5,90", "6,90"], above))
    assert (found.info.name, found.info.latitude, mean_speeds(found)[0].height_m) == ("Ridge", 59.5, 12)


def test_a_column_with_its_own_height_is_not_spread_over_the_rows_heights():
    rows = (f"2020-01-13 0{hour}:00,{height},{height / 10},3\n" for hour in (0, 1) for height in (50, 100))
    found = station("time,height,WS,WS10\n" + "".join(rows))
    assert {c.height_m: found.series.values[c.name].mean() for c in mean_speeds(found)} == {
        10: 3,
        50: 5,
        100: 10,
    }


def test_turbines_are_stations():
    found = read(series_text("Wind_turbine_name,Ws_avg", ["T1,5", "T2,6"])).stations
    assert [s.info.name for s in found] == ["T1", "T2"]


def test_windpro_leaves_out_disabled_values():
    signal = "MeanWindSpeedUID_80.0m"
    header = f"TimeStamp\t{signal}|Mean wind speed|L-1.00|U75.00\tSampleStatus_80.0m\tDataStatus_{signal}\n"
    rows = ["00:00\t5\t0\t0", "00:10\t1\t0\t1", "00:20\t1\t1\t0"]
    found = station(header + "".join(f"2020-01-13 {row}\n" for row in rows))
    assert speeds(found) == pytest.approx([5, float("nan"), float("nan")], nan_ok=True)
    assert says(found, "disabled")


def test_logr_takes_a_height_from_the_description():
    described = {1: ("NRG 200M Vane 30m", "deg"), 2: ("NRG 200M Vane", "deg"), 3: ("Cup_32m", "m/s")}
    above = "Model Number:\t1\nSensor History\n" + "".join(
        f"Channel:\t{n}\nDescription:\t{text}\nUnits:\t{unit}\nHeight:\t0.00\n"
        for n, (text, unit) in described.items()
    )
    found = station(
        f"{above}Data\nTimestamp\tCh1_Avg_deg\tCh2_Avg_deg\tCh3_Avg_m/s\n2020-01-13T00:00:00Z\t9\t9\t5\n"
    )
    assert [channel.height_m for channel in found.series.channels] == [30, None, 32]


def test_toa5_prefers_the_mean_to_the_sample_and_reads_numbered_vectors():
    header = (
        "TOA5,Ridge\nTIMESTAMP,WS60,WS60_Avg,WS80_WVc(1),WS80_WVc(2)\nTS,m/s,m/s,m/s,Deg\n,Smp,Avg,WVc,WVc\n"
    )
    found = station(f"{header}2020-01-13 00:10:00,9,5,6,200\n")
    assert {c.name: c.height_m for c in mean_speeds(found)} == {"WS60_Avg": 60, "WS80_WVc(1)": 80}


def test_a_buoy_may_describe_sensors_under_water():
    point = {"name": "Sea", "measurement_type_id": "water_temperature", "height_m": -2}
    found = station(json.dumps({"measurement_location": [{"measurement_point": [point]}]}))
    assert found.described_channels[0].height_m is None


def test_a_damaged_tab_names_its_line():
    with pytest.raises(InputError, match="line 6"):
        read("Ridge\n50 5 10\n2 1 0\n50 50\n1 500 500\n2 500\n3 0 0\n", "ridge.tab")


def open_document(repeats):
    def row(*texts, count=1):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        cells = "".join(map(cell.format, texts))
        return f'<table:table-row table:number-rows-repeated="{count}">{cells}</table:table-row>'

    rows = row("Time", "Spd80m") + row("2020-01-13 00:00", 5, count=repeats) + row(count=1_000_000)
    sheet = f'<office:spreadsheet><table:table table:name="A">{rows}</table:table></office:spreadsheet>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content>{sheet}</office:document-content>",
        }
    )


def test_open_document_workbooks():
    assert speeds(station(open_document(1), "a.ods")) == [5]
    with pytest.raises(InputError, match="limit"):
        read(open_document(10**9), "a.ods")


def test_a_binary_workbook_is_named():
    with pytest.raises(InputError, match="xlsb"):
        read(zipped({"xl/workbook.bin": b"\x83\x01"}), "a")


def test_dotted_times_after_midnight_are_not_fractions_of_a_day():
    assert (
        times(station("Date;Time;Speed\n13/01/2020;00.10;5\n13/01/2020;00.20;5\n"))[0] == "2020-01-13 00:10"
    )
