"""Notes, period by period, what the headers of a station's files say and what they leave unstated."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import TypeVar

import numpy as np
import pandas as pd

from windsite.domain.evidence import Series
from windsite.domain.setups import Setup
from windsite.store.facts import Facts, Spell

Dated = TypeVar("Dated", Setup, Spell)
_EARLIEST, _LATEST = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)
_LONGEST_HOLE = timedelta(days=1)
_MOST_HOLES = 20
_STANDARD_UNITS = {"speed": "m/s", "temperature": "°C", "pressure": "hPa"}


def add_headers(facts: Facts, series: Series, setups: Sequence[Setup], *, over: bool) -> None:
    """What a file says holds for its own records. Unless it goes `over` them, the stored periods stay."""
    spans = _spans(series)
    for matter, unstated in _matters(series).items():
        for start, end in spans:
            facts.spells[matter] = _laid(facts.spells.get(matter, []), Spell(start, end, unstated), over)
    logged: dict[str, list[Setup]] = {}
    for setup in facts.setups:
        logged.setdefault("" if setup.described else setup.column, []).append(setup)
    for setup in setups:
        for start, end in spans:
            own = replace(setup, start=max(start, _start(setup)), end=min(end, _end(setup)))
            logged[setup.column] = _laid(logged.get(setup.column, []), own, over)
    facts.setups = in_order(setup for column in logged.values() for setup in column)


def in_order(setups: Iterable[Setup]) -> list[Setup]:
    """Each column's are in order of time already. This keeps the order of arrival out of the hash."""
    return sorted(setups, key=lambda setup: (setup.described, setup.column))


def _matters(series: Series) -> dict[str, bool]:
    """A unit that the reader told from the size of the values counts as stated."""
    matters = {"zone": series.unstated.zone, "stamps": series.unstated.stamps}
    for kind, standard in _STANDARD_UNITS.items():
        if means := [c for c in series.channels if (c.kind, c.statistic) == (kind, "mean")]:
            as_written = all(c.source_unit in (None, standard) for c in means)
            matters[kind] = as_written and any(c.name in series.unstated.units for c in means)
    return matters


def _spans(series: Series) -> list[tuple[datetime, datetime]]:
    """The file's period, less its longest holes, which other files may fill."""
    times, step = pd.DatetimeIndex(series.values.index).floor("us"), timedelta(seconds=series.step_s)
    gaps = np.diff(times.tz_localize(None).to_numpy())
    holes = np.flatnonzero(gaps > np.timedelta64(_LONGEST_HOLE + 2 * step))
    holes = np.sort(holes[np.argsort(gaps[holes], kind="stable")[-_MOST_HOLES:]])
    firsts, lasts = times[np.append(0, holes + 1)], times[np.append(holes, -1)]
    return [(a.to_pydatetime(), b.to_pydatetime() + step) for a, b in zip(firsts, lasts, strict=True)]


def _laid(held: list[Dated], new: Dated, over: bool) -> list[Dated]:
    """A timeline with one more period on top or beneath. Neighbours that say the same become one."""
    top: list[Dated] = [new] if over else held
    beneath: list[Dated] = held if over else [new]
    for cover in top:
        beneath = [piece for period in beneath for piece in _uncovered(period, cover)]
    timeline: list[Dated] = []
    for period in sorted((p for p in top + beneath if _start(p) < _end(p)), key=_start):
        if timeline and replace(period, start=_start(timeline[-1]), end=_end(timeline[-1])) == timeline[-1]:
            timeline[-1] = replace(timeline[-1], end=_end(period))
        else:
            timeline.append(period)
    return timeline


def _uncovered(period: Dated, cover: Dated) -> list[Dated]:
    if _start(cover) >= _end(cover):
        return [period]
    before = replace(period, end=min(_end(period), _start(cover)))
    after = replace(period, start=max(_start(period), _end(cover)))
    return [piece for piece in (before, after) if _start(piece) < _end(piece)]


def _start(period: Setup | Spell) -> datetime:
    return (period.start or _EARLIEST).astimezone(UTC)


def _end(period: Setup | Spell) -> datetime:
    return (period.end or _LATEST).astimezone(UTC)
