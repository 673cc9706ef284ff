"""The year, the meteorological seasons and the months. A year is 8,760 hours."""

from functools import cache

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
SEASONS = ("winter", "spring", "summer", "autumn")
PERIODS = ("annual", *SEASONS, *MONTHS)
MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
HOURS_PER_YEAR = 8760.0
HOUR_S = 3600
DAY_S = 24 * HOUR_S

_NORTHERN_SEASONS = ((12, 1, 2), (3, 4, 5), (6, 7, 8), (9, 10, 11))
_FULL_WEIGHT_DAYS = 10.0


def months_of(period: str, southern: bool = False) -> tuple[int, ...]:
    """The calendar months, 1 to 12, of a period. Seasons swap south of the equator."""
    if period == "annual":
        return tuple(range(1, 13))
    if period in SEASONS:
        return _NORTHERN_SEASONS[(SEASONS.index(period) + 2 * southern) % 4]
    if period in MONTHS:
        return (MONTHS.index(period) + 1,)
    raise ValueError(f"unknown period {period!r}; the periods are {', '.join(PERIODS)}")


@cache
def hours_in(period: str, southern: bool = False) -> float:
    return 24.0 * sum(MONTH_DAYS[month - 1] for month in months_of(period, southern))


def month_weight(month: int, data_days: float) -> float:
    """A calendar month's weight in an annual figure: its days.

    With under ten days of data the weight shrinks in proportion, so that the last hour of a
    record does not stand for a whole month.
    """
    return MONTH_DAYS[month - 1] * min(1.0, data_days / _FULL_WEIGHT_DAYS)
