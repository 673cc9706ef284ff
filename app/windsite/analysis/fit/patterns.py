"""When and from where the wind blows: diurnal means and roses of a time series."""

import numpy as np

from windsite.analysis.climate.directions import series_directions
from windsite.analysis.fit import describe
from windsite.analysis.quality.clean_series import CleanSeries
from windsite.analysis.reference.correlation import Link
from windsite.analysis.reference.rose import long_term_weights, reference_directions
from windsite.domain.errors import UnsupportedError
from windsite.results.fit import Directions, Rose
from windsite.science.arrays import Floats, grouped_means
from windsite.science.directions import sector_index, spread_directions_deg
from windsite.science.distributions import POOLING_WIDTH_MS, Classes
from windsite.science.periods import MONTHS, SEASONS, months_of

_SECTORS = 16
_LEAST_SECTOR_RECORDS = 30


def diurnal_means_ms(
    clean: CleanSeries, weights: Floats, periods: list[str]
) -> dict[str, list[float | None]]:
    """The mean speed in each local hour, for the year and each month."""
    if clean.coarse:
        raise UnsupportedError("Daily or monthly means do not show the course of the day.")
    speeds = clean.top.speed_ms
    by_month = grouped_means(speeds, (clean.months - 1) * 24 + clean.hours, 12 * 24, weights).reshape(12, 24)
    means = {"annual": grouped_means(speeds, clean.hours, 24, weights)}
    means |= {month: row for month, row in zip(MONTHS, by_month, strict=True) if month in periods}
    return {
        period: [None if np.isnan(mean) else round(mean, 4) for mean in row.tolist()]
        for period, row in means.items()
    }


def roses(clean: CleanSeries, weights: Floats, periods: list[str], southern: bool) -> list[Rose]:
    """Sixteen-sector roses for the year and each season."""
    if clean.coarse:
        raise UnsupportedError("Daily or monthly means do not show where the wind comes from.")
    if clean.direction is None:
        raise UnsupportedError("The record has no usable wind direction.")
    speeds = clean.top.speed_ms
    sectors = sector_index(spread_directions_deg(clean.direction.values), _SECTORS, speeds)
    if not (sectors >= 0).any():
        raise UnsupportedError("The record has no wind direction at the times when it has a speed.")
    found = []
    for period in ("annual", *SEASONS):
        within = np.isin(clean.months, months_of(period, southern)) & np.isfinite(speeds)
        if period in periods and (sectors[within] >= 0).any():
            found.append(_rose(period, clean.top.height_m, speeds[within], sectors[within], weights[within]))
    return found


def directions(
    clean: CleanSeries, weights: Floats, link: Link | None
) -> tuple[Directions | None, Rose | None]:
    """The site's own vane comes before the reference's. The rose is the long-term one, if there is one."""
    top, vane = clean.top, None if clean.coarse else clean.direction
    if vane is None:
        return reference_directions(link, top.height_m) if link else None, None
    lasting = long_term_weights(clean, link) if link else None
    if link is None or lasting is None:
        return series_directions(top.height_m, top.speed_ms, vane.values, weights, "as measured"), None
    source, used = f"measured, and weighted to the long term by {link.reference}", lasting > 0
    found = series_directions(top.height_m, top.speed_ms, vane.values, lasting, source)
    speeds_ms = top.speed_ms[used]
    sectors = sector_index(spread_directions_deg(vane.values[used]), _SECTORS, speeds_ms)
    return found, _rose("annual", top.height_m, speeds_ms, sectors, lasting[used]) if found else None


def _rose(period: str, height_m: float, speeds: Floats, sectors: np.ndarray, weights: Floats) -> Rose:
    """Records without a direction are shared out like the rest, so gaps in the vane add no calms."""
    calm_share = float(weights[speeds == 0].sum() / weights.sum())
    known = sectors >= 0
    time, energy = (np.bincount(sectors[known], (weights * speeds**n)[known], _SECTORS) for n in (0, 3))
    time, energy = time / time.sum() * (1 - calm_share), energy / energy.sum()
    described = []
    for index in range(_SECTORS):
        own = np.flatnonzero(sectors == index)
        wind = Classes.from_samples(speeds[own], weights[own], POOLING_WIDTH_MS) if own.size else None
        fit = own.size >= _LEAST_SECTOR_RECORDS
        described.append(describe.sector(index * 360 / _SECTORS, time[index], energy[index], wind, fit))
    return Rose(period=period, height_m=height_m, calm_share=calm_share, sectors=described)
