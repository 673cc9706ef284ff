"""Every chart by name, with its description and what it needs of the results."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

from windsite.domain.errors import NotFoundError
from windsite.reports import selections
from windsite.reports.charts import (
    calendar,
    distribution,
    energy,
    evidence,
    farm,
    findings,
    height,
    loads,
    record,
    roses,
    standing,
    terrain,
)
from windsite.reports.charts.canvas import Canvas
from windsite.reports.charts.plot import known
from windsite.reports.maps import drawing, shading
from windsite.results.findings import Finding
from windsite.results.headline import Portfolio
from windsite.results.site import Site
from windsite.science.periods import MONTHS

Subject = TypeVar("Subject")


@dataclass(frozen=True)
class _Chart(Generic[Subject]):
    description: str
    draw: Callable[[Subject], Canvas]
    needs: Callable[[Subject], object] = lambda _: True


def _has_periods(site: Site) -> bool:
    return len(selections.resource_at(site)) > 2


def _has_day(site: Site) -> bool:
    return len(known(site.fit.diurnal_ms.get("annual", []))) > 1


def _has_annual_rose(site: Site) -> bool:
    return any(rose.period == "annual" and rose.sectors for rose in site.fit.roses)


def _history(measure: str, description: str) -> _Chart[Site]:
    return _Chart(
        description,
        partial(record.history, measure=measure),
        lambda site: len(known(getattr(point, measure) for point in site.history)) > 1,
    )


_SITE: dict[str, _Chart[Site]] = {
    "group-scale": _Chart("The site on the scale of groups A to D", standing.group_scale),
    "location": _Chart("Location", drawing.site_location, lambda s: selections.located([s.standing])),
    "monthly-speed": _Chart("Mean speed through the year", calendar.monthly_speed, _has_periods),
    "monthly-power": _Chart("Power density through the year", calendar.monthly_power, _has_periods),
    "diurnal": _Chart("The average day", calendar.diurnal, _has_day),
    "diurnal-by-month": _Chart(
        "The average day of each month",
        calendar.diurnal_by_month,
        lambda s: _has_day(s) and sum(month in s.fit.diurnal_ms for month in MONTHS) > 1,
    ),
    "histogram": _Chart("Distribution of wind speeds", distribution.histogram),
    "histogram-by-month": _Chart(
        "Distribution of each month",
        calendar.histogram_by_month,
        lambda s: sum(each.histogram is not None for each in s.fit.periods) > 1,
    ),
    "time-and-energy": _Chart("Time and energy in each speed class", distribution.time_and_energy),
    "exceedance": _Chart(
        "Exceedance, with 3 and 4.5 m/s marked", distribution.exceedance, lambda s: s.resource.durations
    ),
    "duration": _Chart("Speed-duration curves", distribution.duration, lambda s: s.resource.durations),
    "frequency-rose": _Chart(
        "Where the wind comes from", partial(roses.annual, measure="frequency"), _has_annual_rose
    ),
    "energy-rose": _Chart(
        "Where the energy comes from", partial(roses.annual, measure="energy"), _has_annual_rose
    ),
    "seasonal-roses": _Chart(
        "Roses of each season", roses.seasonal, lambda s: len(selections.seasonal_roses(s)) > 1
    ),
    "profile": _Chart("Mean speed against height", height.profile, lambda s: s.resource.profile),
    "gain": _Chart("Gain in speed and power with height", height.gain, lambda s: s.resource.profile),
    "shear-by-sector": _Chart(
        "Shear by direction", height.shear_by_sector, lambda s: s.fit.shear and known(s.fit.shear.by_sector)
    ),
    "shear-by-hour": _Chart(
        "Shear by hour and month",
        height.shear_by_hour,
        lambda s: s.fit.shear and any(map(known, s.fit.shear.by_hour_and_month)),
    ),
    "long-term": _Chart(
        "Mean speed of each year of the long-term period",
        height.long_term,
        lambda s: s.fit.long_term and len(s.fit.long_term.yearly_mean_speeds_ms) > 1,
    ),
    "reference-scatter": _Chart(
        "The site against its reference",
        evidence.scatter,
        lambda s: s.fit.long_term and s.fit.long_term.scatter,
    ),
    "reference-years": _Chart(
        "The reference's years, and the campaign",
        evidence.reference_years,
        lambda s: s.fit.long_term and len(s.fit.long_term.reference_yearly_ms) > 1,
    ),
    "twin-ratios": _Chart(
        "Twin cups against each other, by direction",
        evidence.twin_ratios,
        lambda s: s.fit.quality and any(known(pair.by_sector) for pair in s.fit.quality.twin_ratios),
    ),
    "long-term-roses": _Chart(
        "Measured and long-term roses",
        roses.long_term,
        lambda s: s.fit.long_term_rose and _has_annual_rose(s),
    ),
    "monthly-yield": _Chart(
        "Yield of each month",
        energy.monthly_yield,
        lambda s: len({row.period for row in s.yields.yields}.intersection(MONTHS)) > 1,
    ),
    "capacity-factors": _Chart(
        "Capacity factor of each turbine", energy.capacity_factors, lambda s: s.yields.turbines
    ),
    "power-curves": _Chart("Power curves at 1.225 kg/m³", energy.power_curves, lambda s: s.yields.turbines),
    "losses": _Chart("From gross to net yield", energy.losses, selections.produces),
    "yield-exceedance": _Chart(
        "Chance of exceeding each yield", energy.yield_exceedance, selections.produces
    ),
    "catalogue": _Chart(
        "Cost of energy against yield for the catalogue's turbines",
        energy.catalogue,
        lambda s: any(each.cost_per_mwh for each in s.yields.candidates),
    ),
    "matching": _Chart("Energy that an ideal turbine can use", energy.matching),
    "power-coefficient": _Chart("The rotor model Cp(λ, β) at five pitch angles", energy.power_coefficients),
    "turbulence-by-speed": _Chart(
        "Turbulence against the IEC 61400-1 categories",
        loads.turbulence_by_speed,
        lambda s: s.fit.turbulence and s.fit.turbulence.by_speed,
    ),
    "turbulence-by-sector": _Chart(
        "Turbulence by direction",
        loads.turbulence_by_sector,
        lambda s: s.fit.turbulence and s.fit.turbulence.by_sector,
    ),
    "extreme": _Chart("Peak winds and their return periods", loads.extreme, lambda s: s.fit.extreme),
    "coverage": _Chart(
        "Coverage calendar", record.coverage, lambda s: s.fit.quality and s.fit.quality.daily_coverage
    ),
    "speed-history": _history("mean_speed_ms", "Mean speed at each assessment"),
    "yield-history": _history("p50_mwh", "Net yield at each assessment"),
    "rank-history": _history("rank", "Rank at each assessment"),
    "group-history": _Chart("Group at each assessment", record.group_history, lambda s: len(s.history) > 1),
}

_PORTFOLIO: dict[str, _Chart[Portfolio]] = {
    "ranking": _Chart("The leading sites", standing.ranking, lambda p: p.sites),
    "group-shares": _Chart(
        "Each group's share of the sites and of their energy", standing.group_shares, lambda p: p.sites
    ),
    "group-matching": _Chart(
        "Usable energy; a dot marks the advised speed",
        standing.group_matching,
        lambda p: any(group.usable_ratios for group in p.groups),
    ),
    "group-operation": _Chart(
        "Operating time of an ideal turbine", standing.group_operation, lambda p: p.sites
    ),
    "map": _Chart("The sites by group", drawing.site_map, lambda p: selections.located(p.sites)),
    "speed-map": _Chart(
        "Mean speed, interpolated between the sites",
        partial(drawing.shaded_map, measure="mean_speed_ms"),
        lambda p: shading.neighbours(p.sites),
    ),
    "power-map": _Chart(
        "Power density, interpolated between the sites",
        partial(drawing.shaded_map, measure="power_density_wm2"),
        lambda p: shading.neighbours(p.sites),
    ),
}


def _of_site(site: Site) -> dict[str, _Chart[Site]]:
    of_farms = farm.drawings(site.farms) | terrain.drawings(site.farms)
    farms = {name: _drawn(*each) for name, each in of_farms.items()}
    return (
        _SITE | {f"finding-{each.id}": _of_finding(each) for each in site.fit.findings if each.trace} | farms
    )


def _drawn(description: str, draw: Callable[[], Canvas]) -> _Chart[Site]:
    return _Chart(description, lambda _: draw())


def _of_finding(finding: Finding) -> _Chart[Site]:
    return _Chart("The evidence over time", lambda _: findings.over_time(finding))


def site_charts(site: Site) -> dict[str, str]:
    """The name and description of each chart that the site's results support."""
    return {name: chart.description for name, chart in _of_site(site).items() if chart.needs(site)}


def portfolio_charts(portfolio: Portfolio, prefix: str = "") -> dict[str, str]:
    """The name and description of each chart that the portfolio supports, among those that begin so."""
    wanted = ((name, chart) for name, chart in _PORTFOLIO.items() if name.startswith(prefix))
    return {name: chart.description for name, chart in wanted if chart.needs(portfolio)}


def site_chart(site: Site, name: str) -> str:
    """A standalone SVG document, which may also be placed inline."""
    return _svg(_of_site(site), site, name)


def portfolio_chart(portfolio: Portfolio, name: str) -> str:
    """A standalone SVG document, which may also be placed inline."""
    return _svg(_PORTFOLIO, portfolio, name)


def _svg(charts: Mapping[str, _Chart[Subject]], subject: Subject, name: str) -> str:
    chart = charts.get(name)
    if chart is None or not chart.needs(subject):
        choices = ", ".join(key for key, each in charts.items() if each.needs(subject))
        raise NotFoundError(f"These results have no chart named {name!r}. They have: {choices or 'none'}.")
    return chart.draw(subject).svg(chart.description)
