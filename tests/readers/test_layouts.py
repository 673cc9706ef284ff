"""Tables that are explained, packed or laid out in less usual ways."""

import gzip
import io
import json
import struct
import zipfile

import pandas as pd
import pytest

from tests.readers.helpers import (
    CELLS,
    PLAIN,
    SPEEDS,
    channels,
    mean_speeds,
    read,
    says,
    series_text,
    speeds,
    station,
    times,
    workbook,
)
from windsite.domain.errors import InputError
from windsite.readers import limits
from windsite.readers.files import decoding
from windsite.readers.inspection import describe


def test_channels_explained_above_the_table():
    above = (
        "CH01 Dia do inicio [AAAAMMDD]\nCH02 Horario do inicio [hhmmss]\n"
        "CH03 Anemometro 2 (87,5m), velocidade do vento [m/s]: maximo do intervalo\n"
        "CH04 Anemometro 2 (87,5m), velocidade do vento [m/s]: media do intervalo\n"
    )
    found = station(
        f"{above}CH01|CH02|CH03|CH04|\ndados\n20200916|000000|9,1|5,2|\n20200916|001000|9,1|6,2|\n"
    )
    assert (speeds(found), mean_speeds(found)[0].height_m, times(found)[1]) == (
        [5.2, 6.2],
        87.5,
        "2020-09-16 00:10",
    )


@pytest.mark.parametrize(
    ("legend", "meaning"),
    [
        ("WS2: highest gust", ("speed", "max")),
        ("WS2 = Soil water storage (mm)", ("other", "mean")),
        ("WS2: 10 min mean speed, not gust", ("speed", "mean")),
        ("WS2: Thies, serial number 7", ("speed", "mean")),
        ("17-21 WS2 : wind direction", ("direction", "mean")),
    ],
)
def test_a_legend_overrules_a_heading_only_where_it_disagrees(legend, meaning):
    channel = channels(station(series_text("WS1,WS2", ["5,7"] * 2, f"{legend}\n")))["WS2"]
    assert (channel.kind, channel.statistic) == meaning


@pytest.mark.parametrize(
    ("above", "height_m"),
    [("Hub height: 200\n", 200), ("Height: 200\nElevation: 15\n", 200), ("Height: 200\n", None)],
)
def test_great_heights(above, height_m):
    assert mean_speeds(station(series_text("Speed", [5, 6], above)))[0].height_m == height_m


def test_lined_up_columns_with_blanks_and_long_names():
    text = (
        "FECHA     HORA   PNM    FF   NOMBRE\n"
        "         [HOA] [hPa] [km/hr]\n"
        "13102020    16 1004.1   18   POSADAS AERO\n"
        "13102020    16          36   SAN MARTIN DE LOS ANDES\n"
    )
    found = {s.info.name: speeds(s) for s in read(text).stations}
    assert found == {"POSADAS AERO": [5], "SAN MARTIN DE LOS ANDES": [10]}


def test_names_that_tell_repeated_stamps_apart_are_stations():
    rows = (f"2020-01-13 0{hour}:00,{name},{len(name)}\n" for hour in range(6) for name in ("Thala", "Sfax"))
    found = read("time,origin,speed\n" + "".join(rows)).stations
    assert {s.info.name: speeds(s)[0] for s in found} == {"Thala": 5, "Sfax": 4}


def test_rows_that_name_their_quantity_and_unit():
    header = "Fecha,CodigoSensor,ValorObservado,Descripcion,UnidadMedida"
    assert speeds(station(f"{header}\n2020-01-13 00:00,103,18,Velocidad del viento,km/h\n")) == [5]


STAMPS = ["2020-01-13T00:00Z", "2020-01-13T01:00Z"]


@pytest.mark.parametrize(
    "document",
    [
        {"data": [{"time": stamp, "wind": {"speed": 5, "deg": 90}} for stamp in STAMPS]},
        {"hours": {"time": STAMPS, "ws": [5, 5]}},
        {
            "features": [
                {"properties": {"observed": s, "parameterId": "wind_speed", "value": 5}} for s in STAMPS
            ]
        },
    ],
)
def test_json_records(document):
    assert speeds(station(json.dumps(document))) == [5, 5]


def test_json_without_records_is_refused():
    with pytest.raises(InputError, match="JSON"):
        read('{"error": "no data"}')


