"""Made-up winds with known properties, and the least results that the decision code reads."""

import numpy as np
import pandas as pd

from windsite.analysis.quality.clean_series import CleanSeries, Level, Track
from windsite.results.decision import LongTerm
from windsite.results.extrapolate import Shear
from windsite.results.fit import FitResult, LevelClimate, Record
from windsite.science.sampling import durations_s

MEASURED = Shear(method="measured", alpha=0.14, description="")
ASSUMED = Shear(method="log", alpha=0.16, description="")


def weather(seed, years=6, mean_ms=7.0, step="h"):
    """Rayleigh speeds and directions that persist for about a day, from the start of 2010."""
    times = pd.date_range("2010", f"{2010 + years}", freq=step, inclusive="left")
    rng = np.random.default_rng(seed)
    east, north = (pd.Series(rng.normal(size=len(times))).ewm(alpha=0.05, adjust=True).mean() for _ in "en")
    speed = np.hypot(east, north).clip(upper=0.7).to_numpy()
    direction = np.degrees(np.arctan2(east, north)).to_numpy() % 360
    return pd.DataFrame({"speed": speed * mean_ms / speed.mean(), "direction": direction}, index=times)


def scattered(speed, share, seed=99):
    """The speeds with independent relative scatter that leaves the mean alone."""
    return speed * np.random.default_rng(seed).gamma(share**-2, share**2, len(speed))


def clean(speed, direction=None, height_m=80.0):
    times_s = speed.index.to_numpy("datetime64[s]").astype(float)
    step_s = float(np.median(np.diff(times_s)))
    return CleanSeries(
        times=speed.index.tz_localize("UTC"),
        durations_s=durations_s(times_s, step_s),
        step_s=step_s,
        utc_offset_h=0.0,
        levels=(Level(height_m, speed.to_numpy(float), np.zeros(len(speed), bool)),),
        direction=None if direction is None else Track(height_m, direction.to_numpy(float)),
    )


def fit_of(long_term=None, **record):
    """One year from an 80 m mast, unless told otherwise."""
    usual = {"evidence": "series", "origin": "mast", "heights_m": [40.0, 80.0], "data_days": 365.0}
    record = Record(**usual | record)
    climate = [LevelClimate(height_m=height_m, periods={}) for height_m in record.heights_m]
    return FitResult.model_construct(record=record, long_term=long_term, climate=climate)


def correction(**changes):
    usual = {"r2": 0.8, "overlap_years": 1.0, "reference_years": 20.0, "interannual_variation": 0.04}
    return LongTerm.model_construct(
        **usual | {"yearly_mean_speeds_ms": dict.fromkeys(range(20), 7)} | changes
    )
