from math import dist, radians, sin

import numpy as np
import pytest
from pytest import approx

from tests.analysis.farm.helpers import layout
from windsite.analysis.farm.frame import framed, locate
from windsite.analysis.farm.land import Land
from windsite.domain.errors import InputError, UsageError
from windsite.domain.farms import Drawing, FarmPlan, Parcel

MAST = (11.9, 55.0)
NORTHWARD = [MAST, (11.9, 55.01)]
# A hundredth of a degree of the WGS 84 meridian at 55°.
ARC_M = 1113.2


def plan(points, drawn=None, crs=None, mast=None, position=None):
    return FarmPlan(turbine="any", **framed(Drawing(layout=layout(*points), crs=drawn), crs, mast, position))


def test_degrees_become_their_utm_zone_with_its_convergence():
    """Grid north leans by Δλ sin φ, and the zone's meridian is at 9° E."""
    found = plan(NORTHWARD, "EPSG:4326", position=MAST)
    mast, north_deg = locate(found, MAST)
    assert found.crs == "EPSG:32632" and dist(*found.points) == approx(ARC_M, rel=5e-4)
    assert mast == approx(found.points[0]) and north_deg == approx(-2.9 * sin(radians(55)), abs=0.01)


def test_a_stated_projection_is_kept_unless_it_stretches():
    points = [(423974, 6151447), (424042, 6150891)]
    assert plan(points, crs="32632").points == points
    radius_m = 6378137
    mercator = [(radius_m * radians(x), radius_m * np.arcsinh(np.tan(radians(y)))) for x, y in NORTHWARD]
    assert dist(*plan(mercator, crs="EPSG:3857").points) == approx(ARC_M, rel=5e-4)
    in_feet = plan([(6_000_000, 2_100_000), (6_001_000, 2_100_000)], crs="EPSG:2227")
    assert dist(*in_feet.points) == approx(304.8, rel=1e-3)


def test_a_farm_may_straddle_the_date_line():
    found = plan([(179.995, -16.8), (-179.995, -16.8)], "EPSG:4326", position=(179.99, -16.8))
    assert dist(*found.points) == approx(1066, rel=2e-3)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"points": NORTHWARD}, "look like degrees"),
        ({"points": [MAST], "position": MAST}, "look like degrees"),
        ({"points": NORTHWARD, "crs": "EPSG:32632"}, "look like degrees"),
        ({"points": [(55.0, 11.9)], "drawn": "EPSG:4326", "position": MAST}, "swapped"),
        ({"points": [(40.0, -105.0)], "drawn": "EPSG:4326"}, "swapped"),
        ({"points": [(423974, 6151447)], "drawn": "EPSG:4326"}, "with --crs"),
        ({"points": [(11.9, 56.0)], "drawn": "EPSG:4326", "position": MAST}, "111 km from its mast"),
        ({"points": [(423974, 6151447)], "mast": (0, 0)}, "km from its mast"),
        ({"points": [(423974, 6151447), (424042, 615089), (424111, 6150335)]}, "from its own middle"),
    ],
)
def test_misplaced_farms_are_refused(given, words):
    with pytest.raises(InputError, match=words):
        locate(plan(**given), given.get("position"))


def test_an_unknown_projection_is_wrong_usage():
    with pytest.raises(UsageError, match="not a known coordinate system"):
        plan([(0, 0)], crs="EPSG:1")


def box(low, high):
    return (low, low), (high, low), (high, high), (low, high)


def test_holes_exclusions_and_inner_polygons_all_take_land_away():
    parcels = Parcel(outline=box(0, 1000), holes=(box(10, 110),)), Parcel(outline=box(400, 600))
    found = framed(Drawing(area=parcels, exclusions=(box(900, 1100),)), None, None, None)
    assert Land(found["area"]).area_m2 == approx(1000**2 - 100**2 - 200**2 - 100**2)
    assert "exclusion" in found["notes"][0]


@pytest.mark.parametrize(
    ("corners", "words"),
    [
        ([(0, 0), (900, 900), (900, 0), (0, 900)], "crosses itself"),
        ([(0, 0), (900, 900), (0, 0)], "three corners"),
        ([(0, 0), (400, 400), (900, 900)], "one line"),
    ],
)
def test_an_outline_must_enclose_land(corners, words):
    with pytest.raises(InputError, match=words):
        framed(Drawing(area=(Parcel(outline=corners),)), None, None, None)