def test_a_workbook_that_a_document_server_has_touched():
    packed = io.BytesIO(workbook({"a": CELLS}))
    with zipfile.ZipFile(packed, "a") as archive:
        archive.writestr("[trash]/0000.dat", b"\xff" * 40)
        offset = archive.getinfo("_rels/.rels").header_offset
    struct.pack_into("<H", packed.getbuffer(), offset + 10, 1234)  # Its two headers now give different times.
    assert speeds(station(packed.getvalue(), "a.xlsx")) == SPEEDS


def test_an_old_windcube():
    header = "Date\tTm\tVhm1\tdVh1\tAzim1\tum1\tvm1\tCNRm\tAvail.1\t\tVhm2\tCNRm\tAvail.2"
    row = "06/12/2016 00:10:00\t1.5\t4.8\t0.7\t178\t-4\t1\t8\t100\t\t5.9\t-3\t90"
    found = station(f"HeaderLength=2\nAltitudes(m)=\t40\t200\n{header}\n{row}\n", "a.sta")
    assert {c.height_m: found.series.values[c.name].item() for c in mean_speeds(found)} == {40: 4.8, 200: 5.9}
    assert channels(found)["200m CNR (dB)"].height_m == 200 and times(found) == ["2016-12-06 00:00"]


def test_a_real_year_from_july_to_june_in_an_epw():
    above = "LOCATION,Ridge,,,Custom,0,50,5,0,10\nDATA PERIODS,1\n"
    days = pd.date_range("2019-07-01", "2020-06-30")
    found = station(above + "".join(f"{d.year},{d.month},{d.day},1,0{',5' * 17}\n" for d in days))
    assert not found.info.typical_year and times(found)[0] == "2019-07-01 00:00"


def test_tmy2():
    """The fields stand as in NREL's file for Miami."""
    rows = (f" 62{m:02}0101{'0' * 58}0200A70150A7073A71017A7158A7067A7\n" for m in range(1, 13))
    found = station(" 12839 MIAMI                  FL  -5 N 25 48 W  80 16     2\n" + "".join(rows))
    assert found.series.values.iloc[0].tolist() == pytest.approx([20, 73, 1017, 158, 6.7])
    assert (found.info.latitude, found.info.typical_year, times(found)[0]) == (25.8, True, "2001-01-01 05:00")


def test_a_station_that_only_ever_reports_calms():
    days = pd.date_range("2020-01-01", periods=8)
    with pytest.raises(InputError, match="no wind was measured"):
        read("STATIONS_ID;MESS_DATUM;FM\n" + "".join(f"1;{day:%Y%m%d};0\n" for day in days))


def test_dwds_hours_may_be_declared_central_european():
    text = "STATIONS_ID;MESS_DATUM;F\n1;1975070112;5\n"
    assert says(station(text), "CET") and times(station(text)) == ["1975-07-01 11:00"]
    assert times(station(text, time_zone="Etc/GMT-1")) == ["1975-07-01 10:00"]


@pytest.mark.parametrize(
    "text",
    [
        "speed,frequency\n0-2,20\n2-4,\n4-6,60\n6-8,20\n",
        "speed,N,E,S,W\n0-2,5,5,5,5\n2-4,,,,\n4-6,60,,0,0\n6-8,5,5,5,5\n",
        "station,0-2,2-4,4-6,6-8\nRidge,20,,60,20\n",
    ],
)
def test_a_blank_frequency_is_zero_and_noted(text):
    found = station(text)
    assert found.tables[0].edges_ms == (0, 2, 4, 6, 8) and says(found, "Blank frequencies")


def test_a_large_file_is_read_as_a_small_one(monkeypatch):
    text = PLAIN.replace("Dir78m", "Dir78m (°)").replace("\n", "\r\n") + "Total,,\r\n"
    expected = describe(read(text))
    monkeypatch.setattr(limits, "LARGE_BYTES", 20)
    monkeypatch.setattr(decoding, "_PART_BYTES", 30)
    assert describe(read(text.encode("cp1252"))) == describe(read(gzip.compress(text.encode()))) == expected


def test_a_lower_limit_on_unpacking_holds_inside_its_block():
    packed = gzip.compress(PLAIN.encode())
    with limits.unpacking_at_most(50), pytest.raises(InputError, match="unpacks to more"):
        read(packed)
    assert speeds(station(packed)) == SPEEDS
