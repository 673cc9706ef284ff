"""The link between a site and one reference: whether it can serve, and by which method."""

from dataclasses import dataclass
from math import hypot, sqrt

import numpy as np
from numpy.typing import NDArray

from windsite.analysis.quality.clean_series import CleanSeries
from windsite.analysis.reference.pairing import Blocks, Overlap, overlap_of, reference_blocks
from windsite.analysis.uncertainty import DAYS_PER_YEAR, USUAL_INTERANNUAL, duration
from windsite.domain.errors import UnsupportedError
from windsite.science import mcp
from windsite.science.arrays import Floats, correlation, floats
from windsite.science.distributions import Classes
from windsite.science.periods import DAY_S, HOUR_S, MONTH_DAYS, MONTHS
from windsite.science.uncertainty import correction_uncertainty, record_uncertainty

LEAST_MONTH_DAYS = 10.0

_LONGEST_STEP_S = 25 * HOUR_S
_LEAST_OVERLAP_DAYS = 80.0
_LEAST_MONTHS = 3
_LEAST_R2 = 0.4
_LEAST_REFERENCE_YEARS = 1.9
_LEAST_LENGTH_RATIO = 1.5
_LARGEST_ENERGY_MISS = 0.03


@dataclass(frozen=True)
class Link:
    """A reference that can correct the site. `errors` are each method's, on withheld months."""

    reference: str
    blocks: Blocks
    overlap: Overlap
    r2: float
    reference_years: float
    errors: dict[mcp.Method, Floats]
    method: mcp.Method
    predictor: mcp.Predictor

    @property
    def overlap_years(self) -> float:
        return float(self.overlap.month_days.sum()) / DAYS_PER_YEAR

    def error(self, method: mcp.Method) -> float:
        """The RMS error in mean speed on withheld months."""
        return float(np.sqrt(np.mean(self.errors[method] ** 2)))

    @property
    def expected_error(self) -> float:
        """What references compete on: that error, once for each season, and the reference's own length."""
        seasons = len(self.errors[self.method]) / 3
        own = record_uncertainty(USUAL_INTERANNUAL, self.reference_years)
        return hypot(self.error(self.method) / sqrt(seasons), own)

    def wind(self, chosen: NDArray[np.bool_] | NDArray[np.intp], factor: float = 1.0) -> Classes:
        """The site's predicted distribution over some of the reference's blocks."""
        blocks = self.blocks
        return self.predictor.wind(
            blocks.speed_ms[chosen], blocks.sectors[chosen], blocks.days[chosen], factor
        )


def link_to(site: CleanSeries, name: str, reference: CleanSeries) -> Link:
    """Correlate the two, or raise `UnsupportedError` with a reason that follows the reference's name."""
    if reference.step_s > _LONGEST_STEP_S or site.step_s > _LONGEST_STEP_S:
        raise UnsupportedError("cannot be compared with the site, since both need a record at least daily")
    site_years = float(site.durations_s[np.isfinite(site.top.speed_ms)].sum()) / DAY_S / DAYS_PER_YEAR
    blocks = reference_blocks(reference, site)
    reference_years = _checked_years(blocks, site_years)
    overlap = overlap_of(site, blocks)
    _check_overlap(overlap)
    r2 = _checked_r2(overlap.pairs)
    errors = _cross_validated(overlap)
    link = Link(name, blocks, overlap, r2, reference_years, errors, *_chosen(overlap, errors))
    if correction_uncertainty(1, r2, reference_years, link.overlap_years) >= 1 / sqrt(site_years):
        raise UnsupportedError(
            f"shares only {duration(link.overlap_years)} with the site, whose own {duration(site_years)} "
            "give a surer mean"
        )
    return link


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


def _check_overlap(overlap: Overlap) -> None:
    days = overlap.month_days
    if days.sum() < _LEAST_OVERLAP_DAYS or (days >= LEAST_MONTH_DAYS).sum() < _LEAST_MONTHS:
        length = duration(days.sum() / DAYS_PER_YEAR)
        shared = (
            f"overlaps the site's record for only {length}"
            if days.any()
            else "does not overlap the site's record"
        )
        raise UnsupportedError(
            f"{shared}; a correction needs {_LEAST_OVERLAP_DAYS:g} days, with "
            f"{LEAST_MONTH_DAYS:g} or more in each of {_LEAST_MONTHS} calendar months"
        )


def _checked_r2(pairs: mcp.Pairs) -> float:
    r2 = max(correlation(pairs.reference_ms, pairs.site_ms), 0.0) ** 2
    if r2 < _LEAST_R2:
        raise UnsupportedError(
            f"has too weak a correlation with the site: r² is {r2:.2f}, and a correction needs {_LEAST_R2:g}"
        )
    return r2


def _cross_validated(overlap: Overlap) -> dict[mcp.Method, Floats]:
    folds = np.where(overlap.month_days[overlap.months - 1] >= LEAST_MONTH_DAYS, overlap.months, -1)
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
    predicted = predictor.wind(pairs.reference_ms, pairs.sectors, pairs.weights).moment(3)
    measured = float(np.average(overlap.records_ms**3, weights=overlap.record_weights))
    return abs(predicted / measured - 1) <= _LARGEST_ENERGY_MISS
