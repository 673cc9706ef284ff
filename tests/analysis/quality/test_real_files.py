"""Real records. The mast's expected values come from its publisher's cleaning log and from brightwind.

Run with -s to print the figures that docs/quality.md quotes.
"""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from tests.analysis.quality.helpers import cleaned, faults, flagged, frame
from windsite.analysis.fit.extremes import estimate_extreme
from windsite.analysis.fit.turbulence import describe_turbulence
from windsite.analysis.quality.cleaning import clean_series
from windsite.domain.evidence import FlagPeriod
from windsite.domain.reading import ReadOptions
from windsite.domain.settings import FitSettings
from windsite.readers import read_file
from windsite.science.runs import counts_in, runs

SENSORS = [f"Spd{height}m{boom}" for height in (80, 60, 40) for boom in "NS"] + [
    "Dir78mS",
    "Dir58mS",
    "Dir38mS",
]


@pytest.fixture(scope="module")
def mast(real_data):
    values = pd.read_csv(real_data / "brightwind/mast.csv.gz", index_col=0, parse_dates=True)
    return values.astype(float).tz_localize("UTC")


@pytest.fixture(scope="module")
def log(real_data):
    rows = pd.read_csv(real_data / "brightwind/cleaning_log.csv").itertuples(index=False)
    moment = datetime.fromisoformat
    return [FlagPeriod(sensor, moment(start), moment(stop), reason) for sensor, start, stop, reason in rows]


@pytest.fixture(scope="module")
def unaided(mast):
    return cleaned(mast)


def test_without_checks_the_mast_is_its_first_cup(mast):
    speeds = cleaned(mast, qc=False).top.speed_ms
    assert (np.isfinite(speeds).sum(), speeds.mean()) == (95629, pytest.approx(7.49866, abs=5e-6))


def test_the_three_dead_sensors_are_found_within_a_day_of_the_log(unaided, log):
    logged = {flag.sensor: flag.start for flag in log if flag.reason == "Invalid"}
    found = {sensor.name: sensor.failed_since for sensor in unaided.quality.sensors if sensor.failed_since}
    print(f"\nfailed since: {', '.join(f'{name} {start:%F %R}' for name, start in found.items())}")
    assert found.keys() == logged.keys()
    for name, start in logged.items():
        assert abs(found[name].replace(tzinfo=None) - start) < timedelta(days=1)


def test_the_dying_cup_gives_the_log_cleaned_mean(mast, log, unaided):
    alone = mast[["Spd80mS"]]
    assert cleaned(alone, qc=False, flags=log).quality.clean_mean_speed_ms == pytest.approx(7.390, abs=5e-4)
    means = cleaned(alone).quality.clean_mean_speed_ms, unaided.quality.sensors[1].clean_mean
    print(f"\nSpd80mS alone in its file {means[0]:.3f}, on the mast {means[1]:.3f}")
    assert means == pytest.approx((7.390, 7.390), rel=0.01)


def test_few_valid_records_are_flagged_and_icing_is_caught(mast, log):
    automatic, logged = flagged(mast), flagged(mast, qc=False, flags=log)
    found = np.array([faults(automatic, name) for name in SENSORS])
    reasons = np.array([logged.labels(name) for name in SENSORS])
    wrongly = [row[labels == ""].mean() for row, labels in zip(found, reasons, strict=True)]
    caught = found[reasons == "Icing"].mean()
    starts, stops = runs(reasons[0] == "Icing")
    events = counts_in((found & (reasons == "Icing")).any(axis=0), starts, stops)
    print(f"\nvalid but flagged: {np.mean(wrongly):.2%}, worst sensor {max(wrongly):.2%}")
    print(f"icing caught: {caught:.0%} of its records, in {np.count_nonzero(events)} of {len(events)} events")
    assert max(wrongly) < 0.02
    assert caught > 0.35


def test_unaided_cleaning_agrees_with_the_log(mast, log, unaided):
    means = unaided.quality.clean_mean_speed_ms, cleaned(mast, flags=log).quality.clean_mean_speed_ms
    print(f"\nmean at 80 m: unaided {means[0]:.3f}, with the log {means[1]:.3f}")
    assert means[0] == pytest.approx(means[1], rel=0.003)


