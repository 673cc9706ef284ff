import numpy as np
import pytest
from pytest import approx

from tests.services.terrain.making import RIDGES, ground, hill, ridge_speed_ups
from windsite.science.flow import speed_ratios


def ratios(grid, direction_deg, height_m=50.0):
    return next(speed_ratios(grid, [direction_deg], height_m, 0.03))


def test_flat_ground_gives_no_speed_up():
    assert ratios(ground(lambda x, y: 812.0), 33) == approx(1, abs=1e-12)


@pytest.mark.parametrize(("height_m", "direction_deg"), [(5, 270), (80, 270), (80, 90), (300, 240)])
def test_a_low_sinusoidal_ridge_gives_the_closed_form(height_m, direction_deg):
    middle = slice(87, 112)
    expected = ridge_speed_ups(RIDGES.xs_m[middle], height_m, direction_deg, 0.03)
    found = ratios(RIDGES, direction_deg, height_m)[99, middle] - 1
    assert found == approx(expected, abs=0.01 * expected.max())


def test_high_above_a_ridge_the_flow_is_potential():
    """Δs = a·k·e^(−kz), as in any textbook."""
    k = 2 * np.pi / 1500
    assert ratios(RIDGES, 270, 400)[99, 99] - 1 == approx(10 * k * np.exp(-400 * k), rel=0.02)


def test_near_the_ground_the_fastest_wind_is_upwind_of_the_top():
    grid = ground(hill(), half_m=2000, cell_m=20)
    assert grid.xs_m[ratios(grid, 270, 3)[100].argmax()] < 0


def test_turning_hill_and_wind_together_changes_nothing():
    grid = ground(lambda x, y: hill()(x - 300, 2 * y + x))
    turned = grid.holding(np.rot90(grid.values))
    assert ratios(turned, 115) == approx(np.rot90(ratios(grid, 25)), abs=1e-3)
