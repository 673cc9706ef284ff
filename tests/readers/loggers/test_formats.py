"""Logger, lidar and EPW files, written here after their makers' descriptions, and the real samples."""

import json
from math import nan

import pandas as pd
import pytest

from tests.readers.helpers import channels, mean_speeds, read, says, speeds, station, times
from windsite.domain.errors import InputError
from windsite.domain.evidence import Channel
from windsite.readers.inspection import describe

NRG = """NRG Systems SymphoniePRO Desktop Application
Site Number:\t000123
Site Properties
Site Description:\tRidge
Latitude:\t44.5
Longitude:\t-73.25
Elevation:\t110
Time Zone:\tUTC-5:00
Sensor History
Channel:\t1
Type:\tAnemometer
Height:\t58.00
Bearing:\t230.00
Units:\tm/s
Channel:\t2
Description:\tVertical propeller
Height:\t55.00
Data
Timestamp\tCh1_Anem___Avg_m/s\tCh1_Anem___SD_m/s\tCh2_Anem___Avg_m/s\tCh13_Vane_56.00m_N_GustDir_deg
2020-01-13 00:00:00\t5.5\t0.5\t0.1\t200
2020-01-13 00:10:00\t-1000\t0.5\t0.1\t210
"""
SDR = """SDR\t7.03.08
-----Site Information-----
Site #\t0456
Site Desc\tButte
Site Elevation\t1000
Latitude\tN 038° 30.000'
Longitude\t1044500W
Time offset (hrs)\t-7
-----Sensor Information-----
Channel #\t1
Description\tNRG #40 Anem. mph
Height\t100ft
Units\tmph
Channel #\t4
Description\tNo SCM Installed
Height\t------
Units\t-----
Channel #\t7
Description\t#200P Wind Vane
Height\t98 ft
Units\tdeg

Date & Time Stamp\tCH1Avg\tCH1SD\tCH4Avg\tCH7Avg
01/13/2020 00:00:00\t10\t1\t0\t90
01/13/2020 00:10:00\t20\t1\t0\t95
"""
TOA5 = """"TOA5","CR1000","CR1000","4711","CR1000.Std.32","CPU:mast.CR1","1234","Ten"
"TIMESTAMP","RECORD","WS_80m_S_WVT","WS_80m_U_WVT","WD_78m_D1_WVT","WS_80m_Max","WS_80m_TMx"
"TS","RN","meters/second","meters/second","Deg","meters/second","meters/second"
"","","WVc","WVc","WVc","Max","TMx"
"2020-01-13 00:10:00",0,5.5,5.4,200,8,"2020-01-13 00:03:00"
"2020-01-13 00:20:00",1,"NAN",6.4,210,9,"2020-01-13 00:17:00"
"""
AMMONIT = """Date/time,Top;wind_speed;Avg,Top;wind_speed;StdDev,Top;wind_speed;Count,C1;Avg,\
Vane 78m;wind_direction;Avg
2020-01-13 00:00:00,5.5,0.5,600,110,200
2020-01-13 00:10:00,6.5,0.5,600,130,210

[System]
name=Heath
serial=D123456
timezone=UTC+01:00
[Sensor_1]
sensor_label=Top
sensor_height=80
"""
WINDCUBE = """HeaderSize=5
ID System=WLS7-1
Location=Dune
GPS Location=Lat:53.5°N, Long:8.25°W
timezone=UTC+1
********************
Timestamp (end of interval)\tExt Temp (°C)\tPressure (hPa)\t40m Wind Speed (m/s)\t\
40m Z-wind (m/s)\t\t40m CNR (dB)
2020/01/13 00:10\t0.00\t0.00\t5.5\t0.1\t\t-10
2020/01/13 00:20\t0.00\t1000\tNaN\t0.1\t\t-30
"""
ZX = """CSV Converter: v1.209,Unit: 321,Time sync: UTC +0 hrs,\
Time stamps indicate the beginning of the averaging period
Reference,Time and Date,Timestamp (s),GPS,Met Wind Speed (m/s),Horizontal Wind Speed (m/s) at 99m,\
Vertical Wind Speed (m/s) at 99m
1,02/01/2020 00:00:00,631238400,52.50000 -2.25000,2,5.5,0.1
2,02/01/2020 00:10:00,631239000,52.50000 -2.25000,2,9998,9999
"""


