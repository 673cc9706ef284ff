"""The same four records, saved in other ways, give the same series."""

import bz2
import gzip
import lzma
import re

import pytest

from tests.readers.helpers import (
    CELLS,
    PLAIN,
    SPEEDS,
    STAMPS,
    mean_speeds,
    read,
    says,
    series_text,
    speeds,
    station,
    workbook,
    zipped,
)
from windsite.domain.errors import InputError

HEADER, *LINES = PLAIN.splitlines(keepends=True)
BODY = "".join(LINES)
FRENCH = PLAIN.replace("Spd80m", "Vitesse à 80 m").replace("Dir78m", "Direction (°)")
SAVED = {
    **{
        page: FRENCH.encode(page)
        for page in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850")
    },
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "bare CR": PLAIN.replace("\n", "\r"),
    "no last line end": PLAIN.strip(),
    **{f"separator {mark!r}": PLAIN.replace(",", mark) for mark in (";", "\t", "|", ", ", " ", "    ")},
    "decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": PLAIN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', PLAIN),
    "all quoted": re.sub(r"[^,\n]+", r'"\g<0>"', PLAIN),
    "aligned": "Date Time    Wind speed 80 m    Wind direction\n" + BODY.replace(",", "     "),
    "declared separator": "sep=;\n" + PLAIN.replace(",", ";"),
    "trailing separators": HEADER + BODY.replace("\n", ",\n"),
    "row numbers": HEADER + "".join(f"{i},{line}" for i, line in enumerate(LINES)),
    "preamble and footer": f"Report\nExported,2024-05-05 10:00\nRows,4\n\n{PLAIN}\nMean,6.1,200\nThe end\n",
    "commented header": f"# a remark\n#{PLAIN}",
    "empty rows": PLAIN.replace("\n", "\n\n,,\n  \n"),
    "remark between rows": HEADER + LINES[0] + "# battery changed\n" + "".join(LINES[1:]),
    "joined files": HEADER + LINES[0] + HEADER + "".join(LINES[1:]),
    "dashes for units": HEADER + ",-,-\n" + BODY,
    "height in a footnote": PLAIN.replace("Spd80m", "Speed") + "\nSpeeds were measured at 80 m\n",
    "units row": "Timestamp,Spd80m,Dir78m\n,m/s,deg\n" + BODY,
    "heights row": "Timestamp,Speed,Direction\nHeight (m),80,78\n" + BODY,
    "group row": ",80 m,\nTimestamp,Speed,Direction\n" + BODY,
    "headings on two rows": ",Wind,Hi\nTimestamp,Speed 80m,Speed 80m\n" + BODY.replace("200", "20"),
    "title names the quantity": "Wind speed in m/s\nTimestamp,80 m,Flag\n" + BODY,
    "wrapped heading": PLAIN.replace("Spd80m", '"Speed\n80 m"'),
    "short rows": PLAIN.replace(",200\n", "\n", 2),
    "cut last line": PLAIN + "2020-01-14 00:20,1",
    "stray quote": HEADER + LINES[0].replace("200", '"200') + "".join(LINES[1:]),
    "padding after a power cut": PLAIN + "\0" * 20,
    "gzip": gzip.compress(PLAIN.encode()),
    "bzip2": bz2.compress(PLAIN.encode(), 1),
    "xz": lzma.compress(PLAIN.encode()),
    "zip": zipped({"a/b.csv.gz": gzip.compress(PLAIN.encode()), "__MACOSX/._b": "x"}),
    "xlsx": workbook({"Cover": [["A mast"]], "Empty": [], "Data": [["Title"], [], *CELLS]}, corner=(3, 2)),
    "xlsx with the height on another sheet": workbook(
        {"Notes": [["Sensor height", "80 m"]], "Data": [["Time", "Speed"], *CELLS[1:]]}
    ),
    "text pasted into a sheet": workbook({"Sheet1": [[line] for line in PLAIN.splitlines()]}),
}


@pytest.mark.parametrize("way", SAVED)
def test_same_series(way):
    found = station(SAVED[way], "any.name")
    assert speeds(found) == SPEEDS and mean_speeds(found)[0].height_m == 80
    assert found.series.values.index.tolist() == STAMPS.tolist()


