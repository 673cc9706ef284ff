"""Shear and veer from a station's own heights."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from windsite.analysis.climate.levels import Climate
from windsite.analysis.quality.clean_series import CleanSeries, Level
from windsite.domain.errors import UnsupportedError
from windsite.results.fit import MeasuredShear, TopCheck
from windsite.science.arrays import Floats, floats, grouped_means
from windsite.science.directions import mean_direction_deg, sector_index, turn_deg
from windsite.science.periods import DAY_S, MONTHS, PERIODS
from windsite.science.profiles import MeanProfile, estimated_displacement_m
from windsite.science.shear import LEAST_SHEAR_SPEED_MS, shear_exponent

_LEAST_HEIGHT_RATIO = 1.15
_LOWEST_USEFUL_M = 10.0
# Hilltops and jets can slow the wind with height. Too steep a profile costs more, carried to a tall hub.
_PLAUSIBLE_ALPHA = (-0.2, 0.6)
_LEAST_RECORDS = 10
# Shear swings between day and night, so a month needs several days of its own.
_LEAST_MONTH_S = 3 * DAY_S
_SECTORS = 16


def series_shear(clean: CleanSeries) -> MeasuredShear:
    """α from concurrent records above 3 m/s: overall, by month, by sector and by hour × month."""
    levels = _profile_levels(clean.levels)
    heights = [level.height_m for level in levels]
    speeds = np.column_stack([level.measured_ms for level in levels])
    used = (speeds > LEAST_SHEAR_SPEED_MS).all(axis=1)
    if used.sum() < _LEAST_RECORDS:
        raise UnsupportedError("Too few records have more than 3 m/s at every height to measure the shear.")
    means = np.average(speeds[used], axis=0, weights=clean.durations_s[used])
    alpha = _plausible(heights, means.tolist())

    def alphas(groups: NDArray[np.intp], count: int, least: float = _LEAST_RECORDS) -> list[float | None]:
        keep = used & (groups >= 0)
        return _grouped_alphas(heights, speeds[keep], groups[keep], count, clean.durations_s[keep], least)

    monthly = alphas(clean.months - 1, 12, max(_LEAST_RECORDS, _LEAST_MONTH_S / clean.step_s))
    hourly = [] if clean.coarse else alphas((clean.months - 1) * 24 + clean.hours, 12 * 24, 5)
    direction = clean.direction
    return MeasuredShear(
        alpha=alpha,
        heights_m=heights,
        mean_speeds_ms=means.tolist(),
        records=int(used.sum()),
        by_period={month: value for month, value in zip(MONTHS, monthly, strict=True) if value is not None},
        by_sector=alphas(sector_index(direction.values, _SECTORS), _SECTORS) if direction else [],
        by_hour_and_month=[hourly[start : start + 24] for start in range(0, len(hourly), 24)],
        veer_deg_per_100m=_veer_deg_per_100m(clean),
        top_check=_top_check(heights, speeds),
    )


def published_shear(levels: Sequence[Climate]) -> MeasuredShear:
    """α from the mean speeds of tables or statistics that cover the same periods."""
    heights = [level.height_m for level in levels]
    _require_spread(heights)
    if len({frozenset(level.parts("annual")) for level in levels}) > 1:
        raise UnsupportedError("The heights cover different periods, so they do not give the shear.")
    shared = [period for period in PERIODS if all(period in level.periods for level in levels)]
    means = {period: [level.wind(period).mean_speed_ms for level in levels] for period in shared}
    alphas = {period: float(shear_exponent(heights, speeds)) for period, speeds in means.items()}
    alpha = _plausible(heights, means["annual"])
    return MeasuredShear(alpha=alpha, heights_m=heights, mean_speeds_ms=means["annual"], by_period=alphas)


def _profile_levels(levels: Sequence[Level]) -> list[Level]:
    """Leave out heights near the ground, and sparse ones that would leave little concurrent data."""
    high = [level for level in levels if level.height_m >= _LOWEST_USEFUL_M]
    kept = high if _far_apart([level.height_m for level in high]) else list(levels)
    _require_spread([level.height_m for level in kept])
    while len(kept) > 2:
        valid = np.isfinite([level.measured_ms for level in kept])
        counts = valid.sum(axis=1)
        rest = [level for index, level in enumerate(kept) if index != counts.argmin()]
        if valid.all(axis=0).sum() >= counts.max() / 2 or not _far_apart([each.height_m for each in rest]):
            break
        kept = rest
    return kept


def _far_apart(heights_m: Sequence[float]) -> bool:
    return len(heights_m) > 1 and max(heights_m) / min(heights_m) >= _LEAST_HEIGHT_RATIO


def _require_spread(heights_m: Sequence[float]) -> None:
    if len(heights_m) < 2:
        raise UnsupportedError("Measuring the shear takes wind speeds at two heights or more.")
    if not _far_apart(heights_m):
        raise UnsupportedError("The heights are too close together to measure the shear.")


def _plausible(heights_m: list[float], means_ms: list[float]) -> float:
    """Just above a canopy the wind rises steeply, so heights are judged from the displacement up."""
    alpha = judged = float(shear_exponent(heights_m, means_ms))
    if displacement_m := estimated_displacement_m(heights_m, means_ms):
        clear = np.greater(heights_m, displacement_m)
        judged = float(shear_exponent(floats(heights_m)[clear] - displacement_m, floats(means_ms)[clear]))
    if not _PLAUSIBLE_ALPHA[0] <= round(judged, 2) <= _PLAUSIBLE_ALPHA[1]:
        raise UnsupportedError(
            f"The heights give a shear exponent of {alpha:.2f}, which is not plausible. "
            "Check each sensor's height and unit, or set an exponent with --alpha."
        )
    return alpha


def _grouped_alphas(
    heights_m: list[float],
    speeds: Floats,
    groups: NDArray[np.intp],
    count: int,
    weights: Floats,
    least: float,
) -> list[float | None]:
    means = np.column_stack([grouped_means(column, groups, count, weights) for column in speeds.T])
    enough = np.bincount(groups, minlength=count) >= least
    alphas = shear_exponent(heights_m, means)
    return [round(float(alpha), 5) if known else None for alpha, known in zip(alphas, enough, strict=True)]


def _top_check(heights_m: list[float], speeds: Floats) -> TopCheck | None:
    """Withhold the top height and predict its mean from the others."""
    if not _far_apart(heights_m[:-1]):
        return None
    concurrent = speeds[np.isfinite(speeds).all(axis=1)]
    lower_m, lower = heights_m[:-1], concurrent[:, :-1]
    means_ms = lower[(lower > LEAST_SHEAR_SPEED_MS).all(axis=1)].mean(axis=0).tolist()
    profile = MeanProfile(lower_m, means_ms, estimated_displacement_m(lower_m, means_ms) or 0.0)
    below_ms, top_ms = concurrent[:, -2:].mean(axis=0)
    predicted_ms = below_ms * profile.speed_ms(heights_m[-1]) / means_ms[-1]
    return TopCheck(
        height_m=heights_m[-1],
        from_height_m=heights_m[-2],
        measured_ms=top_ms,
        predicted_ms=predicted_ms,
        error=predicted_ms / top_ms - 1,
    )


def _veer_deg_per_100m(clean: CleanSeries) -> float | None:
    """The mean turn between the lowest and the highest vane, in winds above 3 m/s."""
    vanes = {vane.height_m: vane.values for vane in clean.vanes if vane.height_m is not None}
    if len(vanes) < 2 or max(vanes) - min(vanes) < 10:
        return None
    turns = turn_deg(vanes[min(vanes)], vanes[max(vanes)])[clean.top.speed_ms > LEAST_SHEAR_SPEED_MS]
    if np.isfinite(turns).sum() < _LEAST_RECORDS:
        return None
    return 100 * float(turn_deg(0, mean_direction_deg(turns))) / (max(vanes) - min(vanes))
