"""Faults injected into seeded simulated masts: the truth is what was injected."""

import numpy as np
import pytest

from tests.analysis.quality.helpers import DAY, cleaned, faults, flagged, frame, mast, put, rayleigh

SEEDS = range(4)
CUPS = [f"Spd{height}m{boom}" for height in (80, 60, 40) for boom in "NS"]
SPELL = slice(20 * DAY + 31, 30 * DAY + 77)


def share_outside(result, names, period):
    outside = np.ones(len(result.times), bool)
    outside[period] = False
    return max(faults(result, name)[outside].mean() for name in names)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sound_mast_has_no_faults_and_no_warnings(seed):
    values, _ = mast(seed)
    result = flagged(values)
    assert max(faults(result, name).mean() for name in values) < 0.001
    assert cleaned(values).warnings == ()


@pytest.mark.parametrize("seed", SEEDS)
def test_twins_combine_without_the_towers_shadow(seed):
    values, truth = mast(seed)
    behind = np.abs(values["Dir78m"].to_numpy() - 188) < 10
    assert values["Spd80mN"][behind].mean() < 0.87 * truth[behind].mean()
    assert cleaned(values).top.speed_ms[behind].mean() == pytest.approx(truth[behind].mean(), rel=0.005)
    assert set(flagged(values).labels("Spd80mN")[behind]) == {"tower shadow"}


FAULTS = {
    "dead": lambda speeds: 0.0,
    "resting at its offset": lambda speeds: 0.35,
    "stuck": lambda speeds: 6.42,
    "stuck high": lambda speeds: 31.0,
    "dragging": lambda speeds: 0.88 * speeds,
    "half speed": lambda speeds: 0.5 * speeds,
    "double speed": lambda speeds: 2.0 * speeds,
}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_cup_is_flagged_and_its_twin_is_used(fault, seed):
    values, truth = mast(seed)
    put(values, "Spd80mN", SPELL, FAULTS[fault](values["Spd80mN"].to_numpy()[SPELL]))
    result = flagged(values)
    assert faults(result, "Spd80mN")[SPELL].mean() > 0.6  # light air hides a small error
    assert faults(result, "Spd80mS").mean() < 0.005
    assert share_outside(result, CUPS, SPELL) < 0.02
    assert np.nanmean(cleaned(values).top.speed_ms) == pytest.approx(truth.mean(), rel=0.004)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("fault", ["dead", "stuck", "half speed", "double speed"])
def test_a_faulty_top_cup_without_a_twin_is_filled_from_below(fault, seed):
    values, truth = mast(seed, shadow=0)
    values = values[["Spd80mN", "Spd80mNStd", "Spd60mN", "Spd40mN", "Dir78m"]].copy()
    put(values, "Spd80mN", SPELL, FAULTS[fault](values["Spd80mN"].to_numpy()[SPELL]))
    clean = cleaned(values)
    assert clean.top.filled[SPELL].mean() > 0.85
    assert np.isnan(clean.top.std_ms[clean.top.filled]).all()
    assert np.nanmean(clean.top.speed_ms) == pytest.approx(truth.mean(), rel=0.01)
    assert any("filled from other heights" in warning for warning in clean.warnings)


@pytest.mark.parametrize("fault", ["dead", "resting at its offset", "stuck"])
def test_a_lone_cup_is_caught_without_any_witness(fault):
    values = mast()[0][["Spd80mN"]].copy()
    put(values, "Spd80mN", slice(40 * DAY, None), FAULTS[fault](None))
    [sensor] = cleaned(values).quality.sensors
    assert sensor.failed_since == values.index[40 * DAY]
    assert sensor.clean_mean == pytest.approx(values["Spd80mN"].iloc[: 40 * DAY].mean())


@pytest.mark.parametrize("records", [1, 20])
def test_a_lone_cup_that_stops_dead_in_a_fresh_wind_is_caught(records):
    values, truth = mast()
    values, start = values[["Spd80mN"]].copy(), int(np.argmax(truth[1:] > 12)) + 1
    put(values, "Spd80mN", slice(start, start + records), 0.0)
    assert np.flatnonzero(flagged(values).codes["Spd80mN"]).tolist() == list(range(start, start + records))


