"""Flags by hand, corrections, the choice of levels, weights and the summary. Expected values are by hand."""

import contextlib
from datetime import UTC, date, datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.analysis.quality.helpers import DAY, cleaned, evidence, flagged, frame, mast, put, rayleigh
from windsite.analysis.fit.extremes import estimate_extreme
from windsite.analysis.fit.turbulence import describe_turbulence
from windsite.analysis.quality.cleaning import clean_series
from windsite.domain.errors import InputError, UnsupportedError
from windsite.domain.evidence import Correction, FlagPeriod
from windsite.domain.settings import FitSettings
from windsite.science.sampling import durations_s


def at(hour, **more):
    return datetime(2021, 1, 1, hour, **more)


def small():
    rising = np.arange(6.0)
    return frame(3600, Spd8m=4 + rising, Spd80m=5 + rising, Spd80mStd=1 + rising / 10, Dir78m=350 + rising)


def flagged_names(result):
    return {name for name, codes in result.codes.items() if codes.any()}


@pytest.mark.parametrize(
    ("word", "names"),
    [
        ("All", {"Spd8m", "Spd80m", "Spd80mStd", "Dir78m"}),
        ("Spd", {"Spd8m", "Spd80m", "Spd80mStd"}),
        ("direction", {"Dir78m"}),
        ("spd80m", {"Spd80m", "Spd80mStd"}),
        ("Spd80mStd", {"Spd80mStd"}),
    ],
)
def test_a_flag_finds_its_sensors(word, names):
    assert flagged_names(flagged(small(), qc=False, flags=[FlagPeriod(word, at(1), at(3), "Ice")])) == names


def test_a_flag_is_on_the_stations_clock_and_leaves_its_end_out():
    flags = [FlagPeriod("Spd80m", at(3), at(5), "Ice"), FlagPeriod("Spd8m", at(4, tzinfo=UTC), None, "Gone")]
    result = flagged(small(), flags=flags, utc_offset_h=2)
    assert result.labels("Spd80m").tolist() == ["", "Ice", "Ice", "", "", ""]
    assert result.labels("Spd8m").tolist() == ["", "", "", "", "Gone", "Gone"]


def test_a_flag_for_no_sensor_is_reported_once():
    clean = cleaned(small(), flags=[FlagPeriod("Anem9", at(1), at(2), "Ice")] * 2)
    assert clean.warnings == ("The flag for 'Anem9' matches no sensor, so it was not applied.",)


def test_the_later_of_a_flag_and_a_lift_wins():
    flags = [
        FlagPeriod("All", at(0), at(5), "Ice"),
        FlagPeriod("Spd80m", at(1), at(4), "Heated", lift=True),
        FlagPeriod("Spd80m", at(2), at(3), "Bird"),
    ]
    assert flagged(small(), flags=flags).labels("Spd80m").tolist() == ["Ice", "", "Bird", "", "Ice", ""]


def test_a_lift_overrides_automatic_flags_but_not_the_impossible():
    values = mast(days=10)[0][["Spd80mN"]].copy()
    put(values, "Spd80mN", slice(DAY, 4 * DAY), 0.0)
    put(values, "Spd80mN", slice(5 * DAY, 5 * DAY + 1), 9999.0)
    assert "dead" in flagged(values).labels("Spd80mN")
    result = flagged(values, flags=[FlagPeriod("All", at(0), None, "Checked", lift=True)])
    assert set(result.labels("Spd80mN")) == {"", "out of range"}


def test_corrections_are_dated_and_change_no_stored_value():
    values = small()
    corrections = [Correction("Spd80m", 2.0, 0.5, at(2), at(4)), Correction("Dir78m", offset=8.0)]
    result = flagged(values, qc=False, corrections=corrections)
    assert result.values["Spd80m"].tolist() == [5, 6, 14.5, 16.5, 9, 10]
    assert result.values["Spd80mStd"] == pytest.approx([1, 1.1, 2.4, 2.6, 1.4, 1.5])
    assert result.values["Dir78m"].tolist() == [358, 359, 0, 1, 2, 3]
    pd.testing.assert_frame_equal(values, small())


