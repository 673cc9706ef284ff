"""A mast to 60 m whose wind steepens above it, to α = 0.3, where only a lidar can see."""

import numpy as np
import pytest
from pytest import approx

from tests.analysis.helpers import assess, station
from tests.analysis.made_up import weather

TOP = weather(4, years=1).speed.tz_localize("UTC")
JUNE = np.asarray(TOP.index.month == 6)
TRUTH_MS = TOP.mean() * 2**0.3


def mast(heights_m=(40, 60), extra=0.0):
    return station(TOP.index, {z: TOP * (z / 60) ** (0.1 + extra) for z in heights_m})


def lidar(heights_m=(60, 90, 120), reads=1.0, extra=0.0, wind=TOP[JUNE]):
    return station(wind.index, {z: reads * wind * (z / 60) ** (0.3 + extra) for z in heights_m})


def at_hub(site, beside):
    found = assess(site, lidar=beside, hub_height_m=120, compare_max_kw=1)
    year = found.yields.turbines[0]
    return found, year.mean_speed_ms, next(t.of_speed for t in year.net.terms if t.name.startswith("Height"))


@pytest.mark.parametrize("mast_m", [(40, 60), (60,)])
@pytest.mark.parametrize("lidar_m", [(60, 90, 120), (50, 120), (120,)])
def test_a_month_of_lidar_gives_the_hub_and_narrows_its_uncertainty(mast_m, lidar_m):
    _, speed_ms, stated = at_hub(mast(mast_m), lidar(lidar_m))
    assert speed_ms == approx(TRUTH_MS, rel=1e-3)
    assert stated < 0.6 * 0.06 * np.log(2)


def test_the_lidars_calibration_and_clock_drop_out():
    found, speed_ms, _ = at_hub(mast(), lidar(reads=1.06, wind=TOP[JUNE].shift(2, freq="h")))
    assert (speed_ms, found.fit.lidar.clock_shift_h) == approx((TRUTH_MS, -2), rel=1e-3)
    assert any("reads +6.0%" in warning for warning in found.warnings)


def test_an_unusually_steep_month_does_not_stand_for_the_year():
    truth_ms = (TOP * 2 ** (0.3 + 0.1 * JUNE)).mean()
    assert at_hub(mast(extra=0.1 * JUNE), lidar(extra=0.1))[1] == approx(truth_ms, rel=2e-3)


@pytest.mark.parametrize(
    ("beside", "reason"),
    [
        (lidar(wind=TOP[JUNE].shift(800, freq="D")), "shares 0 days"),
        (lidar(wind=TOP[JUNE][:72]), "shares 3 days"),
        (lidar(wind=weather(5, years=1).speed.tz_localize("UTC")), "does not follow"),
        (lidar((40, 60)), "above the mast's 60 m"),
        (lidar((120,), reads=1.94), "not plausible"),
    ],
)
def test_a_lidar_that_cannot_serve_says_why(beside, reason):
    found, speed_ms, _ = at_hub(mast(), beside)
    assert speed_ms == approx(TOP.mean() * 2**0.1, rel=1e-3)
    assert any("lidar is not used" in warning and reason in warning for warning in found.warnings)
