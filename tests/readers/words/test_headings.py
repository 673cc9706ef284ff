"""What columns are taken to hold. The expected meanings are what the headings say in plain words."""

import pytest

from tests.readers.helpers import channels, mean_speeds, says, series_text, speeds, station
from windsite.domain.errors import InputError, UsageError

KMH, KNOT, MPH = 1 / 3.6, 1852 / 3600, 0.44704


@pytest.mark.parametrize(
    ("heading", "height_m", "factor"),
    [
        *((f"Spd{h}m{side}", h, 1) for h in (10, 30, 60, 80) for side in "NS"),
        ("SPD60MN", 60, 1), ("spd60mn", 60, 1), ("wind speed at 100m (m/s)", 100, 1), ("v1_40m_avg", 40, 1),
        ("WS50m_m/s", 50, 1), ("ws_80", 80, 1), ("WS080", 80, 1), ("Anem80", 80, 1), ("U80", 80, 1),
        ("WindSpeed_82.5m_Avg", 82.5, 1), ("Speed 80 m A [m/s]", 80, 1), ("WS_80m_S (mph)", 80, MPH),
        ("wind_speed_10m (km/h)", 10, KMH), ("Wind speed at 33 ft (knots)", 10.058, KNOT),
        ("10-min mean wind speed", None, 1), ("ws_10min_avg", None, 1), ("WS_ms_Avg", None, 1),
        ("windspeedmph", None, MPH), ("wind_kph", None, KMH), ("WindSpeedKmh", None, KMH),
        ("sknt", None, KNOT), ("wspd_kt", None, KNOT), ("FF (0.1 m/s)", None, 0.1),
        ("Wind speed (cm/s)", None, 0.01), ("Wind speed (m s-1)", None, 1), ("speed_ft/s", None, 0.3048),
        ("Wind", None, 1), ("Vitesse du vent à 10 m (km/h)", 10, KMH), ("Vent moyen (nœuds)", None, KNOT),
        ("Vitesse moyenne 10 mn", None, 1), ("Windgeschwindigkeit 100 m [m/s]", 100, 1),
        ("Mittlere Windgeschw. in km/h", None, KMH), ("WG_100m", 100, 1),
        ("Velocidad del viento a 20 m (nudos)", 20, KNOT), ("Velocidade média 78m (m/s)", 78, 1),
        ("Vel. Vento (m/s)", None, 1), ("Thies First Class 80m (m/s)", 80, 1),
        ("Wind speed 25 m above sea level", 25, 1), ("WS z=60m", 60, 1), ("Ch12 speed", None, 1),
        ("v1 Mittel [m/s] 100m", 100, 1), ("F1_WS_80_270", 80, 1), ("M(m/s)", None, 1),
        ("Anemometer 2", None, 1), ("WS1", None, 1), ("Speed #14", None, 1), ("Spd_2019", None, 1),
    ],
)  # fmt: skip
def test_a_speed_its_height_and_its_unit(heading, height_m, factor):
    read = station(series_text(heading, [10, 20]))
    assert mean_speeds(read)[0].height_m == pytest.approx(height_m)
    assert speeds(read) == pytest.approx([10 * factor, 20 * factor])


@pytest.mark.parametrize(
    "decoy",
    [
        "Gust (m/s)", "wind_gusts_10m", "WindGustSpeed", "Max Wind Speed", "WSMax", "WSMAX", "Vmax",
        "Hi Speed", "Spd80mNStd", "ws_sd", "Wind speed 3 s", "Peak wind", "Rafale", "Windböe",
        "Windspitze (m/s)", "Racha máxima (m/s)", "Rajada (m/s)", "Ecart type vitesse",
        "Desviación velocidad", "Vertical Wind Speed", "Z-wind (m/s)", "W (m/s)", "TI 80m",
        "Wind speed availability", "Wind speed flag", "WS_QC", "ws_count", "Current speed (m/s)",
        "Wave speed", "Rotor speed", "Generator speed (rpm)", "Speed (rpm)", "Wind chill", "Wind run (km)",
        "Wind power (W/m2)", "Speed of sound (m/s)", "Friction velocity", "Wind shear", "V_batt", "V (V)",
        "Wind speed (Bft)", "Radial wind speed", "Anemometer (Hz)", "VV", "Vector wind speed",
        "Wind speed 95th percentile", "Eastward wind (m/s)", "Time of max wind speed",
    ],
)  # fmt: skip
def test_a_decoy_before_the_mean_is_not_the_mean(decoy):
    assert speeds(station(series_text(f"{decoy},Wind speed", ["9,5", "11,6"]))) == [5, 6]


