"""A column whose sensor was moved becomes one channel for each place."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from windsite.analysis.quality.setups.record import Period, Piece, Record
from windsite.domain.evidence import Channel
from windsite.results.findings import Finding
from windsite.science.directions import turn_deg

SAME_BOOM_DEG = 15.0
_SAME_HEIGHT = 0.005
_TWIN_HEIGHT = 0.03
# The standard uncertainty of a shear exponent that was measured over part of the record.
_SHEAR_DOUBT = 0.06


@dataclass(frozen=True)
class _Place:
    height_m: float | None
    boom_deg: float | None

    def __str__(self) -> str:
        height = f"{self.height_m:g} m" if self.height_m else "no height"
        return height if self.boom_deg is None else f"{height}, boom {self.boom_deg:g}°"


def part(record: Record) -> None:
    _note_retired(record)
    for name in list(record.periods):
        if record.channels[name].kind in ("speed", "direction") and record.periods[name]:
            _part(record, record.channels[name])


def _part(record: Record, channel: Channel) -> None:
    periods = record.periods[channel.name]
    places = _places(record, channel, periods)
    moves = [index for index in range(1, len(periods)) if places[index] != places[index - 1]]
    findings = [_finding(record, [channel.name], periods[i].first, places[i - 1], places[i]) for i in moves]
    for index, stands in reversed(list(zip(moves, record.report(findings), strict=True))):
        if not stands:
            earlier = max((move for move in moves if move < index), default=0)
            places[earlier:index] = [places[index]] * (index - earlier)
    if len(set(places)) > 1:
        _split(record, channel, periods, places)
    elif places[0].height_m != channel.height_m or places[0].boom_deg not in (None, channel.boom_deg):
        for member in record.family(channel.name):
            record.put(_at(member, places[0], ""), record.values(member.name))


def _places(record: Record, channel: Channel, periods: Sequence[Period]) -> list[_Place]:
    """Where nothing is said, the sensor is where it last was, or else where it is first said to be."""
    heights_m = _carried([period.setup.height_m for period in periods], channel.height_m)
    booms_deg = _carried([period.setup.boom_deg for period in periods], None)
    has_twin = channel.kind == "speed" and _has_twin(record, channel)
    places: list[_Place] = []
    for period, height_m, boom_deg in zip(periods, heights_m, booms_deg, strict=True):
        place = _Place(height_m, boom_deg if has_twin else None)
        places.append(next((known for known in places if _is_same(known, place)), place))
        before_deg = booms_deg[max(len(places) - 2, 0)]
        if (
            channel.kind == "speed"
            and not has_twin
            and not _is_same(_Place(None, before_deg), _Place(None, boom_deg))
        ):
            record.notes.append(
                f"The boom of {channel.name} was turned from {before_deg:g}° to {boom_deg:g}° on "
                f"{record.day(period.first)}. With no twin, its tower shadow cannot be measured on either."
            )
    return places


def _carried(said: list[float | None], default: float | None) -> list[float | None]:
    last = next((value for value in said if value is not None), default)
    return [last := last if value is None else value for value in said]


def _is_same(one: _Place, other: _Place) -> bool:
    if one.height_m and other.height_m and abs(one.height_m / other.height_m - 1) > _SAME_HEIGHT:
        return False
    return (
        one.boom_deg is None
        or other.boom_deg is None
        or abs(float(turn_deg(one.boom_deg, other.boom_deg))) <= SAME_BOOM_DEG
    )


def _has_twin(record: Record, cup: Channel) -> bool:
    return any(
        other.name != cup.name
        and abs((other.height_m or 0) - (cup.height_m or 0)) <= _TWIN_HEIGHT * (cup.height_m or 0)
        and (record.present(other.name) & record.present(cup.name)).any()
        for other in record.means("speed")
    )


def _finding(record: Record, names: list[str], position: int, before: _Place, after: _Place) -> Finding:
    rise = after.height_m / before.height_m - 1 if before.height_m and after.height_m else None
    return Finding(
        kind="moved",
        sensors=names,
        start=record.moment(position),
        size=rise or None,
        action="corrected",
        doubt=_doubt(record, names, before, after),
        message=(
            f"By its recorded set-up, {names[0]} went from {before} to {after} on {record.day(position)}. "
            "Each period is used at its own place. Check the date against the site's log."
        ),
    )


def _doubt(record: Record, names: list[str], before: _Place, after: _Place) -> float:
    """Where no other cup stood as high, part of the top height's record has to come from the shear."""
    if record.channels[names[0]].kind != "speed" or not (before.height_m and after.height_m):
        return 0.0
    headings = {name.partition(" @ ")[0] for name in names}
    others_m = [
        height_m or 0
        for cup in record.series.channels
        if cup.kind == "speed" and cup.name.partition(" @ ")[0] not in headings
        for height_m in (cup.height_m, *(s.height_m for s in record.evidence.setups if s.column == cup.name))
    ]
    is_top = max(before.height_m, after.height_m) > (1 + _TWIN_HEIGHT) * max(others_m, default=0)
    return _SHEAR_DOUBT * abs(math.log(after.height_m / before.height_m)) * is_top


def _split(record: Record, mean: Channel, periods: Sequence[Period], places: Sequence[_Place]) -> None:
    marks = {place: f" @ {place}" for place in places}
    edges = [0, *(period.first for period in periods[1:]), record.size]
    spans = list(zip(places, pairwise(edges), strict=True))
    for member in record.family(mean.name):
        for place, mark in marks.items():
            values = np.full(record.size, np.nan)
            for first, stop in (span for where, span in spans if where == place):
                values[first:stop] = record.values(member.name)[first:stop]
            record.put(_at(member, place, mark), values)
        record.hand_over(member.name, [Piece(member.name + marks[place], *span) for place, span in spans])
    for place, period in zip(places, periods, strict=True):
        record.periods.setdefault(mean.name + marks[place], []).append(period)
    record.retired.discard(mean.name)
    record.retired |= {mean.name + mark for place, mark in marks.items() if place != places[-1]}


def _at(channel: Channel, place: _Place, mark: str) -> Channel:
    return replace(
        channel,
        name=channel.name + mark,
        sensor=channel.sensor and channel.sensor + mark,
        height_m=place.height_m,
        boom_deg=channel.boom_deg if place.boom_deg is None else place.boom_deg,
    )


def _note_retired(record: Record) -> None:
    """A sensor that the description takes down, or whose logger channel goes on elsewhere, has not failed."""
    channels: dict[tuple[str, str], list[Channel]] = {}
    for name, periods in record.periods.items():
        if not periods:
            continue
        if periods[-1].setup.described and periods[-1].stop < record.size:
            record.retired.add(name)
        # NRG writes the place into the heading, after the channel's number; the store adds it after an @.
        stem = re.split(r"(?i)(?<=\d)_(?=anem|vane)| @ ", name)[0]
        channels.setdefault((record.channels[name].kind, stem), []).append(record.channels[name])
    for group in channels.values():
        spans = {c: np.flatnonzero(record.present(c.name))[[0, -1]] for c in group} if len(group) > 1 else {}
        for old, new in pairwise(sorted(spans, key=lambda c: spans[c][0])):
            places = _Place(old.height_m, old.boom_deg), _Place(new.height_m, new.boom_deg)
            if spans[old][1] < spans[new][0] and not _is_same(*places):
                record.retired.add(old.name)
                record.report([_finding(record, [old.name, new.name], int(spans[new][0]), *places)])
