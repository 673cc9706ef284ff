"""The parts of a result that a chart or a table shows. Rows are picked and ordered, never changed."""

from collections.abc import Sequence
from typing import TypeVar

from windsite.results.extrapolate import DurationCurve, ResourceRow
from windsite.results.fit import Rose, Spread
from windsite.results.headline import RankedSite
from windsite.results.site import Site
from windsite.results.yields import Candidate, TurbineYield, YieldRow
from windsite.science.periods import MONTHS, PERIODS, SEASONS

Part = TypeVar("Part")

_LEAST_SHOWN_MWH = 0.0005


def required(part: Part | None) -> Part:
    """An optional part of the results, where the caller has made sure of it."""
    if part is None:
        raise LookupError("the results lack a part that was asked for")
    return part


def heights_m(site: Site) -> list[float]:
    return sorted({row.height_m for row in site.resource.resource})


def resource_at(site: Site, height_m: float | None = None) -> dict[str, ResourceRow]:
    """Rows by period in calendar order, by default at the comparison height."""
    height = site.resource.comparison_height_m if height_m is None else height_m
    rows = {row.period: row for row in site.resource.resource if row.height_m == height}
    return {period: rows[period] for period in PERIODS if period in rows}


def yields_of(site: Site, turbine: TurbineYield) -> dict[str, YieldRow]:
    own = (turbine.turbine, turbine.hub_height_m)
    rows = {row.period: row for row in site.yields.yields if (row.turbine, row.hub_height_m) == own}
    return {period: rows[period] for period in PERIODS if period in rows}


def produces(site: Site) -> bool:
    """Whether the lead turbine yields anything at all."""
    return bool(site.yields.turbines) and site.yields.turbines[0].net.p50_mwh >= _LEAST_SHOWN_MWH


def best_heights(site: Site) -> list[Candidate]:
    """Each catalogue turbine once, at the recommended hub height or else its cheapest."""
    best = site.yields.recommended
    chosen: dict[str, Candidate] = {}
    for each in site.yields.candidates:
        if each.turbine not in chosen or (
            best and (best.turbine, best.hub_height_m) == (each.turbine, each.hub_height_m)
        ):
            chosen[each.turbine] = each
    return list(chosen.values())


def given_weibulls(site: Site) -> dict[str, Spread]:
    """By period, the Weibull at the top height where that is all that is known."""
    top = max(site.fit.climate, key=lambda level: level.height_m)
    return {period: spread for period, spread in top.periods.items() if spread.k is not None}


def duration_curves(site: Site) -> list[DurationCurve]:
    """The year and the seasons at one height: the comparison height, where it has curves."""
    curves = site.resource.durations
    height = min(
        (curve.height_m for curve in curves), key=lambda h: abs(h - site.resource.comparison_height_m)
    )
    by_period = {curve.period: curve for curve in curves if curve.height_m == height}
    return [by_period[period] for period in ("annual", *SEASONS) if period in by_period]


def annual_rose(site: Site) -> Rose:
    return next(rose for rose in site.fit.roses if rose.period == "annual")


def seasonal_roses(site: Site) -> list[Rose]:
    by_period = {rose.period: rose for rose in site.fit.roses if rose.sectors}
    return [by_period[season] for season in SEASONS if season in by_period]


def located(sites: Sequence[RankedSite]) -> list[RankedSite]:
    return [site for site in sites if site.latitude is not None and site.longitude is not None]


def classed_turbines(site: Site) -> list[TurbineYield]:
    """The site's turbines and the recommended one, each once, where the site has a class at their hub."""
    turbines = filter(None, [*site.yields.turbines, site.yields.recommended])
    return list({(each.turbine, each.hub_height_m): each for each in turbines if each.site_class}.values())


def missing_months(site: Site) -> list[str]:
    return [MONTHS[month - 1].capitalize() for month in site.fit.record.missing_months]


def unlocated(sites: Sequence[RankedSite]) -> list[RankedSite]:
    return [site for site in sites if site.latitude is None or site.longitude is None]
