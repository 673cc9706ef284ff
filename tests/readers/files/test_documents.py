"""JSON, XML and HTML give the table that they hold."""

import json

import pytest

from tests.readers.helpers import mean_speeds, read, speeds, station, times
from windsite.domain.errors import InputError

STAMPS = ["2020-01-13 00:00", "2020-01-13 01:00", "2020-01-13 02:00"]
ROWS = list(zip(STAMPS, [5.5, 6.5, 7.5], strict=True))
HOURS = [{"datetime": stamp[11:], "wind_speed": speed} for stamp, speed in ROWS]


@pytest.mark.parametrize(
    "document",
    [
        {"columns": ["wind_speed"], "index": STAMPS, "data": [[5.5], [6.5], [7.5]]},
        [["time", "wind_speed"], *ROWS],
        {"days": [{"datetime": "2020-01-13", "wind_speed": 9, "hours": HOURS}]},
        [{"time": t, "wind_speed": v, "sky": [{"id": 1}, {"id": 2}]} for t, v in ROWS],
        {
            name: [{"time": t, "value": v * (name != "rain")} for t, v in ROWS]
            for name in ("wind_speed", "rain")
        },
    ],
    ids=["split", "rows", "hours within days", "a list in each record", "a list for each quantity"],
)
def test_shapes_of_json(document):
    found = station(json.dumps(document))
    assert list(zip(times(found), speeds(found), strict=True)) == ROWS


def test_a_list_for_each_station_loses_none():
    document = {
        name: [{"time": t, "wind_speed": v + i} for t, v in ROWS] for i, name in enumerate(["Thala", "Sfax"])
    }
    assert {s.info.name: speeds(s)[0] for s in read(json.dumps(document)).stations} == {
        "Thala": 5.5,
        "Sfax": 6.5,
    }


def test_a_page_with_merged_headings_saved_as_a_workbook():
    head = '<tr><th rowspan="2">Time</th><th colspan="2">80 m</th></tr>'
    head += "<tr><th>Dir</th><th>Speed<br>(km/h)</th></tr>"
    body = "".join(f"<tr><td>{t}</td><td>90</td><td><b>{v * 3.6:.1f}</b></td></tr>" for t, v in ROWS)
    found = station(f"<html><script>1</script><table>{head}{body}</table></html>", "export.xls")
    assert speeds(found) == pytest.approx([5.5, 6.5, 7.5]) and mean_speeds(found)[0].height_m == 80


def test_excels_xml_leaves_out_empty_cells():
    head = "".join(f"<Cell><Data>{heading}</Data></Cell>" for heading in ("Time", "Gust", "Speed"))
    body = "".join(
        f'<Row><Cell><Data>{t}</Data></Cell><Cell ss:Index="3"><Data>{v}</Data></Cell></Row>' for t, v in ROWS
    )
    start = '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
    text = f"{start}<Table><Row>{head}</Row>{body}</Table></Workbook>"
    assert speeds(station(text)) == [5.5, 6.5, 7.5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<html><body><h1>404</h1></body></html>", "web page"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "XML cannot be read"),
        ('<table><tr><td colspan="200">1</td>' + '<td colspan="200">1</td>' * 20 + "</tr></table>", "limit"),
        (('<tr><td colspan="200" rowspan="200">x</td>' + "<tr>" * 199) * 5 + "</table>", "limit"),
        (json.dumps([dict.fromkeys(map("k{}".format, range(2000)), 1), *[{}] * 20_000]), "limit"),
        ('{"time": "2020-01-13", "ws": 5}\n{"time": "2020-01-14", "ws":', "JSON is damaged"),
    ],
    ids=["notice", "entity", "wide", "spans", "sparse", "cut"],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
