"""From a table to each station's time series."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from itertools import pairwise, product
from typing import Any
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, Series, StationInfo
from windsite.domain.reading import ReadOptions
from windsite.domain.setups import Unstated
from windsite.readers.files.source import Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series import grouping
from windsite.readers.series.assumed_units import with_assumed_units
from windsite.readers.series.calendar import DAY_S, Stamps
from windsite.readers.series.clock import Convention, Timeline, place_in_time, standard_offset_h
from windsite.readers.series.meanings import assign_meanings, names_speeds, with_sensors
from windsite.readers.series.partial_dates import day_first_by_name
from windsite.readers.series.relations import cubes_among, in_other_units, is_signed, settle_statistics
from windsite.readers.series.station_columns import by_station, is_only_a_name
from windsite.readers.series.time_columns import (
    dated_rows,
    time_headings,
    with_time_columns,
)
from windsite.readers.series.time_parts import TimeColumns
from windsite.readers.series.values import Reading, as_channels, read_column
from windsite.readers.series.wind_texts import with_winds_parted
from windsite.readers.tables.fixed_width import with_cells_cut
from windsite.readers.tables.preamble import Preamble, origin_of, stated_offset_h
from windsite.readers.tables.table import Table, read_table
from windsite.readers.words.headings import describe_heading, names_an_hour
from windsite.readers.words.units import fold
from windsite.readers.words.vocabulary import ZONE_NAMES, ZONE_OFFSETS_H, time_part
from windsite.science.arrays import Floats

_MANY_ROWS = 200_000
_MAPPING_ADVICE = 'Say what a column holds with --column "Heading=speed,80,m/s".'


def read_series(source: Source, hints: Hints | None = None, table: Table | None = None) -> list[Evidence]:
    """The stations of a file, or of a `table` that a format has prepared. Large ones are used up."""
    hints, options = hints or Hints(), source.options
    table = read_table(with_cells_cut(source)) if table is None else table
    source.release()
    notes = [*hints.assumptions, *table.notes]
    times = hints.time_columns
    if not times:
        table, times = with_time_columns(table, source.stem, options.time_column, notes)
    if not hints.columns:
        table = with_winds_parted(table)
    day_first = hints.day_first if options.day_first is None else options.day_first
    if day_first is None:
        day_first = day_first_by_name(table, times, source.stem, notes)
    stamps = dated_rows(table, times, day_first, notes)
    if not (dated := np.isfinite(stamps.seconds)).all() and len(table) > _MANY_ROWS:
        table, stamps = table.where(dated), stamps.of_rows(dated)  # A copy of the numbers would be larger.
    station = hints.station_column
    if station is None:
        station = grouping.find_station_column(table, stamps.seconds)
        station = station or grouping.find_unnamed_stations(table, stamps.seconds, notes)
    groups = grouping.station_rows(table, station, stamps.seconds)
    places = grouping.place_columns(table)
    known = merge_info(hints.info, Preamble(table.preamble).info())
    known = merge_info(known, StationInfo(origin=origin_of(" ".join((source.stem, *table.columns)))))
    if hints.info.longitude is None and Preamble(table.preamble).lacks_hemispheres():
        notes.append("The position names no hemispheres, so north and east are assumed (see --longitude).")
    convention = _convention(table, times, stamps, hints, options, notes)
    used = _used_columns(table, {*times.values(), station or ""}, {*hints.columns, *options.columns})
    layers = np.zeros(len(table), dtype=int)
    if not hints.columns:
        table, layers = grouping.widen(table, used, grouping.mostly_repeat(stamps.seconds[groups[0][1]]))
    days = len(np.unique(stamps.seconds[np.isfinite(stamps.seconds)] // DAY_S))
    readings, unstated = _read_channels(table, used, days, hints, source, notes)
    unstated = _with_clock(unstated, stamps, convention)
    is_one = len(groups) == 1 and not station and not names_speeds(hints, options)
    parts = list(_parts(groups, by_station(readings, groups[0][1], notes) if is_one else {None: readings}))
    stations = []
    for name, rows, own in parts:
        if _has_speeds(own):
            info = replace(known, name=name if len(parts) > 1 else known.name or name)
            timeline = place_in_time(stamps.of_rows(rows), convention, layers[rows])
            stations.append(
                _evidence(merge_info(info, grouping.place_of(places, rows)), timeline, own, notes, unstated)
            )
    if not stations:
        raise InputError(_why_no_speeds(table, readings))
    return stations


def _parts(
    by_rows: Sequence[tuple[str | None, Any]], by_columns: Mapping[str | None, Sequence[Reading]]
) -> Iterator[tuple[str | None, Any, list[Reading]]]:
    """Each station's name, rows and values."""
    for (row_name, rows), (name, readings) in product(by_rows, by_columns.items()):
        yield name or row_name, rows, [(c, v if len(rows) == len(v) else v[rows]) for c, v in readings]


