"""The first page of a site report, and the sentences that open its sections."""

from collections.abc import Iterator

from windsite.reports.formats import (
    brief,
    chance,
    compass,
    counted,
    fixed,
    name,
    percent,
    period,
    rounded,
    sentence,
)  # fmt: skip
from windsite.reports.selections import annual_rose, produces, resource_at
from windsite.reports.wording.grouping import basis
from windsite.reports.wording.stance import Stance, Summary, before_financing, is_windy, pays, stance
from windsite.reports.wording.terms import estimator, spoken_ranks, uncertainty
from windsite.results.decision import Improvement, NetYield
from windsite.results.headline import RankedSite
from windsite.results.quality import Grade
from windsite.results.site import Site
from windsite.results.yields import TurbineYield
from windsite.science.groups import POTENTIAL
from windsite.science.periods import MONTHS

_MAX_REASONS = 3
_LEAST_WORTHWHILE_GAIN = 0.01
_FIRST_STEPS: dict[Stance, str] = {
    "simulated": "Assess real measurements before deciding anything.",
    "unproven": "Decide nothing yet: gather better evidence first.",
    "marginal": "Keep the site in reserve, and check the assumed price and costs against real offers.",
    "drop": "Spend no more here, unless prices, costs or a better-exposed spot nearby change the picture.",
}


def summarise(site: Site) -> Summary:
    return Summary(_verdict(site.standing), [*_grounds(site)], [*_certainty(site)], [*_steps(site)])


def _verdict(site: RankedSite) -> str:
    wind = f"{POTENTIAL[site.group].capitalize()} wind"
    return {
        "simulated": "A simulated example, not a site to invest in.",
        "unproven": f"{wind} on the evidence so far, which is too thin to decide on.",
        "pursue": f"{wind}: this site is worth pursuing.",
        "measure": f"{wind} on weak evidence: worth measuring properly before any investment.",
        "marginal": wind + _why_marginal(site),
        "drop": f"{wind}: not worth pursuing{' at the assumed price' * (pays(site) is False)}.",
    }[stance(site)]


def _why_marginal(site: RankedSite) -> str:
    if pays(site):
        return ", yet a well-chosen turbine could pay at the assumed price."
    if is_windy(site):
        return ", but its energy would cost more than the assumed price."
    return ": not convincing as it stands, though better evidence could show the site to be good."


def _grounds(site: Site) -> Iterator[str]:
    row = site.standing
    yield (
        f"At {brief(row.comparison_height_m)} m the {'long-term ' * row.long_term_corrected}mean wind is "
        f"{fixed(row.mean_speed_ms, 1)} m/s and carries {rounded(row.energy_density_kwh_m2)} kWh/m² a year, "
        f"which puts the site in group {row.group}{', close to a group boundary' * row.borderline}."
    )
    yield basis(row)
    lead, best = next(iter(site.yields.turbines), None), site.yields.recommended
    if lead:
        output = f"deliver about {rounded(lead.net.p50_mwh)} MWh a year after losses"
        machine = f"One {name(lead.turbine, 40)} turbine at {brief(lead.hub_height_m)} m"
        yield f"{machine} would {output + _at_cost(lead) if produces(site) else 'produce nothing'}."
    if best and best.economics.cost_per_mwh is not None:
        price = f"{brief(best.economics.price_per_mwh)} {name(best.economics.currency)}/MWh"
        if lead and (lead.turbine, lead.hub_height_m) == (best.turbine, best.hub_height_m):
            yield f"It is the best of the turbines compared, and the assumed price is {price}."
        else:
            yield (
                f"The best of the turbines compared, {name(best.turbine, 40)} at "
                f"{brief(best.hub_height_m)} m, would deliver {rounded(best.net.p50_mwh)} MWh"
                f"{_at_cost(best)}, against an assumed price of {price}."
            )
    if row.farm and row.farm_p50_mwh is not None and row.farm_p90_mwh is not None:
        yield (
            f"The farm {name(row.farm, 40)}, of {brief(row.farm_capacity_mw)} MW, would deliver "
            f"{fixed(row.farm_p50_mwh / 1e3, 1)} GWh a year (P90 {fixed(row.farm_p90_mwh / 1e3, 1)})."
        )


def _at_cost(turbine: TurbineYield) -> str:
    cost, price = turbine.economics.cost_per_mwh, turbine.economics.price_per_mwh
    if cost is None:
        return ""
    return f", for {fixed(cost, int(abs(cost - price) < 1))} {name(turbine.economics.currency)}/MWh"


