from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, stats

from windsite.readers.catalogue import DEFAULT_TURBINES, builtin_turbines
from windsite.science import rotor
from windsite.science.distributions import Classes, Weibull
from windsite.science.turbines import CpTurbine
from windsite.science.yields import (
    mean_power_kw,
    operating_share,
    three_speed_capacity_factor,
    usable_energy_kwh_m2,
)

CATALOGUE = builtin_turbines()
V112 = CATALOGUE["V112/3000"]


@pytest.mark.filterwarnings("ignore:The inplace keyword")
def test_every_catalogue_curve_agrees_with_windpowerlib():
    from windpowerlib import WindTurbine, power_output

    speeds = np.arange(0.0, 36, 0.1)
    curves = [each for each in CATALOGUE.values() if "windpowerlib" in each.source]
    assert len(curves) == 67
    for ours in curves:
        curve = WindTurbine(hub_height=200, turbine_type=ours.name).power_curve
        theirs = power_output.power_curve(pd.Series(speeds), curve["wind_speed"], curve["value"]) / 1000
        running = speeds <= ours.cut_out_ms
        assert ours.power_kw(speeds)[running] == approx(theirs[running].to_numpy()), ours.name
        assert not ours.power_kw(speeds)[~running].any()


def test_the_default_turbines_run_from_utility_to_small():
    ratings = [CATALOGUE[name].rated_power_kw for name in DEFAULT_TURBINES]
    assert ratings == sorted(ratings, reverse=True)
    assert ratings[0] >= 3000 > 10 > ratings[-1]


def test_thin_air_lowers_output_but_not_rated_power_or_cut_out():
    thin = V112.power_kw([8, 18, 24.9, 25.1], 1.0)
    assert thin[0] == approx(V112.power_kw(8 * (1 / 1.225) ** (1 / 3)))
    assert thin[1:].tolist() == [3075, 3075, 0]
    assert V112.power_kw(24.9, 1.35) == 3075


def test_a_stall_regulated_turbine_scales_with_density():
    assert replace(V112, regulation="stall").power_kw(18, 1.0) == approx(3075 / 1.225)


def test_a_curve_given_for_thin_air_is_not_corrected_twice():
    assert replace(V112, air_density_kg_m3=1.0).power_kw(8, 1.0) == V112.power_kw(8)


@given(st.floats(0.9, 3.5), st.floats(3, 12), st.floats(0, 0.4))
def test_three_speed_output_matches_the_closed_form(k, c_ms, calm_share):
    # Boudia et al. (2013) give the capacity factor in closed form.
    wind = Weibull(k, c_ms, calm_share)
    expected = three_speed_capacity_factor(wind, 3, 13, 19)
    assert mean_power_kw(CATALOGUE["FL600"], wind) / 600 == approx(expected, abs=1e-4)


def test_power_coefficient_peaks_where_the_paper_says():
    # Zghal et al. (2011): 0.4412 at λ = 6.91 and β = 0.
    ratios = np.arange(1, 14, 0.01)
    assert ratios[rotor.power_coefficient(ratios).argmax()] == approx(6.91, abs=0.01)
    assert rotor.best_power_coefficient() == approx(0.4412, abs=5e-5)
    assert 0 < rotor.best_power_coefficient(10) < 0.4412


def test_power_of_the_mean_speed_is_the_papers_table():
    # Zghal et al. (2011), table 2.
    assert [rotor.power_of_mean_speed_wm2(v) for v in (4.7, 2.2)] == approx([63.59, 6.52], abs=0.005)


def test_recoverable_power_is_held_to_the_betz_limit():
    wind = Weibull(2, 6)
    assert rotor.recoverable_power_wm2(wind, 0.4, 0.2) == approx(
        0.6125 * 216 * 1.32934 * 1.12 * 0.4, rel=1e-5
    )
    with pytest.raises(ValueError, match="Betz"):
        rotor.recoverable_power_wm2(wind, 0.6)


def test_a_cp_turbine_has_four_zones():
    turbine = CpTurbine(name="t", rated_power_kw=5, cut_in_ms=2.5, cut_out_ms=15, rotor_diameter_m=6.4)
    driven_kw = 0.6125 * np.pi * 3.2**2 * 0.4412 * 6**3 / 1000
    assert turbine.power_kw([2, 6, 12, 16]) == approx([0, driven_kw, 5, 0], rel=1e-3)
    fixed_speed = replace(turbine, rotor_speed_rpm=6.91 * 6 / 3.2 * 30 / np.pi)
    assert fixed_speed.power_kw(6) == approx(driven_kw, rel=1e-3)
    assert fixed_speed.power_kw(4) < turbine.power_kw(4)


def test_usable_energy_agrees_with_quadrature():
    density = stats.weibull_min(2, scale=8).pdf
    mean_cube = integrate.quad(lambda v: min(v, 13) ** 3 * density(v), 3, 25, points=[13])[0]
    assert usable_energy_kwh_m2(Weibull(2, 8), 3, 13, 25) == approx(8.76 * 0.6125 * mean_cube, rel=1e-4)


def test_operating_time_includes_both_ends():
    assert operating_share(Classes.from_samples([2, 3, 25, 26]), 3, 25) == approx(0.5)


@pytest.mark.parametrize("wrong", [{"rated_power_kw": 3}, {"cut_out_ms": 30}, {"hub_height_m": -1}])
def test_an_impossible_turbine_is_refused_by_name(wrong):
    with pytest.raises(ValueError, match="V112/3000"):
        replace(V112, **wrong)


def test_classes_have_one_spelling():
    names = ("E-126/4200", "V112/3075", "N117/2400", "S126/6150", "V112/3000")
    assert [CATALOGUE[name].iec_class for name in names] == ["IA, IIA", "IIA", "III", "IB, S", None]
