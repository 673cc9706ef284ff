from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from windsite.readers import read_file
from windsite.readers.catalogue import DEFAULT_TURBINES, builtin_turbines
from windsite.science.turbine_physics import (
    doubts,
    estimated_thrust_coefficients,
    has_thrust,
    thrust_coefficients,
)

CATALOGUE = builtin_turbines()
SOUND = CATALOGUE["Reference-NREL-5MW-126"]


def test_only_the_four_known_curves_are_doubted():
    """½ρSv³ by hand: E-101/3050 gives 1,292 kW of the wind's 2,070 at 7.5 m/s."""
    doubted = {name: " ".join(doubts(each)) for name, each in CATALOGUE.items() if doubts(each)}
    assert doubted.keys() == {"E-101/3050", "S152/6330", "V164/8000", "V90/2000"}
    assert "62%" in doubted["E-101/3050"] and "Betz" in doubted["V164/8000"] and "16.5" in doubted["V90/2000"]
    assert doubted.keys().isdisjoint(DEFAULT_TURBINES)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"rotor_diameter_m": 63}, "Betz"),
        ({"rotor_diameter_m": 112}, "best real turbines"),
        ({"rotor_diameter_m": 413}, "real turbines take 40%"),
        ({"air_density_kg_m3": 0.9}, "Betz"),
        ({"powers_kw": (*SOUND.powers_kw[:-3], 500, *SOUND.powers_kw[-2:])}, "dips at 23"),
        ({"thrust_coefficients": tuple(ct / 10 for ct in SOUND.thrust_coefficients)}, "too little thrust"),
    ],
)
def test_mistyped_figures_are_doubted(change, words):
    assert words in doubts(replace(SOUND, **change))[0]


@pytest.mark.parametrize("name", [name for name, each in CATALOGUE.items() if has_thrust(each)])
def test_estimated_thrust_is_near_the_designers_own(name):
    speeds_ms = np.arange(5, 21)
    errors = estimated_thrust_coefficients(CATALOGUE[name], speeds_ms) - thrust_coefficients(
        CATALOGUE[name], speeds_ms
    )
    assert np.sqrt(np.mean(errors**2)) < 0.05


def test_every_kind_of_turbine_has_thrust_only_while_it_runs():
    for turbine in CATALOGUE.values():
        assert thrust_coefficients(turbine, turbine.cut_in_ms - 0.01) == 0 or turbine.cut_in_ms < 0.2
        assert 0.5 < thrust_coefficients(turbine, 6.0) < 1 or turbine.rated_power_kw < 10, turbine.name


def test_thrust_and_rotor_are_read_from_columns():
    text = b"speed_ms,power_kw,Ct [-],rotor_diameter_m\n3,0,0,80\n8,690,0.8,80\n14,2000,,80\n20,2000,0.1,80\n"
    (turbine,) = read_file(text, "v80.csv").turbines
    assert turbine.thrust_coefficients == approx((0, 0.8, 0.45, 0.1)) and turbine.rotor_diameter_m == 80


def test_thrust_is_read_from_wasp_files(real_data):
    """The file's own figure at 8 m/s."""
    (turbine,) = read_file((real_data / "wasp_wtg" / "Vestas-V80.wtg").read_bytes(), "v80.wtg").turbines
    assert thrust_coefficients(turbine, 8.0) == approx(0.806) and not doubts(turbine)
