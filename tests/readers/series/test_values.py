"""Units, missing-value codes and the facts of a preamble. Factors are the units' definitions."""

from math import nan

import pytest

from tests.readers.helpers import mean_speeds, says, series_text, speeds, station
from windsite.domain.errors import InputError


def column(heading, values, preamble=""):
    read = station(series_text(f"Spd10m,{heading}", [f"5,{value}" for value in values], preamble))
    return read.series.values[heading].tolist()


@pytest.mark.parametrize(
    ("line", "factor"),
    [
        ("Units: km/h", 1 / 3.6),
        ("Wind speed in knots (1 knot = 0.514 m/s)", 1852 / 3600),
        ("Calm threshold = 1 mph", 0.44704),
        ("# speeds are in tenths of a metre per second", 0.1),
        ("Vitesse en dixièmes de m/s", 0.1),
        ("Einheit,km/h", 1 / 3.6),
        ("speed = mean wind (in 0.1 m/s)", 0.1),
        ("Gusts in km/h\nSpeeds in miles per hour", 0.44704),
    ],
)
def test_a_unit_given_only_in_the_preamble(line, factor):
    read = station(series_text("speed", [10, 20], f"{line}\n"))
    assert speeds(read) == pytest.approx([10 * factor, 20 * factor]) and not says(read, "--unit")


def test_an_assumed_unit_is_reported_and_an_absurd_one_is_refused():
    assert says(station(series_text("speed", [5, 6])), "m/s is assumed")
    with pytest.raises(InputError, match="--unit"):
        station(series_text("speed", [55, 60] * 60))


@pytest.mark.parametrize(
    ("line", "height_m"),
    [
        ("Anemometer height: 33 ft", 10.0584), ("Height (m),40", 40), ("Hauteur de mesure : 12 m", 12),
        ("Messhöhe: 98 m", 98), ("Wind speed at 30 m", 30), ("Mast height: 82 m\nSensor height: 80 m", 80),
        ("Altura del anemómetro: 20 m", 20), ("Elevation: 40 m", None), ("Station height: 40 m", None),
        ("Height above sea level: 40 m", None), ("Höhe: 450 m", None), ("Temperature height: 2 m", None),
    ],
)  # fmt: skip
def test_a_height_given_only_in_the_preamble(line, height_m):
    assert mean_speeds(station(series_text("speed", [5, 6], f"{line}\n")))[0].height_m == pytest.approx(
        height_m
    )


@pytest.mark.parametrize(
    "preamble",
    [
        "Station: Béja تالة\nLatitude: -36.5\nLongitude: -9.25\nElevation: 1000 ft\nTime zone: UTC+1\n",
        "# Site name,Béja تالة\n# Lat,36°30' S\n# Lon,9°15'00\" W\n# Altitude (m),304.8\n# UTC offset,1\n\n",
        "name,latitude,longitude,elevation,utc_offset_seconds\nBéja تالة,-36.5,350.75,304.8,3600\n\n",
        "Site = Béja تالة\nLatitude = S 36.5\nLongitude = W 9.25\nElevation = 304.8 m\nTimes are GMT+01:00\n",
    ],
)
def test_the_place_and_the_clock(preamble):
    info = station(series_text("speed", [5, 6, 7], preamble)).info
    assert (info.name, info.latitude, info.longitude, info.utc_offset_h) == ("Béja تالة", -36.5, -9.25, 1)
    assert info.elevation_m == pytest.approx(304.8)


def test_what_the_file_does_not_say_stays_unknown():
    info = station(series_text("speed", [5, 6], "Latitude = N 0.000\nLongitude = E 0.000\n")).info
    assert (info.name, info.latitude, info.utc_offset_h, info.origin) == (None, None, None, "unknown")


def test_simulated_and_modelled_data_are_marked():
    assert station(series_text("speed", [5, 6], "Simulated: yes\n")).info.simulated
    assert station(series_text("speed", [5, 6]), "MERRA-2_NE.csv").info.origin == "model"


@pytest.mark.parametrize(
    "code",
    ["99999", "-99.99", "-999", "999.9", "99", "9999.0", "-1", "9.96921e36", "NaN", "#N/A", "", "---", "inf"],
)
def test_an_undeclared_code_is_missing(code):
    assert speeds(station(series_text("speed", [5, code, 30]))) == pytest.approx([5, nan, 30], nan_ok=True)


def test_a_declared_code_is_missing():
    read = station(series_text("speed", [5, 88, 6], "Missing values: 88\n"))
    assert speeds(read) == pytest.approx([5, nan, 6], nan_ok=True)


@pytest.mark.parametrize(
    ("heading", "written", "meant"),
    [
        ("Pressure", [850, 851, 999], [850, 851, nan]),
        ("Pressure", [1001, 999, 999.9, 9999, 0], [1001, 999, 999.9, nan, nan]),
        ("Pressure", [85000, 99999, 85100], [850, nan, 851]),
        ("Pressure (kPa)", [99.9, 100.1], [999, 1001]),
        ("Direction", [99, 99.9, 999, 360], [99, 99.9, nan, 360]),
        ("Direction", [-90, -99, 170, -5], [270, 261, 170, 355]),
        ("Direction", ["N", "WSW", "VRB"], [0, 247.5, nan]),
        ("Direction", ["NE", "SO", "O"], [45, 225, 270]),
        ("Windrichtung", ["NW", "SO", "O"], [315, 135, 90]),
        ("Dir (10s deg)", [9, 36, 99], [90, 360, nan]),
        ("Dir 10 deg", [90, 350], [90, 350]),
        ("RH", [99, 99.9, 999], [99, 99.9, nan]),
        ("Temp (°F)", [95, 99, 32], [35, 37.2222, 0]),
        ("Temp", [283.15, 273.15], [10, 0]),
        ("Temp", [12, 99.9, -9], [12, nan, -9]),
        ("Gust (km/h)", [90, 99], [25, 27.5]),
    ],
)
def test_real_values_are_kept_and_converted(heading, written, meant):
    assert column(heading, written) == pytest.approx(meant, nan_ok=True, abs=1e-4)


def test_tens_of_degrees_given_only_in_the_preamble():
    assert column("dir", [9, 27], "Temperature in degrees C; direction in tens of degrees\n") == [90, 270]


def test_words_and_units_in_cells():
    assert speeds(station(series_text("speed", ["10 mph", "Calm"]))) == pytest.approx([4.4704, 0])


def test_a_unit_in_a_column_of_its_own():
    assert speeds(station(series_text("wind_speed,wind_speed_unit", ["18,km/h", "36,km/h"]))) == [5, 10]


def test_many_garbled_speeds_are_refused():
    with pytest.raises(InputError, match="not numbers"):
        station(series_text("speed", [5, "5..2"] * 5))