def test_twins_are_still_twins_in_a_short_record_spent_in_the_shadow():
    values, truth = mast()
    behind = np.abs(values["Dir78m"].to_numpy() - 188) < 10
    assert cleaned(values[behind], step_s=600).top.speed_ms == pytest.approx(truth[behind], rel=0.05, abs=0.1)


def test_a_shadowed_cup_whose_twin_is_dead_has_its_loss_made_up():
    values, truth = mast()
    put(values, "Spd80mS", slice(40 * DAY, None), 0.0)
    alone = (np.abs(values["Dir78m"].to_numpy() - 188) < 10) & (np.arange(truth.size) >= 40 * DAY)
    assert cleaned(values).top.speed_ms[alone].mean() == pytest.approx(truth[alone].mean(), rel=0.015)


def test_a_cup_that_never_turned_leaves_its_twin():
    values = mast(days=5)[0][["Spd80mN", "Spd80mS"]].assign(Spd80mN=0.18)
    clean = cleaned(values)
    np.testing.assert_array_equal(clean.top.speed_ms, values["Spd80mS"])
    assert clean.quality.sensors[0].failed_since == values.index[0]


def test_garbage_beside_a_twin_is_blamed_even_though_it_is_the_higher():
    values = mast()[0][["Spd80mN", "Spd80mS"]].copy()
    put(values, "Spd80mN", slice(1000, 1030), np.random.default_rng(1).uniform(40, 70, 30))
    result = flagged(values)
    assert faults(result, "Spd80mN")[1000:1030].all()
    assert not faults(result, "Spd80mS")[1000:1030].any()


@pytest.mark.parametrize("columns", [["Spd80mN"], CUPS])
@pytest.mark.parametrize("width", [1, 3])
def test_a_spike_is_flagged(columns, width):
    values = mast()[0][columns].copy()
    put(values, "Spd80mN", slice(500, 500 + width), 55.0)
    assert np.flatnonzero(flagged(values).labels("Spd80mN") == "spike").tolist() == [*range(500, 500 + width)]


@pytest.mark.parametrize(("records", "scatter_ms"), [(1, 0.5), (36, 0.5), (36, 0.0)])
def test_a_storm_of_30_ms_at_every_height_and_850_hpa_are_kept(records, scatter_ms):
    values, _ = mast()
    storm = slice(500, 500 + records)
    for name in CUPS:
        put(values, name, storm, np.random.default_rng(2).normal(30, scatter_ms, records))
    clean = cleaned(values)
    assert (clean.top.speed_ms[storm] > 28).all()
    assert np.isfinite(clean.pressure.values).all()


def test_a_wild_report_takes_the_hours_interpolated_from_it():
    speeds = rayleigh(np.random.default_rng(0), 8760, 12, c_ms=4.5)[0].round(1)
    speeds[1000:1019] = np.linspace(3.0, 51.9, 19).round(1)
    speeds[1018:1025] = np.linspace(51.9, 0.5, 7).round(1)
    found = np.flatnonzero(flagged(frame(3600, Spd10m=speeds)).labels("Spd10m") == "spike")
    assert found.tolist() == list(range(1001, 1024))
    assert any("51.9 m/s" in warning for warning in cleaned(frame(3600, Spd10m=speeds)).warnings)


def test_a_hurricane_at_a_lone_weather_station_is_kept_with_a_warning():
    speeds = rayleigh(np.random.default_rng(0), 8760, 12, c_ms=4.5)[0].round(1)
    speeds[1000:1012] = [9.3, 14.4, 17.5, 24.2, 33.4, 41.2, 38.1, 29.8, 22.1, 18.5, 12.9, 9.8]
    clean = cleaned(frame(3600, Spd10m=speeds))
    np.testing.assert_array_equal(clean.top.speed_ms, speeds)
    assert any("41.2 m/s" in warning for warning in clean.warnings)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("step_s", "unit_ms"), [(600, 1.0), (600, 0.1), (3600, 0.514), (10800, 1.0)])
