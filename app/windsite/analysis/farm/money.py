"""What a farm costs and earns, and what one more turbine adds."""

from collections.abc import Sequence

from windsite.analysis.farm.setting import Setting
from windsite.analysis.yields.economics import appraise, cost_per_mwh
from windsite.analysis.yields.net import net_factor
from windsite.domain.farms import Trial
from windsite.results.decision import Economics
from windsite.results.farm import CountRow

_SUMS = ("capital_cost", "operating_cost_per_year", "net_present_value")


def farm_economics(setting: Setting, count: int, p50_mwh: float) -> Economics:
    """Each turbine costs what it would alone, and earns its even share."""
    one = appraise(setting.turbine, setting.hub_height_m, p50_mwh / count, setting.settings.costs)
    return one.model_copy(update={name: getattr(one, name) * count for name in _SUMS})


def count_rows(setting: Setting, trials: Sequence[Trial]) -> list[CountRow]:
    """The search's trials in today's wind, at today's losses and prices."""
    one_mwh = setting.climate.gross_mwh(setting.turbine) * net_factor(setting.without_wakes.losses)
    rows: list[CountRow] = []
    for trial in sorted(trials, key=lambda each: each.count):
        p50_mwh = one_mwh * trial.gross_turbines * (1 - trial.wake_loss)
        fewer, fewer_mwh = (rows[-1].count, rows[-1].p50_mwh) if rows else (0, 0.0)
        added_mwh = (p50_mwh - fewer_mwh) / (trial.count - fewer)
        economics = farm_economics(setting, trial.count, p50_mwh)
        rows.append(
            CountRow(
                count=trial.count,
                capacity_mw=trial.count * setting.turbine.rated_power_kw / 1000,
                wake_loss=trial.wake_loss,
                p50_mwh=p50_mwh,
                cost_per_mwh=economics.cost_per_mwh,
                marginal_cost_per_mwh=cost_per_mwh(
                    setting.turbine, setting.hub_height_m, added_mwh, setting.settings.costs
                ),
                net_present_value=economics.net_present_value,
            )
        )
    return rows
