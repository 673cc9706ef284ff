"""The hourly series behind a turbine's gross yield, built on demand.

The record, or its reference, orders the hours. Each calendar month then takes its speeds from the climate
that gave the yield, so the two agree in mean, spread and energy.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windsite.analysis.climate.hours import (
    FILLED,
    SOURCES,
    Hours,
    clock_s,
    completed,
    measured_hours,
    months_of_days,
)
from windsite.analysis.climate.levels import Climate
from windsite.analysis.extrapolate.profile import Profile
from windsite.analysis.quality.clean_series import CleanSeries
from windsite.analysis.quality.review import review
from windsite.analysis.reference.correlation import link_to
from windsite.analysis.reference.synthesis import long_term_hours
from windsite.analysis.yields.density import AirDensity
from windsite.analysis.yields.hub import Conditions, Hub
from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence
from windsite.domain.settings import SiteSettings
from windsite.results.extrapolate import Shear
from windsite.results.fit import FitResult
from windsite.science.arrays import Floats, floats
from windsite.science.periods import DAY_S, HOUR_S, MONTH_DAYS, MONTHS
from windsite.science.runs import Indices
from windsite.science.turbines import Turbine

_YEAR_DAYS = 365.25
_NEARLY_A_YEAR_DAYS = 330


def hub_series(
    evidence: Evidence,
    references: Sequence[Evidence],
    settings: SiteSettings,
    fit: FitResult,
    shear: Shear,
    turbine: Turbine,
    height_m: float,
) -> pd.DataFrame:
    """Hours by their start in UTC. `source` says whether each was measured, modelled or filled."""
    if evidence.series is None or fit.record.coarse:
        raise InputError(
            "An hourly series needs a time series with several records a day. "
            "`windsite export tab --long-term` gives the climate at hub height as a table."
        )
    reviewed = review(evidence, settings, references)
    site, term = reviewed.site, fit.long_term
    if term:
        link = link_to(site, term.reference, reviewed.references[term.reference], settings.reference_years)
        first, last = (link.period.starts_s[[0, -1]] + link.period.length_s // 2 + clock_s(site)) // DAY_S
        hours = completed(long_term_hours(site, link), _whole_years(first, last, spare=0.02))
    else:
        hours = measured_hours(site)
        hours = completed(hours, _whole_years(hours.days[0], hours.days[-1], spare=0.5))
    hub = Hub(Profile(fit, shear).at(height_m), AirDensity(fit, settings.air_density_kg_m3))
    order = hours.speeds_ms * (height_m / site.top.height_m) ** _daily_shear(fit, shear, hours.days)
    return _frame(site, hours, order.ravel(), hub, turbine)


def _whole_years(first: int, last: int, spare: float) -> Indices:
    """Days in which no season counts more than another. A shorter record gets its whole months."""
    start, end = (pd.Timestamp(int(day) * DAY_S, unit="s") for day in (first, last + 1))
    if (span := last + 1 - first) < _NEARLY_A_YEAR_DAYS:
        start, end = start.replace(day=1), end + pd.offsets.MonthBegin(0)
    else:
        length = pd.DateOffset(years=max(int(span / _YEAR_DAYS + spare), 1))
        start, end = (end - length, end) if start + length <= end else (start, start + length)
    return np.arange(int(start.timestamp()) // DAY_S, int(end.timestamp()) // DAY_S)


def _daily_shear(fit: FitResult, shear: Shear, days: Indices) -> Floats:
    """How much steeper than its month each hour's profile is. Higher up, nights are windier than days."""
    if shear.method != "measured" or not (fit.shear and fit.shear.by_hour_and_month):
        return np.zeros((len(days), 24))
    alphas = np.ma.masked_invalid(np.array(fit.shear.by_hour_and_month, dtype=float))
    return floats((alphas - alphas.mean(axis=1, keepdims=True)).filled(0.0)[months_of_days(days) - 1])


def _frame(site: CleanSeries, hours: Hours, order: Floats, hub: Hub, turbine: Turbine) -> pd.DataFrame:
    months, sources = np.repeat(months_of_days(hours.days), 24), hours.sources.ravel()
    kept = _kept(months, sources != FILLED, hub.climate)
    speeds_ms, densities, shapes = np.zeros((3, len(order)))
    for month in np.unique(months[kept]):
        within, wind = kept & (months == month), hub.conditions(MONTHS[month - 1])
        speeds_ms[within] = _by_rank(order[within], wind)
        densities[within], shapes[within] = wind.densities_kg_m3[0], wind.shapes[0]
    starts_s = hours.days[0] * DAY_S + np.arange(len(order)) * HOUR_S - clock_s(site)
    columns = {
        "speed_ms": speeds_ms.round(3),
        "direction_deg": np.degrees(np.angle(hours.headings.ravel())).round(1) % 360,
        "air_density_kg_m3": densities.round(4),
        "power_kw": np.zeros(len(order)),
        "source": pd.Categorical.from_codes(sources, pd.Index(SOURCES)),
    }
    frame = pd.DataFrame(columns, index=pd.to_datetime(starts_s, unit="s", utc=True).rename("time"))[kept]
    power_kw = turbine.power_kw(speeds_ms[kept].round(3), densities[kept], shapes[kept])
    return frame.assign(
        power_kw=np.round(power_kw, 3), direction_deg=frame["direction_deg"].ffill().bfill().round(1)
    )


def _kept(months: Indices, held: NDArray[np.bool_], climate: Climate) -> NDArray[np.bool_]:
    """A month with few data counts for less in the yield, so it keeps fewer hours: those with data first."""
    parts = climate.parts("annual")
    weights = floats([parts.get(name, 0.0) for name in MONTHS]) / floats(MONTH_DAYS)
    kept = np.zeros(len(months), bool)
    for month, share in enumerate(weights / weights.max(), 1):
        places = np.flatnonzero(months == month)
        kept[places[np.argsort(~held[places], kind="stable")][: round(share * len(places))]] = True
    return kept


def _by_rank(order: Floats, wind: Conditions) -> Floats:
    """The month's own speeds, handed out from the calmest hour to the windiest."""
    rising = np.argsort(wind.speeds_ms)
    ends = np.cumsum(wind.shares[rising])
    ranks = (np.argsort(np.argsort(order, kind="stable")) + 0.5) / len(order) * ends[-1]
    return floats(wind.speeds_ms[rising][np.searchsorted(ends, ranks)])
