"""Weighing references against each other, and their correction against the site's own record."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt

import numpy as np

from windsite.analysis.reference.correlation import Link
from windsite.analysis.uncertainty import USUAL_INTERANNUAL
from windsite.science.arrays import Floats, correlation, floats
from windsite.science.uncertainty import least_error_weight

# A further reference must cut the expected error by this share, which is more than chance gives.
_LEAST_GAIN = 0.03


@dataclass(frozen=True)
class Blend:
    """References with their weights, the best first, and the share of its squared miss that they leave."""

    links: list[Link]
    weights: list[float]
    left: float

    @property
    def daily_r2(self) -> float:
        """What they explain together, without the caution that choosing among them takes."""
        return max(1 - (1 - self.links[0].days.r2) * self.left, 0.0)


def blend(links: Sequence[Link]) -> Blend:
    """Start from the best, and add each that errs differently enough to help."""
    links = sorted(links, key=lambda link: link.expected_error)
    local = floats([[_shared_misses(a, b) * a.miss * b.miss for b in links] for a in links])
    years = [link.reference_years for link in links]
    covariance = local + USUAL_INTERANNUAL**2 / np.maximum.outer(years, years)
    weights = np.eye(len(links))[0]
    for other in np.eye(len(links))[1:]:
        now = weights @ covariance @ weights
        share = least_error_weight(other @ covariance @ other, now, other @ covariance @ weights)
        tried = share * other + (1 - share) * weights
        if sqrt(tried @ covariance @ tried / now) < 1 - _LEAST_GAIN:
            weights = tried
    left = float(weights @ local @ weights / local[0, 0]) if local[0, 0] else 1.0
    used = np.flatnonzero(weights)
    return Blend([links[n] for n in used], weights[used].tolist(), left)


def correction_weight(chosen: Blend, own_error: float, site_years: float) -> float:
    """How far to move from the record's own mean to the corrected one.

    What a reference fails to explain is partly the site's own weather, which both means hold as far as they
    share their days, and partly the reference's, which only the correction brings in. Over a year the two are
    taken as equal.
    """
    lead = chosen.links[0]
    unexplained, whole = (1 - lead.daily_r2) * chosen.left, lead.miss**2 * chosen.left
    brought_in = min(USUAL_INTERANNUAL**2 * unexplained, whole) / 2
    shared = (whole - brought_in) * min(lead.overlap_years / site_years, 1.0)
    return least_error_weight(whole, own_error**2, shared)


def _shared_misses(a: Link, b: Link) -> float:
    """The correlation of two references' daily misses. With few days in common it is taken as complete."""
    common, in_a, in_b = np.intersect1d(a.days.numbers, b.days.numbers, return_indices=True)
    if a is b or 2 * len(common) < min(len(a.days.numbers), len(b.days.numbers)):
        return 1.0
    misses: list[Floats] = [a.days.misses_ms[in_a], b.days.misses_ms[in_b]]
    return max(correlation(*misses), 0.0)