def merge_info(first: StationInfo, second: StationInfo) -> StationInfo:
    """The first's facts, completed by the second's. A position of exactly 0°, 0° is a placeholder."""
    unset = [f.name for f in fields(StationInfo) if getattr(first, f.name) is f.default]
    info = replace(first, **{name: getattr(second, name) for name in unset})
    if info.latitude == 0 and info.longitude == 0:
        return replace(info, latitude=None, longitude=None, elevation_m=info.elevation_m or None)
    return info


def _convention(
    table: Table, times: TimeColumns, stamps: Stamps, hints: Hints, options: ReadOptions, notes: list[str]
) -> Convention:
    """The user's zone says what naive stamps are only where the file does not."""
    header = time_headings(table, times)
    preamble = Preamble((*table.preamble, header.replace("_", " ")))
    stated = (hints.stamps_offset_h, stated_offset_h(header), Preamble(table.preamble).utc_offset_h())
    offset_h = next((offset for offset in stated if offset is not None), None)
    if offset_h is None and options.utc_offset_h is None and not options.time_zone:
        offset_h = _named_offset_h(header, stamps, notes)
    zone, station_h = options.time_zone, options.utc_offset_h
    if station_h is None:
        station_h = standard_offset_h(zone, stamps.seconds) if zone else hints.info.utc_offset_h
    if offset_h is not None:
        zone = None
    elif options.utc_offset_h is None and not zone and preamble.time_zone():
        zone = preamble.time_zone() if preamble.time_zone() in available_timezones() else None
    ends = (options.stamps_at_end, hints.stamps_at_end, preamble.stamps_at_end())
    at_end = next((end for end in ends if end is not None), None)
    edges = set(re.findall("[a-z]+", fold(header)))
    if at_end is None and edges & {"end", "ending", "ende"} and not edges & {"start", "begin", "beginn"}:
        at_end = True
    offset_h = options.utc_offset_h if offset_h is None else offset_h
    is_typical = hints.info.typical_year or not times.keys() & {"stamp", "date", "year"}
    return Convention(offset_h, zone, station_h, at_end, hints.step_s, is_typical)


def _named_offset_h(header: str, stamps: Stamps, notes: list[str]) -> float | None:
    """A zone's abbreviation in the heading of the times. Some, such as CST, have several meanings."""
    names = [word for word in re.findall("[a-z]+", fold(header)) if word in ZONE_NAMES]
    if not names or not header.isascii() or not (stamps.seconds % DAY_S > 0).any():
        return None
    offset_h = ZONE_OFFSETS_H[names[0]]
    notes.append(f"{names[0].upper()} is taken as UTC{offset_h:+g} (see --utc-offset).")
    return offset_h


def _used_columns(table: Table, keys: set[str], spoken_for: set[str]) -> set[str]:
    """The columns that say when and where, and so are not channels."""
    parts = {heading: time_part(heading.partition(" #")[0]) for heading in table.columns}
    times = {heading for heading, part in parts.items() if part in ("year", "month", "hour")}
    # DD is a direction, unless it follows a month.
    times |= {day for month, day in pairwise(parts) if (parts[month], parts[day]) == ("month", "day")}
    return keys | ((times | set(filter(grouping.is_place_heading, table.columns))) - spoken_for)


def _read_channels(
    table: Table, used: set[str], days: int, hints: Hints, source: Source, notes: list[str]
) -> tuple[list[Reading], Unstated]:
    """The channels, and those whose unit nobody gave."""
    meanings = assign_meanings(table, [h for h in table.columns if h not in used], hints, source, notes)
    missing = (*hints.missing, *Preamble(table.preamble).missing_codes())
    columns = {}
    for heading, column in meanings.items():
        columns[heading] = read_column(table, heading, column, missing, notes)
        table.release(heading)
    told = {
        fold(h).strip() for h, mapping in source.options.columns.items() if mapping.kind or mapping.statistic
    }
    guessed = [heading for heading in columns if heading not in hints.columns and fold(heading) not in told]
    _set_aside_others(columns, guessed, notes)
    unitless = tuple(c.name or h for h, (c, _) in columns.items() if c.kind != "other" and not c.unit)
    questions: dict[str, str] = {}
    columns.update(with_assumed_units(columns, days, notes, questions))
    for heading in list(in_other_units(columns, guessed)):
        columns[heading] = replace(columns[heading][0], kind="other"), columns[heading][1]
    # Bare names with no unit below them are speeds only by a title, which makes them places.
    compared = [heading for heading in guessed if table.details.get(heading) or not is_only_a_name(heading)]
    settled = settle_statistics(columns, compared, notes)
    meanings = with_sensors({heading: settled.get(heading, c) for heading, (c, _) in columns.items()})
    kept = {h: (meanings[h], v) for h, (c, v) in columns.items() if c.kind != "other" or np.isfinite(v).any()}
    aside = {c.name or h for h, c in meanings.items() if (c.kind, c.statistic) != ("speed", "mean")}
    asked = tuple((name, text) for name, text in questions.items() if name not in aside)
    return as_channels(kept, notes), Unstated(units=unitless, questions=asked)


