"""The fit stage for a station known by frequency tables or by published statistics."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from windsite.analysis.climate.directions import table_directions
from windsite.analysis.climate.levels import Climate
from windsite.analysis.fit import describe
from windsite.analysis.fit.measured_shear import published_shear
from windsite.analysis.fit.omissions import Omissions
from windsite.domain.errors import InputError
from windsite.domain.evidence import FrequencyTable, PeriodStatistics
from windsite.results.fit import FitResult, Record, Rose
from windsite.science import weibull
from windsite.science.arrays import Floats, floats
from windsite.science.distributions import STANDARD_AIR_DENSITY_KG_M3, Classes, Distribution, Weibull
from windsite.science.histograms import Observations

_SERIES_PARTS = {
    "diurnal": "The course of the day",
    "quality": "Checking the sensors",
    "turbulence": "Turbulence",
    "extreme": "The fifty-year wind",
    "long_term": "A long-term correction",
}
# mean(v³)/v̄³ at k = 8 and at k = 0.5. No real wind lies outside these.
_PLAUSIBLE_PATTERN_FACTORS = (1.06, 90.0)


def fit_tables(tables: Sequence[FrequencyTable], record: Record) -> FitResult:
    winds = [
        (table.height_m, table.period, _classes(table, np.sum(table.shares, axis=0))) for table in tables
    ]
    climates = _climates(winds, record.southern)
    top = [table for table in tables if table.height_m == climates[-1].height_m]
    edges_ms = max((floats(table.edges_ms) for table in top), key=lambda edges: edges[-1])
    result = _summarised(climates, record, np.unique(np.append(0.0, np.maximum(edges_ms, 0))))
    roses = [_rose(table, climates[-1].height_m) for table in top if len(table.sectors_deg) > 1]
    omitted = result.omitted | ({} if roses else {"roses": "The table has no direction sectors."})
    directions = [found for each in climates if (found := table_directions(tables, each))]
    return result.model_copy(update={"roses": roses, "directions": directions, "omitted": omitted})


def fit_statistics(statistics: Sequence[PeriodStatistics], record: Record) -> FitResult:
    winds = [(each.height_m, each.period, _weibull(each)) for each in statistics]
    assumed = any(_shape_unknown(each) for each in statistics)
    record = record.model_copy(update={"spread_assumed": assumed})
    result = _summarised(_climates(winds, record.southern), record, None)
    warnings = []
    if any(each.power_density_wm2 is not None and _shape_unknown(each) for each in statistics):
        warnings.append(
            "A published power density cannot belong to its mean speed (it may be ½ρv̄³, which understates "
            "the power), so it was set aside."
        )
    if assumed:
        warnings.append(
            "Only a mean speed is known, so the spread of speeds is assumed (Weibull k = 2). "
            "Energy could be a quarter higher or lower."
        )
    omitted = result.omitted | {
        "fits": "Published statistics fix the distribution, and leave no data to fit.",
        "roses": "Published statistics give no wind direction.",
    }
    return result.model_copy(update={"warnings": warnings, "omitted": omitted})


def _summarised(climates: list[Climate], record: Record, edges_ms: Floats | None) -> FitResult:
    """With `edges_ms` the evidence is a table, and can be fitted."""
    top = climates[-1]
    if not top.wind().mean_speed_ms > 0:
        raise InputError(f"The wind at {top.height_m:g} m is always calm. Check the table.")

    def observations(period: str) -> Observations | None:
        return None if edges_ms is None else Observations(top.wind(period).classes(), edges_ms)

    shown_ms = describe.histogram_edges_ms() if edges_ms is None else edges_ms
    periods = [
        describe.period_fits(each, top.wind(each), shown_ms, observations(each)) for each in top.periods
    ]
    year = periods[0]
    omitted = Omissions({name: f"{what} needs a time series." for name, what in _SERIES_PARTS.items()})
    extent = {"heights_m": [each.height_m for each in climates], "missing_months": top.missing_months}
    return FitResult(
        record=record.model_copy(update=extent),
        measured=describe.measured(top.height_m, top.wind(), None, calms_known=top.wind().calms > 0),
        fits=year.fits,
        best_by_shape=year.best_by_shape,
        best_by_power=year.best_by_power,
        periods=periods,
        histogram=describe.histogram(top.wind(), year.fits, shown_ms),
        shear=omitted.attempt("shear", lambda: published_shear(climates)),
        climate=[each.stored() for each in climates],
        omitted=omitted,
    )


def _climates(winds: Iterable[tuple[float | None, str, Distribution]], southern: bool) -> list[Climate]:
    by_height: dict[float, dict[str, Distribution]] = defaultdict(dict)
    for height_m, period, wind in winds:
        if height_m is None:
            raise InputError("The height of the wind speeds is not known. Give it with --height.")
        by_height[height_m][period] = wind
    return [Climate(height_m, by_height[height_m], {}, southern) for height_m in sorted(by_height)]


def _classes(table: FrequencyTable, shares: Floats) -> Classes:
    widths = np.zeros(len(shares)) if table.labelled else np.diff(table.edges_ms)
    return Classes(floats(table.speeds_ms), shares / shares.sum(), widths)


def _rose(table: FrequencyTable, height_m: float) -> Rose:
    speeds = floats(table.speeds_ms)
    moving = floats(table.shares) * (speeds > 0) / np.sum(table.shares)
    energies = (moving * speeds**3).sum(axis=1)
    sectors = [
        describe.sector(centre, row.sum(), energy, _classes(table, row) if row.any() else None, fit=True)
        for centre, row, energy in zip(
            table.sectors_deg, moving, energies / (energies.sum() or 1), strict=True
        )
    ]
    return Rose(
        period=table.period, height_m=height_m, calm_share=max(0.0, 1 - moving.sum()), sectors=sectors
    )


def _shape_unknown(given: PeriodStatistics) -> bool:
    if given.k is not None:
        return False
    if not (given.mean_speed_ms and given.power_density_wm2):
        return True
    pattern = given.power_density_wm2 / (0.5 * STANDARD_AIR_DENSITY_KG_M3 * given.mean_speed_ms**3)
    return not _PLAUSIBLE_PATTERN_FACTORS[0] <= pattern <= _PLAUSIBLE_PATTERN_FACTORS[1]


def _weibull(given: PeriodStatistics) -> Weibull:
    try:
        if given.k is not None and given.c_ms is not None:
            return Weibull(given.k, given.c_ms)
        if given.k is None and not _shape_unknown(given):
            return weibull.from_mean_and_power(given.mean_speed_ms or 0.0, given.power_density_wm2 or 0.0)
        if given.mean_speed_ms is not None:
            return weibull.from_mean(given.mean_speed_ms, given.k or 2.0)
        return Weibull(2.0, given.c_ms or 0.0)
    except ValueError:
        raise InputError(
            f"The statistics for '{given.period}' do not describe a wind. Give a mean speed, or k and c, "
            "above zero."
        ) from None
