"""What one turbine costs and earns."""

from math import pi, sqrt

from windsite.domain.settings import Costs
from windsite.results.decision import Economics
from windsite.science import finance
from windsite.science.turbines import Turbine

_FULL_SCALE_KW = 2000.0
_USUAL_SPECIFIC_POWER_KW_M2 = 0.3
_LEAST_YIELD_MWH = 1e-6


def appraise(turbine: Turbine, hub_height_m: float, p50_mwh: float, costs: Costs) -> Economics:
    """Costs, cost of energy, net present value and payback at the yearly net yield `p50_mwh`."""
    capital = _capital_cost(turbine, hub_height_m, costs)
    operating = _operating_cost(turbine, costs)
    income = p50_mwh * costs.price_per_mwh - operating
    return Economics(
        currency=costs.currency,
        capital_cost=capital,
        operating_cost_per_year=operating,
        price_per_mwh=costs.price_per_mwh,
        cost_per_mwh=cost_per_mwh(turbine, hub_height_m, p50_mwh, costs),
        net_present_value=finance.net_present_value(capital, income, costs.discount_rate, costs.life_years),
        payback_years=finance.payback_years(capital, income, costs.life_years),
    )


def cost_per_mwh(turbine: Turbine, hub_height_m: float, p50_mwh: float, costs: Costs) -> float | None:
    """The levelised cost of energy; `None` for a turbine that yields nothing."""
    if p50_mwh < _LEAST_YIELD_MWH:
        return None
    charge_rate = finance.capital_recovery_factor(costs.discount_rate, costs.life_years)
    capital = _capital_cost(turbine, hub_height_m, costs)
    return finance.levelised_cost(capital, _operating_cost(turbine, costs), p50_mwh, charge_rate)


def _capital_cost(turbine: Turbine, hub_height_m: float, costs: Costs) -> float:
    area_m2 = turbine.swept_area_m2 or turbine.rated_power_kw / _USUAL_SPECIFIC_POWER_KW_M2
    diameter_m = 2 * sqrt(area_m2 / pi)
    return _small_scale_factor(turbine, costs) * (
        costs.capital_per_kw * turbine.rated_power_kw
        + costs.capital_per_rotor_m2 * area_m2
        + costs.capital_per_tower_m3 * diameter_m * hub_height_m**2
    )


def _operating_cost(turbine: Turbine, costs: Costs) -> float:
    return _small_scale_factor(turbine, costs) * costs.operating_per_kw_year * turbine.rated_power_kw


def _small_scale_factor(turbine: Turbine, costs: Costs) -> float:
    return float(max(_FULL_SCALE_KW / turbine.rated_power_kw, 1.0) ** costs.small_scale_exponent)
