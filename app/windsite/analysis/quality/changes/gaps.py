"""Records that go missing mostly in light wind, or in strong, so that the rest is no fair sample."""

from dataclasses import dataclass

import numpy as np

from windsite.analysis.quality.clean_series import CleanSeries
from windsite.results.findings import Finding
from windsite.science.arrays import Floats, floats
from windsite.science.periods import DAY_S
from windsite.science.runs import Indices

_LEAST_GAPS = 15
_LEAST_BIAS = 0.015
_LEAST_SCORE = 4.5
_LONGEST_GAP_S = 2 * DAY_S
_MOST_MADE_UP = 0.3
_CLASSES = 20


@dataclass(frozen=True)
class Reweighting:
    """`durations_s` add up as the record's own do, but let the winds that were lost count again."""

    finding: Finding
    durations_s: Floats


def check_gaps(clean: CleanSeries, sensors: list[str], mend: bool = True) -> Reweighting | None:
    """Wind persists, so the records on each side of a short gap tell what was lost in it."""
    held = np.flatnonzero(np.isfinite(clean.top.speed_ms))
    speeds_ms, seconds = clean.top.speed_ms[held], clean.durations_s[held]
    gaps_s = np.diff(clean.times_s[held]) - seconds[:-1]
    gaps = np.flatnonzero((gaps_s > clean.step_s / 2) & (gaps_s <= max(_LONGEST_GAP_S, 4 * clean.step_s)))
    share = float(gaps_s[gaps].sum() / (gaps_s[gaps].sum() + seconds.sum()))
    if gaps.size < _LEAST_GAPS or share < _LEAST_BIAS or not speeds_ms.any():
        return None
    mean_ms = float(np.average(speeds_ms, weights=seconds))
    edges_ms = (speeds_ms[gaps] + speeds_ms[gaps + 1]) / 2
    lost_ms = float(np.average(edges_ms, weights=gaps_s[gaps]))

    by_day_s = np.bincount(
        ((clean.times_s[held[gaps]] - clean.times_s[0]) // DAY_S).astype(np.intp), gaps_s[gaps]
    )
    error_ms = speeds_ms.std() * np.linalg.norm(by_day_s) / by_day_s.sum()
    if abs(_bias(share, lost_ms, mean_ms)) < _LEAST_BIAS or abs(lost_ms - mean_ms) < _LEAST_SCORE * error_ms:
        return None
    durations_s = clean.durations_s.copy()
    durations_s[held] = _reweighted_s(speeds_ms, seconds, gaps, gaps_s[gaps])
    return Reweighting(
        _finding(sensors, share, lost_ms, mean_ms, mend and share <= _MOST_MADE_UP), durations_s
    )


def _bias(share: float, lost_ms: float, mean_ms: float) -> float:
    """A lower bound: the wind inside such a gap is further from the mean than that at its edges."""
    return mean_ms / (mean_ms + share * (lost_ms - mean_ms)) - 1


def _reweighted_s(speeds_ms: Floats, seconds: Floats, gaps: Indices, gaps_s: Floats) -> Floats:
    """Half of each gap goes to the speed class of the record on each side of it."""
    classes = np.searchsorted(np.quantile(speeds_ms, np.arange(1, _CLASSES) / _CLASSES), speeds_ms)
    lost_s = sum(np.bincount(classes[side], gaps_s / 2, _CLASSES) for side in (gaps, gaps + 1))
    weights = seconds * (1 + lost_s / np.maximum(np.bincount(classes, seconds, _CLASSES), 1))[classes]
    return floats(weights * seconds.sum() / weights.sum())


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
        f"{'light' if light else 'strong'} wind: {lost_ms:.1f} m/s around the gaps, against "
        f"{mean_ms:.1f} m/s in all. That makes the mean at least {abs(bias):.0%} too "
        f"{'high' if light else 'low'}. {done} Check the power supply, and any filter on the data.",
        doubt=abs(bias) * (0.7 if mendable else 1.6),
    )
