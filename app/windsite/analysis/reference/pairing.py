"""A site and a reference on one time axis, whatever their steps, stamps and clocks."""

from dataclasses import dataclass
from math import log

import numpy as np
from numpy.typing import NDArray

from windsite.analysis.quality.clean_series import CleanSeries
from windsite.science.arrays import Floats, correlation, floats
from windsite.science.directions import sector_index
from windsite.science.mcp import SECTORS, Pairs
from windsite.science.periods import DAY_S, HOUR_S, month_weight
from windsite.science.runs import Indices

_HALF_HOUR_S = HOUR_S // 2
_LARGEST_SHIFT_S = 14 * HOUR_S
_LEAST_COVERAGE = 0.5

Seconds = NDArray[np.int64]


@dataclass(frozen=True)
class Blocks:
    """A reference's means over intervals of one length, where it has data.

    `days` is the time that each stands for. `months` (1 to 12) and `years` are on the site's clock.
    """

    starts_s: Seconds
    length_s: int
    speed_ms: Floats
    sectors: Indices
    days: Floats
    months: Indices
    years: Indices
    direction_deg: Floats

    def __getitem__(self, chosen: NDArray[np.bool_] | Indices) -> "Blocks":
        places = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        arrays = {name: each[places] for name, each in vars(self).items() if name != "length_s"}
        return Blocks(length_s=self.length_s, **arrays)

    def holding(self, site: CleanSeries, shift_s: int) -> Indices:
        """The block in which each of the site's records lies once the blocks are shifted, else −1."""
        middles_s = _middles_s(site) - shift_s
        latest = np.searchsorted(self.starts_s, middles_s, "right") - 1
        return np.where(middles_s < self.starts_s[latest] + self.length_s, latest, -1)


@dataclass(frozen=True)
class Overlap:
    """The intervals that both cover, and the site's records within them.

    `shift_s` is added to the reference's times. Weights make each calendar month count by its days,
    so that a season seen twice does not count twice. `month_days` is the data in each calendar month.
    `blocks` and `records` are the places of the pairs and records in the reference and in the site.
    """

    pairs: Pairs
    months: Indices
    month_days: Floats
    shift_s: int
    records_ms: Floats
    pair_of: Indices
    record_weights: Floats
    blocks: Indices
    records: Indices


