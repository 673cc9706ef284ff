"""Statistics, frequency tables, turbines, cleaning logs and station lists, checked by hand arithmetic."""

import gzip
import re
from datetime import UTC, datetime
from importlib.resources import files

import pytest

from tests.readers.helpers import read, says, station, workbook
from windsite.domain.errors import InputError
from windsite.domain.evidence import FlagPeriod, PeriodStatistics
from windsite.readers.inspection import describe
from windsite.readers.station_list import ListedStation, read_station_list
from windsite.science.turbines import CpTurbine, ThreeSpeedTurbine

STATISTICS = (
    "station,latitude,height_m,period,weibull_k,weibull_c_ms\nBéja,36.5,10,jan,1.5,6.25\n"
    "Béja,36.5,10,feb,2,7\n"
)
FREQUENCIES = "speed_ms,frequency_percent\n0,10.5\n1,39.5\n2,30\n3,20\n"
CURVE = "wind_speed_ms,power_kw\n2.5,0\n4,100\n8,850.5\n12,2000\n25,2000\n"
TURBINES = "name,rated_power_kw,cut_in_ms,rated_speed_ms,cut_out_ms\nSmall,1.5,2.5,9,15\n"
LOG = (
    "Sensor,Start,Stop,Reason\nAll,2016-01-19 15:30:00,2016-01-19 17:10,Installation\n"
    "Spd,2016-03-09 06:20,,Icing\n"
)


def cells(text):
    return [
        [float(c) if re.fullmatch(r"[\d.]+", c) else c for c in line.split(",")] for line in text.splitlines()
    ]


@pytest.mark.parametrize("text", [STATISTICS, FREQUENCIES, CURVE, TURBINES, LOG])
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace(",", ";").replace(".", ",").encode("cp1252"),
        lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(",", "|").replace("\n", "\r"),
        lambda text: "A title\nExported,2024-05-05\n\n" + text.replace("\n", "\n\n") + "End of table\n",
        lambda text: "".join(",".join(line.split(",")[::-1]) + "\n" for line in text.splitlines()),
        lambda text: gzip.compress(text.encode("utf-8-sig")),
        lambda text: workbook({"Notes": [["none"]], "Table": cells(text)}, corner=(2, 1)),
    ],
)
def test_every_kind_of_table_reads_the_same_however_it_is_saved(text, save):
    saved, plain = read(save(text)), read(text)
    assert (saved.format, saved.stations, saved.turbines) == (plain.format, plain.stations, plain.turbines)


def test_statistics():
    found = station(STATISTICS)
    assert (found.info.name, found.info.latitude) == ("Béja", 36.5)
    assert found.statistics == (PeriodStatistics(10, "jan", 1.5, 6.25), PeriodStatistics(10, "feb", 2, 7))


def test_statistics_in_other_words():
    found = station(
        "Mois;Vitesse moyenne (km/h);approximate_position\nJanvier;18;yes\nÉté;36;\n", height_m=12
    )
    assert [(s.period, s.mean_speed_ms, s.height_m) for s in found.statistics] == [
        ("jan", 5, 12),
        ("summer", 10, 12),
    ]
    assert found.info.approximate_position


def test_statistics_with_a_column_for_each_height():
    found = station("month,mean speed 10m,mean speed 50m\njan,4,6\n")
    assert [(s.height_m, s.mean_speed_ms) for s in found.statistics] == [(10, 4), (50, 6)]


def test_the_published_tables_are_read():
    published = files("windsite") / "data" / "published"
    assert len(read((published / "tunisia_26_sites.csv").read_bytes()).stations) == 26
    assert read((published / "turbines.csv").read_bytes()).turbines[0].rated_speed_ms == 13


@pytest.mark.parametrize(
    ("text", "shares", "mean_ms"),
    [
        (FREQUENCIES, [0.105, 0.395, 0.3, 0.2], 1.595),
        ("speed,count\n0,21\n1,79\n2,60\n3,40\nTotal,200\n", [0.105, 0.395, 0.3, 0.2], 1.595),
        ("speed,cumulative frequency (%)\n0,100\n1,89.5\n2,50\n3,20\n", [0.105, 0.395, 0.3, 0.2], 1.595),
        ("speed,frequency\n0,1\n1,0.895\n2,0.5\n3,0.2\n", [0.105, 0.395, 0.3, 0.2], 1.595),
        ("speed,at least (%)\n1,89.5\n2,50\n3,20\n", [0.105, 0.395, 0.3, 0.2], 1.595),
        ("speed,frequency,cumulative\n0,0.4,0.4\n1,0.3,0.7\n2,0.3,1\n", [0.4, 0.3, 0.3], 0.9),
        ("speed,frequency\n0,50\n1,30\n2,20\n", [0.5, 0.3, 0.2], 0.7),
        ("speed,cumulative\n1,0.2\n2,0.7\n3,1\n", [0.2, 0.5, 0.3], 1.6),
        ("station,0,1,2,3\nThala,100,89.5,50,20\n", [0.105, 0.395, 0.3, 0.2], 1.595),
        ("class,hours\n0-1,20\n1-2,50\n>2,30\n", [0.2, 0.5, 0.3], 1.6),
        ("from,to,share\n0,1,0.2\n1,2,0.5\n2,3,0.3\n", [0.2, 0.5, 0.3], 1.6),
        ("upper edge,share\n1,0.2\n2,0.5\n3,0.3\n", [0.2, 0.5, 0.3], 1.6),
        ("Vitesse (km/h);Fréquence\ncalme;20\n0-3,6;50\n3,6-7,2;30\n", [0.2, 0.5, 0.3], 0.7),
    ],
)
def test_frequency_tables(text, shares, mean_ms):
    contents = read(text)
    assert contents.stations[0].tables[0].shares == (pytest.approx(shares),)
    assert describe(contents)["stations"][0]["tables"][0]["mean_speed_ms"] == pytest.approx(mean_ms)


