"""Long-term correction: the site's wind over all the years of its best reference."""

from collections.abc import Iterator, Mapping
from datetime import UTC, datetime

import numpy as np

from windsite.analysis.climate.series import measured_climate
from windsite.analysis.quality.clean_series import CleanSeries
from windsite.analysis.reference.correlation import LEAST_MONTH_DAYS, Link, link_to
from windsite.analysis.reference.pairing import Blocks
from windsite.analysis.uncertainty import duration
from windsite.domain.errors import UnsupportedError
from windsite.results.decision import LongTerm, Trial
from windsite.science import mcp, weibull
from windsite.science.arrays import Floats, correlation, floats, grouped_means
from windsite.science.distributions import Classes, mixed
from windsite.science.periods import HOUR_S, MONTH_DAYS

_FAIR_R2 = 0.6
_LONG_REFERENCE_YEARS = 10
_LEAST_YEARS_FOR_VARIATION = 3
_LEAST_YEARS_FOR_DRIFT = 6
_NOTABLE_SHIFT_H = 3
_LEAST_SHOWN_ERROR = 1e-4


def correct_long_term(
    site: CleanSeries, references: Mapping[str, CleanSeries]
) -> tuple[LongTerm, dict[int, Classes]]:
    """The correction, and the long-term distribution at the top height for each month, 1 to 12.

    Raises `UnsupportedError`, with each reference's reason, if none can serve.
    """
    links, refusals = _links(site, references)
    link = min(links, key=lambda link: link.expected_error)
    factors = _seasonal_factors(link)
    months = {month: link.wind(link.blocks.months == month, factors[month - 1]) for month in range(1, 13)}
    if site.coarse:
        months = {month: _with_assumed_spread(wind) for month, wind in months.items()}
    year = mixed(list(months.values()), MONTH_DAYS)
    blocks = link.blocks
    expected_ms = link.predictor.transfer.line_ms(blocks.speed_ms, blocks.sectors)
    yearly = _yearly_means_ms(blocks, expected_ms * factors[blocks.months - 1])
    reference_yearly = _yearly_means_ms(blocks, blocks.speed_ms)
    doubts = [*_doubts(link), *_drift(reference_yearly)]
    summary = LongTerm(
        method=link.method.name,
        reference=link.reference,
        r2=link.r2,
        height_m=site.top.height_m,
        mean_speed_ms=year.mean_speed_ms,
        power_density_wm2=year.power_density_wm2(),
        measured_mean_speed_ms=measured_climate(site, site.top, southern=False).wind().mean_speed_ms,
        clock_shift_h=link.overlap.shift_s / HOUR_S,
        overlap_years=link.overlap_years,
        reference_years=link.reference_years,
        reference_first=datetime.fromtimestamp(int(blocks.starts_s[0]), UTC),
        reference_last=datetime.fromtimestamp(int(blocks.starts_s[-1]), UTC),
        interannual_variation=_variation(reference_yearly),
        yearly_mean_speeds_ms=yearly,
        trials=[
            Trial(reference=one.reference, method=way.name, r2=one.r2, cross_validation_error=one.error(way))
            for one in links
            for way in one.errors
        ],
        missing_months=_missing_months(link),
        notes=[*doubts, *_notes(link), *refusals],
        warnings=doubts,
    )
    return summary, months


def _links(site: CleanSeries, references: Mapping[str, CleanSeries]) -> tuple[list[Link], list[str]]:
    links, refusals = [], []
    for name in sorted(references):
        try:
            links.append(link_to(site, name, references[name]))
        except UnsupportedError as reason:
            refusals.append(f"The reference {name} {reason}.")
    if not links:
        raise UnsupportedError(" ".join(refusals) or "No reference was given.")
    return links, refusals


def _with_assumed_spread(daily: Classes) -> Classes:
    """Daily means hide the spread of speeds, so only their mean is kept, with k = 2."""
    return weibull.from_mean(daily.mean_speed_ms).classes() if daily.mean_speed_ms else daily


def _missing_months(link: Link) -> list[int]:
    return [month for month, days in enumerate(link.overlap.month_days, 1) if days < LEAST_MONTH_DAYS]


def _seasonal_factors(link: Link) -> Floats:
    """The site's own seasons can be told from the reference's only where the overlap has them all."""
    if _missing_months(link):
        return np.ones(12)
    pairs, months = link.overlap.pairs, link.overlap.months - 1
    predicted_ms = link.predictor.transfer.line_ms(pairs.reference_ms, pairs.sectors)
    return mcp.seasonal_factors(
        grouped_means(pairs.site_ms, months, 12, pairs.weights),
        grouped_means(predicted_ms, months, 12, pairs.weights),
    )


def _yearly_means_ms(blocks: Blocks, speeds_ms: Floats) -> dict[int, float]:
    """The mean of the blocks' speeds in each year that has half of every month."""
    first = int(blocks.years[0])
    cells, count = (blocks.years - first) * 12 + blocks.months - 1, (int(blocks.years[-1]) - first + 1) * 12
    means_ms = grouped_means(speeds_ms, cells, count, blocks.days).reshape(-1, 12)
    whole = (np.bincount(cells, blocks.days, count).reshape(-1, 12) >= floats(MONTH_DAYS) / 2).all(axis=1)
    return {first + int(n): float(np.average(means_ms[n], weights=MONTH_DAYS)) for n in np.flatnonzero(whole)}


def _variation(yearly_ms: dict[int, float]) -> float | None:
    if len(yearly_ms) < _LEAST_YEARS_FOR_VARIATION:
        return None
    means_ms = floats(list(yearly_ms.values()))
    return float(means_ms.std(ddof=1) / means_ms.mean())


def _doubts(link: Link) -> Iterator[str]:
    if link.r2 < _FAIR_R2:
        yield f"The correlation with the reference is weak (r² = {link.r2:.2f}), so the correction is rough."
    if abs(link.overlap.shift_s) >= _NOTABLE_SHIFT_H * HOUR_S + link.blocks.length_s // 2:
        yield (
            f"The reference fits best when moved by {link.overlap.shift_s / HOUR_S:+g} h. "
            "Check both stations' time zones."
        )


def _notes(link: Link) -> Iterator[str]:
    if missing := _missing_months(link):
        yield (
            f"The overlap with the reference lacks {len(missing)} of the 12 calendar months, in which "
            "the site is assumed to follow the reference in the same way."
        )
    if link.reference_years < _LONG_REFERENCE_YEARS - 0.1:
        yield f"The reference holds {duration(link.reference_years)} of data; ten years or more are usual."
    if link.error(link.method) > min(map(link.error, link.errors)) + _LEAST_SHOWN_ERROR:
        yield (
            f"The method is {link.method.name}: one with a lower error on withheld months was not clearly "
            "better, or did not keep the site's energy."
        )


def _drift(yearly_ms: dict[int, float]) -> Iterator[str]:
    """A trend of over 10% in all, and over three standard errors, is seldom the climate's."""
    if len(yearly_ms) < _LEAST_YEARS_FOR_DRIFT:
        return
    years, means_ms = floats(list(yearly_ms)), floats(list(yearly_ms.values()))
    r = correlation(years, means_ms)
    change = r * means_ms.std() / years.std() * np.ptp(years) / means_ms.mean()
    if abs(change) > 0.1 and r**2 * (len(years) - 2) > 9 * (1 - r**2):
        yield (
            f"The reference's wind drifts by {change:+.0%} from {years[0]:.0f} to {years[-1]:.0f}. If its "
            "instrument or surroundings changed, the correction is biased: use only its consistent years."
        )
