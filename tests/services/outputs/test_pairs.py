"""Expected values are those put in, or NumPy's and pandas' own."""

import numpy as np
import pandas as pd
import pytest

from tests.services.outputs.test_thinning import trace_of
from windsite.analysis.quality.sensors import Fault
from windsite.services.outputs.pairs import compared, paired

RANDOM = np.random.default_rng(2)
SPEEDS = 3.5 + 6 * RANDOM.weibull(2, 20_000)
DIRECTIONS = RANDOM.uniform(0, 360, SPEEDS.size)


def test_shadow_shows_by_direction_and_stays_out_of_the_fit():
    behind, iced = np.abs(DIRECTIONS - 180) < 12.5, np.arange(SPEEDS.size) < 500
    other = np.where(iced, 0, SPEEDS * np.where(behind, 0.9, 1.02))
    codes = np.where(iced, Fault.ICING, behind * Fault.TOWER_SHADOW)
    found = compared(paired(trace_of(SPEEDS), trace_of(other, codes), trace_of(DIRECTIONS, kind="direction")))
    assert (found.slope, found.offset, found.r2, found.median) == pytest.approx((1.02, 0, 1, 1.02), abs=1e-9)
    assert (found.flagged_records, found.shadowed_records) == (500, (behind & ~iced).sum())
    shadow = {each.direction_deg: each.median for each in found.by_direction if each.shadow_share}
    assert shadow == pytest.approx(dict.fromkeys((170, 175, 180, 185, 190), 0.9))
    assert [each.median for each in found.over_time] == pytest.approx([1.02] * len(found.over_time))


def test_the_line_is_that_of_least_squares():
    other = 0.8 * SPEEDS + np.random.default_rng(3).normal(1, 1, SPEEDS.size)
    found = compared(paired(trace_of(SPEEDS), trace_of(other), None))
    assert [found.slope, found.offset] == pytest.approx(np.polyfit(SPEEDS, other, 1))
    assert found.by_direction == []


def test_vanes_differ_through_north_and_other_kinds_not_at_all():
    vane, turned = (trace_of((DIRECTIONS + by) % 360, kind="direction") for by in (0, -30))
    found = compared(paired(vane, turned, vane))
    assert (found.measure, found.median, found.slope) == ("difference", pytest.approx(-30), None)
    assert compared(paired(vane, trace_of(SPEEDS), vane)).median is None


def test_a_mast_is_averaged_to_its_references_hours():
    mast = SPEEDS[:600].copy()
    mast[6:10] = np.nan
    hourly = pd.Series(mast).groupby(np.arange(600) // 6).mean()
    pairs = paired(trace_of(np.append(2 * hourly, [1, 1]), step_s=3600.0), trace_of(mast), None)
    assert pairs.times_s.tolist() == [3600 * hour for hour in range(100) if hour != 1]
    assert pairs.y / pairs.x == pytest.approx(0.5)


def test_nothing_in_common_gives_no_figures():
    found = compared(paired(trace_of([], step_s=3600.0), trace_of(SPEEDS), trace_of([], kind="direction")))
    assert (found.records, found.median, found.over_time) == (0, None, [])