def _certainty(site: Site) -> Iterator[str]:
    row = site.standing
    yield from site.resource.confidence.reasons[:_MAX_REASONS]
    yield (
        f"The energy in the wind has a standard uncertainty of {percent(row.uncertainty)}, so the chance "
        f"that the site truly lies in group {row.group} is {chance(row.odds.groups[row.group])}."
    )
    if site.ranked_sites > 1:
        sites = counted(site.ranked_sites, "site")
        yield f"Nine times in ten, its rank by energy density among {sites} {spoken_ranks(row.odds)}."


def _steps(site: Site) -> Iterator[str]:
    own = stance(site.standing)
    if waiting := site.standing.open_findings:
        yield f"Have an analyst check the {counted(waiting, 'finding')} against the campaign's log."
    if own in _FIRST_STEPS:
        yield _FIRST_STEPS[own]
    if own != "drop" and produces(site):
        yield from _firming_up(site.yields.turbines[0].net, site.standing.confidence)
    if own in ("pursue", "measure"):
        yield before_financing([site.standing])


def _firming_up(net: NetYield, confidence: Grade) -> Iterator[str]:
    """The largest uncertainty, and the steps that would noticeably raise P90."""
    largest = max(term.of_energy for term in net.terms)
    cause = f"The largest uncertainty, {percent(largest)} of the yield, is {uncertainty(net.largest_term)}."
    worthwhile = [
        step for step in net.improvements if step.gain is None or step.gain >= _LEAST_WORTHWHILE_GAIN
    ]
    if worthwhile:
        yield f"{_improvement(worthwhile[0])} {cause}"
        yield from map(_improvement, worthwhile[1:2])
    elif confidence == "high":
        yield f"{cause} More measurement would raise P90 by less than {percent(_LEAST_WORTHWHILE_GAIN)}."
    else:
        # Weak evidence needs mending even where P90 would hardly move, since P50 itself may be wrong.
        yield " ".join([*(sentence(step.action) for step in net.improvements[:1]), cause])


def _improvement(step: Improvement) -> str:
    rise = "from nothing" if step.gain is None else f"by {percent(step.gain, int(step.gain < 0.1))},"
    outcome = f"If that confirms the estimate, P90 rises {rise} to {rounded(step.p90_mwh)} MWh."
    return f"{sentence(step.action)} {outcome}"


def seasons(site: Site) -> str:
    months = [row for key, row in resource_at(site).items() if key in MONTHS]
    if len(months) < 2:
        return "The evidence does not show how the wind changes from month to month."
    calm, *_, windy = sorted(months, key=lambda row: row.mean_speed_ms)
    among = "" if len(months) == 12 else f" of the {len(months)} with data"
    return (
        f"At {brief(windy.height_m)} m, the windiest month{among} is {period(windy.period)}, at "
        f"{fixed(windy.mean_speed_ms, 1)} m/s, and the calmest {period(calm.period)}, at "
        f"{fixed(calm.mean_speed_ms, 1)} m/s."
    )


def directions(site: Site) -> str:
    sectors = annual_rose(site).sectors
    usual, strong = max(sectors, key=lambda s: s.frequency), max(sectors, key=lambda s: s.energy)
    source = "That sector also" if usual is strong else f"The {compass(strong.centre_deg)} sector"
    return (
        f"The wind comes most often from the {compass(usual.centre_deg)}, {percent(usual.frequency)} of the "
        f"time. {source} brings the most energy, {percent(strong.energy)} of the total."
    )


def fits(site: Site) -> str:
    shape, power = site.fit.best_by_shape, site.fit.best_by_power
    if site.fit.record.evidence == "statistics":
        return (
            "With no measurements to fit, every figure rests on the Weibull curves that the statistics imply."
        )
    if shape is None or power is None:
        return f"No Weibull distribution was fitted. {site.omitted.get('fits', '')}".strip()
    winners = (
        f"“{estimator(shape)}” best follows both the histogram's shape and its power"
        if shape == power
        else f"“{estimator(shape)}” best follows the histogram's shape, and “{estimator(power)}” its power"
    )
    basis = " The fits describe the site; its headline figures come from the data itself."
    return f"Of the {len(site.fit.fits)} Weibull estimators, {winners}." + basis * (
        not site.fit.record.spread_assumed
    )
