"""A loaded series with the clock and units that its description gives, and its set-ups dated in UTC.

A description settles only what the files and the user left unstated. Where they differ from it, that is said.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from windsite.domain.evidence import Channel, Evidence, Series
from windsite.domain.setups import Setup
from windsite.science.runs import Mask
from windsite.store import clocks
from windsite.store.descriptions import folded
from windsite.store.facts import Facts

_MOST_NAMED = 8
_INSTANT = timedelta(microseconds=1)


def settled(
    evidence: Evidence,
    series: Series,
    facts: Facts,
    stored: Sequence[Channel],
    mapped: Mapping[str, Mapping[str, Any]],
) -> Evidence:
    """`stored` are the series' channels as they were read, and `mapped` the columns given by hand."""
    as_read = dict(zip(series.channels, stored, strict=True))
    by_hand = {folded(heading): mapping for heading, mapping in mapped.items()}
    setups = [
        _placed(setup, channel, facts, by_hand.get(folded(read.name), {}))
        for channel, read in as_read.items()
        for setup in _own(read, stored, facts)
        if channel.kind != "other"
    ]
    stored_times = pd.DatetimeIndex(series.values.index)
    values = series.values.set_axis(_true_times(stored_times, facts)) if facts.clocks else series.values
    notes = [*_clock_notes(facts), *_absent_notes(facts, as_read)]
    converted = dict(_converted(values, stored_times, as_read, setups, facts, notes))
    if converted:
        values = values.assign(**converted)
    if not (values.index.is_monotonic_increasing and values.index.is_unique):
        notes.append("Where a change of the logger's clock makes records overlap, the earlier ones are kept.")
        values = values[~values.index.duplicated()].sort_index()
    kept = [
        note
        for note in evidence.assumptions
        if not any(tag in note for tag in _answered(facts, setups, series))
    ]
    return replace(
        evidence,
        series=replace(series, values=values),
        setups=tuple(setups),
        assumptions=tuple(dict.fromkeys([*kept, *notes])),
    )


def _own(read: Channel, stored: Sequence[Channel], facts: Facts) -> list[Setup]:
    """Where files gave one heading at several heights, each height is a channel with its own set-ups."""
    own = [setup for setup in facts.setups if folded(setup.column) == folded(read.name)]
    heights_m = {channel.height_m for channel in stored if channel.name == read.name}
    if len(heights_m) == 1:
        return own
    return [
        replace(setup, height_m=None)
        for setup in own
        if setup.described or setup.height_m == read.height_m or setup.height_m not in heights_m
    ]


def _placed(setup: Setup, channel: Channel, facts: Facts, mapping: Mapping[str, Any]) -> Setup:
    """Under the channel's name, in UTC, and without what the user has given by hand."""
    if setup.described:
        start, end = (time and clocks.described_time(facts, time) for time in (setup.start, setup.end))
    else:
        start = setup.start and clocks.true_time(facts, setup.start)
        end = setup.end and clocks.true_time(facts, setup.end - _INSTANT) + _INSTANT
    return replace(
        setup,
        column=channel.name,
        start=start,
        end=end,
        height_m=None if mapping.get("height_m") else setup.height_m,
        boom_deg=setup.boom_deg if mapping.get("boom_deg") is None else None,
    )


def _true_times(stored: pd.DatetimeIndex, facts: Facts) -> pd.DatetimeIndex:
    edges = sorted(
        {0, len(stored), *(int(stored.searchsorted(time)) for time in clocks.turning_points(facts))}
    )
    shifts = np.zeros(len(stored), "timedelta64[us]")
    for first, stop in pairwise(edges):
        moment = stored[first].to_pydatetime()
        shifts[first:stop] = clocks.true_time(facts, moment) - moment
    return pd.DatetimeIndex(stored + shifts)


