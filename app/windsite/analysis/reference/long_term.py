"""Long-term correction: the site's wind over all the years of its references."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from math import ceil

import numpy as np

from windsite.analysis.climate.series import data_days, measured_climate
from windsite.analysis.quality.clean_series import CleanSeries
from windsite.analysis.reference.correlation import Link, link_to, own_error
from windsite.analysis.reference.pairing import Blocks
from windsite.analysis.reference.weighing import Blend, blend, correction_weight
from windsite.analysis.uncertainty import DAYS_PER_YEAR, duration
from windsite.domain.errors import UnsupportedError
from windsite.results.decision import Comparison, LongTerm, Scatter, Trial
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
_NOTABLE_WEIGHT = 0.95
_MOST_POINTS = 400


@dataclass(frozen=True)
class Corrected:
    """`months` holds the long-term distribution at the top height for each month, 1 to 12."""

    summary: LongTerm
    months: dict[int, Classes]
    link: Link


def correct_long_term(
    site: CleanSeries,
    references: Mapping[str, CleanSeries],
    years: tuple[int, int] | None = None,
    unusable: Mapping[str, str] | None = None,
) -> Corrected:
    """The best reference gives the seasons and the spread; all that help, and the record, give the mean.

    Raises `UnsupportedError`, with each reference's reason, if none can serve.
    """
    links, refusals = _links(site, references, years, unusable or {})
    chosen, month_days = blend(links), data_days(site, site.top.speed_ms)
    link, period = chosen.links[0], chosen.links[0].period
    comparisons = [_comparison(each, chosen) for each in links]
    measured_ms = measured_climate(site, site.top, southern=False).wind().mean_speed_ms
    weight = correction_weight(chosen, own_error(month_days), float(month_days.sum()) / DAYS_PER_YEAR)
    mean_ms = (
        weight * sum(each.weight * each.mean_speed_ms for each in comparisons) + (1 - weight) * measured_ms
    )
    months = _months(link, mean_ms, site.coarse)
    year = mixed(list(months.values()), MONTH_DAYS)
    reference_yearly, reference_ms = _yearly_means_ms(period), _annual_ms(period, _own_mean_ms)
    doubts = [*_doubts(link), *_drift(reference_yearly), *_disagreement(comparisons)]
    summary = LongTerm(
        method=link.method.name,
        reference=link.reference,
        r2=link.r2,
        daily_r2=chosen.daily_r2,
        weight=weight,
        height_m=site.top.height_m,
        mean_speed_ms=year.mean_speed_ms,
        power_density_wm2=year.power_density_wm2(),
        measured_mean_speed_ms=measured_ms,
        clock_shift_h=link.overlap.shift_s / HOUR_S,
        overlap_years=link.overlap_years,
        reference_years=link.reference_years,
        reference_first=datetime.fromtimestamp(int(period.starts_s[0]), UTC),
        reference_last=datetime.fromtimestamp(int(period.starts_s[-1]), UTC),
        interannual_variation=_variation(reference_yearly),
        yearly_mean_speeds_ms={
            year: mean_ms + link.days.slope * (ms - reference_ms) for year, ms in reference_yearly.items()
        },
        reference_yearly_ms={year: round(ms, 3) for year, ms in reference_yearly.items()},
        reference_mean_ms=reference_ms,
        trials=[trial for each in links for trial in _trials(each)],
        comparisons=comparisons,
        scatter=_scatter(link.days),
        missing_months=link.missing_months,
        notes=[*doubts, *_weights(chosen, weight), *_notes(link), *refusals],
        warnings=doubts,
    )
    return Corrected(summary, months, link)


def _links(
    site: CleanSeries,
    references: Mapping[str, CleanSeries],
    years: tuple[int, int] | None,
    unusable: Mapping[str, str],
) -> tuple[list[Link], list[str]]:
    links, reasons = [], dict(unusable)
    for name in sorted(references):
        try:
            links.append(link_to(site, name, references[name], years))
        except UnsupportedError as reason:
            reasons[name] = str(reason)
    refusals = [f"The reference {name} {reason}." for name, reason in reasons.items()]
    if not links:
        raise UnsupportedError(" ".join(refusals) or "No long-term reference was given.")
    return links, refusals


def _comparison(link: Link, chosen: Blend) -> Comparison:
    weights = {each.reference: weight for each, weight in zip(chosen.links, chosen.weights, strict=True)}
    return Comparison(
        reference=link.reference,
        years=link.reference_years,
        daily_r2=link.days.r2,
        mean_speed_ms=_annual_ms(link.period, link.mean_ms),
        expected_error=link.expected_error,
        weight=weights.get(link.reference, 0.0),
    )


def _trials(link: Link) -> Iterator[Trial]:
    for way in link.errors:
        yield Trial(
            reference=link.reference, method=way.name, r2=link.r2, cross_validation_error=link.error(way)
        )


def _scatter(days: mcp.Days) -> Scatter:
    shown = slice(None, None, ceil(len(days.numbers) / _MOST_POINTS))
    reference_ms, site_ms = days.means_ms
    return Scatter(
        reference_ms=days.reference_ms[shown].round(1).tolist(),
        site_ms=days.site_ms[shown].round(1).tolist(),
        slope=days.slope,
        offset_ms=site_ms - days.slope * reference_ms,
    )


def _months(link: Link, mean_ms: float, coarse: bool) -> dict[int, Classes]:
    parts = [link.period[link.period.months == month] for month in range(1, 13)]
    factors = _seasonal_factors(link)
    factors *= mean_ms / np.average(factors * floats(list(map(link.mean_ms, parts))), weights=MONTH_DAYS)
    winds = (link.wind(part, factor) for part, factor in zip(parts, factors, strict=True))
    return {month: _with_assumed_spread(wind) if coarse else wind for month, wind in enumerate(winds, 1)}


def _annual_ms(blocks: Blocks, mean_ms: Callable[[Blocks], float]) -> float:
    return float(np.average([mean_ms(blocks[blocks.months == n]) for n in range(1, 13)], weights=MONTH_DAYS))


def _own_mean_ms(blocks: Blocks) -> float:
    return float(np.average(blocks.speed_ms, weights=blocks.days))


def _with_assumed_spread(daily: Classes) -> Classes:
    """Daily means hide the spread of speeds, so only their mean is kept, with k = 2."""
    return weibull.from_mean(daily.mean_speed_ms).classes() if daily.mean_speed_ms else daily


def _seasonal_factors(link: Link) -> Floats:
    """The site's own seasons can be told from the reference's only where the overlap has them all."""
    if link.missing_months:
        return np.ones(12)
    pairs, shared = link.overlap.pairs, link.blocks[link.overlap.blocks]
    return mcp.seasonal_factors(
        grouped_means(pairs.site_ms, shared.months - 1, 12, pairs.weights),
        floats([link.mean_ms(shared[shared.months == month]) for month in range(1, 13)]),
    )


def _yearly_means_ms(blocks: Blocks) -> dict[int, float]:
    """The mean speed in each year that has half of every month."""
    first = int(blocks.years[0])
    cells, count = (blocks.years - first) * 12 + blocks.months - 1, (int(blocks.years[-1]) - first + 1) * 12
    means_ms = grouped_means(blocks.speed_ms, cells, count, blocks.days).reshape(-1, 12)
    whole = (np.bincount(cells, blocks.days, count).reshape(-1, 12) >= floats(MONTH_DAYS) / 2).all(axis=1)
    return {first + int(n): float(np.average(means_ms[n], weights=MONTH_DAYS)) for n in np.flatnonzero(whole)}


def _variation(yearly_ms: dict[int, float]) -> float | None:
    if len(yearly_ms) < _LEAST_YEARS_FOR_VARIATION:
        return None
    means_ms = floats(list(yearly_ms.values()))
    return float(means_ms.std(ddof=1) / means_ms.mean())


def _doubts(link: Link) -> Iterator[str]:
    if link.days.r2 < _FAIR_R2:
        yield (
            f"The correlation with the reference is weak (r² = {link.days.r2:.2f} for daily means), so the "
            "correction is rough."
        )
    if abs(link.overlap.shift_s) >= _NOTABLE_SHIFT_H * HOUR_S + link.blocks.length_s // 2:
        yield (
            f"The reference fits best when moved by {link.overlap.shift_s / HOUR_S:+g} h. "
            "Check both stations' time zones."
        )


def _disagreement(comparisons: list[Comparison]) -> Iterator[str]:
    low, high = (pick(comparisons, key=lambda each: each.mean_speed_ms) for pick in (min, max))
    if high.mean_speed_ms / low.mean_speed_ms - 1 > 2 * max(low.expected_error, high.expected_error):
        yield (
            f"The references disagree: {low.reference} gives {low.mean_speed_ms:.2f} m/s and "
            f"{high.reference} {high.mean_speed_ms:.2f} m/s. One may have changed; "
            "compare them over the same --reference-years."
        )


def _weights(chosen: Blend, weight: float) -> Iterator[str]:
    if len(chosen.links) > 1:
        pairs = zip(chosen.links, chosen.weights, strict=True)
        shares = ", ".join(f"{link.reference} {share:.0%}" for link, share in pairs)
        yield f"The mean combines references that err in different ways: {shares}."
    if weight < _NOTABLE_WEIGHT:
        yield f"The reference has errors of its own, so {weight:.0%} of its correction is applied."


def _notes(link: Link) -> Iterator[str]:
    if missing := link.missing_months:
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
            "instrument or surroundings changed, the correction is biased: "
            "choose its consistent years with --reference-years."
        )