def test_without_checks_each_height_uses_its_fullest_sensor():
    values, _ = mast(days=10)
    put(values, "Spd80mS", slice(DAY, 4 * DAY), 0.0)
    put(values, "Spd80mN", slice(0, 10), np.nan)
    put(values, "Spd80mS", slice(0, 1), -5.0)
    clean = cleaned(values, qc=False)
    np.testing.assert_array_equal(clean.top.speed_ms[1:], values["Spd80mS"][1:])
    assert np.isnan(clean.top.speed_ms[0]) and not clean.top.filled.any()
    np.testing.assert_array_equal(clean.levels[0].speed_ms, values["Spd40mN"])


def test_twins_a_little_apart_are_carried_to_the_higher():
    speeds, _ = rayleigh(np.random.default_rng(0), 1000)
    [level] = cleaned(frame(Spd78m=0.99 * speeds, Spd80m=speeds)).levels
    assert level.height_m == 80
    assert level.speed_ms == pytest.approx(speeds)


def test_a_replaced_anemometer_continues_the_level():
    speeds, _ = rayleigh(np.random.default_rng(0), 1000)
    early = np.arange(1000) < 300
    values = frame(Spd80mA=np.where(early, speeds, np.nan), Spd80mB=np.where(early, np.nan, speeds))
    np.testing.assert_array_equal(cleaned(values).top.speed_ms, speeds)


def test_grid_nodes_at_one_height_are_not_twins():
    rng = np.random.default_rng(0)
    speeds, _ = rayleigh(rng, 5000, 12)
    values = frame(3600, Spd50mA=speeds, Spd50mB=speeds * rng.lognormal(0, 0.2, 5000))
    clean = cleaned(values)
    np.testing.assert_array_equal(clean.top.speed_ms, speeds)
    assert flagged_names(flagged(values)) == set()
    assert "Spd50mA was used and not Spd50mB" in clean.warnings[0]


@pytest.mark.parametrize("qc", [True, False])
def test_a_top_level_with_little_data_is_dropped_with_a_warning(qc):
    values = mast()[0][["Spd80mN", "Spd60mN"]].copy()
    put(values, "Spd80mN", slice(6 * DAY, None), np.nan)
    clean = cleaned(values, qc=qc)
    assert clean.top.height_m == 60
    assert any("80 m level was left out" in warning for warning in clean.warnings)


def test_a_top_level_that_sees_only_strong_winds_is_filled_without_bias():
    values, truth = mast(shadow=0)
    values = values[["Spd80mN", "Spd60mN"]].copy()
    values.loc[truth < 6, "Spd80mN"] = np.nan
    assert cleaned(values).top.speed_ms.mean() == pytest.approx(truth.mean(), rel=0.005)


def test_gaps_in_the_vane_do_not_move_the_mean():
    values = mast()[0][["Spd80mN", "Dir78m"]].copy()
    values.loc[values["Spd80mN"] > 8, "Dir78m"] = np.nan
    assert cleaned(values).top.speed_ms.mean() == pytest.approx(values["Spd80mN"].mean())


def test_speeds_without_a_height():
    assert "'Spd'" in cleaned(frame(Spd=[4, 5, 6], Spd10m=[4, 5, 6])).warnings[0]
    with pytest.raises(InputError, match="--height"):
        cleaned(frame(Spd=[4, 5, 6]))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Spd10m": [np.nan] * 3}, "missing"),
        ({"Spd10m": [500, 600, 700]}, "out of range"),
        ({"Spd10m": [0.0] * 1000}, "dead.*--no-qc"),
        ({"Spd10mMax": [4, 5, 6]}, "maxima"),
    ],
)
def test_nothing_usable_is_refused_with_the_cause(columns, message):
    with pytest.raises(InputError, match=message):
        cleaned(frame(**columns))


