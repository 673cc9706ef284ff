"""A station's measurements with their flags, over a period."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from threading import Lock
from typing import NamedTuple, Self
from weakref import WeakKeyDictionary

import numpy as np

from windsite.analysis.quality.flags import FlaggedSeries, Reason
from windsite.analysis.quality.review import examine_with
from windsite.analysis.quality.sensors import Codes, Fault
from windsite.domain.errors import NotFoundError
from windsite.domain.evidence import Channel
from windsite.domain.settings import FitSettings
from windsite.reports.selections import required
from windsite.results.quality import FlaggedPeriod
from windsite.science.arrays import Floats
from windsite.science.runs import Mask
from windsite.services.access.views import View
from windsite.services.assessment.planning import Plan, Planner
from windsite.services.assessment.sites import station_evidence
from windsite.services.connection import Slug
from windsite.services.stations.managing import Station, station_channels
from windsite.store import stations
from windsite.store.database import Store

UNITS = {"speed": "m/s", "direction": "°", "temperature": "°C", "pressure": "hPa", "humidity": "%"}
_STATIONS_KEPT = 6
_VALUES_KEPT = 60_000_000
# A page asks for several traces at once, and the checks are to run only for the first.
_CHECKING = Lock()


class _Checked(NamedTuple):
    input_hash: str
    series: FlaggedSeries
    stored: dict[str, Floats]


_KEPT: WeakKeyDictionary[Store, dict[int, _Checked]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Column:
    """A channel that a site's charts can show. That of another station has the `key` "@slug/name"."""

    key: str
    station: Station
    channel: Channel

    @property
    def own(self) -> bool:
        return self.key == self.channel.name

    @property
    def label(self) -> str:
        return self.channel.name if self.own else f"{self.station.name}: {self.channel.name}"

    @property
    def unit(self) -> str:
        return UNITS.get(self.channel.kind, "")


def columns_of(view: View, station: Station) -> dict[str, Column]:
    """By key: the station's channels, then the means of those of its references that the user may see."""
    own = {c.name: Column(c.name, station, c) for c in station_channels(view.store, Slug(station.slug))}
    with view.store.read() as tx:
        named = Planner(tx).plan(stations.find(tx, Slug(station.slug))).references.values()
    others = [
        Column(f"@{other.slug}/{channel.name}", other, channel)
        for row in named
        if row and (other := view.stations().get(row.slug))
        for channel in station_channels(view.store, Slug(other.slug))
        if channel.statistic == "mean"
    ]
    return own | {column.key: column for column in others if column.key not in own}


def chosen(columns: Mapping[str, Column], keys: Collection[str]) -> list[Column]:
    for key in keys:
        if key not in columns:
            raise NotFoundError(f"There is no channel {key!r}. There are {', '.join(list(columns)[:30])}.")
    return [columns[key] for key in dict.fromkeys(keys)]


def main_columns(columns: Mapping[str, Column]) -> list[Column]:
    """The top two anemometers, the top vane and the top thermometer; else the first channel."""
    means = [each for each in columns.values() if each.own and each.channel.statistic == "mean"]
    means.sort(key=lambda each: -(each.channel.height_m or 0))
    counts = {"speed": 2, "direction": 1, "temperature": 1}
    found = [
        c for kind, count in counts.items() for c in [c for c in means if c.channel.kind == kind][:count]
    ]
    return found or list(columns.values())[:1]


def nearest(columns: Mapping[str, Column], to: Column, kind: str) -> Column | None:
    """Another mean of a kind, at the nearest height. The site's own come before a reference's."""
    alike = [
        c for c in columns.values() if c != to and (c.channel.kind, c.channel.statistic) == (kind, "mean")
    ]
    height_m = to.channel.height_m or 0
    return min(alike, key=lambda c: (not c.own, abs((c.channel.height_m or 0) - height_m)), default=None)


