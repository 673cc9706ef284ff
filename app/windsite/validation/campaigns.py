"""Simulated measurement campaigns, in a world whose future wind is known."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windsite.science.arrays import Floats, floats

STEP_S = 3 * 3600.0
PAST_YEARS = 15
FUTURE_YEARS = 10
MONTHS_MEASURED = (6, 9, 12, 18, 24)

_PER_YEAR = 365 * 8
_YEARS = PAST_YEARS + FUTURE_YEARS
_MEMORY_STEPS = 8


@dataclass(frozen=True)
class World:
    """Three-hourly speeds. The site was measured in the `measured` slice of the past."""

    reference_ms: Floats
    past_ms: Floats
    future_ms: Floats
    measured: slice
    months: int


@cache
def past_times() -> pd.DatetimeIndex:
    return pd.date_range("2001", periods=PAST_YEARS * _PER_YEAR, freq="3h", tz="UTC")


def simulate(random: np.random.Generator) -> World:
    """A site and a reference that share part of their weather, of their seasons and of their years."""
    likeness = random.uniform(0.87, 0.97)
    weather = _weather(random)
    own_weather = likeness * weather + np.sqrt(1 - likeness**2) * _weather(random)
    years, local_years = random.normal(0, random.uniform(0.035, 0.065), (2, _YEARS))
    own_years = likeness**2 * years + np.sqrt(1 - likeness**4) * local_years
    seasons = _seasons(random, 0.22)
    reference_ms = _speeds_ms(weather, 2.0, years, seasons, 6.5)
    own_seasons = seasons + _seasons(random, 0.1)
    site_ms = _speeds_ms(
        own_weather, random.uniform(1.7, 2.5), own_years, own_seasons, random.uniform(5.5, 9)
    )
    months, now = int(random.choice(MONTHS_MEASURED)), PAST_YEARS * _PER_YEAR
    end = now - int(random.integers(_PER_YEAR))
    measured = slice(end - months * _PER_YEAR // 12, end)
    return World(reference_ms[:now], site_ms[:now], site_ms[now:], measured, months)


def _weather(random: np.random.Generator) -> NDArray[np.complex128]:
    """A wind vector that forgets its past over about a day, drawn as its spectrum."""
    count = _YEARS * _PER_YEAR
    return np.fft.ifft(random.standard_normal(2 * count).view(np.complex128) * _spectrum(count))


@cache
def _spectrum(count: int) -> Floats:
    return floats(1 / np.abs(1 - np.exp(-1 / _MEMORY_STEPS - 2j * np.pi * np.fft.fftfreq(count))))


def _seasons(random: np.random.Generator, largest_amplitude: float) -> Floats:
    phases = 2 * np.pi * (np.arange(_PER_YEAR) / _PER_YEAR + random.random())
    return floats(random.uniform(0, largest_amplitude) * np.cos(phases))


def _speeds_ms(
    weather: NDArray[np.complex128], k: float, years: Floats, seasons: Floats, mean_ms: float
) -> Floats:
    speeds = np.abs(weather) ** (2 / k) * np.outer(1 + years, 1 + seasons).ravel()
    return floats(speeds * mean_ms / speeds.mean())