@given(st.sets(st.integers(0, 300), min_size=1))
def test_a_regular_series_has_equal_weights_whatever_its_gaps(kept):
    assert set(durations_s(600.0 * np.array(sorted(kept)), 600.0)) == {600.0}


@pytest.mark.parametrize("step_s", [600.0, 3600.0])
def test_special_reports_count_for_their_time_only(step_s):
    routine = 3600.0 * np.arange(48)
    specials = (routine[:12, None] + [420, 1020, 1620, 2220]).ravel()
    times = np.sort(np.concatenate([routine, specials]))
    durations = durations_s(times, step_s)
    assert durations[times < 12 * 3600].sum() / durations.sum() == pytest.approx(0.25, abs=0.005)


def test_three_hourly_years_in_an_hourly_record_count_in_full():
    times = 3600.0 * np.concatenate([np.arange(0, 3000, 3), np.arange(3000, 6000)])
    assert durations_s(times, 3600.0).sum() == pytest.approx(6000 * 3600, rel=0.001)


def test_the_summary_counts_days_records_and_means():
    speeds = np.tile([4.0, 6.0], 48)
    speeds[24:36] += 10
    values = frame(3600, Spd10m=speeds).drop(pd.date_range("2021-01-03", periods=24, freq="h", tz="UTC"))
    flag = FlagPeriod("Spd", datetime(2021, 1, 2), datetime(2021, 1, 2, 12), "Service")
    quality = cleaned(values, flags=[flag]).quality
    assert (quality.first_day, quality.daily_coverage) == (date(2021, 1, 1), [1, 0.5, 0, 1])
    assert (quality.raw_mean_speed_ms, quality.clean_mean_speed_ms) == pytest.approx((5 + 10 / 6, 5))
    [sensor], [period] = quality.sensors, quality.periods
    assert (sensor.records, sensor.recovery, sensor.flagged) == (72, 60 / 96, {"Service": 12})
    assert (period.start.day, period.end.hour, period.records, period.by_hand) == (2, 12, 12, True)
    assert sensor.failed_since is None


def test_monthly_means_cover_their_months():
    index = pd.date_range("2021-01-01", periods=24, freq="MS", tz="UTC")
    clean = cleaned(pd.DataFrame({"Spd10m": 5 + np.sin(np.arange(24.0))}, index), step_s=30.4375 * 86400)
    assert clean.coarse and clean.quality.sensors[0].recovery == 1
    assert min(clean.quality.daily_coverage[:729]) == 1


READINGS = st.sampled_from([np.nan, np.inf, -1.0, 0.0, 0.3, 3.0, 7.0, 7.1, 25.0, 60.0, 200.0, 950.0])
NAMES = [
    "Spd80mN",
    "Spd80mNStd",
    "Spd80mS",
    "Spd79m",
    "Spd40m",
    "Dir78m",
    "Dir78mStd",
    "Dir38m",
    "T2m",
    "P2m",
]


@given(
    st.dictionaries(st.sampled_from(NAMES), st.lists(st.tuples(READINGS, st.integers(1, 150)), min_size=1)),
    st.sampled_from([1, 2, 40, 900]),
    st.sampled_from([60, 600, 3600, 86400]),
    st.booleans(),
)
def test_any_readings_give_a_result_or_a_refusal(spells, size, step_s, qc):
    columns = {name: np.resize(np.repeat(*zip(*runs, strict=True)), size) for name, runs in spells.items()}
    values = frame(step_s, Spd60m=rayleigh(np.random.default_rng(0), size)[0], **columns)
    before = values.copy()
    try:
        clean = clean_series(evidence(values, step_s=step_s), FitSettings(qc=qc))
    except InputError:
        return
    pd.testing.assert_frame_equal(values, before)
    for level in clean.levels:
        assert 0 <= np.nanmin(level.speed_ms) <= np.nanmax(level.speed_ms) < np.inf
    for describe in (describe_turbulence, estimate_extreme):
        with contextlib.suppress(UnsupportedError):
            describe(clean)