@pytest.mark.parametrize(
    ("heading", "kind"),
    [
        *(
            (h, "direction")
            for h in ("Dir78mS", "WD50m_deg", "Windrichtung", "Dirección del viento", "Wind (°)")
        ),
        *((h, "direction") for h in ("Direção (gr)", "Windvane Mean", "DD", "WindDir_D1_WVT")),
        *((h, "temperature") for h in ("T2m", "Lufttemperatur", "AirTC_Avg", "Température (°C)", "T (°C)")),
        *((h, "pressure") for h in ("P2m", "Luftdruck", "BP_mbar", "Pressão (hPa)", "surface_pressure")),
        *((h, "humidity") for h in ("RH2m", "Luftfeuchte", "Humedad relativa (%)")),
        *((h, "other") for h in ("Gust direction", "Wave direction", "Current direction", "Wind Dir Flag")),
        *((h, "other") for h in ("Dew point temperature", "Sea level pressure", "pressure_msl", "Soil temp")),
        *((h, "other") for h in ("Pression niveau mer", "Vapor pressure", "Panel temp", "p01m", "P (kW)")),
        *((h, "other") for h in ("Specific humidity", "Direct radiation", "Water temperature", "Dampfdruck")),
    ],
)
def test_other_quantities(heading, kind):
    assert channels(station(series_text(f"Speed,{heading}", ["5,20", "6,21"])))[heading].kind == kind


def test_an_instruments_columns_share_its_name_and_boom():
    found = channels(station(series_text("Spd60mNMax,Spd60mN,Spd60mS,Spd60mSStd", ["9,5,5,1"] * 2)))
    assert [(c.sensor, c.boom_deg, c.statistic) for c in found.values()] == [
        ("Spd60mN", 0, "max"), ("Spd60mN", 0, "mean"), ("Spd60mS", 180, "mean"), ("Spd60mS", 180, "std"),
    ]  # fmt: skip


def test_numbered_channels_have_no_heights():
    read = station(series_text("WS9,WS10,WS11", ["5,5,5"] * 2))
    assert {channel.height_m for channel in mean_speeds(read)} == {None}


@pytest.mark.parametrize("headings", ["u10,v10,w10", "U speed 10m,V speed 10m,W speed 10m", "u_10m,v_10m,z"])
def test_components_give_speed_and_the_direction_from_which_it_blows(headings):
    read = station(series_text(headings, ["3,4,0.1", "0,-2,0.1", "-5,0,0.1"]))
    vane = next(c for c in read.series.channels if c.kind == "direction")
    assert speeds(read) == [5, 2, 5] and vane.height_m == 10
    assert read.series.values[vane.name].tolist() == pytest.approx([216.87, 0, 90], abs=0.01)


def test_maxima_alone_are_refused():
    with pytest.raises(InputError, match=r"site\.csv.*only gusts, maxima"):
        station("date,wind_speed_10m_max\n2020-01-01,12\n2020-01-02,14\n")


def test_a_mapping_rescues_a_file_in_which_nothing_is_recognised():
    text = series_text("A,B", ["36,90", "18,180"])
    with pytest.raises(InputError, match=r"'A', 'B'.*--column"):
        station(text)
    read = station(
        text, columns={"A": {"kind": "speed", "height_m": 80, "unit": "km/h"}, "b": {"kind": "direction"}}
    )
    assert speeds(read) == [10, 5] and mean_speeds(read)[0].height_m == 80
    assert channels(read)["B"].kind == "direction"


def test_a_mapping_serves_a_file_with_no_header_and_can_set_a_column_aside():
    text = "2020-01-13 00:00,5,7\n2020-01-13 00:10,6,8\n"
    assert speeds(station(text, columns={"column 3": {"kind": "speed"}})) == [7, 8]
    assert speeds(station(series_text("ws1,ws2", ["5,7"] * 2), columns={"ws1": {"kind": "other"}})) == [7, 7]


def test_options_fill_in_but_do_not_overrule_the_file():
    bare = station(series_text("speed", [36, 18]), height_m=12, unit="km/h")
    stated = station(series_text("speed 80m (m/s)", [36, 18]), height_m=12, unit="km/h")
    assert (speeds(bare), mean_speeds(bare)[0].height_m) == ([10, 5], 12) and not says(bare, "--unit")
    assert (speeds(stated), mean_speeds(stated)[0].height_m) == ([36, 18], 80)


@pytest.mark.parametrize(
    "option", [{"unit": "furlongs"}, {"time_zone": "Mars/Olympus"}, {"columns": {"A": {"unit": "x"}}}]
)
def test_a_wrong_option_is_a_usage_error(option):
    with pytest.raises(UsageError):
        station(series_text("speed", [5, 6]), **option)
