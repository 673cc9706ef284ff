"""Seeded hourly campaigns with seasons in their wind and shear. The faults put in are the expected values."""

from functools import cache

import numpy as np
import pandas as pd

from tests.analysis.quality.helpers import drifting, evidence, frame, rayleigh
from windsite.analysis.quality.review import review
from windsite.domain.settings import FitSettings

YEAR = 8760
CUPS = ["Spd80m", "Spd60m", "Spd40m"]
CHANGE = pd.Timestamp("2021-08-10 09:00", tz="UTC")


@cache
def _weather(seed):
    """Ten years that end with 2021."""
    speed, degrees = rayleigh(np.random.default_rng(seed), 10 * YEAR, memory=15)
    return speed * (1 + 0.12 * np.cos(2 * np.pi * np.arange(speed.size) / YEAR)), degrees


def year(seed=0, cups=CUPS):
    rng, hours = np.random.default_rng(seed + 100), np.arange(YEAR)
    speed, degrees = (each[-YEAR:] for each in _weather(seed))
    alpha = 0.18 + 0.06 * np.cos(hours * np.pi / 12) + 0.03 * np.cos(2 * np.pi * hours / YEAR)
    alpha += 0.05 * drifting(rng, YEAR, 30)
    columns = {cup: speed * (float(cup[3:5]) / 80) ** alpha * rng.normal(1, 0.01, YEAR) for cup in cups}
    return frame(3600, **columns, Dir78m=(degrees + rng.normal(0, 3, YEAR)) % 360)


def reference(seed=0, years=3, daily=False):
    rng, size = np.random.default_rng(seed + 200), years * YEAR
    speed, degrees = (each[-size:] for each in _weather(seed))
    start = pd.Timestamp("2022") - pd.Timedelta(hours=size)
    values = frame(
        3600,
        start,
        Spd10m=0.7 * speed * np.exp(0.12 * drifting(rng, size, 6)),
        Dir10m=(degrees + 8 * drifting(rng, size, 6)) % 360,
    )
    return values[["Spd10m"]].resample("D").mean() if daily else values


def scaled(values, names, factor, start=CHANGE, end=None):
    within = (values.index >= start) & (values.index < (end or pd.Timestamp.max.tz_localize("UTC")))
    return values.assign(**{name: values[name] * np.where(within, factor, 1) for name in names})


def reviewed(values, *references, qc=True, **options):
    verdicts = tuple(options.pop("verdicts", ()))
    site = evidence(values, **options)
    site = type(site)(site.info, site.series, verdicts=verdicts)
    others = [evidence(each, name=f"ref{number}") for number, each in enumerate(references)]
    return review(site, FitSettings(qc=qc), others)


def told(result):
    return [(each.kind, each.action, each.sensors) for each in result.findings()]


def top_mean_ms(result):
    site = result.site
    known = np.isfinite(site.top.speed_ms)
    return np.average(site.top.speed_ms[known], weights=site.durations_s[known])


def hours_off(moment, expected=CHANGE):
    return abs((moment - expected).total_seconds()) / 3600