@pytest.mark.parametrize(
    "text",
    [
        "speed,N,E,S,W,Total\n0-1,1,0,0,1,2\n1-2,2,1,0,1,4\n2-3,1,1,0,2,4\n",
        ",0,90,180,270\n0-1,10,0,0,10\n1-2,20,10,0,10\n2-3,10,10,0,20\n",
        (
            "speed,315-45,45-135,135-225,225-315\nfrequency,40,20,0,40\n0-1,25,0,0,25\n"
            "1-2,50,50,0,25\n2-3,25,50,0,50\n"
        ),
        (
            "sector,speed,count\nN,0-1,1\nN,1-2,2\nN,2-3,1\nE,1-2,1\nE,2-3,1\nS,0-1,0\nW,0-1,1\n"
            "W,1-2,1\nW,2-3,2\n"
        ),
        "A mast\n36.5 9.0 40\n4 1.0 0\n40 20 0 40\n1 250 0 0 250\n2 500 500 0 250\n3 250 500 0 500\n",
    ],
)
def test_frequency_tables_with_sectors(text):
    (table,) = station(text).tables
    assert (table.sectors_deg, table.edges_ms) == ((0, 90, 180, 270), (0, 1, 2, 3))
    assert sum(table.shares, ()) == pytest.approx([0.1, 0.2, 0.1, 0, 0.1, 0.1, 0, 0, 0, 0.1, 0.1, 0.2])


def test_a_tab_files_speed_factor_and_direction_offset():
    (table,) = station("\n0 0 40\n2 0.5 10\n50 50\n2 500 0\n4 500 1000\n", "a.tab").tables
    assert (table.height_m, table.edges_ms, table.sectors_deg) == (40, (0, 1, 2), (10, 190))


def test_a_row_for_each_station_and_speed():
    rows = [f"{name},11,{speed},{share}\n" for name in "AB" for speed, share in enumerate((100, 80, 30))]
    found = read("station,height_m,speed_ms,cumulative_frequency\n" + "".join(rows)).stations
    assert [(s.info.name, s.tables[0].shares) for s in found] == [(name, ((0.2, 0.5, 0.3),)) for name in "AB"]


def test_a_column_for_each_station_or_period():
    stations = read(
        "Cumulative frequencies at 11 m above ground\nspeed,Thala,Gabes\n0,100,100\n1,80,60\n2,50,10\n"
    ).stations
    assert [(s.info.name, s.tables[0].height_m, s.tables[0].shares[0][2]) for s in stations] == [
        ("Thala", 11, 0.5),
        ("Gabes", 11, 0.1),
    ]
    seasons = station("speed,winter,spring,summer,autumn\n0,1,1,1,1\n1,2,2,2,2\n2,1,1,1,1\n")
    assert [table.period for table in seasons.tables] == ["winter", "spring", "summer", "autumn"]


@pytest.mark.parametrize(
    ("heading", "scale"), [("Power (W)", 1000), ("P [MW]", 0.001), ("Leistung kW", 1), ("power", 1000)]
)
def test_power_curves_in_any_unit(heading, scale):
    rows = "".join(
        f"{speed},{power * scale},0.8\n"
        for speed, power in ((3, 0), (4, 100), (12, 2000), (25, 2000), (26, 0))
    )
    (turbine,) = read(f"Rotor diameter: 80 m\nWind Speed [m/s],{heading},Cp\n{rows}", "T1.csv").turbines
    assert (turbine.name, turbine.rated_power_kw, turbine.rotor_diameter_m) == ("T1", 2000, 80)
    assert turbine.power_kw([3.5, 8, 25, 25.5]).tolist() == [50, 1050, 2000, 0]


def test_a_curve_is_chosen_by_density_and_a_short_one_is_reported():
    contents = read("speed,Power 1.1 kg/m3 (kW),Power 1.225 kg/m3 (kW)\n4,80,100\n15,900,900\n")
    assert [t.powers_kw for t in contents.turbines] == [(100, 900)] and says(contents, "ends at 15 m/s")


def test_thousands_in_a_power_curve():
    (turbine,) = read('speed,power_kw\n4,100\n6,450\n8,"1,100"\n12,"2,000"\n').turbines
    assert turbine.powers_kw == (100, 450, 1100, 2000)


