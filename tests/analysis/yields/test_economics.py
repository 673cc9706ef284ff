import pytest

from windsite.analysis.yields.economics import appraise, cost_per_mwh
from windsite.domain.settings import Costs
from windsite.science.turbines import ThreeSpeedTurbine


def turbine(rated_power_kw=2320.0, rotor_diameter_m=113.0):
    speeds = {"cut_in_ms": 3, "rated_speed_ms": 11, "cut_out_ms": 25}
    return ThreeSpeedTurbine(
        name="T", rated_power_kw=rated_power_kw, rotor_diameter_m=rotor_diameter_m, **speeds
    )


def test_the_defaults_match_the_wisdem_example():
    """NREL's WISDEM plant finance example: 1,093 + 517 USD/kW to build, 43.56 USD/kW a year to run."""
    money = appraise(turbine(), 86, 8400, Costs())
    assert money.capital_cost / 2320 == pytest.approx(1610, rel=0.01)
    assert money.operating_cost_per_year / 2320 == pytest.approx(43.56, rel=0.02)


@pytest.mark.parametrize("rate", [0.0, 0.06])
def test_value_and_payback_equal_the_cash_flows_added_year_by_year(rate):
    money = appraise(turbine(), 86, 8400, Costs(discount_rate=rate))
    income = 8400 * 70 - money.operating_cost_per_year
    flows = sum(income / (1 + rate) ** year for year in range(1, 21))
    assert money.net_present_value == pytest.approx(flows - money.capital_cost)
    assert money.payback_years == pytest.approx(money.capital_cost / income)


def test_selling_at_the_cost_of_energy_breaks_even():
    price = cost_per_mwh(turbine(), 100, 7000, Costs())
    assert appraise(turbine(), 100, 7000, Costs(price_per_mwh=price)).net_present_value == pytest.approx(
        0, abs=1e-6
    )


def test_a_turbine_without_wind_has_no_cost_of_energy_and_no_payback():
    money = appraise(turbine(), 86, 0, Costs())
    assert (money.cost_per_mwh, money.payback_years) == (None, None)
    assert money.net_present_value < -money.capital_cost
    assert appraise(turbine(), 86, 2000, Costs()).payback_years is None


def test_cost_follows_rating_rotor_height_and_scale():
    def capital(machine, hub_m=86):
        return appraise(machine, hub_m, 1, Costs()).capital_cost

    usual = capital(turbine())
    assert usual < min(capital(turbine(3000)), capital(turbine(2320, 130)), capital(turbine(), 120))
    assert capital(turbine(rotor_diameter_m=None)) == pytest.approx(usual, rel=0.1)
    assert capital(turbine(5, 6.4), 12) / 5 > 3 * usual / 2320
