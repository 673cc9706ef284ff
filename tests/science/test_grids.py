import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.services.terrain.making import ground, hill
from windsite.science import grids

PLANE = ground(lambda x, y: 0.3 * x - 0.4 * y, half_m=500)


@given(st.floats(-500, 500), st.floats(-500, 500))
def test_a_plane_is_interpolated_exactly(x_m, y_m):
    assert PLANE.at(x_m, y_m) == approx(0.3 * x_m - 0.4 * y_m, abs=1e-9)
    assert grids.slopes(PLANE).at(x_m, y_m) == approx(0.5)


def test_rix_is_a_cones_share_of_the_circle():
    cone = ground(lambda x, y: np.maximum(0.4 * (1000 - np.hypot(x, y)), 0), half_m=5000, cell_m=25)
    assert grids.rix(cone).at([0, 4800], [0, 0]) == approx([(1000 / 3500) ** 2, 0], abs=0.002)


def test_a_void_in_a_plane_is_filled_with_the_plane():
    holed = PLANE.values.copy()
    holed[6:13, 5:14] = np.nan
    assert grids.filled(PLANE.holding(holed)).values == approx(PLANE.values, abs=3)


def test_a_lee_lies_low_behind_a_steep_hill_and_not_behind_a_gentle_one():
    steep, places = ground(hill(200, 250)), ([-600, 0, 600, 2800], [0] * 4)
    assert grids.in_lee(steep, *places, 80, [270, 90]).tolist() == [[0, 0, 1, 0], [1, 0, 0, 0]]
    assert not grids.in_lee(steep, *places, 250, [270]).any()
    assert not grids.in_lee(ground(hill()), *places, 10, [270]).any()
