"""Profiles whose truth is a closed form: the power law, or the log law above a displacement."""

from math import log

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from windsite.analysis.extrapolate.profile import Profile
from windsite.analysis.extrapolate.rules import choose_shear
from windsite.analysis.extrapolate.stage import extrapolate_site
from windsite.analysis.fit.stage import fit_site
from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, PeriodStatistics
from windsite.domain.settings import SiteSettings


def fit_of(speeds_ms):
    statistics = tuple(PeriodStatistics(z, k=2, mean_speed_ms=v) for z, v in speeds_ms.items())
    return fit_site(Evidence(statistics=statistics), SiteSettings())


def carried(speeds_ms, height_m, **settings):
    fit = fit_of(speeds_ms)
    shear = choose_shear(fit, SiteSettings(**settings))
    return Profile(fit, shear).at(height_m).wind().mean_speed_ms, shear


def forest_ms(height_m, displacement_m=18, roughness_m=1.5):
    return 1.8 * log((height_m - displacement_m) / roughness_m)


@given(displacement_m=st.floats(1, 30), roughness_m=st.floats(0.3, 2))
def test_a_forests_displacement_is_found(displacement_m, roughness_m):
    speed_ms, shear = carried({z: forest_ms(z, displacement_m, roughness_m) for z in (40, 60, 80)}, 140)
    assert shear.displacement_m == approx(displacement_m, abs=0.1)
    assert speed_ms == approx(forest_ms(140, displacement_m, roughness_m), rel=1e-3)


@given(alpha=st.floats(-0.15, 0.55), height_m=st.floats(5, 250))
def test_a_power_law_stays_one(alpha, height_m):
    speed_ms, shear = carried({z: 6 * (z / 40) ** alpha for z in (40, 60, 80)}, height_m)
    assert (speed_ms, shear.displacement_m) == approx((6 * (height_m / 40) ** alpha, 0))


def test_a_sheltered_low_cup_neither_pulls_the_shear_nor_makes_a_forest():
    speed_ms, shear = carried({20: 4.0, 60: 7 * 0.75**0.1, 80: 7}, 140)
    assert (speed_ms, shear.displacement_m) == approx((7 * 1.75**0.1, 0))


def test_two_heights_take_the_displacement_that_is_set_or_typical():
    two = {z: forest_ms(z, 12) for z in (50, 80)}
    for settings in ({"displacement_m": 12}, {"terrain": "forest"}):
        assert carried(two, 140, **settings)[0] == approx(forest_ms(140, 12))
    with pytest.raises(InputError, match=r"--displacement 37\.5 or less"):
        carried(two, 140, displacement_m=45)


def test_one_height_follows_the_terrain_and_says_what_rides_on_it():
    assert carried({40: 6}, 100)[0] == approx(6 * log(100 / 0.07) / log(40 / 0.07))
    assert carried({40: 6}, 100, terrain="forest")[0] == approx(6 * log(88 / 0.8) / log(28 / 0.8))
    resource = extrapolate_site(fit_of({40: 6}), SiteSettings(terrain="sea"))
    assert resource.speeds_by_terrain_ms["sea"] == approx(6 * log(100 / 0.0002) / log(40 / 0.0002))
    assert any("forest 7.9" in each and "--terrain" not in each for each in resource.assumptions)
    assert any("--terrain" in each for each in extrapolate_site(fit_of({40: 6}), SiteSettings()).assumptions)


@pytest.mark.parametrize("terrain", ["sea", "open land", "farmland", "forest", "town"])
def test_a_low_sensor_gives_a_rising_profile_in_any_terrain(terrain):
    speeds_ms = [
        each.mean_speed_ms for each in extrapolate_site(fit_of({6: 3}), SiteSettings(terrain=terrain)).profile
    ]
    assert speeds_ms == sorted(set(speeds_ms))