def _with_clock(unstated: Unstated, stamps: Stamps, convention: Convention) -> Unstated:
    zoned = stamps.offsets_h is not None or convention.offset_h is not None or convention.time_zone
    return replace(unstated, zone=not zoned, stamps=convention.at_end is None and not stamps.has_hour_24)


def _set_aside_others(
    columns: dict[str, tuple[Column, Floats]], guessed: list[str], notes: list[str]
) -> None:
    """Components and cubes of the speed may be headed as speeds are."""
    means = [h for h in guessed if (columns[h][0].kind, columns[h][0].statistic) == ("speed", "mean")]
    speeds = {heading: columns[heading][1] for heading in means if not columns[heading][0].component}
    reasons = dict.fromkeys(cubes_among(speeds), "goes with the cube of another")
    reasons |= {heading: "is often negative" for heading, values in speeds.items() if is_signed(values)}
    for heading, reason in reasons.items():
        columns[heading] = replace(columns[heading][0], kind="other"), columns[heading][1]
        notes.append(f"{heading!r} {reason}, so it is not a speed.")


def _has_speeds(readings: Sequence[Reading]) -> bool:
    return any((c.kind, c.statistic) == ("speed", "mean") and np.isfinite(v).any() for c, v in readings)


def _why_no_speeds(table: Table, readings: Sequence[Reading]) -> str:
    speeds = [channel for channel, _ in readings if channel.kind == "speed"]
    if means := [channel.name for channel in speeds if channel.statistic == "mean"]:
        return (
            f"{means[0]!r} holds no wind speeds, only blanks or missing-value codes. Choose another period."
        )
    if speeds:
        return (
            f"it has no mean wind speed, only gusts, maxima or the like ({speeds[0].name!r}), which would "
            "misstate the resource. Export the mean speed too or, if that is one, say so with --column."
        )
    if lone := [
        c.name
        for c, v in readings
        if (g := describe_heading(c.name)).component or (g.kind == "speed" and is_signed(v))
    ]:
        return (
            f"{lone[0]!r} is one component of the wind, not its speed. Export u and v at the same height or, "
            f'if it is a speed, add --column "{lone[0]}=speed".'
        )
    return f"no column of wind speed was recognised among {table.listed()}. {_MAPPING_ADVICE}"


def _evidence(
    info: StationInfo, timeline: Timeline, readings: Sequence[Reading], notes: list[str], unstated: Unstated
) -> Evidence:
    notes = [*notes, *timeline.notes]
    dated = np.isfinite(timeline.seconds)
    if not dated.any():
        raise InputError("none of its dates lies between 1800 and 2200. Check the time column.")
    index = pd.DatetimeIndex(
        (timeline.seconds[dated].astype("int64") * 10**6).astype("datetime64[us]"), tz="UTC"
    )
    columns = {channel.name: values if dated.all() else values[dated] for channel, values in readings}
    frame = pd.DataFrame(columns, index=index, copy=False)
    if not index.is_unique:
        frame = _without_repeats(frame, [c.name for c, _ in readings if c.kind == "speed"], notes)
    if timeline.step_s >= DAY_S:
        means = (
            "daily"
            if timeline.step_s < 2 * DAY_S
            else "monthly"
            if timeline.step_s > 27 * DAY_S
            else "several-day"
        )
        timed = [c.name for c, _ in readings if c.kind == "speed" and names_an_hour(c.name)]
        notes.append(
            f"{timed[0]!r} is read at one hour of the day, so it may lie well above or below the day's mean."
            if timed
            else f"The values are {means} means, which hide the spread of speeds."
        )
    channels = tuple({channel.name: channel for channel, _ in readings}.values())
    return Evidence(
        info=replace(info, utc_offset_h=timeline.utc_offset_h, typical_year=timeline.typical_year),
        series=Series(channels, frame.sort_index(), timeline.step_s, unstated),
        assumptions=tuple(dict.fromkeys(notes)),
    )


def _without_repeats(frame: pd.DataFrame, speeds: list[str], notes: list[str]) -> pd.DataFrame:
    """A few stamps may come twice. If most do, with other speeds, a column has been misunderstood."""
    repeated = frame[frame.index.duplicated(keep=False)].groupby(level=0)
    differs = repeated.max() > repeated.min()
    merged = frame.groupby(level=0).first()
    clashes = differs[speeds].any(axis=1)
    if len(frame) > 10 and clashes.sum() > 0.6 * len(merged):
        raise InputError(
            f"most stamps, such as {clashes.idxmax():%Y-%m-%d %H:%M}, come more than once with different "
            "speeds. Head the column that tells those rows apart hour, minute, station or height."
        )
    if differs.to_numpy().any():
        notes.append("Where rows share a stamp but differ, the first value is kept.")
    return merged
