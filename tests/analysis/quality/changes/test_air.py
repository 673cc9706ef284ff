import numpy as np
import pytest
from pytest import approx

from tests.analysis.quality.changes.campaigns import (
    CUPS,
    YEAR,
    reviewed,
    told,
    year,
)
from tests.analysis.quality.helpers import drifting


def air(mean_c=5.0, hpa=1000.0):
    rng, season = np.random.default_rng(0), np.cos(2 * np.pi * np.arange(YEAR) / YEAR)
    return year(cups=CUPS[:1]).assign(
        T2m=mean_c - 8 * season + 3 * drifting(rng, YEAR, 40), P2m=hpa + 8 * drifting(rng, YEAR, 60)
    )


@pytest.mark.parametrize(("mean_c", "since"), [(5, "2021-01-01"), (0, "2021-01-01"), (12, "2021-05-01")])
def test_fahrenheit_is_converted(mean_c, since):
    sound = air(mean_c)
    result = reviewed(sound.assign(T2m=sound.T2m.where(sound.index < since, sound.T2m * 1.8 + 32)))
    assert told(result) == [("temperature_unit", "corrected", ["T2m"])]
    assert np.nanmean(result.site.temperature.values) == approx(sound.T2m.mean(), abs=0.2)


def test_a_desert_and_a_plateau_are_believed():
    # The standard atmosphere has 616 hPa at 4,000 m, and the tropics' warm air some 15 more.
    assert told(reviewed(air(29, 632), elevation_m=4000)) == []


@pytest.mark.parametrize(("hpa", "elevation_m"), [(800, 100), (1013, 600)])
def test_a_barometer_that_does_not_fit_the_elevation_is_left_out(hpa, elevation_m):
    result = reviewed(air(hpa=hpa), elevation_m=elevation_m)
    assert told(result) == [("pressure", "excluded", ["P2m"])] and result.site.pressure is None


def test_an_elevation_of_zero_may_be_a_blank_so_the_barometer_is_kept():
    result = reviewed(air(hpa=850), elevation_m=0)
    assert told(result) == [("pressure", "reported", ["P2m"])] and result.site.pressure is not None
