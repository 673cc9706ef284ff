import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.special import kv

from tests.services.terrain.making import ground, hill
from windsite.science.flow import speed_ratios


def ratios(grid, direction_deg, height_m=50.0):
    return next(speed_ratios(grid, [direction_deg], height_m, 0.03))


def test_flat_ground_gives_no_speed_up():
    assert ratios(ground(lambda x, y: 812.0), 33) == approx(1, abs=1e-12)


@pytest.mark.parametrize(("height_m", "direction_deg"), [(5, 270), (80, 270), (80, 90), (300, 240)])
def test_a_low_sinusoidal_ridge_gives_the_closed_form(height_m, direction_deg):
    """Mason and Sykes (1979) for one wave, worked out here with other routines."""
    k, amplitude_m = 2 * np.pi / 1500, 10.0
    grid = ground(lambda x, y: amplitude_m * np.cos(k * x), half_m=12_375, cell_m=125)
    inner_m = brentq(lambda depth_m: depth_m * np.log(depth_m / 0.03) - 2 * 0.4**2 / k, 0.1, 1e3)
    outer, inner, here = (np.log(max(z, height_m) / 0.03) for z in (1 / k, inner_m, 0))
    along = -k * np.sin(np.radians(direction_deg))
    aloft, low = (kv(0, 2 * np.sqrt(np.sign(along) * 1j * z / inner_m)) for z in (height_m, 0.03))
    wave = amplitude_m * along**2 / k * np.exp(-k * height_m) * outer**2 / (inner * here) * (1 - aloft / low)
    middle = slice(87, 112)
    expected = (wave * np.exp(1j * k * grid.xs_m[middle])).real
    assert ratios(grid, direction_deg, height_m)[99, middle] - 1 == approx(expected, abs=0.01 * abs(wave))


def test_high_above_a_ridge_the_flow_is_potential():
    """Δs = a·k·e^(−kz), as in any textbook."""
    k = 2 * np.pi / 1500
    grid = ground(lambda x, y: 10 * np.cos(k * x), half_m=12_375, cell_m=125)
    assert ratios(grid, 270, 400)[99, 99] - 1 == approx(10 * k * np.exp(-400 * k), rel=0.02)


def test_near_the_ground_the_fastest_wind_is_upwind_of_the_top():
    grid = ground(hill(), half_m=2000, cell_m=20)
    assert grid.xs_m[ratios(grid, 270, 3)[100].argmax()] < 0


def test_turning_hill_and_wind_together_changes_nothing():
    grid = ground(lambda x, y: hill()(x - 300, 2 * y + x))
    turned = grid.holding(np.rot90(grid.values))
    assert ratios(turned, 115) == approx(np.rot90(ratios(grid, 25)), abs=1e-3)
