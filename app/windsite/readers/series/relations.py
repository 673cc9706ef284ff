"""What the values say of columns that their headings leave looking like mean speeds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from windsite.domain.errors import InputError
from windsite.domain.evidence import Statistic
from windsite.readers.hints import Column
from windsite.readers.series.station_columns import correlation, is_only_a_name
from windsite.readers.words.headings import describe_heading, numbered_station, own_name, words_of
from windsite.readers.words.vocabulary import INSTRUMENTS
from windsite.science.arrays import Floats

_Columns = Mapping[str, tuple[Column, Floats]]
_Ratios = dict[str, float]
_MAX_COMPARED, _MAX_ROWS = 8, 20_000
_ROWS_TO_DOUBT, _ROWS_TO_DECIDE = 6, 20
_ALWAYS = 0.99
# Ratios of typical values. Twin cups stay below the first, and a mean is seldom under four deviations.
_APART, _HIGHEST_MAX, _LOWEST_STD = 1.15, 3.0, 4.0
_SAME_WIND_CORRELATION = 0.5
_ROUNDING_MS = 0.5
_NAMES: dict[Statistic, str] = {"max": "maximum", "min": "minimum", "std": "standard deviation"}


def is_signed(values: Floats) -> bool:
    """Speeds are never negative often, and in many ways. A code or a dead cup's offset is one way."""
    negative = values[values < -0.3]
    return len(negative) > 0.05 * np.isfinite(values).sum() and len(np.unique(negative)) > min(
        2, len(values) / 9
    )


def cubes_among(speeds: Mapping[str, Floats]) -> Iterator[str]:
    """Loggers keep the mean cube of the speed, which is one to two times the cube of the mean."""
    for (_, speed), (heading, cube) in pairwise(speeds.items()):
        windy = np.flatnonzero(speed[:_MAX_ROWS] > 2)
        ratios = cube[windy] / speed[windy] ** 3
        if len(windy) >= _ROWS_TO_DOUBT and ((ratios > 0.95) & (ratios < 2)).mean() > 0.8:
            yield heading


def settle_statistics(columns: _Columns, guessed: Iterable[str], notes: list[str]) -> dict[str, Column]:
    """New meanings for the `guessed` means that always lie above or below another at their height."""
    levels: dict[float | None, list[str]] = defaultdict(list)
    for heading in guessed:
        column, values = columns[heading]
        if (column.kind, column.statistic, column.component) == ("speed", "mean", None) and (
            values > 0
        ).any():
            levels[column.height_m].append(heading)
    settled: dict[str, Column] = {}
    for headings in levels.values():
        if 1 < len(headings) <= _MAX_COMPARED and not _are_told_apart(headings, columns):
            settled |= _settle_level(headings, columns, notes)
    return settled


def in_other_units(columns: _Columns, guessed: Iterable[str]) -> Iterator[str]:
    """The speeds that only repeat the one before them in another unit, and so are no second cup."""
    speeds = [h for h in guessed if (columns[h][0].kind, columns[h][0].statistic) == ("speed", "mean")]
    for before, heading in pairwise(speeds):
        (one, first), (other, second) = columns[before], columns[heading]
        if one.unit != other.unit and one.height_m == other.height_m and one.sensor == other.sensor:
            gaps = abs(first - second)
            if np.isfinite(gaps).any() and np.nanmax(gaps) < _ROUNDING_MS:
                yield heading


def _are_told_apart(headings: list[str], columns: _Columns) -> bool:
    """Booms, stations and the word mean show instruments, of which one may well be failing."""
    guesses = list(map(describe_heading, headings))
    stations = set(map(numbered_station, headings))
    return (
        all(guess.says_mean for guess in guesses)
        or len({columns[heading][0].boom_deg for heading in headings} - {None}) == len(headings)
        or len(stations - {""}) == len(headings)
        or (
            all(guess.height_m or guess.number for guess in guesses)
            and _are_cups_at_a_height(headings, columns)
        )
    )