def test_rounded_speeds_and_long_calms_are_kept(step_s, unit_ms, seed):
    speeds, directions = rayleigh(np.random.default_rng(seed), 20000, 43200 / step_s, c_ms=2.5)
    speeds = np.where(speeds < 1.5, 0, (speeds / unit_ms).round() * unit_ms)
    values = frame(step_s, Spd10m=speeds, Dir10m=np.where(speeds > 0, directions.round(-1), 0))
    assert 0.25 < (speeds == 0).mean() < 0.4
    assert not any(codes.any() for codes in flagged(values).codes.values())


def test_ten_minute_rows_that_repeat_an_hourly_value_are_kept():
    hourly = rayleigh(np.random.default_rng(0), 2000, 12)[0].round(1)
    assert not flagged(frame(Spd10m=np.repeat(hourly, 6))).codes["Spd10m"].any()


def test_a_still_night_under_a_windy_hub_is_kept():
    high, _ = rayleigh(np.random.default_rng(0), 30 * DAY)
    night = np.arange(high.size) % DAY < 40
    low = np.where(night, np.maximum(0.5 * high - 2, 0), 0.75 * high)
    result = flagged(frame(Spd10m=low.round(2), Spd100m=high.round(2)))
    assert not result.codes["Spd10m"].any() and not result.codes["Spd100m"].any()


def iced(values, period, cups, vanes):
    put(values, "T2m", period, -3 + np.random.default_rng(0).normal(0, 0.3, period.stop - period.start))
    put(values, " ".join(f"{cup} {cup}Std" for cup in cups), period, 0.0)
    for vane in vanes:
        put(values, vane, period, 123.0)
        put(values, f"{vane}Std", period, 0.0)


@pytest.mark.parametrize("seed", SEEDS)
def test_icing_of_two_sensors_flags_the_whole_mast(seed):
    values, truth = mast(seed)
    start = int(np.argmax(truth[DAY:] > 10)) + DAY
    period = slice(start, start + 60)
    iced(values, period, ["Spd80mN"], ["Dir78m"])
    result = flagged(values)
    for name in [*CUPS, "Dir78m", "Dir38m"]:
        assert set(result.labels(name)[period]) == {"icing"}
    assert share_outside(result, CUPS, period) < 0.002


def test_a_cup_that_turns_through_days_of_ice_is_taken_as_heated():
    values, truth = mast()
    iced(values, SPELL, CUPS[1:], ["Dir78m", "Dir58m", "Dir38m"])
    assert set(flagged(values).labels("Spd80mS")[SPELL]) == {"icing"}
    assert cleaned(values).top.speed_ms[SPELL].mean() == pytest.approx(truth[SPELL].mean(), rel=0.03)


def test_frost_alone_is_not_icing():
    values, _ = mast()
    values["T2m"] -= 20
    assert not any("icing" in flagged(values).labels(name) for name in ("Spd80mN", "Dir78m"))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("fault", ["stuck", "slipped", "jittering"])
def test_a_faulty_vane_is_replaced_by_a_working_one(fault, seed):
    values, _ = mast(seed)
    truth = values["Dir78m"].to_numpy().copy()
    jitter = np.random.default_rng(0).normal(200, 0.1, truth[SPELL].size)
    put(values, "Dir78m", SPELL, {"stuck": 200.5, "slipped": (truth[SPELL] + 100) % 360}.get(fault, jitter))
    error = np.abs((cleaned(values).direction.values - truth + 180) % 360 - 180)
    assert np.mean(error[SPELL] < 15) > (0.5 if fault == "jittering" else 0.9)
    assert not flagged(values).codes["Dir58m"].any()


def test_wild_air_readings_are_left_out():
    values, _ = mast()
    put(values, "T2m", slice(100, 101), -35.0)
    put(values, "P2m", slice(200, 220), 590.0)
    clean = cleaned(values)
    assert np.flatnonzero(np.isnan(clean.temperature.values)).tolist() == [100]
    assert np.flatnonzero(np.isnan(clean.pressure.values)).tolist() == list(range(200, 220))


def test_a_height_in_the_wrong_unit_is_named():
    values = mast()[0][["Spd80mN", "Spd60mN"]].copy()
    values["Spd80mN"] *= 1.944
    assert any("shear hardly explains" in warning for warning in cleaned(values).warnings)
