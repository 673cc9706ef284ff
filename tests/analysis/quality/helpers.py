"""Seeded simulated masts, and evidence built from plain columns."""

import re

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from windsite.analysis.quality.cleaning import clean_series
from windsite.analysis.quality.flags import flagged_values
from windsite.domain.evidence import Channel, Evidence, Series, StationInfo
from windsite.domain.settings import FitSettings

DAY = 144
_KINDS = {"Spd": "speed", "Dir": "direction", "T": "temperature", "P": "pressure", "RH": "humidity"}


def channel(name):
    """A channel from a name such as Spd80mN, Spd80mNStd or T2m. A name without digits has no height."""
    match = re.fullmatch(r"((Spd|Dir|T|P|RH)(?:([\d.]+)m)?[A-Z]??)(Std|Max)?", name)
    if not match:
        return Channel(name, "other")
    sensor, kind, height, statistic = match.groups()
    return Channel(name, _KINDS[kind], (statistic or "mean").lower(), height and float(height), sensor)


def frame(step_s=600, start="2021-01-01", **columns):
    size = len(next(iter(columns.values())))
    index = pd.date_range(start, periods=size, freq=pd.Timedelta(seconds=step_s), tz="UTC")
    return pd.DataFrame({name: np.array(values, float) for name, values in columns.items()}, index)


def evidence(values, flags=(), corrections=(), step_s=None, **info):
    step_s = step_s or values.index.to_series().diff().median().total_seconds()
    series = Series(tuple(map(channel, values)), values, step_s)
    return Evidence(StationInfo(**info), series, flags=tuple(flags), corrections=tuple(corrections))


def cleaned(values, qc=True, **options):
    return clean_series(evidence(values, **options), FitSettings(qc=qc))


def flagged(values, qc=True, **options):
    return flagged_values(evidence(values, **options), FitSettings(qc=qc))


def faults(result, name):
    """Where a channel is flagged for anything but tower shadow."""
    return ~np.isin(result.labels(name), ["", "tower shadow"])


def drifting(rng, size, memory):
    """Standard normal noise that forgets its past over `memory` records."""
    keep = np.exp(-1 / memory)
    return lfilter([np.sqrt(1 - keep**2)], [1, -keep], rng.normal(size=size), zi=[keep * rng.normal()])[0]


def rayleigh(rng, size, memory=100, c_ms=8.0):
    """Speeds that are Weibull with k = 2, and their directions."""
    east, north = drifting(rng, size, memory), drifting(rng, size, memory)
    return c_ms * np.hypot(east, north) / np.sqrt(2), np.degrees(np.arctan2(east, north)) % 360


def mast(seed=0, days=60, shadow=0.2):
    """A sound mast with north and south cups at three heights, and the true speed at 80 m.

    Shear changes with the hour and the weather, and each cup loses `shadow` behind the tower.
    """
    rng, size = np.random.default_rng(seed), days * DAY
    truth, direction = rayleigh(rng, size)
    alpha = 0.18 + 0.1 * np.cos(2 * np.pi * np.arange(size) / DAY) + 0.06 * drifting(rng, size, 60)
    columns = {}
    for height in (80, 60, 40):
        for boom, wake_deg in (("N", 180), ("S", 0)):
            wake = 1 - shadow * np.exp(-((((direction - wake_deg + 180) % 360 - 180) / 12) ** 2))
            speed = truth * (height / 80) ** alpha * wake * rng.normal(1, 0.01, size)
            columns[f"Spd{height}m{boom}"] = speed.round(2)
            columns[f"Spd{height}m{boom}Std"] = (speed * rng.normal(0.11, 0.02, size)).round(2)
        columns[f"Dir{height - 2}m"] = ((direction + height / 10 + rng.normal(0, 2, size)) % 360).round(1)
        columns[f"Dir{height - 2}mStd"] = rng.uniform(3, 12, size).round(1)
    columns["T2m"] = (12 + 2 * drifting(rng, size, 200)).round(1)
    columns["P2m"] = (850 + 6 * drifting(rng, size, 300)).round(1)
    return frame(**columns), truth


def put(values, names, period, new):
    """Overwrite some columns over a slice of records."""
    for name in names.split():
        values.iloc[period, values.columns.get_loc(name)] = new
