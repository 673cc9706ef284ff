"""Farms on terrain, through the command line."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.interpolate import RegularGridInterpolator

from tests.services.terrain.making import (
    RIDGES,
    asc,
    ground,
    hill,
    lib,
    resource_row,
    ridge_speed_ups,
    speed_ups,
    speeds,
    tab,
)
from windsite.science import geotiff, projections
from windsite.science.flow import speed_ratios
from windsite.science.grids import Grid

pytestmark = pytest.mark.slow

HILL = ground(hill())
ON_HILL = ("--terrain", "hill.asc", "--mast-xy", "-1500,0")
FILES = {"hill.asc": asc(HILL)}
MEAN_MS = 8 * np.sqrt(np.pi) / 2  # Of a Rayleigh wind of scale 8.
TOP_AND_FOOT = [(0, 0), (-1500, 0)]


def ratio(point, height_m):
    return float(HILL.holding(next(speed_ratios(HILL, [270], height_m, 0.07))).at(*point))


@pytest.mark.parametrize("turn_deg", [0, 137])
def test_askervein_is_within_six_percent_outside_the_lee_at_any_angle(desk, real_data, turn_deg):
    """Measured by Taylor and Teunissen, run TU03-B."""
    folder, mast = real_data / "farm" / "terrain", 74300 + 20980j
    points = pd.read_csv(folder / "askervein_prototype.csv").query("not lee and height_m == 10")
    points = points.drop_duplicates(["x_m", "y_m"])
    turn, middle = np.exp(-1j * np.radians(turn_deg)), 75500 + 23250j
    heights = np.loadtxt(folder / "askervein_dem_20m.asc", skiprows=6)[::-1]
    axes = 20000 + 20 * np.arange(326), 72500 + 20 * np.arange(301)
    surface = RegularGridInterpolator(axes, heights, "linear", bounds_error=False)
    grid = ground(lambda x, y: surface((((z := (x + 1j * y) / turn + middle).imag), z.real)), 4400, 20)
    places, at = (points.x_m + 1j * points.y_m - middle).to_numpy() * turn, (mast - middle) * turn
    desk.station(text=tab(10, (210 + turn_deg) % 360), rotor_m=4)
    assert desk.run("stations", "set", "mast", "--roughness", 0.03) == 0, desk.said
    options = "--terrain", "hill.asc", f"--mast-xy={at.real},{at.imag}"
    farm = desk.farm(
        zip(places.real, places.imag, strict=True), *options, files={"hill.asc": asc(grid)}, hub_m=10
    )
    errors = speeds(farm) / MEAN_MS / (1 + points.measured_speedup) - 1
    assert np.sqrt((errors**2).mean()) < 0.06


def test_flat_ground_gives_no_speed_up(desk):
    desk.station()
    plain = desk.farm(TOP_AND_FOOT, "--mast-xy", "-1500,0")
    flat = desk.farm(TOP_AND_FOOT, *ON_HILL, files={"hill.asc": asc(ground(lambda x, y: 0))})
    assert speeds(flat) == approx(speeds(plain))
    assert (flat["p50_mwh"], flat["p90_mwh"]) == approx((plain["p50_mwh"], plain["p90_mwh"]))
    assert "CFD" not in str(flat["warnings"])


def test_a_low_sinusoidal_ridge_gives_the_closed_form(desk):
    desk.station(text=tab(80, 270))
    farm = desk.farm([(0, 0), (750, 0)], *ON_HILL[:3], "375,0", files={"hill.asc": asc(RIDGES)})
    crest, trough, mast = 1 + ridge_speed_ups([0, 750, 375], 80, 270, 0.07)
    assert speed_ups(farm) == approx([crest / mast - 1, trough / mast - 1], rel=0.01)


def test_an_assumed_shear_carries_the_sensors_speed_up_and_a_measured_one_the_hubs(desk):
    on_top = "--terrain", "hill.asc", "--mast-xy", "0,0"
    desk.station(text=tab(20, 270))
    assumed = speed_ups(desk.farm(TOP_AND_FOOT, *on_top, files=FILES))
    assert 1 + assumed == approx([ratio(each, 80) / ratio((0, 0), 20) for each in TOP_AND_FOOT], rel=1e-3)
    assert assumed[0] < -0.03
    assert desk.run("ingest", "up.tab", "--station", "mast", files={"up.tab": tab(40, 270, 8.5)}) == 0
    measured = speed_ups(desk.farm(TOP_AND_FOOT, *on_top))
    assert 1 + measured == approx([1, ratio((-1500, 0), 80) / ratio((0, 0), 80)], rel=1e-3)


def test_the_air_thins_with_the_ground_even_if_the_station_has_no_elevation(desk):
    desk.station()
    low, high = (
        desk.farm([(0, 0)], *ON_HILL, files={"hill.asc": asc(ground(lambda x, y, m=m: m))}) for m in (0, 2000)
    )
    assert speeds(high) == approx(speeds(low))
    assert 0.82 < high["gross_mwh"] / low["gross_mwh"] < 0.92  # The density falls by 18% (ISO 2533).


def test_steep_ground_asks_for_more_and_lowers_p90(desk):
    desk.station(text=tab(80, 270))
    points = [(0, 0), (500, 0), (-1400, 300)]
    gentle = desk.farm(points, *ON_HILL, files=FILES)
    steep = desk.farm(points, *ON_HILL, files={"hill.asc": asc(ground(hill(250, 300)))})
    assert "CFD" not in str(gentle["warnings"])
    assert "A CFD study or a second mast is needed" in str(steep["warnings"])
    assert "reaches T2 in the lee" in str(steep["warnings"])
    assert "would help most at T2 (500, 0)" in str(steep["warnings"])
    assert steep["p90_mwh"] / steep["p50_mwh"] < gentle["p90_mwh"] / gentle["p50_mwh"] - 0.03


def test_a_search_climbs_the_hill_and_keeps_off_its_slopes(desk):
    desk.station()
    area = "x_m,y_m\n-1200,-1200\n1200,-1200\n1200,1200\n-1200,1200\n"
    options = "--site", "mast", "--turbine", "V", "--hub-height", 80, "--area", "area.csv", "--count", 4
    farm = desk.json(
        "farms", "add", "F", *options, *ON_HILL, "--max-slope", 0.06, files=FILES | {"area.csv": area}
    )
    spots = farm["siting"]["terrain"]["turbines"]
    assert max(each["slope"] for each in spots) <= 0.06
    assert max(each["elevation_m"] for each in spots) > 150  # Only the cap is so high, and not too steep.


def test_tiles_in_degrees_give_the_wind_of_the_projected_ground(desk):
    centre, crs, step = (512000.0, 6095000.0), "EPSG:32632", 1 / 3600
    longitude, latitude = projections.transform(centre, crs, projections.DEGREES)[0]
    nodes = Grid(np.zeros((220, 380)), longitude - 190 * step, latitude - 110 * step, step)
    x, y = (projections.transform(nodes.points_m, projections.DEGREES, crs) - centre).T
    heights = hill()(x, y).reshape(220, 380)
    halves = (
        Grid(heights[:, :190], nodes.west_m, nodes.south_m, step),
        Grid(heights[:, 190:], longitude, nodes.south_m, step),
    )
    files = {f"{i}.tif": geotiff.write(half, projections.DEGREES, "", "") for i, half in enumerate(halves)}
    files["utm.tif"] = geotiff.write(ground(hill(), cell_m=25, centre=centre), crs, "", "m")
    desk.station()
    points, mast = np.add(TOP_AND_FOOT, centre), ("--mast-xy", "510500,6095400")
    tiled = desk.farm(points, "--terrain", "0.tif", "--terrain", "1.tif", *mast, files=files)
    projected = desk.farm(points, "--terrain", "utm.tif", *mast)
    assert tiled["crs"] == projected["crs"] == crs
    assert speeds(tiled) == approx(speeds(projected), rel=0.002)
    assert speed_ups(tiled)[0] > 0.05


def test_feet_are_converted_when_stated_and_refused_when_they_show(desk):
    desk.station()
    assert desk.run("stations", "set", "mast", "--elevation", 100) == 0
    files = FILES | {"feet.asc": asc(HILL.holding(HILL.values / 0.3048))}
    in_feet = "--terrain", "feet.asc", "--mast-xy", "-1500,0"
    assert "seem to be in feet" in desk.refusal(TOP_AND_FOOT, *in_feet, files=files)
    converted = desk.farm(TOP_AND_FOOT, *in_feet, "--terrain-unit", "ft")
    assert speeds(converted) == approx(speeds(desk.farm(TOP_AND_FOOT, *ON_HILL)), rel=1e-4)


@pytest.mark.parametrize(
    ("grid", "points", "options", "said"),
    [
        (HILL, [(0, 0), (3100, 0)], ON_HILL, "T2 lies outside hill.asc"),
        (HILL, [(0, 0)], ON_HILL[:2], "Give --mast-xy"),
        (HILL, [(0, 0)], (*ON_HILL[:3], "4000,0"), "The mast, at 4000, 0, lies outside"),
        (ground(hill(), centre=(9e4, 0)), [(0, 0)], ON_HILL, "it covers x 87000 to 93000"),
        (ground(hill(), cell_m=500), [(0, 0)], ON_HILL, "too coarse"),
        (
            ground(lambda x, y: np.where(x > 500, np.nan, 300)),
            [(900, 0)],
            ON_HILL,
            "T1 lies where hill.asc has no",
        ),
        (ground(lambda x, y: np.nan), [(0, 0)], ON_HILL, "only no-data"),
    ],
)
def test_what_the_terrain_cannot_tell_is_refused_and_nothing_is_stored(desk, grid, points, options, said):
    desk.station()
    assert said in desk.refusal(points, *options, files={"hill.asc": asc(grid)})


def test_a_resource_grid_gives_ratios_by_sector_and_the_mast_the_level(desk):
    rows = [resource_row("", x, y, [5, 5, 5, 4 + x / 1000]) for x in (0, 1000) for y in (0, 1000)]
    files, options = (
        {"a.wrg": "\n".join(["2 2 0 0 1000", *rows])},
        ("--resource", "a.wrg", "--mast-xy", "0,0"),
    )
    desk.station(text=tab(80, 270))
    assert "T2 lies outside a.wrg" in desk.refusal([(0, 0), (1600, 0)], *options, files=files)
    farm = desk.farm([(0, 500), (500, 0), (1000, 1000)], *options)
    assert speeds(farm) == approx(MEAN_MS * np.array([1, 4.5 / 4, 5 / 4]), rel=1e-3)


def test_listed_points_take_the_mast_from_a_file_of_its_own(desk):
    files = {
        "t.rsf": resource_row("T 1", 700, 0, [9.9] * 12),
        "m.wrg": "1 1 0 0 1\n" + resource_row("", 0, 0, [9] * 12),
    }
    options = "--resource", "t.rsf", "--mast-xy", "0,0"
    desk.station()
    assert "The mast, at 0, 0, lies outside t.rsf" in desk.refusal([(700, 0)], *options, files=files)
    assert speeds(desk.farm([(700, 0)], *options, "--resource", "m.wrg")) == approx([1.1 * MEAN_MS], rel=1e-3)


def test_an_atlas_gets_the_whole_speed_up_and_needs_no_mast(desk):
    desk.station()
    assert desk.run("ingest", "site.lib", files={"site.lib": lib()}) == 0
    plain = desk.farm([(0, 0)], site="site")
    farm = desk.farm([(0, 0)], "--terrain", "hill.asc", files=FILES, site="site")
    assert speeds(farm) / speeds(plain) == approx([ratio((0, 0), 80)], rel=1e-3)


def test_the_map_is_exported_with_the_turbines_speeds(desk):
    desk.station(text=tab(80, 270))
    farm = desk.farm(TOP_AND_FOOT, *ON_HILL, files=FILES)
    assert desk.run("farms", "export", "F", "map.tif") == desk.run("farms", "export", "F", "map.wrg") == 0
    data = Path("map.tif").read_bytes()
    head = geotiff.header(data)
    column, row = np.linalg.solve(head.affine[:, :2], -head.affine[:, 2]).astype(int)
    assert geotiff.read(data, slice(row, row + 1), slice(column, column + 1)).item() == approx(
        speeds(farm)[0]
    )
    again = desk.farm(TOP_AND_FOOT, "--resource", "map.wrg", "--mast-xy", "-1500,0")
    assert speeds(again) == approx(speeds(farm), rel=0.01)


def test_two_stations_are_predicted_from_each_other(desk):
    gain = ratio((0, 0), 80) / ratio((-1500, 0), 80)
    desk.station(text=tab(80, 270))
    desk.station("top", tab(80, 270, 8 * gain))
    assert desk.farm(TOP_AND_FOOT, *ON_HILL, files=FILES)["cross_predictions"] == []
    up, down = desk.farm(TOP_AND_FOOT, *ON_HILL, "--other-mast", "top=0,0")["cross_predictions"]
    assert (up["source"], up["target"], down["target"]) == ("mast", "top", "mast")
    assert (up["error"], down["error"]) == approx((0, 0), abs=0.002)
    assert up["error_without_terrain"] == approx(1 / gain - 1, abs=0.002)