def _are_cups_at_a_height(headings: list[str], columns: _Columns) -> bool:
    """Whether the headings themselves give the height, and hold no word that could be a statistic."""
    height_m = columns[headings[0]][0].height_m
    stated = all(height_m in (g.height_m, g.number) for g in map(describe_heading, headings))
    return height_m is not None and stated and not any(map(own_name, headings))


def _settle_level(headings: list[str], columns: _Columns, notes: list[str]) -> dict[str, Column]:
    values = np.array([columns[h][1][:: len(columns[h][1]) // _MAX_ROWS + 1] for h in headings])
    values = values[:, np.isfinite(values).all(axis=0) & (values.max(axis=0) > 0)]
    if values.shape[1] < _ROWS_TO_DOUBT or not values.any(axis=1).all():
        return {}
    rising = np.argsort(values.mean(axis=1))
    steps = [(low, high) for low, high in pairwise(rising) if _is_always_above(values[high], values[low])]
    if not steps:
        return {}
    low, high = (headings[i] for i in steps[-1])
    if columns[low][0].height_m is None and not any(map(own_name, headings)):
        notes.append(f"{high!r} is always above {low!r}: a higher cup, or its maximum (see --column).")
        return {}
    sizes = dict(zip(headings, values.mean(axis=1).tolist(), strict=True))
    is_clear = len(steps) == len(headings) - 1 and values.shape[1] >= _ROWS_TO_DECIDE
    are_alike = len({words_of(heading) & INSTRUMENTS for heading in headings}) == 1
    may_be_statistics = any(map(own_name, headings)) and not all(map(is_only_a_name, headings))
    mean = _the_mean(sizes) if is_clear and are_alike and may_be_statistics else None
    if mean is None:
        raise InputError(
            f"{high!r} is always above {low!r}, so they are not two means at one height. Give each its "
            f"height, or say which is the mean, for example with {_likely_options(sizes)}."
        )
    statistics = {h: _statistic(size / sizes[mean]) for h, size in sizes.items() if h != mean}
    notes.extend(
        f"Going by its values, {heading!r} is the {_NAMES[statistic]} of {mean!r} (see --column)."
        for heading, statistic in statistics.items()
    )
    sensor = columns[mean][0].sensor
    return {h: replace(columns[h][0], statistic=s, sensor=sensor) for h, s in statistics.items()}


def _is_always_above(high: Floats, low: Floats) -> bool:
    is_apart = high.mean() > _APART * low.mean() and (high >= low).mean() >= _ALWAYS
    # A deviation need not follow its mean, but a maximum does. Two places may do neither.
    is_related = high.mean() > _LOWEST_STD * low.mean() or correlation(high, low) > _SAME_WIND_CORRELATION
    return bool(is_apart and is_related)


def _the_mean(sizes: _Ratios) -> str | None:
    """`sizes` are in the file's order, in which a mean nearly always leads its statistics."""
    first, *_ = sizes
    if len(said := [heading for heading in sizes if describe_heading(heading).says_mean]) == 1:
        return said[0]
    low, high = min(sizes, key=sizes.__getitem__), max(sizes, key=sizes.__getitem__)
    if len(sizes) > 2:
        return first if first not in (low, high) and sizes[high] < _HIGHEST_MAX * sizes[first] else None
    if sizes[high] < _HIGHEST_MAX * sizes[low]:
        return low if first == low else None
    return None


def _likely_options(sizes: _Ratios) -> str:
    lowest, second, *_ = sorted(sizes, key=sizes.__getitem__)
    mean = second if sizes[second] > _LOWEST_STD * sizes[lowest] else lowest
    return " ".join(
        f'--column "{heading}={"mean" if heading == mean else _statistic(size / sizes[mean])}"'
        for heading, size in sizes.items()
    )


def _statistic(ratio: float) -> Statistic:
    return "max" if ratio > 1 else "std" if ratio < 1 / _LOWEST_STD else "min"
