"""A column that takes over from another, at the same place, continues its sensor."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from windsite.analysis.quality.setups.moves import SAME_BOOM_DEG
from windsite.analysis.quality.setups.record import Piece, Record
from windsite.analysis.quality.setups.witnesses import shadow_pattern
from windsite.domain.evidence import Channel
from windsite.results.findings import Finding
from windsite.science.directions import turn_deg

_SAME_HEIGHT = 0.01
_MOST_TURNS = 6
_LONGEST_OVERLAP_S = 2 * 86400


@dataclass(frozen=True)
class _Pair:
    """`position` is the first record of the new column."""

    old: Channel
    new: Channel
    position: int


def join(record: Record) -> None:
    """One renaming at a time, the earliest first, so that a sensor keeps its first name through them all."""
    settled: set[str] = set()
    while pairs := _next_renaming(record, settled):
        settled |= {pair.new.name for pair in pairs}
        # Channels that a described move made need no second finding.
        named = [p for p in pairs if p.old.name in record.pieces and p.new.name in record.pieces]
        stands = not named or record.report([_finding(record, named)])[0]
        for pair in pairs if stands else ():
            _merge(record, pair)


def _next_renaming(record: Record, settled: set[str]) -> list[_Pair]:
    means = record.means("speed", "direction", "temperature", "pressure", "humidity")
    late = [c for c in means if c.name not in settled and np.isnan(record.values(c.name)[0])]
    possible = [
        _Pair(old, new, int(record.present(new.name).argmax()))
        for new in late
        for old in means
        if old is not new and _is_same_place(old, new) and _takes_over(record, old, new)
    ]
    if not possible:
        return []
    day = record.day(min(pair.position for pair in possible))
    return list(_one_to_one(record, [pair for pair in possible if record.day(pair.position) == day]))


def _is_same_place(old: Channel, new: Channel) -> bool:
    """A thermometer or a vane may lose its height with its heading. A cup may not."""
    if old.kind != new.kind or (_booms_deg(old, new) or 0) > SAME_BOOM_DEG:
        return False
    if old.height_m and new.height_m:
        return abs(old.height_m / new.height_m - 1) <= _SAME_HEIGHT
    return old.kind != "speed" or old.height_m == new.height_m


def _booms_deg(old: Channel, new: Channel) -> float | None:
    if old.boom_deg is None or new.boom_deg is None:
        return None
    return abs(float(turn_deg(old.boom_deg, new.boom_deg)))


def _takes_over(record: Record, old: Channel, new: Channel) -> bool:
    """They never ran side by side, though two exports may overlap, and they seldom take turns."""
    had, has = record.present(old.name), record.present(new.name)
    both = had & has
    shared = np.count_nonzero(both)
    if min(np.count_nonzero(had), np.count_nonzero(has)) <= 2 * shared or had.argmax() >= has.argmax():
        return False
    is_copy = np.allclose(record.values(old.name)[both], record.values(new.name)[both], atol=0.051)
    is_brief = shared * record.series.step_s <= _LONGEST_OVERLAP_S and shared < 0.02 * np.count_nonzero(had)
    return bool((is_copy or is_brief) and np.count_nonzero(np.diff(has[had ^ has])) <= _MOST_TURNS)


def _one_to_one(record: Record, possible: list[_Pair]) -> Iterator[_Pair]:
    """Twins are told apart by their booms, else by the tower's shadow, else by the order of the columns."""
    taken: set[Channel] = set()
    for pair in sorted(possible, key=lambda pair: _unlikeness(record, pair, possible)):
        if not {pair.old, pair.new} & taken:
            taken |= {pair.old, pair.new}
            yield pair


def _unlikeness(record: Record, pair: _Pair, possible: Sequence[_Pair]) -> tuple[bool, bool, bool]:
    rivals = [
        p for p in possible if p.old != pair.old and p.new != pair.new and _is_same_place(p.old, pair.new)
    ]
    is_crossed = False
    if pair.old.kind == "speed" and len(rivals) == 1:
        before = shadow_pattern(record, pair.old.name, rivals[0].old.name)
        is_crossed = bool(np.nansum(before * shadow_pattern(record, pair.new.name, rivals[0].new.name)) < 0)
    return pair.old.height_m != pair.new.height_m, _booms_deg(pair.old, pair.new) is None, is_crossed


def _finding(record: Record, pairs: Sequence[_Pair]) -> Finding:
    position = min(pair.position for pair in pairs)
    listed = ", ".join(f"{pair.old.name} as {pair.new.name}" for pair in pairs)
    return Finding(
        kind="renamed",
        sensors=[pair.old.name for pair in pairs],
        start=record.moment(position),
        action="corrected",
        message=(
            f"From {record.day(position)}, columns go on under new headings: {listed}. Each pair is used as "
            "one sensor, under its first name. Check that the new logger has the right slopes and offsets."
        ),
    )


def _merge(record: Record, pair: _Pair) -> None:
    old, new = pair.old, pair.new
    kept = {member.statistic: member for member in record.family(old.name)}
    is_new = record.present(new.name) & ~record.present(old.name)
    first, stop = int(is_new.argmax()), record.size - int(record.present(old.name)[::-1].argmax())
    periods = [p for p in record.periods.get(old.name, []) if p.first < stop]
    periods = [replace(p, stop=min(p.stop, stop)) for p in periods]
    periods += [
        replace(p, first=max(p.first, first)) for p in record.periods.get(new.name, []) if p.stop > first
    ]
    for member in kept.values():
        record.trace(member.name, [Piece(member.name, 0, stop)])
    for member in record.family(new.name):
        values = record.values(member.name)
        if (heir := kept.pop(member.statistic, None)) is None:
            record.put(replace(member, sensor=old.sensor, height_m=old.height_m), values)
        else:
            record.put(heir, np.where(is_new, values, record.values(heir.name)))
            record.hand_over(member.name, [Piece(heir.name, first, record.size)])
    if periods:
        record.periods[old.name] = sorted(periods, key=lambda period: period.first)
    record.retired.discard(old.name)
    if new.name in record.retired:
        record.retired.add(old.name)