def reference_blocks(reference: CleanSeries, site: CleanSeries) -> Blocks:
    """The reference's height nearest the site's top, averaged to the longer step, in whole hours."""
    level = min(reference.levels, key=lambda level: abs(log(level.height_m / site.top.height_m)))
    length_s = HOUR_S * max(round(max(site.step_s, reference.step_s) / HOUR_S), 1)
    valid = np.isfinite(level.speed_ms)
    middles_s, weights = _middles_s(reference)[valid], reference.durations_s[valid]
    phase_s = _usual_phase_s(site if site.step_s > reference.step_s else reference, length_s)
    numbers = (middles_s - phase_s) // length_s
    opens = np.append(True, np.diff(numbers) != 0)
    index = np.cumsum(opens) - 1
    seconds = np.bincount(index, weights)
    kept = seconds >= _LEAST_COVERAGE * length_s
    speed_ms = np.bincount(index, weights * level.speed_ms[valid])[kept] / seconds[kept]
    directions = reference.direction.values[valid] if reference.direction else np.full(len(index), np.nan)
    directions = _block_directions_deg(directions, weights * level.speed_ms[valid], index)[kept]
    starts_s = numbers[opens][kept] * length_s + phase_s
    local = (starts_s + length_s // 2 + round(site.utc_offset_h * HOUR_S)).astype("datetime64[s]")
    years, months = np.divmod(local.astype("datetime64[M]").astype(np.intp), 12)
    sectors = sector_index(directions, SECTORS, speed_ms)
    return Blocks(
        starts_s,
        length_s,
        speed_ms,
        sectors,
        floats(seconds[kept] / DAY_S),
        months + 1,
        years + 1970,
        directions,
    )


def overlap_of(site: CleanSeries, blocks: Blocks) -> Overlap:
    """The concurrent data, at the clock shift that correlates best. It may be empty."""
    valid = np.isfinite(site.top.speed_ms)
    middles_s, speeds_ms, seconds = _middles_s(site)[valid], site.top.speed_ms[valid], site.durations_s[valid]
    shift_s = _clock_shift_s(middles_s, speeds_ms, seconds, blocks, site.step_s)
    block_of = blocks.holding(site, shift_s)[valid]
    inside = block_of >= 0
    covered = np.bincount(block_of[inside], seconds[inside], len(blocks.starts_s))
    paired = covered >= _LEAST_COVERAGE * blocks.length_s
    used = inside & paired[block_of]
    pair_of = (np.cumsum(paired) - 1)[block_of[used]]
    speeds_ms, seconds, covered, months = (
        speeds_ms[used],
        seconds[used],
        covered[paired],
        blocks.months[paired],
    )
    month_days = floats(np.bincount(months - 1, covered / DAY_S, 12))
    scale = floats(
        [month_weight(month, days) / days if days else 0 for month, days in enumerate(month_days, 1)]
    )
    mean_ms, square = (np.bincount(pair_of, seconds * speeds_ms**order) / covered for order in (1, 2))
    weights = covered * scale[months - 1]
    pairs = Pairs(
        blocks.speed_ms[paired], blocks.sectors[paired], mean_ms, square, weights, blocks.length_s / DAY_S
    )
    places = np.flatnonzero(paired), np.flatnonzero(valid)[used]
    return Overlap(
        pairs, months, month_days, shift_s, speeds_ms, pair_of, seconds * scale[months[pair_of] - 1], *places
    )


def _starts_s(series: CleanSeries) -> Seconds:
    return series.times.tz_localize(None).to_numpy("datetime64[s]").astype(np.int64)


def _middles_s(series: CleanSeries) -> Seconds:
    return _starts_s(series) + int(series.step_s // 2)


def _usual_phase_s(series: CleanSeries, length_s: int) -> int:
    """Where in a block most records start, such as at half past; the earliest if several do."""
    counts = np.bincount(_starts_s(series) % length_s // 60)
    return 60 * int(np.argmax(counts >= 0.9 * counts.max()))


def _block_directions_deg(directions_deg: Floats, weights: Floats, index: Indices) -> Floats:
    """The direction of each block's mean wind vector, NaN where it has none."""
    if index[-1] + 1 == len(index):
        return directions_deg
    known = np.isfinite(directions_deg)
    radians, weights = np.radians(np.where(known, directions_deg, 0)), weights * known
    east, north = (np.bincount(index, weights * part(radians)) for part in (np.sin, np.cos))
    return np.where(np.hypot(east, north) > 0, np.degrees(np.arctan2(east, north)) % 360, np.nan)


def _clock_shift_s(
    middles_s: Seconds, speeds_ms: Floats, seconds: Floats, blocks: Blocks, step_s: float
) -> int:
    """The shift with the best correlation; of equals, the smallest. Running sums make each try cheap."""
    margin_s = _LARGEST_SHIFT_S + blocks.length_s
    near = (blocks.starts_s > middles_s[0] - margin_s) & (blocks.starts_s < middles_s[-1] + margin_s)
    if not near.any():
        return 0
    origin_s = blocks.starts_s[near][0] - _LARGEST_SHIFT_S
    marks_s = np.arange(origin_s, blocks.starts_s[near][-1] + margin_s + 1, _HALF_HOUR_S)
    before = np.searchsorted(middles_s, marks_s)
    time, run = (np.append(0.0, np.cumsum(values))[before] for values in (seconds, seconds * speeds_ms))
    firsts, reference_ms = (blocks.starts_s[near] - origin_s) // _HALF_HOUR_S, blocks.speed_ms[near]

    def agreement(shift_s: int) -> float:
        start = firsts + shift_s // _HALF_HOUR_S
        end = start + blocks.length_s // _HALF_HOUR_S
        covered = time[end] - time[start]
        full = covered >= _LEAST_COVERAGE * blocks.length_s
        return round(correlation(reference_ms[full], (run[end] - run[start])[full] / covered[full]), 9)

    stride_s = _HALF_HOUR_S if step_s <= _HALF_HOUR_S else HOUR_S
    return max(sorted(range(-_LARGEST_SHIFT_S, _LARGEST_SHIFT_S + 1, stride_s), key=abs), key=agreement)
