"""Merges files' evidence into what a station already holds, in memory."""

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TypeVar

import numpy as np
import pandas as pd

from windsite.domain.errors import InputError
from windsite.domain.evidence import Channel, Evidence, FrequencyTable, PeriodStatistics, Series, StationInfo
from windsite.domain.setups import Setup
from windsite.services.intake import periods
from windsite.services.library.references import distance_km
from windsite.store import blocks
from windsite.store.evidence import channel_key
from windsite.store.facts import Facts

Summary = TypeVar("Summary", FrequencyTable, PeriodStatistics)
_MAX_ASSUMPTIONS = 30
_RECORDS_TO_SHOW_A_STEP = 6
_DAILY_S = 20 * 3600
_SAME_PLACE_KM = 5.0
_ELSEWHERE = "Give it a station of its own with --station or --station-per-file."


@dataclass
class Tally:
    """What merging did. `example` describes the first conflict."""

    records: int = 0
    values: int = 0
    conflicts: int = 0
    example: str = ""
    notes: list[str] = field(default_factory=list)

    def conflict(self, count: int, example: str) -> None:
        self.conflicts += count
        self.example = self.example or example


@dataclass
class Draft:
    """A station's evidence with the stored blocks of the months concerned, and the months since changed."""

    facts: Facts = field(default_factory=lambda: Facts(with_setups=True))
    channels: dict[str, Channel] = field(default_factory=dict)
    stored: dict[date, bytes] = field(default_factory=dict)
    months: dict[date, pd.DataFrame] = field(default_factory=dict)
    tally: Tally = field(default_factory=Tally)

    def add(self, part: Evidence, *, overwrite: bool) -> None:
        """Held values stay unless `overwrite`."""
        facts, before = self.facts, (self.tally.values, self.facts.document())
        part, overwrite_info = self._add_atlas(part, overwrite)
        if part.series is not None and len(part.series.values):
            self._add_series(part.series, part.info, overwrite)
            offered = sum(np.isfinite(column.to_numpy()).sum() for _, column in part.series.values.items())
            is_new = 2 * (self.tally.values - before[0]) > offered
            periods.add_headers(facts, part.series, part.setups, over=overwrite or bool(is_new))
        self._add_info(part, overwrite_info)
        facts.tables = self._summaries(facts.tables, part.tables, overwrite)
        facts.statistics = self._summaries(facts.statistics, part.statistics, overwrite)
        facts.flags = list(dict.fromkeys([*facts.flags, *part.flags]))
        facts.corrections = list(dict.fromkeys([*facts.corrections, *part.corrections]))
        if part.described_channels or part.clocks:
            self._add_description(part, overwrite)
        if before != (self.tally.values, facts.document()):
            notes = list(dict.fromkeys([*facts.assumptions, *part.assumptions]))
            room = None if part.described_channels else max(_MAX_ASSUMPTIONS, len(facts.assumptions))
            facts.assumptions = notes[:room]

    def encode(self) -> list[blocks.Block]:
        speeds = _speed_keys(self.channels.values())
        with ThreadPoolExecutor(2) as pool:  # Arrow compresses one month while Python prepares the next.
            return list(
                pool.map(lambda month: blocks.encode(month, self.months[month], speeds), sorted(self.months))
            )

    def _add_atlas(self, part: Evidence, overwrite: bool) -> tuple[Evidence, bool]:
        """An atlas speaks for the place only until a mast does. Also says if the part's place should win."""
        facts = self.facts
        measured = facts.steps or facts.tables or facts.statistics
        if part.atlas is None:
            if facts.atlas and not measured and facts.info.origin == "model":
                facts.info = replace(facts.info, origin="unknown", approximate_position=True)
                return part, True
            return part, overwrite
        if facts.atlas not in (None, part.atlas):
            self.tally.conflict(1, "the atlas's climate")
        facts.atlas = part.atlas if overwrite else facts.atlas or part.atlas
        if measured:
            return replace(part, info=replace(part.info, origin="unknown", approximate_position=True)), False
        return part, overwrite

    def _add_info(self, part: Evidence, overwrite: bool) -> None:
        held, new = self.facts.info, part.info
        apart_km = distance_km(held, new)
        if apart_km is not None and apart_km > _SAME_PLACE_KM:
            self.tally.notes.append(f"Its position is {apart_km:.0f} km from that of the earlier files.")
        if new.latitude is not None and new.longitude is not None and (overwrite or held.latitude is None):
            held = replace(held, latitude=new.latitude, longitude=new.longitude)
            held = replace(held, approximate_position=new.approximate_position)
        if new.elevation_m is not None and (overwrite or held.elevation_m is None):
            held = replace(held, elevation_m=new.elevation_m)
        origin = new.origin if held.origin == "unknown" else held.origin
        simulated, offshore = held.simulated or new.simulated, held.offshore or new.offshore
        self.facts.info = replace(held, origin=origin, simulated=simulated, offshore=offshore)

    def _add_description(self, part: Evidence, overwrite: bool) -> None:
        """Column by column. Of two that differ the later-dated holds, and with one date they conflict."""
        facts, dates = self.facts, {self.facts.described_on, part.described_on}
        is_dated = len(dates) == 2 and all(dates)
        wins = overwrite or (is_dated and part.described_on > facts.described_on)
        held, new = _descriptions(facts), _descriptions(part)
        for name in sorted(name for name in new if held.get(name, new[name]) != new[name] and not is_dated):
            self.tally.conflict(1, f"the description of {name}")
        taken = held | {name: new[name] for name in new if wins or name not in held}
        facts.described_channels = [channel for channel, _ in taken.values()]
        logged = [setup for setup in facts.setups if not setup.described]
        facts.setups = periods.in_order([*logged, *(s for _, setups in taken.values() for s in setups)])
        if facts.clocks and part.clocks and facts.clocks != list(part.clocks) and not is_dated:
            self.tally.conflict(1, "the description of the logger's clock")
        if part.clocks and (wins or not facts.clocks):
            facts.clocks = list(part.clocks)
        facts.described_on = max(dates)

    def _summaries(self, held: list[Summary], new: Sequence[Summary], overwrite: bool) -> list[Summary]:
        places = {(item.height_m, item.period) for item in held}
        unseen = [item for item in new if item not in held]
        clashes = {(item.height_m, item.period) for item in unseen} & places
        for height_m, period in sorted(clashes, key=str):
            self.tally.conflict(1, f"the {period} figures at {height_m} m")
        if overwrite:
            return [i for i in held if (i.height_m, i.period) not in clashes or i in new] + unseen
        return held + [item for item in unseen if (item.height_m, item.period) not in clashes]

    def _add_series(self, series: Series, info: StationInfo, overwrite: bool) -> None:
        held_step_s, tally = self.facts.step_s, self.tally
        records, conflicts = tally.records, tally.conflicts
        held_speeds, speeds = _speed_keys(self.channels.values()), _speed_keys(series.channels)
        self._check_kind(info)
        self._add_clock(info)
        keys = [self._add_channel(channel) for channel in series.channels]
        frame = series.values[[channel.name for channel in series.channels]].set_axis(keys, axis=1)
        frame.index = pd.DatetimeIndex(frame.index).as_unit("us")
        for month, new in blocks.by_month(frame):
            self._add_month(month, new, overwrite)
        telling = bool(speeds) and len(frame) >= _RECORDS_TO_SHOW_A_STEP
        if telling and held_step_s and any(self.facts.steps.values()):
            alongside = tally.records - records < len(frame) and not speeds & held_speeds
            self._check_step(held_step_s, series.step_s, rival=alongside or tally.conflicts > conflicts)
        if added := tally.records - records:
            step_s = float(series.step_s)
            self.facts.steps[step_s] = self.facts.steps.get(step_s, 0) + (added if telling else 0)

    def _check_kind(self, info: StationInfo) -> None:
        held = self.facts.info
        if self.facts.steps and held.typical_year != info.typical_year:
            raise InputError(f"a typical year cannot be merged with real records. {_ELSEWHERE}")
        origins = {held.origin, info.origin} - {"unknown"}
        if self.facts.steps and "model" in origins and len(origins) > 1:
            raise InputError(f"modelled wind cannot be merged with measurements. {_ELSEWHERE}")

    def _add_clock(self, info: StationInfo) -> None:
        """Only a series sets the station's offset, since its stamps were converted with it."""
        held = self.facts.info
        if self.facts.steps and (held.utc_offset_h or 0) != (info.utc_offset_h or 0):
            self.tally.notes.append(
                f"Its clock is taken as UTC{info.utc_offset_h or 0:+g}, and that of the earlier files as "
                f"UTC{held.utc_offset_h or 0:+g}. If that is wrong, give --utc-offset."
            )
        offset_h = info.utc_offset_h if held.utc_offset_h is None else held.utc_offset_h
        self.facts.info = replace(held, typical_year=info.typical_year, utc_offset_h=offset_h)

    def _check_step(self, held_s: float, new_s: float, *, rival: bool) -> None:
        """A `rival` covers the same time with other sensors or other values."""
        if max(held_s, new_s) < 1.5 * min(held_s, new_s):
            return
        steps = f"records of {new_s / 60:g} minutes"
        if rival or (held_s >= _DAILY_S) != (new_s >= _DAILY_S):
            raise InputError(
                f"its {steps} cannot be mixed with the stored ones of {held_s / 60:g}. {_ELSEWHERE}"
            )
        self.tally.notes.append(f"It has {steps}, and the earlier files {held_s / 60:g}.")

    def _add_channel(self, channel: Channel) -> str:
        key = channel_key(channel)
        if key not in self.channels:
            if any(c.name == channel.name and c.height_m != channel.height_m for c in self.channels.values()):
                self.tally.notes.append(f"{channel.name} is at a new height, so it is kept as a new channel.")
            self.channels[key] = channel
        return key

    def _add_month(self, month: date, new: pd.DataFrame, overwrite: bool) -> None:
        held = self.months.get(month)
        if held is None and month in self.stored:
            held = blocks.decode([self.stored[month]])
        if held is None:
            self.months[month] = new
            self.tally.records += len(new)
            self.tally.values += int(np.isfinite(new.to_numpy()).sum())
            return
        widened, new = held.align(new, join="outer")
        taken = self._values_to_take(widened, new, overwrite)
        self.tally.records += len(widened) - len(held)
        self.tally.values += int(taken.sum())
        if taken.any() or len(widened) > len(held):
            values = np.where(taken, new.to_numpy(), widened.to_numpy())
            self.months[month] = pd.DataFrame(values, widened.index, widened.columns).sort_index()

    def _values_to_take(self, held: pd.DataFrame, new: pd.DataFrame, overwrite: bool) -> np.ndarray:
        old, offered = held.to_numpy(), new.to_numpy()
        different = ~np.isnan(offered) & ~np.isclose(old, offered, rtol=1e-9, atol=1e-12)
        free = np.isnan(old)
        clashing = different & ~free
        if clashing.any():
            row, column = np.argwhere(clashing)[0]
            place = f"{self.channels[held.columns[column]].name} at {held.index[row]:%Y-%m-%d %H:%M} UTC"
            values = f"{old[row, column]:g} stored, {offered[row, column]:g} in this file"
            self.tally.conflict(int(clashing.sum()), f"{place} ({values})")
        taken: np.ndarray = different if overwrite else different & free
        return taken


def _speed_keys(channels: Iterable[Channel]) -> set[str]:
    return {channel_key(c) for c in channels if (c.kind, c.statistic) == ("speed", "mean")}


def _descriptions(source: Facts | Evidence) -> dict[str, tuple[Channel, list[Setup]]]:
    found: dict[str, tuple[Channel, list[Setup]]] = {c.name: (c, []) for c in source.described_channels}
    for setup in source.setups:
        if setup.described and setup.column in found:
            found[setup.column][1].append(setup)
    return found