@pytest.mark.parametrize(
    "written", ["1.013,25;5,5", "1 013,25;5,5", "1,013.25;5.5", "1013.25;5,5", "1.01325e3;+5.5"]
)
def test_numbers(written):
    found = station(f"time;pressure;speed\n2020-01-01 00:00;{written}\n2020-01-01 01:00;{written}\n")
    assert found.series.values.iloc[0].tolist() == [1013.25, 5.5]


def test_three_decimals_after_a_comma_are_not_thousands():
    assert speeds(station("time;speed\n2020-01-01 00:00;5,125\n2020-01-01 01:00;12\n")) == [5.125, 12]


def test_bare_decimal_commas_between_commas_are_refused():
    with pytest.raises(InputError, match=r"line 2 .*decimal commas"):
        station(PLAIN.replace(".", ","))


def test_stations_in_one_file():
    rows = [
        f"{s},{name},{lat},9,{v}\n" for s in STAMPS for name, lat, v in (("Béja", 36, 5), ("=1+1", 35, 7))
    ]
    for header, names in (("station,lat,lon", ["Béja", "=1+1"]), ("remark,lat,lon", ["36N 9E", "35N 9E"])):
        found = read(f"time,{header},speed\n" + "".join(rows)).stations
        assert [(s.info.name, s.info.latitude, speeds(s)) for s in found] == [
            (names[0], 36, [5] * 4),
            (names[1], 35, [7] * 4),
        ]


def test_a_row_for_each_height():
    rows = [f"{stamp},{height},{height / 10},200\n" for stamp in STAMPS for height in (40, 80)]
    found = station("time,height_m,speed,direction\n" + "".join(rows))
    assert {c.height_m: found.series.values[c.name].tolist() for c in mean_speeds(found)} == {
        40: [4] * 4,
        80: [8] * 4,
    }
    assert not says(found, "share a stamp")


def test_a_row_for_each_variable():
    rows = [f"{s},{row}\n" for s in STAMPS for row in ("wind_gust,72,km/h", "wind_speed,36,km/h", "temp,4,C")]
    assert speeds(station("time,variable,value,unit\n" + "".join(rows))) == [10] * 4


def test_a_zip_names_what_it_leaves_out():
    contents = read(zipped({"a.csv": HEADER, "b.csv": PLAIN, "c.csv": series_text("speed", [1, 2])}))
    assert [s.info.name for s in contents.stations] == [None, None] and says(contents, "Left out a.csv")
    with pytest.raises(InputError, match=r"site\.csv: nothing in it can be read\. a\.csv"):
        read(zipped({"a.csv": HEADER}))


def test_members_that_disagree_at_the_same_times_are_stations_of_their_own():
    members = {"north.csv": series_text("speed", [1, 2]), "south.csv": series_text("speed", [3, 4])}
    assert [s.info.name for s in read(zipped(members)).stations] == ["north", "south"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        ("<!DOCTYPE html><title>404</title>", "web page"),
        (PLAIN + "Timestamp,Dir78m,Spd80m\n2020-01-14 00:20,200,5\n", "line 6: a second header"),
        ("Timestamp,Dir78m,Spd80m\n2020-01-12 00:20,200,5\n" + PLAIN, "line 3: a second header"),
        (series_text("speed,unit", ["5,m/s", "9,knots"]), "mix the units"),
        (HEADER, "no rows"),
        (b"%PDF-1.7\n" + bytes(range(256)) * 4, "binary"),
        ("speed,direction\n5,200\n6,210\n", "--time-column"),
        (series_text("speed", ["", -999]), "no wind speeds"),
        (gzip.compress(PLAIN.encode())[:-20], "cut short"),
    ],
)
def test_refusals_name_the_file_and_the_cause(content, cause):
    with pytest.raises(InputError, match=rf"site\.csv: .*{cause}"):
        read(content)


@pytest.mark.parametrize(("before", "blank"), [(0, 500), (5, 100), (100, 2000), (350, 30)])
def test_an_outage_of_blank_rows_does_not_hide_the_header(before, blank):
    found = station(series_text("speed,direction", ["5,200"] * before + [","] * blank + ["6,210"] * 200))
    assert found.series.values["speed"].dropna().tolist() == [5] * before + [6] * 200