def test_symphoniepro():
    found = station(NRG)
    assert mean_speeds(found) == [
        Channel("Ch1_Anem___Avg_m/s", "speed", "mean", 58, "Ch1_Anem___Avg_m/s", 230, "m/s")
    ]
    assert speeds(found) == pytest.approx([5.5, nan], nan_ok=True) and times(found)[0] == "2020-01-13 05:00"
    assert (found.info.name, found.info.longitude, found.info.origin) == ("Ridge 000123", -73.25, "mast")
    assert [c.kind for c in found.series.channels] == ["speed", "speed", "other", "other"]


def test_a_logr_stamps_in_utc():
    found = station(NRG.replace("SymphoniePRO Desktop Application", "LOGR-S").replace("UTC-5:00", "-5"))
    assert (times(found)[0], found.info.utc_offset_h) == ("2020-01-13 00:00", -5)


def test_symphonie_data_retriever():
    found = station(SDR.encode("cp1252"))
    assert speeds(found) == pytest.approx([4.4704, 8.9408]) and mean_speeds(found)[0].height_m == 30.48
    assert (found.info.latitude, found.info.longitude, found.info.elevation_m) == (38.5, -104.75, 304.8)
    assert times(found)[0] == "2020-01-13 07:00" and channels(found)["CH7Avg"].kind == "direction"


def test_toa5():
    found = station(TOA5)
    assert speeds(found) == pytest.approx([5.5, nan], nan_ok=True) and times(found)[0] == "2020-01-13 00:00"
    assert (found.info.name, mean_speeds(found)[0].boom_deg) == ("CR1000 4711", None)
    assert channels(found)["WS_80m_Max"].sensor == "WS_80m_S_WVT"


def test_ammonit():
    found = station(AMMONIT)
    assert speeds(found) == [5.5, 6.5] and times(found)[0] == "2020-01-12 23:00"
    assert (found.info.name, [c.height_m for c in found.series.channels]) == (
        "Heath D123456",
        [80, 80, None, None, 78],
    )


def test_windcube():
    found = station(WINDCUBE)
    assert times(found)[0] == "2020-01-12 23:00" and mean_speeds(found)[0].height_m == 40
    assert (found.info.name, found.info.longitude, found.info.origin) == ("Dune WLS7-1", -8.25, "lidar")
    assert found.series.values["Ext Temp (°C)"].tolist() == pytest.approx([nan, 0], nan_ok=True)


def test_zx():
    found = station(ZX)
    assert speeds(found) == pytest.approx([5.5, nan], nan_ok=True) and times(found)[0] == "2020-01-02 00:00"
    assert (found.info.name, found.info.latitude, found.info.origin) == ("ZX 321", 52.5, "lidar")


def test_each_windfarmer_mast_is_a_station():
    found = read(
        "Date/Time\tNorth Sea~ws50~Mean\tM2~ws60~Mean\tM2~wd58~Mean\n17/08/2006 11:00\t5\t6\t200\n"
    ).stations
    assert [(s.info.name, mean_speeds(s)[0].height_m, speeds(s)) for s in found] == [
        ("North Sea", 50, [5]),
        ("M2", 60, [6]),
    ]


def test_an_iea_task_43_description():
    point = {
        "name": "Top cup",
        "measurement_type_id": "wind_speed",
        "height_m": 80,
        "mounting_arrangement": [{"boom_orientation_deg": 360}],
        "logger_measurement_config": [
            {"height_m": 8, "column_name": [{"column_name": "A1", "statistic_type_id": "avg"}]}
        ],
    }
    found = station(
        json.dumps(
            {"measurement_location": [{"name": "M", "latitude_ddeg": 53, "measurement_point": [point]}]}
        )
    )
    assert (
        found.described_channels == (Channel("A1", "speed", "mean", 80, "A1", 0),)
        and found.info.latitude == 53
    )


@pytest.mark.parametrize(
    ("name", "program"), [("a.rld", "SymphoniePRO Desktop"), ("A.RWD", "Data Retriever")]
)
def test_a_binary_logger_file_is_refused_with_how_to_export_it(name, program):
    with pytest.raises(InputError, match=program):
        read(bytes(range(256)), name)


def test_an_epw_typical_year_is_whole_on_the_stations_clock():
    hours = pd.date_range("2001-01-01", periods=8760, freq="h")
    rows = "".join(
        (
            ""
            f"{1980 + h.month},{h.month},{h.day},{h.hour + 1},60,?,20,5,50,85000{',0' * 10},"
            f"99,{h.hour or 999},0\n"
        )
        for h in hours
    )
    found = station(f"LOCATION,THALA,-,TUN,Made up,1,35.5,8.75,1.0,1090\nDATA PERIODS,1,1\n{rows}")
    assert found.series.values.index.tolist() == hours.tz_localize("Etc/GMT-1").tolist()
    assert found.info.typical_year and found.info.name == "Thala" and says(found, "10 m is assumed")
    assert found.series.values.iloc[0].tolist() == pytest.approx([20, 50, 850, 99, nan], nan_ok=True)


