"""Records that go missing mostly in light wind, or in strong, so that the rest is no fair sample."""

from dataclasses import dataclass

import numpy as np

from windsite.analysis.quality.clean_series import CleanSeries
from windsite.results.findings import Finding
from windsite.science.arrays import Floats, correlation, floats, grouped_means
from windsite.science.periods import DAY_S

_LEAST_GAPS = 15
_LEAST_BIAS = 0.018
_LEAST_SCORE = 4.0
_LONGEST_GAP_S = 2 * DAY_S
_MOST_MADE_UP = 0.3
# In gustier or coarser records the edges show that there is a bias, but hardly its size.
_TELLING_PERSISTENCE = 0.9


@dataclass(frozen=True)
class Reweighting:
    """`durations_s` add up as the record's own do, but let the winds that were lost count again."""

    finding: Finding
    durations_s: Floats


def check_gaps(clean: CleanSeries, sensors: list[str], mend: bool = True) -> Reweighting | None:
    """Wind persists, so the records on each side of a short gap tell what was lost in it."""
    held = np.flatnonzero(np.isfinite(clean.top.speed_ms))
    speeds_ms, seconds = clean.top.speed_ms[held], clean.durations_s[held]
    breaks_s = np.diff(clean.times_s[held]) - seconds[:-1]
    gaps = np.flatnonzero((breaks_s > clean.step_s / 2) & (breaks_s <= max(_LONGEST_GAP_S, 4 * clean.step_s)))
    gaps_s = breaks_s[gaps]
    share = float(gaps_s.sum() / (gaps_s.sum() + seconds.sum()))
    if gaps.size < _LEAST_GAPS or share < _LEAST_BIAS or not speeds_ms.any():
        return None
    months = clean.months[held] - 1
    above_ms = speeds_ms - grouped_means(speeds_ms, months, 12, seconds)[months]
    edges_ms = (above_ms[gaps] + above_ms[gaps + 1]) / 2
    # An edge shows only as much of its gap's anomaly as one record does of the next one's.
    persistence = max(correlation(above_ms[:-1][breaks_s <= 0], above_ms[1:][breaks_s <= 0]), 0.5)
    mean_ms = float(np.average(speeds_ms, weights=seconds))
    lost_ms = max(mean_ms + float(np.average(edges_ms, weights=gaps_s)) / persistence, mean_ms / 10)
    if (
        abs(_bias(share, lost_ms, mean_ms)) < _LEAST_BIAS
        or _score(edges_ms, clean.times_s[held[gaps]], above_ms) < _LEAST_SCORE
    ):
        return None
    durations_s = clean.durations_s.copy()
    durations_s[held] = _reweighted_s(speeds_ms, seconds, lost_ms, share)
    mendable = mend and share <= _MOST_MADE_UP and persistence >= _TELLING_PERSISTENCE
    return Reweighting(_finding(sensors, share, lost_ms, mean_ms, mendable), durations_s)


def _score(edges_ms: Floats, times_s: Floats, all_ms: Floats) -> float:
    """How many standard errors the edges are from ordinary records. The gaps of one day count once."""
    days = np.unique(times_s // DAY_S, return_inverse=True)[1]
    by_day_ms = np.bincount(days, edges_ms) / np.bincount(days)
    return float(abs(by_day_ms.mean()) * by_day_ms.size**0.5 / (by_day_ms.std() + all_ms.std() + 1e-9) * 2)


def _bias(share: float, lost_ms: float, mean_ms: float) -> float:
    """A lower bound: an edge was kept, so it is less extreme than a record near a gap would be."""
    return mean_ms / (mean_ms + share * (lost_ms - mean_ms)) - 1


def _reweighted_s(speeds_ms: Floats, seconds: Floats, lost_ms: float, share: float) -> Floats:
    """The lost time is shared among the records by exponential tilting, so that it has the lost mean."""
    scaled = np.clip((speeds_ms - speeds_ms.mean()) / speeds_ms.std(), -3, 3)
    tilts = np.linspace(-6, 6, 25)
    means_ms = [np.average(speeds_ms, weights=seconds * np.exp(tilt * scaled)) for tilt in tilts]
    lost = seconds * np.exp(np.interp(lost_ms, means_ms, tilts) * scaled)
    return floats((1 - share) * seconds + share * seconds.sum() * lost / lost.sum())


def _finding(sensors: list[str], share: float, lost_ms: float, mean_ms: float, mendable: bool) -> Finding:
    bias, light = _bias(share, lost_ms, mean_ms), lost_ms < mean_ms
    done = (
        "Such winds were given more weight to make up for it."
        if mendable
        else "The data are used as they are."
    )
    return Finding(
        kind="gaps",
        sensors=sensors,
        size=bias,
        action="corrected" if mendable else "reported",
        message=f"{share:.0%} of the time is lost in short gaps, mostly in "
        f"{'light' if light else 'strong'} wind: about {lost_ms:.1f} m/s in the gaps, against "
        f"{mean_ms:.1f} m/s in all. That makes the mean at least {abs(bias):.0%} too "
        f"{'high' if light else 'low'}. {done} Check the power supply, and any filter on the data.",
        doubt=abs(bias) * (0.5 if mendable else 1.2),
    )
