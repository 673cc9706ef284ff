"""A mast's profile, continued upwards by a lidar that stood beside it for a while."""

from dataclasses import replace
from math import log

import numpy as np

from windsite.analysis.quality.clean_series import CleanSeries, Level
from windsite.analysis.reference.pairing import overlap_of, reference_blocks
from windsite.domain.errors import UnsupportedError
from windsite.results.fit import LidarProfile, MeasuredShear
from windsite.science.arrays import Floats, correlation, floats, grouped_means
from windsite.science.periods import DAY_S
from windsite.science.profiles import MeanProfile
from windsite.science.shear import LEAST_SHEAR_SPEED_MS, shear_exponent

_LEAST_DAYS = 7.0
# Instruments in the same wind agree far better than this, hour by hour.
_LEAST_R2 = 0.8
_LEAST_RISE = 1.05
_LEAST_AVAILABLE_SHARE = 0.5
_LARGEST_DISAGREEMENT = 0.04
_PLAUSIBLE_ALPHA = (-0.2, 0.8)
_LEAST_MONTH_DAYS = 10


def lidar_profile(
    mast: CleanSeries, shear: MeasuredShear | None, name: str, lidar: CleanSeries
) -> LidarProfile:
    """Only ratios are taken from the lidar, so its own calibration drops out where it sees the mast's top."""
    top_m = mast.top.height_m
    levels = _levels(lidar, top_m, name)
    heights_m = [level.height_m for level in levels]
    own = [each for each in mast.levels if shear and each.height_m in shear.heights_m]
    speeds, weights, months, shift_s = _concurrent(mast, [mast.top, *own], lidar, levels, name)
    windy = (speeds > LEAST_SHEAR_SPEED_MS).all(axis=1)
    if weights[windy].sum() < _LEAST_DAYS / 2:
        raise UnsupportedError(f"{name} shares too little wind above 3 m/s with the mast.")
    means_ms = np.average(speeds[windy], axis=0, weights=weights[windy])
    mast_ms, own_ms, lidar_ms = means_ms[0], means_ms[1 : 1 + len(own)], means_ms[1 + len(own) :]
    sees_top = len(levels) > 1 and heights_m[0] <= _LEAST_RISE * top_m
    base_ms = MeanProfile(heights_m, lidar_ms.tolist()).speed_ms(top_m) if sees_top else mast_ms
    # The mast knows how much steeper or flatter than usual the wind was in those weeks.
    unusual = float(shear_exponent(shear.heights_m, own_ms)) - shear.alpha if shear else 0.0
    above = {
        height_m: float(speed_ms / base_ms * (height_m / top_m) ** -unusual)
        for height_m, speed_ms in zip(heights_m, lidar_ms, strict=True)
        if height_m >= _LEAST_RISE * top_m
    }
    _require_plausible(log(above[heights_m[-1]], heights_m[-1] / top_m), name)
    profile = dict(zip(shear.heights_m, shear.mean_speeds_ms, strict=True)) if shear else {}
    top_ms = MeanProfile(list(profile), list(profile.values())).speed_ms(top_m) if shear else float(mast_ms)
    profile |= {top_m: top_ms} | {height_m: top_ms * ratio for height_m, ratio in above.items()}
    month_days = np.bincount(months - 1, weights, 12)
    return LidarProfile(
        name=name,
        from_m=top_m,
        heights_m=list(profile),
        mean_speeds_ms=list(profile.values()),
        days=float(weights.sum()),
        missing_months=[n for n, days in enumerate(month_days, 1) if days < _LEAST_MONTH_DAYS],
        clock_shift_h=shift_s / 3600,
        disagreement=float(base_ms / mast_ms - 1) if sees_top else None,
    )


def lidar_warnings(profile: LidarProfile | None) -> list[str]:
    if profile is None or abs(profile.disagreement or 0.0) <= _LARGEST_DISAGREEMENT:
        return []
    return [
        f"At {profile.from_m:g} m {profile.name} reads {profile.disagreement:+.1%} against the mast. Only "
        "its profile is used. Check both calibrations, and the ground between them."
    ]


def _levels(lidar: CleanSeries, top_m: float, name: str) -> list[Level]:
    """From the mast's top up. The highest gates are often blind, and would leave only the clearest air."""
    counts = [np.isfinite(level.measured_ms).sum() for level in lidar.levels]
    levels = [
        level
        for level, count in zip(lidar.levels, counts, strict=True)
        if count >= _LEAST_AVAILABLE_SHARE * max(counts)
    ]
    if levels[-1].height_m < _LEAST_RISE * top_m:
        raise UnsupportedError(f"{name} has too few data from above the mast's {top_m:g} m.")
    return levels[max(sum(level.height_m <= top_m for level in levels) - 1, 0) :]


def _concurrent(
    mast: CleanSeries, own: list[Level], lidar: CleanSeries, levels: list[Level], name: str
) -> tuple[Floats, Floats, np.ndarray, int]:
    """Hourly means of the mast's levels, then the lidar's, with each hour's days and month, and the shift."""
    whole = np.isfinite([level.measured_ms for level in levels]).all(axis=0)
    if not whole.any():
        raise UnsupportedError(f"{name} never measured at all its heights at once.")
    alone = (replace(level, speed_ms=np.where(whole, level.speed_ms, np.nan)) for level in levels)
    blocks = [reference_blocks(replace(lidar, levels=(level,)), mast) for level in alone]
    hours, count = blocks[0], len(blocks[0].starts_s)
    shift_s = overlap_of(mast, hours).shift_s if count else 0
    hour_of = hours.holding(mast, shift_s) if count else np.full(len(mast.times), -1)
    used = (hour_of >= 0) & np.isfinite([level.measured_ms for level in own]).all(axis=0)
    days = floats(np.bincount(hour_of[used], mast.durations_s[used], count) / DAY_S)
    if days.sum() < _LEAST_DAYS:
        raise UnsupportedError(
            f"{name} shares {days.sum():.0f} days with the mast, and a profile needs {_LEAST_DAYS:g}."
        )
    means = [grouped_means(each.speed_ms[used], hour_of[used], count, mast.durations_s[used]) for each in own]
    speeds = np.column_stack([*means, *(each.speed_ms for each in blocks)])[days > 0]
    if (r2 := max(correlation(speeds[:, 0], speeds[:, len(own)]), 0.0) ** 2) < _LEAST_R2:
        raise UnsupportedError(
            f"{name} does not follow the mast's wind: r² is {r2:.2f}, and one site gives over {_LEAST_R2:g}."
        )
    return speeds, days[days > 0], hours.months[days > 0], shift_s


def _require_plausible(alpha: float, name: str) -> None:
    if not _PLAUSIBLE_ALPHA[0] <= alpha <= _PLAUSIBLE_ALPHA[1]:
        raise UnsupportedError(
            f"{name} gives a shear exponent of {alpha:.2f} above the mast, which is not plausible. "
            "Check its heights and unit."
        )