@dataclass(frozen=True)
class Trace:
    """One channel's records, with corrections applied. A code is 0, or the key of a record's reason."""

    channel: Channel
    times_s: Floats
    step_s: float
    values: Floats
    codes: Codes
    reasons: Mapping[int, Reason]

    @cached_property
    def shadowed(self) -> Mask:
        """Sound readings of a cup behind the tower. Its twin's are used instead."""
        shadowed: Mask = self.codes == np.uint16(Fault.TOWER_SHADOW)
        return shadowed

    @cached_property
    def flagged(self) -> Mask:
        """The faults: whatever else is left out."""
        flagged: Mask = (self.codes != 0) & ~self.shadowed
        return flagged

    @cached_property
    def usable(self) -> Floats:
        return np.where(self.codes == 0, self.values, np.nan)

    @property
    def circular(self) -> bool:
        return self.channel.kind == "direction" and self.channel.statistic != "std"

    def between(self, start_s: float, end_s: float, margin: int = 0) -> Self:
        """From one time up to another, and `margin` more records on either side."""
        first, after = np.searchsorted(self.times_s, [start_s, end_s])
        part = slice(max(first - margin, 0), after + margin)
        return replace(self, times_s=self.times_s[part], values=self.values[part], codes=self.codes[part])

    def runs(self) -> tuple[np.ndarray, np.ndarray]:
        """Where each unbroken run of one fault starts, and the place after its end."""
        codes = self.codes * self.flagged
        starts = np.flatnonzero(np.diff(codes, prepend=np.uint16(0)))
        faulty = codes[starts] > 0
        return starts[faulty], np.append(starts[1:], codes.size)[: starts.size][faulty]

    def longest_periods(self, count: int) -> list[FlaggedPeriod]:
        starts, ends = self.runs()
        longest = np.argsort(starts - ends, kind="stable")[:count]
        return [
            FlaggedPeriod(
                sensor=self.channel.name,
                reason=self.reasons[self.codes[first]].text,
                by_hand=self.reasons[self.codes[first]].by_hand,
                start=datetime.fromtimestamp(self.times_s[first], UTC),
                end=datetime.fromtimestamp(self.times_s[after - 1] + self.step_s, UTC),
                records=after - first,
            )
            for first, after in zip(starts[longest].tolist(), ends[longest].tolist(), strict=True)
        ]


def traces(store: Store, columns: Sequence[Column], *, as_stored: bool = False) -> list[Trace]:
    """The whole records with the assessment's flags and, unless `as_stored`, its corrections."""
    owners = {column.station.id: column.station for column in columns}
    checked = {number: _checked(store, station) for number, station in owners.items()}
    return [_trace(checked[column.station.id], column, as_stored) for column in columns]


def _trace(checked: _Checked, column: Column, as_stored: bool) -> Trace:
    series, name = checked.series, column.channel.name
    if name not in series.values:
        raise NotFoundError(f"{column.label} is not among the records that are assessed.")
    values = checked.stored.get(name, series.values[name]) if as_stored else series.values[name]
    return Trace(column.channel, series.times_s, series.step_s, values, series.codes[name], series.reasons)


def _checked(store: Store, station: Station) -> _Checked:
    with store.read() as tx:
        plan = Planner(tx).plan(stations.find(tx, Slug(station.slug)))
    checked = _KEPT.get(store, {}).get(station.id)
    if checked and checked.input_hash == plan.hashes["fit"]:
        return checked
    with _CHECKING:
        kept = _KEPT.setdefault(store, {})
        checked = kept.pop(station.id, None)
        if checked is None or checked.input_hash != plan.hashes["fit"]:
            del checked  # A long record is not to be in memory twice.
            checked = _check(store, plan)
        kept[station.id] = checked
        while _too_many([each.series for each in kept.values()]):
            del kept[next(iter(kept))]
    return checked


def _check(store: Store, plan: Plan) -> _Checked:
    rows = plan.station, *filter(None, plan.references.values())
    site, *references = (station_evidence(store, Slug(row.slug)) for row in rows)
    series = examine_with(site, FitSettings(**plan.settings["fit"]), references)[0].flagged
    frame = required(site.series).values
    same_times = len(frame) == series.times_s.size
    stored = {str(name): frame[name].to_numpy() for name in frame if same_times}
    return _Checked(plan.hashes["fit"], series, stored)


def _too_many(kept: Collection[FlaggedSeries]) -> bool:
    """A site and its reference stay, however long they are."""
    values = sum(series.times_s.size * len(series.values) for series in kept)
    return len(kept) > (2 if values > _VALUES_KEPT else _STATIONS_KEPT)
