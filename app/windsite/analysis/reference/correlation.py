"""The link between a site and one reference: whether it can serve, and by which method."""

from dataclasses import dataclass, replace
from math import hypot, sqrt

import numpy as np
from numpy.typing import NDArray

from windsite.analysis.climate.series import data_days
from windsite.analysis.quality.clean_series import CleanSeries
from windsite.analysis.reference.pairing import Blocks, Overlap, overlap_of, reference_blocks
from windsite.analysis.uncertainty import DAYS_PER_YEAR, USUAL_INTERANNUAL, duration
from windsite.domain.errors import UnsupportedError
from windsite.domain.settings import Uncertainties
from windsite.science import mcp
from windsite.science.arrays import Floats, correlation, floats
from windsite.science.distributions import Classes
from windsite.science.periods import DAY_S, HOUR_S, MONTH_DAYS, MONTHS
from windsite.science.uncertainty import record_uncertainty, seasonal_uncertainty

_LEAST_MONTH_DAYS = 10.0
_LEAST_MEAN_MS = 0.01
_LONGEST_STEP_S = 25 * HOUR_S
# Fewer days than this give no line, and no measure of its error.
_LEAST_DAYS = 14
_LEAST_FOLDS = 3
# A reference must be expected to leave no more than this share of the overlap's error.
_MOST_ERROR_LEFT = 0.9
_LEAST_REFERENCE_YEARS = 1.9
_LEAST_LENGTH_RATIO = 1.5
_LARGEST_ENERGY_MISS = 0.03


@dataclass(frozen=True)
class Link:
    """A reference that can correct the site. `errors` are each method's, on withheld months.

    `period` is the part of `blocks` that is the long term. `days` have lost direction's effect.
    """

    reference: str
    blocks: Blocks
    period: Blocks
    overlap: Overlap
    days: mcp.Days
    reference_years: float
    errors: dict[mcp.Method, Floats]
    method: mcp.Method
    predictor: mcp.Predictor

    @property
    def r2(self) -> float:
        return max(correlation(self.overlap.pairs.reference_ms, self.overlap.pairs.site_ms), 0.0) ** 2

    @property
    def daily_r2(self) -> float:
        return self.days.sure_r2

    @property
    def overlap_years(self) -> float:
        return float(self.overlap.month_days.sum()) / DAYS_PER_YEAR

    @property
    def missing_months(self) -> list[int]:
        return _missing_months(self.overlap.month_days)

    def error(self, method: mcp.Method) -> float:
        """The RMS error in mean speed on withheld months."""
        return float(np.sqrt(np.mean(self.errors[method] ** 2)))

    @property
    def miss(self) -> float:
        """The expected error over the reference's period: the overlap's own, as far as it is unexplained."""
        return own_error(self.overlap.month_days, self.daily_r2)

    @property
    def expected_error(self) -> float:
        """What references compete on: that error, and the one of the reference's own length."""
        return hypot(self.miss, record_uncertainty(USUAL_INTERANNUAL, self.reference_years))

    def mean_ms(self, blocks: Blocks) -> float:
        """The site's mean over some blocks: by the daily slope, and by the method's effect of direction."""
        speed_ms = float(np.average(blocks.speed_ms, weights=blocks.days))
        turned_ms = self.predictor.transfer.turned_ms(blocks.speed_ms, blocks.sectors)
        reference_ms, site_ms = self.days.means_ms
        mean_ms = site_ms + self.days.slope * (speed_ms - reference_ms)
        return max(float(mean_ms + np.average(turned_ms, weights=blocks.days)), _LEAST_MEAN_MS)

    def wind(self, blocks: Blocks, factor: float = 1.0) -> Classes:
        """The site's predicted distribution over some blocks, with speeds × `factor`."""
        return self.predictor.wind(
            blocks.speed_ms, blocks.sectors, blocks.days, factor * self.mean_ms(blocks)
        )


def link_to(
    site: CleanSeries, name: str, reference: CleanSeries, years: tuple[int, int] | None = None
) -> Link:
    """Correlate the two, or raise `UnsupportedError` with a reason that follows the reference's name."""
    if reference.step_s > _LONGEST_STEP_S or site.step_s > _LONGEST_STEP_S:
        raise UnsupportedError("cannot be compared with the site, since both need a record at least daily")
    month_days = data_days(site, site.top.speed_ms)
    site_years = float(month_days.sum()) / DAYS_PER_YEAR
    blocks = reference_blocks(reference, site)
    period = blocks if years is None else _within(blocks, *sorted(years))
    reference_years = _checked_years(period, site_years)
    overlap = overlap_of(site, blocks)
    pairs, numbers = overlap.pairs, _day_numbers(overlap, blocks, site.utc_offset_h)
    _check_correlation(mcp.Days.of(pairs, numbers), overlap.month_days)
    errors = _cross_validated(overlap)
    method, predictor = _chosen(overlap, errors)
    turned_ms = predictor.transfer.turned_ms(pairs.reference_ms, pairs.sectors)
    days = mcp.Days.of(replace(pairs, site_ms=pairs.site_ms - turned_ms), numbers)
    link = Link(name, blocks, period, overlap, days, reference_years, errors, method, predictor)
    if link.expected_error >= own_error(month_days):
        raise UnsupportedError(
            f"would leave an error of about {link.expected_error:.1%} from the "
            f"{duration(link.overlap_years)} that it shares with the site, whose "
            f"own {duration(site_years)} give a surer mean"
        )
    return link


