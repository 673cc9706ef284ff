from dataclasses import dataclass
from math import sqrt

import numpy as np
import pytest
from pytest import approx

from tests.analysis.farm.helpers import ROTOR_M, result, setting, site
from windsite.analysis.farm import wakes
from windsite.analysis.farm.ground import FlatGround
from windsite.analysis.farm.setting import Setting
from windsite.analysis.farm.stage import assess_farm
from windsite.analysis.farm.wakes import Wakes
from windsite.domain.errors import InputError
from windsite.science.turbine_physics import thrust_coefficients

IN_LINE, ABREAST = [(0, 0), (650, 0)], [(0, 0), (0, 650)]


@dataclass(frozen=True)
class Plateau(FlatGround):
    speed_up: float = 1.0
    rise_m: float = 0.0

    def speed_ups(self, points_m, sectors_deg):
        return self.speed_up * super().speed_ups(points_m, sectors_deg)

    def rises_m(self, points_m):
        return self.rise_m + super().rises_m(points_m)


def test_one_turbine_at_the_mast_is_the_sites_own_turbine():
    farm, own = result([(0, 0)]), site().yields.turbines[0]
    assert farm.wake_loss == 0
    assert (farm.gross_mwh, farm.p50_mwh) == approx((own.gross_mwh, own.net.p50_mwh), rel=1e-6)
    assert (farm.p90_mwh, farm.cost_per_mwh) == approx(
        (own.net.p90_mwh, own.economics.cost_per_mwh), rel=2e-3
    )


def test_only_the_turbine_downwind_loses():
    west, east = result(IN_LINE).turbines
    assert west.wake_loss == approx(0, abs=1e-9) and east.wake_loss > 0.1
    assert result(ABREAST).wake_loss == approx(0, abs=1e-6)


def test_the_rose_turns_with_the_grid():
    """Where true north lies along the x axis, a westerly blows along y."""
    assert result(ABREAST, north_deg=90).wake_loss == approx(result(IN_LINE).wake_loss)


def test_jensens_wake_is_its_closed_form():
    """Katic et al. (1986): (1 − √(1 − Ct))/(1 + 2kx/D)². PyWake fits that root within 3%."""
    turbine = setting(IN_LINE).turbine
    ratios = Wakes("jensen", turbine, 110, 0.07).speed_ratios(
        np.array(IN_LINE), np.array([270.0]), np.array([8.0])
    )
    expected = (1 - sqrt(1 - thrust_coefficients(turbine, 8.0))) / (1 + 2 * 0.04 * 650 / ROTOR_M) ** 2
    assert 1 - ratios[1, 0, 0] == approx(expected, rel=0.03)


def test_computed_wakes_replace_the_setting():
    plain, guessed = result(IN_LINE), result(IN_LINE, settings={"losses": {"wakes": 0.2}})
    assert guessed.p50_mwh == plain.p50_mwh == approx(plain.waked_mwh * 0.97 * 0.98 * 0.98 * 0.985)
    assert plain.gross_mwh - sum(step.lost_mwh for step in plain.net.losses) == approx(plain.p50_mwh)
    assert any("replaces the 20.0%" in each for each in guessed.assumptions)


def test_unknown_directions_are_stated_and_widen_the_uncertainty():
    known, unknown = result(IN_LINE), result(IN_LINE, directions=False)
    assert any("no wind directions" in each for each in unknown.warnings) and not unknown.rose
    assert {t.name for t in unknown.net.terms} - {t.name for t in known.net.terms} == {"Wind direction"}


def test_the_chosen_model_sets_the_loss_and_the_others_its_uncertainty():
    farm = result(IN_LINE, wake_model="turbopark")
    losses = farm.flow.model_losses
    assert farm.wake_loss == approx(losses["turbopark"]) and len(set(losses.values())) == 3
    (term,) = (each for each in farm.net.terms if each.name == "Wakes")
    assert term.of_energy >= np.std(list(losses.values()), ddof=1)


def test_the_ground_scales_the_wind_and_thins_the_air():
    """The standard atmosphere has 1.112 kg/m³ at 1,000 m."""
    flat, fast = result([(0, 0)]), result([(0, 0)], Plateau(speed_up=1.1))
    assert fast.turbines[0].mean_speed_ms == approx(1.1 * flat.turbines[0].mean_speed_ms)
    thin = result([(0, 0)], settings={"air_density_kg_m3": 1.112})
    assert result([(0, 0)], Plateau(rise_m=1000)).gross_mwh == approx(thin.gross_mwh, rel=1e-3)


def test_directions_in_batches_give_the_same(monkeypatch):
    whole = result(IN_LINE).waked_mwh
    monkeypatch.setattr(wakes, "_PAIR_CASES_AT_ONCE", 3000)
    assert result(IN_LINE).waked_mwh == approx(whole)


def test_guesses_and_doubts_are_named():
    farm = result(IN_LINE, turbine="E-101/3050", turbulence=None)
    assert any("Betz" in each for each in farm.warnings)
    assert any("thrust is estimated" in each for each in farm.assumptions)
    assert any("10.0%, assumed" in each for each in farm.assumptions)


def test_close_turbines_are_warned_of():
    assert "under two rotors" in result([(0, 0), (0, 200)]).warnings[-1]
    assert "under the spacing of 6" in result(ABREAST, spacing_rotors=6).warnings[-1]
    assert not any("apart" in each for each in result(ABREAST, spacing_rotors=5).warnings)


@pytest.mark.slow
def test_turbulence_is_the_measured_one():
    """The made-up mast's deviation is what the fit found, and a hub at its top needs no carrying."""
    from tests.reports.helpers import mast_site

    mast, plain = (
        mast_site(),
        setting([(0, 0)], turbulence=None, hub_height_m=mast_site().fit.turbulence.height_m),
    )
    found = Setting(plain.plan, plain.turbine, mast.fit, mast.resource, plain.settings).wakes.turbulence
    classes = [each.mean_intensity for each in mast.fit.turbulence.by_speed if 5 <= each.speed_ms <= 12]
    assert min(classes) - 1e-4 <= found <= max(classes) + 1e-4


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"points_m": [(0, 0), (900, 0), (900, 129)]}, "T2 and T3 .* overlap"),
        ({"points_m": [(0, 0)], "hub_height_m": 60}, "hit the ground"),
    ],
)
def test_a_farm_that_cannot_be_built_is_refused(given, words):
    with pytest.raises(InputError, match=words):
        assess_farm(setting(**given), FlatGround())
