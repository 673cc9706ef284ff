"""Speeds that were converted from m/s for part of a record, known by their digits.

Readings of 0.01 m/s that are exported in knots all lie near multiples of 0.0194. No weather does that, so
this names the unit and times the change even in a short record.
"""

from itertools import product
from math import inf, log

import numpy as np

from windsite.analysis.quality.changes.cases import Stretch
from windsite.analysis.quality.changes.sample import Sample
from windsite.science.arrays import Floats

PER_MS = {"knots": 3600 / 1852, "mph": 1 / 0.44704, "km/h": 3.6}
_RESOLUTIONS_MS = (0.01, 0.001)
_SAMPLE = 3000
_LEAST_DISTINCT = 80
# Rounding again to the same digits leaves a mean cosine of 0.6 or more. Any other values give about none.
_ON_GRID, _BETWEEN = 0.5, 0.3
_LEAST_RISE = 1.2


def converted_stretch(sample: Sample) -> tuple[str, Stretch] | None:
    """The unit and the longest stretch in it, if the rest of the record is not."""
    values = sample.main.cups[0].values
    records = np.flatnonzero((values > 1) & (values < 300))
    if records.size < 2 * _LEAST_DISTINCT:
        return None
    few = values[records[:: records.size // _SAMPLE + 1]]
    for (unit, factor), resolution_ms in product(PER_MS.items(), _RESOLUTIONS_MS):
        if _stands_out(few, factor * resolution_ms):
            first, stop = _best_run(_nearness(values[records], factor * resolution_ms))
            times_s = sample.flagged.times_s[records]
            start_s = float(times_s[first]) if first > _LEAST_DISTINCT / 4 else -inf
            end_s = float(times_s[stop]) if stop < records.size - _LEAST_DISTINCT / 4 else inf
            return unit, Stretch(start_s, end_s, log(factor))
    return None


def _nearness(values: Floats, spacing: float) -> Floats:
    """1 on a multiple of the spacing, and −1 halfway between two."""
    return np.cos(2 * np.pi * (values / spacing % 1))


def _best_run(nearness: Floats) -> tuple[int, int]:
    sums = np.append(0, np.cumsum(nearness - _BETWEEN))
    stop = int((sums - np.minimum.accumulate(sums)).argmax())
    return int(sums[: stop + 1].argmin()), stop


def _stands_out(values: Floats, spacing: float) -> bool:
    first, stop = _best_run(_nearness(values, spacing))
    inside, outside = values[first:stop], np.append(values[:first], values[stop:])
    if min(inside.size, outside.size) < _LEAST_DISTINCT or inside.mean() < _LEAST_RISE * outside.mean():
        return False
    on, off = np.unique(inside), np.unique(outside)
    return bool(
        on.size >= _LEAST_DISTINCT
        and _nearness(on, spacing).mean() > _ON_GRID
        and _nearness(off, spacing).mean() < _BETWEEN
    )
