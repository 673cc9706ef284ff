import gzip
import io
import zipfile

import numpy as np
import pytest
import rasterio
from pytest import approx

from tests.services.terrain.making import asc, ground, hill
from windsite.domain.errors import InputError
from windsite.domain.terrain import Box, GroundOptions
from windsite.readers.registry import naming
from windsite.readers.terrain.elevation import read_rasters, terrain_around
from windsite.science import projections

SLOPE = ground(lambda x, y: 300 + 0.1 * x + 0.02 * y, half_m=1000)
FARM = Box(-100, -100, 100, 100)


def read(content, name="a.asc", farm=FARM, crs=None, **options):
    data = content.encode() if isinstance(content, str) else content
    with naming(name):
        return terrain_around(read_rasters(data, name, GroundOptions(**options)), farm, crs)


def tiff(values, affine, crs=None, unit=None, **more):
    values = np.array(values, ndmin=3)
    layout = dict(zip(("count", "height", "width"), values.shape, strict=True), dtype=values.dtype, **more)
    with rasterio.MemoryFile() as file:
        with file.open(driver="GTiff", crs=crs, transform=rasterio.Affine(*affine), **layout) as dataset:
            dataset.write(values)
            dataset.units = [unit] * len(values)
        return file.read()


def zipped(**members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for suffix, text in members.items():
            archive.writestr(f"a.{suffix}", text)
    return packed.getvalue()


def contour_map(head="0 0 0 0\n1 0 1 0\n1 0", per_metre=1.0):
    lines = [
        f"{300 + 0.1 * x} 2\n{x * per_metre} {-900 * per_metre}\n{x * per_metre} {900 * per_metre}"
        for x in range(-900, 901, 300)
    ]
    return "\n".join(["A map", head, *lines, "0.03 0.1 2", "0 0 5 5"])


@pytest.mark.parametrize(
    "content",
    [
        asc(SLOPE),
        asc(SLOPE, corner=True).upper().replace(".", ",").replace("\n", "\r\n"),
        gzip.compress(asc(SLOPE).encode("utf-16")),
        zipped(asc=asc(SLOPE), txt="Read me"),
        tiff(SLOPE.values[::-1], (50, 0, -1025, 0, -50, 1025)),
        tiff(SLOPE.values, (50, 0, -1025, 0, 50, -1025)),
        tiff(SLOPE.values.T, (0, 50, -1025, 50, 0, -1025)),
        tiff(SLOPE.values[::-1] / 0.3048, (50, 0, -1025, 0, -50, 1025), unit="ft"),
    ],
    ids=["centre", "corner", "packed", "zip", "north up", "south up", "turned", "feet"],
)
def test_each_layout_puts_the_heights_in_their_places(content):
    assert read(content).heights.at([0, 730], [0, -410]) == approx([300, 364.8])


def test_a_map_is_scaled_by_its_header_and_its_roughness_lines_are_passed_over():
    terrain = read(contour_map("0 0 0 0\n1 0 1000 0\n0.5 20", 0.001), "a.map")
    assert terrain.heights.at(450, 0) == approx(0.5 * (345 + 20))
    assert "roughness lines are not used" in terrain.assumptions[0]


def test_a_fine_file_is_averaged_in_place():
    fine = ground(lambda x, y: 300 + 0.1 * x + 0.02 * y, half_m=1500, cell_m=2)
    terrain = read(tiff(fine.values[::-1], (2, 0, -1501, 0, -2, 1501)))
    assert (terrain.heights.cell_m, terrain.heights.at(730, -410)) == (6, approx(364.8))


def test_an_srtm_tile_lies_where_its_name_says():
    heights = np.add.outer(np.arange(1201)[::-1], 2 * np.arange(1201)).astype(">i2")
    ((x, y),) = projections.transform((-70.75, -32.5), projections.DEGREES, "EPSG:32719")
    terrain = read(heights.tobytes(), "S33W071.hgt", Box(x, y, x, y), "EPSG:32719")
    assert terrain.heights.at(x, y) == approx(600 + 2 * 300, abs=0.1)


def test_a_projection_in_feet_needs_the_unit_of_its_heights():
    ((x, y),) = projections.transform((2_200_000, 1_300_000), "EPSG:2232", "EPSG:32613")
    place = {"farm": Box(x, y, x, y), "crs": "EPSG:32613"}
    values, affine = np.full((40, 40), 5000.0), (100, 0, 2_198_000, 0, -100, 1_302_000)
    with pytest.raises(InputError, match="--terrain-unit ft"):
        read(tiff(values, affine, "EPSG:2232"), **place)
    told = read(tiff(values, affine, "EPSG:2232"), **place, terrain_unit="ft")
    compound = read(tiff(values, affine, "EPSG:2232+6360"), **place)
    assert (told.heights.at(x, y), compound.heights.at(x, y)) == approx((1524, 1524))


@pytest.mark.parametrize("mark", [-32768.0, -9999.0, 32767.0, -3.4e38])
def test_an_undeclared_void_is_filled_from_around(mark):
    values = SLOPE.values.copy()
    values[19:22, 19:22] = mark
    terrain = read(tiff(values, (50, 0, -1025, 0, 50, -1025)))
    assert (terrain.heights.at(0, 0), terrain.sea.any()) == (approx(300, abs=0.5), False)


def test_no_data_beyond_a_low_shore_is_sea_but_beyond_a_cut_it_is_not():
    island = ground(lambda x, y: np.where(np.hypot(x, y) < 1200, hill(80, 500, 0)(x, y), np.nan))
    plateau = island.holding(island.values + 400)
    assert read(asc(island)).heights.at(2500, 0) == 0
    assert read(asc(plateau)).heights.at(2500, 0) == approx(405, abs=2)


def test_one_blank_that_meets_both_a_shore_and_a_mountain_makes_no_cliff():
    coast = ground(lambda x, y: np.where(np.maximum(abs(x), abs(y)) <= 2000, np.maximum(0.2 * x, 0), np.nan))
    assert read(asc(coast)).heights.at([-2500, 2100], [0, 0]) == approx([0, 400], abs=25)


def test_a_coarse_grid_and_a_speed_map_are_doubted():
    assert "cells of 100 m are coarse" in read(asc(ground(hill(), cell_m=100))).warnings[0]
    assert "wind speed map" in read(asc(ground(hill(1, 400, 7)))).warnings[0]
    assert read(asc(ground(hill()))).warnings == ()


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "empty"),
        ("time,speed\n1,2", "not an elevation model"),
        (asc(SLOPE)[:-200], "cut short"),
        (asc(SLOPE).replace("300.000", "3OO", 1), "'3OO' is not a number"),
        (asc(SLOPE).replace("cellsize 50.0\n", ""), "lacks cellsize"),
        (asc(SLOPE.holding(40 * SLOPE.values)), "If they are feet"),
        (contour_map()[:-4], "cut short"),
        ("Roughness\n0 0 0 0\n1 0 1 0\n1 0\n0.03 0 2\n0 0 5 5", "no height contours"),
        (tiff(np.zeros((3, 4, 4), "uint8"), (50, 0, 0, 0, -50, 0)), "as a picture has"),
        (tiff(SLOPE.values, (50, 0, -1025, 0, 50, -1025), unit="m/s"), "not heights"),
        (tiff(SLOPE.values, (50, 0, -1025, 0, 50, -1025))[:3000], "damaged"),
        (zipped(txt="Read me"), "holds no .tif"),
    ],
    ids=lambda each: str(each)[:20] if len(each) < 30 else "",
)
def test_a_bad_file_is_refused_by_name(content, said):
    with pytest.raises(InputError, match=f"^a.asc: .*{said}"):
        read(content)
