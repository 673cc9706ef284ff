"""A unit that a note names is the one that was applied. The conversions are the units' definitions."""

import pytest

from tests.readers.helpers import says, series_text, speeds, station
from windsite.domain.errors import InputError


@pytest.mark.parametrize(
    ("speed", "written", "unit", "meant_c"),
    [
        ("Speed (m/s)", (41, 59), "°F", (5, 15)),
        ("Speed (mph)", (32, 41), "°F", (0, 5)),
        ("Speed (mph)", (5, 15), "°C", (5, 15)),
        ("Speed (m/s)", (35, 44), "°C", (35, 44)),
        ("Speed (m/s)", (105, 215), "0.1 °C", (10.5, 21.5)),
        ("Speed (m/s)", (278.15, 288.15), "K", (5, 15)),
    ],
)
def test_thermometers_share_the_unit_that_is_noted(speed, written, unit, meant_c):
    found = station(series_text(f"{speed},Temp,Max temp", ["5,{},{}".format(*written)] * 3))
    assert found.series.values.iloc[0, 1:].tolist() == pytest.approx(meant_c)
    assert {channel.source_unit for channel in found.series.channels[1:]} == {unit}
    assert says(found, f"it is in {unit}") == (unit != "°C")


def test_a_bare_speed_among_us_units_is_asked_about():
    text = series_text("Speed,Temp (F)", ["10,50"] * 24)
    with pytest.raises(InputError, match="--unit mph"):
        station(text)
    assert speeds(station(text, unit="mph"))[0] == pytest.approx(4.4704)


@pytest.mark.parametrize(
    ("headings", "row", "meant_ms"),
    [
        ("FG,DDVEC", "52,200", 5.2),
        ("FG,DDVEC", "5.2,200", 5.2),
        ("wspd,tavg,prcp", "18,10,0", 5),
        ("F,FX,FG", "5,7,9", 5),
        ("ffkmh,Gustkmh", "18,30", 5),
        ("wdsp", "10", 5.144),
        ("wdsp (m/s)", "10", 10),
    ],
)
def test_a_services_columns_keep_their_unit_without_their_legend(headings, row, meant_ms):
    assert speeds(station(series_text(headings, [row] * 2)))[0] == pytest.approx(meant_ms, abs=0.001)


def test_a_service_that_leaves_the_unit_to_its_users():
    with pytest.raises(InputError, match=r"GHCN-Daily.*--unit"):
        station(series_text("AWND", [5, 6]))
