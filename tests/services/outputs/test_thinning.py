"""Thinned traces against pandas' own resampling."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windsite.analysis.quality.flags import Reason
from windsite.analysis.quality.sensors import Fault
from windsite.domain.evidence import Channel
from windsite.services.outputs.series import Column, Trace
from windsite.services.outputs.thinning import thinned

REASONS = {int(fault): Reason(fault.label) for fault in Fault}


def trace_of(values, codes=0, kind="speed", step_s=600.0, times_s=None):
    values = np.asarray(values, float)
    times_s = step_s * np.arange(values.size) if times_s is None else times_s
    codes = np.broadcast_to(codes, values.shape).astype(np.uint16)
    return Trace(Channel("cup", kind), times_s, step_s, values, codes, REASONS)


def _thin(trace, start_s, end_s, points):
    return thinned(Column("cup", None, trace.channel), trace, start_s, end_s, points)


@given(st.integers(0, 99), st.integers(-500, 3500), st.integers(1, 4000), st.integers(10, 300))
def test_means_and_extremes_are_those_of_the_usable_records(seed, first, length, points):
    random = np.random.default_rng(seed)
    times_s = 600.0 * np.flatnonzero(np.repeat(random.random(60) < 0.8, 50))
    values = np.where(random.random(times_s.size) < 0.1, np.nan, random.weibull(2, times_s.size) * 8)
    codes = random.choice([0, 0, 0, Fault.ICING, Fault.TOWER_SHADOW], times_s.size) * ~np.isnan(values)
    start_s, end_s = 600.0 * first, 600.0 * (first + length)
    found = _thin(trace_of(values, codes, times_s=times_s), start_s, end_s, points)
    frame = pd.DataFrame({"time": times_s, "value": values, "code": codes}).query("@start_s <= time < @end_s")
    frame["usable"] = frame.value.where(frame.code == 0)
    assert found.flagged_records == (frame.code == Fault.ICING).sum()
    assert found.shadowed_records == (frame.code == Fault.TOWER_SHADOW).sum()
    assert found.mean == (pytest.approx(frame.usable.mean()) if frame.usable.count() else None)
    assert len(found.times_s) <= 2 * points + 2
    if found.low is None:
        assert set(frame.time) <= set(found.times_s)
        return
    keys = frame.time // found.width_s * found.width_s
    expected = frame.usable.groupby(keys).agg(["min", "mean", "max"])
    assert found.times_s == expected.index.tolist()
    got = np.array([found.low, found.values, found.high], float).T
    np.testing.assert_allclose(got, expected, atol=1e-4)
    iced = frame.value.where(frame.code == Fault.ICING).groupby(keys).max().dropna()
    assert [found.times_s[at] for at in found.flagged.at] == iced.index.tolist()
    assert found.flagged.high == pytest.approx(iced.tolist(), abs=1e-4)


def test_one_gust_in_twenty_years_is_kept():
    values = np.full(1_052_000, 5.0)
    values[123_456] = 41
    found = _thin(trace_of(values), 0, 600 * values.size, 1000)
    assert (max(found.high), len(found.high) <= 1000) == (41, True)
    assert found.times_s[np.argmax(found.high)] == 600 * 123_456 // found.width_s * found.width_s


def test_directions_are_averaged_through_north():
    found = _thin(trace_of([350, 20] * 3000, kind="direction"), 0, 3_600_000, 50)
    assert found.values == pytest.approx([5] * len(found.values), abs=0.01)
    assert (found.low, found.mean) == (None, None)


def test_runs_of_a_fault_are_listed_longest_first_and_shadow_is_none():
    trace = trace_of(range(9), [Fault.ICING, 0, 8, 8, 8, 8, Fault.DEAD, Fault.STUCK, Fault.STUCK])
    periods = [(each.reason, each.records) for each in trace.longest_periods(5)]
    assert periods == [("stuck", 2), ("icing", 1), ("dead", 1)]