@pytest.mark.parametrize(
    ("file", "heading", "height_m", "count", "mean_ms"),
    [
        ("brightwind/mast.csv.gz", "Spd80mN", 80, 95629, 7.4987),
        ("brightwind/campbell_toa5.csv", "Spd80mN", 80, 188, 9.5648),
        ("brightwind/windographer_export.txt", "Spd80mN", 80, 188, 9.5648),
        ("epw/NLD_Amsterdam062400_IWEC.epw", "Wind Speed", 10, 8760, 5.3514),
        ("nrg_sympro/bingo_standard.txt", "Ch2_Anem_33.79m_NE_Avg_m/s", 33.79, 870, 4.1108),
        ("tall_mast/breeze.csv", "v1_40m_avg", 40, 36548, 4.4722),
        ("tall_mast/pcwg_dataset_1.dat", "Mast - 96.0m Wind Speed Mean", 96, 10652, 7.8983),
        ("windcube_sta/abc_2020_10_07__00_10_00.sta", "94m Wind Speed (m/s)", 94, 144, 7.7101),
        ("windfarmer_txt/MERRA_Kohala.txt.gz", "MERRA C~ws50~Mean", 50, 49060, 9.6864),
        ("windographer/USDOE_fergus_electric.csv", "Average Speed", None, 61031, 7.2802),
    ],
)
def test_real_series(real_data, file, heading, height_m, count, mean_ms):
    """The counts and means were computed apart from these readers, from the named column."""
    document = describe(read((real_data / file).read_bytes(), file))
    channel = next(c for c in document["stations"][0]["channels"] if c["name"] == heading)
    assert (channel["height_m"], channel["count"]) == (height_m, count)
    assert channel["mean"] == pytest.approx(mean_ms, abs=1e-4) and json.dumps(document, allow_nan=False)


@pytest.mark.parametrize(("file", "mean_ms"), [("M2_60m.tab", 6.3237), ("winds100.tab", 9.3548)])
def test_real_tab_files_agree_with_windkit(real_data, file, mean_ms):
    document = describe(read((real_data / "wasp_tab" / file).read_bytes(), file))
    assert document["stations"][0]["tables"][0]["mean_speed_ms"] == pytest.approx(mean_ms, abs=1e-4)


def test_real_turbines_and_logs(real_data):
    def contents(file):
        return read((real_data / file).read_bytes(), file)

    assert contents("wasp_wtg/Nordex_N90_2.5MW_HS.wtg").turbines[0].air_density_kg_m3 == 1.225
    assert contents("pow/Enercon_E101_3.0MW.pow").turbines[0].power_kw(10.0) == 2340
    short, long = (
        contents(f"brightwind/{file}").stations[0].flags
        for file in ("cleaning_log.csv", "windographer_flagging_log.txt")
    )
    assert {(flag.start, flag.end) for flag in short} == {(flag.start, flag.end) for flag in long}


def test_a_floating_lidar_in_task_43s_layout():
    header = {
        "name": "Bank",
        "latitude_ddeg": 54,
        "longitude_ddeg": -14,
        "measurement_station_type": "floating_lidar",
        "logger_main_config": [{"offset_from_utc_hrs": 1, "timestamp_is_end_of_period": True}],
    }
    headings = [f"wind_speed__{how}__100__lidar__12__m/s" for how in ("avg", "sd", "ti")]
    rows = ["2020-01-13T01:10:00,5.5,0.5,0.1,0.3", "2020-01-13T01:20:00,6.5,0.5,0.1,0.3"]
    table = [",".join(["timestamp", *headings, "water_speed__avg__-001__adcp__43__m/s"]), *rows]
    found = station("\n".join([json.dumps(header, indent=1), *table]))
    assert [(c.statistic, c.height_m) for c in found.series.channels] == [("mean", 100), ("std", 100)]
    assert (speeds(found), times(found)[0]) == ([5.5, 6.5], "2020-01-13 00:00")
    assert (found.info.name, found.info.longitude, found.info.offshore) == ("Bank", -14, True)


@pytest.mark.parametrize(
    "text",
    [AMMONIT.upper(), AMMONIT.replace("wind_speed", "Wind Speed"), AMMONIT.replace("=80", "=80,,,,,seen")],
)
def test_ammonit_after_a_spreadsheet(text):
    found = station(text)
    assert (speeds(found), mean_speeds(found)[0].height_m) == ([5.5, 6.5], 80)