def own_error(month_days: Floats, r2: float = 0.0) -> float:
    """The usual error of a mean over these days of each calendar month, after a reference explains `r2`."""
    weather = record_uncertainty(USUAL_INTERANNUAL, float(month_days.sum()) / DAYS_PER_YEAR)
    seasons = seasonal_uncertainty(_missing_months(month_days), Uncertainties().seasonal)
    return hypot(weather * sqrt(1 - r2), seasons * (1 - r2))


def _missing_months(month_days: Floats) -> list[int]:
    return [month for month, days in enumerate(month_days, 1) if days < _LEAST_MONTH_DAYS]


def _within(blocks: Blocks, first: int, last: int) -> Blocks:
    period = blocks[(blocks.years >= first) & (blocks.years <= last)]
    if not len(period.years):
        raise UnsupportedError(f"has no data from {first} to {last}, the years set by --reference-years")
    return period


def _checked_years(blocks: Blocks, site_years: float) -> float:
    """The reference's length: the harmonic mean over calendar months, so that a thin season counts."""
    years = np.bincount(blocks.months - 1, blocks.days, 12) / floats(MONTH_DAYS)
    if years.mean() < max(_LEAST_REFERENCE_YEARS, _LEAST_LENGTH_RATIO * site_years):
        raise UnsupportedError(
            f"holds {duration(years.mean())} of data against the site's {duration(site_years)}; a reference "
            f"needs two years or more, and {_LEAST_LENGTH_RATIO:g} times the site's record"
        )
    if years.min() < 0.9:
        raise UnsupportedError(f"has almost no data for {MONTHS[int(years.argmin())].capitalize()}")
    return float(1 / np.mean(1 / years))


def _day_numbers(overlap: Overlap, blocks: Blocks, utc_offset_h: float) -> NDArray[np.intp]:
    if not (shared := float(overlap.month_days.sum())):
        raise UnsupportedError("does not overlap the site's record")
    if shared < _LEAST_DAYS:
        raise UnsupportedError(
            f"overlaps the site's record for only {duration(shared / DAYS_PER_YEAR)}, too few to tell how "
            "well the site follows it"
        )
    middles_s = blocks.starts_s[overlap.blocks] + blocks.length_s // 2 + overlap.shift_s
    return (middles_s + round(utc_offset_h * HOUR_S)) // DAY_S


def _check_correlation(days: mcp.Days, month_days: Floats) -> None:
    if own_error(month_days, days.sure_r2) > _MOST_ERROR_LEFT * own_error(month_days):
        raise UnsupportedError(
            f"has too weak a correlation with the site: r² of daily means is {days.r2:.2f} over "
            f"{len(days.numbers)} days, which would remove almost none of the error"
        )


def _cross_validated(overlap: Overlap) -> dict[mcp.Method, Floats]:
    """With under three months, only the plainest method is tried, on thirds of the overlap."""
    whole = overlap.month_days >= _LEAST_MONTH_DAYS
    if whole.sum() < _LEAST_FOLDS:
        thirds = np.arange(len(overlap.months)) * _LEAST_FOLDS // len(overlap.months)
        return {mcp.METHODS[0]: mcp.withheld_errors(overlap.pairs, mcp.METHODS[0], thirds)}
    folds = np.where(whole[overlap.months - 1], overlap.months, -1)
    directional = bool((overlap.pairs.sectors >= 0).any())
    return {
        method: mcp.withheld_errors(overlap.pairs, method, folds)
        for method in mcp.METHODS
        if directional or not method.by_sector
    }


def _chosen(overlap: Overlap, errors: dict[mcp.Method, Floats]) -> tuple[mcp.Method, mcp.Predictor]:
    """The best of the methods that clearly beat the plainest and keep the energy, else the plainest."""
    plainest = mcp.METHODS[0]
    rivals = [method for method in errors if mcp.clearly_better(errors[method], errors[plainest])]
    for method in sorted(rivals, key=lambda method: float(np.sum(errors[method] ** 2))):
        predictor = _predictor(overlap, method)
        if _keeps_energy(predictor, overlap):
            return method, predictor
    return plainest, _predictor(overlap, plainest)


def _predictor(overlap: Overlap, method: mcp.Method) -> mcp.Predictor:
    return mcp.Predictor.fitted(
        overlap.pairs, method, overlap.records_ms, overlap.pair_of, overlap.record_weights
    )


def _keeps_energy(predictor: mcp.Predictor, overlap: Overlap) -> bool:
    """The variance ratio keeps the reference's skew, which can be wrong for the site."""
    pairs = overlap.pairs
    mean_ms = float(np.average(pairs.site_ms, weights=pairs.weights))
    predicted = predictor.wind(pairs.reference_ms, pairs.sectors, pairs.weights, mean_ms).moment(3)
    measured = float(np.average(overlap.records_ms**3, weights=overlap.record_weights))
    return abs(predicted / measured - 1) <= _LARGEST_ENERGY_MISS