def test_turbines_by_three_speeds_or_by_cp():
    text = (
        "name,rated_power_kw,rotor_diameter_m,cut_in_ms,rated_speed_ms,cut_out_ms,cp\n"
        "A,600,50,3,13,19,\nB,600,50,3,,19,0.4\n"
    )
    first, second = read(text).turbines
    assert (
        isinstance(first, ThreeSpeedTurbine)
        and isinstance(second, CpTurbine)
        and second.power_coefficient == 0.4
    )


def test_a_wtg_table_is_chosen_by_density():
    tables = "".join(
        f'<PerformanceTable AirDensity="{density}">'
        '<StartStopStrategy LowSpeedCutIn="4" HighSpeedCutOut="20"/>'
        f'<DataTable><DataPoint WindSpeed="4" PowerOutput="{density * 1e5}"/>'
        '<DataPoint WindSpeed="25" PowerOutput="2e6"/></DataTable></PerformanceTable>'
        for density in (1.0, 1.225, 1.275)
    )
    contents = read(
        f'<WindTurbineGenerator Description="T" RotorDiameter="80">{tables}</WindTurbineGenerator>'
    )
    (turbine,) = contents.turbines
    assert (turbine.air_density_kg_m3, turbine.cut_out_ms, turbine.powers_kw[0]) == (
        1.225,
        20,
        pytest.approx(122.5),
    )
    assert says(contents, "Of 3 tables")


def test_a_pow_file():
    lines = ["Mill 600kw", 44, 0, 9, 3, 0, 0, 0, 100, 400, 610, 590, 520, 480, 0, "Some notes"]
    (turbine,) = read("".join(f'"{line}"\r\n' for line in lines), "mill.pow").turbines
    assert (turbine.rated_power_kw, turbine.cut_out_ms, turbine.regulation) == (600, 9, "stall")
    assert turbine.power_kw([4, 6]).tolist() == [100, 610]


def test_cleaning_logs_in_both_forms():
    first = FlagPeriod("All", datetime(2016, 1, 19, 15, 30), datetime(2016, 1, 19, 17, 10), "Installation")
    assert station(LOG).flags == (first, FlagPeriod("Spd", datetime(2016, 3, 9, 6, 20), None, "Icing"))
    other = (
        "Data Column\tFlag Name\tStart Time\tEnd Time\tTime Steps\n"
        "All\tInstallation\t19/01/2016 15:30\t19/01/2016 17:10\t10\n"
    )
    assert station(other).flags == (first,)


def test_the_order_of_day_and_month_in_a_log():
    def start(period, **options):
        return station(f"Sensor,Start,Stop\nAll,{period}\n", **options).flags[0].start

    assert start("09/01/2016 23:50,10/01/2016 00:00").month == 1
    assert start("09/01/2016 10:00,02/03/2016 10:00").month == 1
    assert start("09/01/2016 10:00,09/01/2016 12:00", day_first=False).month == 9
    assert start("2016-01-09T10:00+01:00,") == datetime(2016, 1, 9, 9, tzinfo=UTC)
    with pytest.raises(InputError, match="--day-first"):
        start("09/01/2016 10:00,09/01/2016 12:00")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (STATISTICS.replace("6.25", "abc"), "line 2: 'abc'"),
        (STATISTICS.replace("6.25", ""), "line 2: .*both Weibull k and c"),
        (STATISTICS.replace("feb", "jan"), "line 3: .*same station"),
        (STATISTICS.replace("feb", "later"), "line 3: 'later'"),
        (FREQUENCIES.replace("39.5", "-1"), "line 3"),
        (FREQUENCIES.replace("39.5", "3"), "add up to 6"),
        ("speed,N,E,S,W\n1,50,50,50,50\n2,30,30,30,30\n3,20,20,20,20\n", "shares are unknown"),
        ("speed,power\n4,0.1\n12,2\n", "kW or MW"),
        (TURBINES.replace(",9,", ",19,"), "line 2: .*rated speed"),
        (LOG.replace("17:10", "11:10"), "line 2: .*ends before"),
        (LOG.replace("2016-03-09 06:20", "soon"), "line 3: 'soon'"),
    ],
)
def test_a_wrong_figure_is_refused_with_its_place(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_list_of_stations():
    text = (
        "name;latitude;longitude;elevation_m;roughness_m;utc_offset_h;tags\n"
        "Béja;36,7;9,2;;0,03;1;north, hill\n"
    )
    assert read_station_list(text.encode("cp1252"), "a.csv") == [
        ListedStation("Béja", 36.7, 9.2, None, 0.03, 1, ("north", "hill"))
    ]
    assert read_station_list(workbook({"a": [["name", "tags"], ["A", "x"]]}), "a.xlsx")[0].tags == ("x",)
    with pytest.raises(InputError, match=r"a\.csv: line 2: '96'"):
        read_station_list(b"name,latitude\nA,96\n", "a.csv")


@pytest.mark.parametrize("name", ["Site 0001", "Site-0001", "Mast 2019"])
def test_a_numbered_station_is_not_a_date(name):
    assert station(f"station,height_m,k,c\n{name},10,2,6\n").info.name == name