def _converted(
    values: pd.DataFrame,
    stored_times: pd.DatetimeIndex,
    as_read: Mapping[Channel, Channel],
    setups: Sequence[Setup],
    facts: Facts,
    notes: list[str],
) -> Iterator[tuple[str, Any]]:
    """The columns whose described unit is not the standard one. A unit holds until the next is described."""
    for mean, read in as_read.items():
        own = [setup for setup in setups if setup.column == mean.name and setup.described and setup.unit]
        if all(
            (setup.unit_factor, setup.unit_offset) == (1, 0) and read.source_unit in (None, setup.unit)
            for setup in own
        ):
            continue
        unstated = _unstated(stored_times, facts, mean.kind) | (read.kind == "other")
        which = sum(
            (values.index >= setup.start for setup in own[1:] if setup.start), np.zeros(len(values), int)
        )
        factors = np.where(unstated, np.array([setup.unit_factor for setup in own])[which], 1.0)
        offsets = np.where(unstated, np.array([setup.unit_offset for setup in own])[which], 0.0)
        notes += _unit_notes(mean, read, own, unstated)
        for channel in as_read:
            if channel is mean or (
                channel.statistic != "mean" and (channel.kind, channel.sensor) == (mean.kind, mean.sensor)
            ):
                yield channel.name, values[channel.name] * factors + offsets * (channel.statistic != "std")


def _unstated(stored_times: pd.DatetimeIndex, facts: Facts, matter: str) -> Mask:
    mask = np.zeros(len(stored_times), bool)
    for spell in facts.spells.get(matter, ()):
        mask[stored_times.searchsorted(spell.start) : stored_times.searchsorted(spell.end)] = spell.unstated
    return mask


def _unit_notes(mean: Channel, read: Channel, own: Sequence[Setup], unstated: Mask) -> Iterator[str]:
    units = list(dict.fromkeys(str(setup.unit) for setup in own))
    if unstated.any():
        yield f"By the description, {mean.name} was logged in {', then '.join(units)}."
    elif units != [read.source_unit]:
        yield (
            f"The description has {mean.name} in {', then '.join(units)}, which was not applied: files or "
            f"options give {read.source_unit}."
        )


def _clock_notes(facts: Facts) -> Iterator[str]:
    offsets = dict.fromkeys(f"UTC{c.utc_offset_h:+g}" for c in facts.clocks if c.utc_offset_h is not None)
    zones = ", then ".join(offsets)
    if offsets and _ever_unstated(facts, "zone"):
        yield f"By the description, the logger's clock is on {zones}."
    elif offsets and zones != f"UTC{facts.info.utc_offset_h or 0:+g}":
        yield f"The description's clock, {zones}, was not applied: the files or options give their own."
    if any(clock.stamps_at_end for clock in facts.clocks) and _ever_unstated(facts, "stamps"):
        yield "By the description, stamps mark the end of each interval. They were moved to its start."
    elif any(clock.stamps_at_end is not None for clock in facts.clocks) and not _ever_unstated(
        facts, "stamps"
    ):
        yield "Which end of an interval is stamped comes from the files or options, not the description."


def _ever_unstated(facts: Facts, matter: str) -> bool:
    return any(spell.unstated for spell in facts.spells.get(matter, ()))


def _absent_notes(facts: Facts, as_read: Mapping[Channel, Channel]) -> Iterator[str]:
    kinds = {folded(read.name): channel.kind for channel, read in as_read.items()}
    said = [c for c in facts.described_channels if c.kind != "other" and c.statistic == "mean"]
    absent = [c.name for c in said if folded(c.name) not in kinds]
    other = [c.name for c in said if kinds.get(folded(c.name), c.kind) != c.kind]
    for names, why in ((absent, "are in no file"), (other, "were read as something else (see --column)")):
        more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
        if names:
            yield f"Columns of the description that {why}: {', '.join(names[:_MOST_NAMED])}{more}."


def _answered(facts: Facts, setups: Sequence[Setup], series: Series) -> Iterator[str]:
    """The tags of those readers' assumptions that the description has made needless."""
    if any(clock.utc_offset_h is not None for clock in facts.clocks):
        yield "(see --utc-offset)"
    if any(clock.stamps_at_end is not None for clock in facts.clocks):
        yield "(see --stamps-at-end)"
    cups = {c.name for c in series.channels if (c.kind, c.statistic) == ("speed", "mean")}
    if cups <= {setup.column for setup in setups if setup.described and setup.unit}:
        yield "(see --unit)"
