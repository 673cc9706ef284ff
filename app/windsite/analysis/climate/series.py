"""A cleaned series as monthly distributions at each height, measured or long-term."""

from collections.abc import Mapping

import numpy as np

from windsite.analysis.climate.levels import Climate
from windsite.analysis.quality.clean_series import CleanSeries, Level
from windsite.science import weibull
from windsite.science.arrays import Floats, floats, grouped_means
from windsite.science.distributions import POOLING_WIDTH_MS, Classes, Distribution
from windsite.science.periods import DAY_S, MONTHS, month_weight

_LONGEST_MONTHLY_STEP_S = 45 * DAY_S
_LEAST_RATIO_DAYS = 10


def measured_climate(clean: CleanSeries, level: Level, southern: bool) -> Climate:
    if clean.step_s > _LONGEST_MONTHLY_STEP_S:
        return Climate(
            level.height_m, {"annual": _wind(clean, level.speed_ms, clean.durations_s)}, {}, southern
        )
    given, weights = {}, {}
    for number, (month, days) in enumerate(zip(MONTHS, data_days(clean, level.speed_ms), strict=True), 1):
        if days > 0:
            within = clean.months == number
            given[month] = _wind(clean, level.speed_ms[within], clean.durations_s[within])
            weights[month] = month_weight(number, days)
    return Climate(level.height_m, given, weights, southern)


def annual_weights(clean: CleanSeries) -> Floats:
    """Record weights with which each calendar month counts as it does in the top height's climate."""
    days = data_days(clean, clean.top.speed_ms)
    scale = np.array(
        [month_weight(number, held) / held if held else 0.0 for number, held in enumerate(days, 1)]
    )
    return floats(clean.durations_s * scale[clean.months - 1])


def long_term_climates(clean: CleanSeries, top: Mapping[int, Classes], southern: bool) -> list[Climate]:
    """Every height's long-term climate, in the relation to the top height that was measured."""
    climate = Climate(clean.top.height_m, {MONTHS[n - 1]: wind for n, wind in top.items()}, {}, southern)
    below = (_related(clean, level, climate) for level in clean.levels[:-1])
    return [*(each for each in below if each is not None), climate]


def _related(clean: CleanSeries, level: Level, top: Climate) -> Climate | None:
    """Keeps the measured ratio of the means, month by month, and of the Weibull shapes."""
    both = np.isfinite(level.speed_ms) & np.isfinite(clean.top.speed_ms)
    if not both.any():
        return None
    own, upper = (np.where(both, each.speed_ms, np.nan) for each in (level, clean.top))
    winds = [Classes.from_samples(each, clean.durations_s, POOLING_WIDTH_MS) for each in (own, upper)]
    own_shape, upper_shape = map(weibull.equivalent, winds)
    if own_shape is None or upper_shape is None:
        return None
    own_ms, upper_ms = (grouped_means(each, clean.months - 1, 12, clean.durations_s) for each in (own, upper))
    enough = (data_days(clean, own) >= _LEAST_RATIO_DAYS) & (upper_ms > 0)
    overall = np.full(12, winds[0].mean_speed_ms / winds[1].mean_speed_ms)
    ratios = np.divide(own_ms, upper_ms, out=overall, where=enough)
    exponent = upper_shape.k / own_shape.k

    def rule(month: str, wind: Distribution) -> Distribution:
        mean_ms = float(ratios[MONTHS.index(month)]) * wind.mean_speed_ms
        return wind.mapped(mean_ms / wind.moment(exponent), exponent) if mean_ms else wind

    return top.carried(level.height_m, rule)


def data_days(clean: CleanSeries, speeds_ms: Floats) -> Floats:
    """The days of data in each calendar month."""
    valid = np.isfinite(speeds_ms)
    return np.bincount(clean.months[valid] - 1, clean.durations_s[valid], 12) / DAY_S


def _wind(clean: CleanSeries, speeds_ms: Floats, durations_s: Floats) -> Distribution:
    """Daily or longer means hide the spread: take k = 2, unless the means alone already vary more."""
    wind = Classes.from_samples(speeds_ms, durations_s, POOLING_WIDTH_MS)
    if not (clean.coarse and wind.mean_speed_ms > 0):
        return wind
    assumed = weibull.from_mean(wind.mean_speed_ms)
    return assumed if assumed.moment(3) >= wind.moment(3) else wind