def test_turbulence_agrees_with_brightwind(mast, log):
    turbulence = describe_turbulence(cleaned(mast, qc=False, flags=log))
    at_15 = turbulence.mean_at_15_ms, turbulence.representative_at_15_ms
    print(f"\nturbulence at 15 m/s: mean {at_15[0]:.4f}, representative {at_15[1]:.4f}")
    assert at_15 == pytest.approx((0.122, 0.162), abs=5e-4)


def test_two_years_of_storms_agree_with_seventeen_annual_maxima(real_data):
    speeds = pd.read_csv(real_data / "brightwind/merra2_ne.csv.gz", index_col=0, parse_dates=True).iloc[:, 0]
    values = speeds.tz_localize("UTC").to_frame("Spd50m")
    whole = estimate_extreme(cleaned(values))
    parts = [estimate_extreme(cleaned(values[f"{year}" : f"{year + 1}"])) for year in range(2000, 2016, 2)]
    inside = sum(part.low_ms <= whole.speed_50_year_ms <= part.high_ms for part in parts)
    errors = np.array([part.speed_50_year_ms / whole.speed_50_year_ms - 1 for part in parts])
    print(f"\nfifty-year wind {whole.speed_50_year_ms:.1f} m/s, inside {inside} of 8 two-year intervals")
    print(f"their bias {errors.mean():+.1%}, RMS error {np.sqrt(np.mean(errors**2)):.1%}")
    assert inside >= 6


def read_and_clean(path):
    evidence = read_file(path.read_bytes(), path.name, ReadOptions(height_m=10)).stations[0]
    return clean_series(evidence, FitSettings())


@pytest.mark.parametrize(
    "name",
    [
        "north_africa/DZA_Algiers.603900_IWEC.epw",
        "north_africa/EGY_Al.Minya.623870_ETMY.epw.gz",
        "north_africa/EGY_Hurghada.624630_ETMY.epw.gz",
        "tmy3/703165TY.csv",
        "env_canada/eng-hourly-01012015-01312015.csv",
        "ndbc/46097h201908qc.txt",
        "nasa_power/nasa_power_hourly.csv",
    ],
)
def test_sound_stations_and_models_keep_all_their_wind(real_data, name):
    sensors = read_and_clean(real_data / name).quality.sensors
    assert not any(sensor.flagged for sensor in sensors if sensor.kind in ("speed", "direction"))


@pytest.mark.parametrize(("name", "peak"), [("Aswan.624140", "39.1"), ("Asyut.623930", "51.9")])
def test_the_interpolated_peaks_of_upper_egypt_are_left_out_with_a_warning(real_data, name, peak):
    clean = read_and_clean(real_data / f"north_africa/EGY_{name}_ETMY.epw.gz")
    assert np.nanmax(clean.top.speed_ms) < 22
    assert np.isnan(clean.top.speed_ms).mean() < 0.005
    assert any(peak in warning for warning in clean.warnings)


def test_the_stuck_nrg_cup_gives_way_to_its_twin(real_data):
    quality = read_and_clean(real_data / "nrg_sympro/bingo_standard.txt").quality
    stuck, twin = quality.sensors[:2]
    assert stuck.recovery == 0 and stuck.failed_since
    assert quality.clean_mean_speed_ms == pytest.approx(twin.raw_mean)


def test_five_reanalysis_nodes_are_not_averaged(real_data):
    nodes = pd.read_csv(
        real_data / "windfarmer_txt/MERRA_Kohala.txt.gz", sep="\t", index_col=0, na_values=99999
    )
    clean = cleaned(frame(3600, **{f"Spd50m{name[6]}": nodes[name] for name in nodes}))
    np.testing.assert_array_equal(clean.top.speed_ms, nodes.iloc[:, 0])
    assert not any("disagrees" in reason for sensor in clean.quality.sensors for reason in sensor.flagged)
    assert any("was used and not" in warning for warning in clean.warnings)


def test_a_lidar_beside_a_mast_keeps_its_top_gate(real_data):
    clean = read_and_clean(real_data / "tall_mast/pcwg_dataset_1.dat")
    assert clean.top.height_m == 142.5
    assert clean.quality.clean_mean_speed_ms == pytest.approx(clean.quality.raw_mean_speed_ms, rel=0.001)
