"""A vane whose north moves, seen against another vane or the reference."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from windsite.analysis.quality.changes import cases
from windsite.analysis.quality.changes.cases import Case, Remedy, Stretch
from windsite.analysis.quality.changes.sample import Sample, daily_vector
from windsite.analysis.quality.hand_edits import HandEdits
from windsite.analysis.quality.sensors import Sensor, of_kind
from windsite.domain.evidence import Correction
from windsite.results.findings import Finding
from windsite.science.arrays import Floats, floats
from windsite.science.directions import mean_direction_deg, sector_index, turn_deg
from windsite.science.homogeneity import Change, Homogeneity, Nature
from windsite.science.runs import Mask

_ON_ONE_MAST = Nature(season=2.0, wander=1.5, least=10.0)
_AGAINST_REFERENCE = Nature(season=5.0, wander=3.0, least=28.0)
_STEADY = 0.6
_CLEAR_GAIN = 0.25
_WIDEST_SCATTER_DEG = 30.0


@dataclass(frozen=True, eq=False)
class _Compass:
    """A vane's direction on each day that had a steady one. The reference has no `vane`."""

    name: str
    degrees: Floats
    vane: Sensor | None = None


def check_vanes(sample: Sample) -> list[Case]:
    compasses = list(_compasses(sample))
    pairs = [*pairwise(compasses), *([(compasses[0], compasses[-1])] if len(compasses) > 2 else [])]
    for one, other in pairs:
        changes = [change for change in _test(sample, one, other).changes() if change.until is None]
        if changes:
            others = [each for each in compasses if each not in (one, other)]
            culprit = _culprit(sample, one, other, others, changes)
            if culprit is other and other.vane is None:
                continue
            if culprit is other:
                one, other, changes = other, one, [replace(each, size=-each.size) for each in changes]
            if found := _cases(sample, one, other, changes, blamed=culprit is not None):
                return found
    return []


def _compasses(sample: Sample) -> Iterator[_Compass]:
    vanes = of_kind(sample.flagged.sensors, "direction")
    for vane in vanes if len(vanes) > 1 or sample.reference else ():
        vector = daily_vector(sample.calendar, sample.main.speed_ms, sample.thinned(vane))
        yield _Compass(vane.name, _degrees(*vector), vane)
    if (wind := sample.reference) and np.isfinite(wind.east).any():
        vector = wind.on(sample.days, wind.east), wind.on(sample.days, wind.north)
        yield _Compass(f"the reference {wind.name}", _degrees(*vector))


def _degrees(east: Floats, north: Floats) -> Floats:
    return np.where(np.hypot(east, north) >= _STEADY, np.degrees(np.arctan2(east, north)), np.nan)


def _turns_deg(one: _Compass, other: _Compass) -> Floats:
    """The daily differences, cut open where they are rarest. NaN if the two do not follow each other."""
    turns = (one.degrees - other.degrees) % 360
    known = turns[np.isfinite(turns)]
    if known.size < 2 or np.median(np.abs(turn_deg(known[:-1], known[1:]))) > _WIDEST_SCATTER_DEG:
        return np.full(turns.size, np.nan)
    cuts = np.arange(0.0, 360, 15)
    cut = cuts[np.exp(-((turn_deg(cuts[:, None], known) / 45) ** 2)).sum(axis=1).argmin()]
    opened = (turns - cut) % 360 + cut
    return floats(opened - 360 * np.round(np.nanmedian(opened) / 360))


def _test(sample: Sample, one: _Compass, other: _Compass) -> Homogeneity:
    return Homogeneity(
        sample.days, _turns_deg(one, other), _ON_ONE_MAST if one.vane and other.vane else _AGAINST_REFERENCE
    )


def _culprit(
    sample: Sample, one: _Compass, other: _Compass, others: list[_Compass], changes: list[Change]
) -> _Compass | None:
    """The one that also turns against a third or, lacking one, whose own rose turns."""
    at = max(range(len(changes)), key=lambda index: changes[index].score)
    for third in others:
        own, theirs = (_test(sample, each, third).measured(changes)[at] for each in (one, other))
        if max(own.error, theirs.error) < abs(changes[at].size):
            return one if abs(turn_deg(0, own.size)) > abs(turn_deg(0, theirs.size)) else other
    later, size = sample.days >= changes[at].day, changes[at].size
    lead = _rose_gain(one.degrees, later, size) - _rose_gain(other.degrees, later, -size)
    if other.vane is None:
        modelled = sample.reference is not None and sample.reference.modelled
        return one if modelled or lead > -_CLEAR_GAIN else None
    return one if lead > _CLEAR_GAIN else other if lead < -_CLEAR_GAIN else None


def _rose_gain(degrees: Floats, later: Mask, turn: float) -> float:
    """How much more of the roses before and after a date overlap, once a turn is taken out."""

    def rose(part: Floats) -> Floats:
        sectors = sector_index(part, 12)
        counts = np.bincount(sectors[sectors >= 0], minlength=12)
        return floats(counts / max(counts.sum(), 1))

    as_read, undone = (
        np.minimum(rose(degrees[~later]), rose(degrees[later] - each)).sum() for each in (0, turn)
    )
    return float(undone - as_read)


def _cases(sample: Sample, one: _Compass, other: _Compass, changes: list[Change], blamed: bool) -> list[Case]:
    """The right stretch is the one that agrees with the witness, and the first if that is near enough."""
    turns = _turns_deg(one, other)
    parts = cases.stretches(changes)
    apart = [abs(float(turn_deg(0, mean_direction_deg(part.of(sample.days, turns))))) for part in parts]
    least = (_ON_ONE_MAST if other.vane else _AGAINST_REFERENCE).least
    right = parts[0 if apart[0] < min(apart) + least else int(np.argmin(apart))]
    offsets = [(part, float(turn_deg(right.level, part.level))) for part in parts]
    trace = cases.trace(f"{one.name} less {other.name}, degrees", sample.days, turns, changes, logs=False)
    found = []
    for part, offset_deg in ((part, offset) for part, offset in offsets if abs(offset) >= least):
        way = "clockwise" if offset_deg > 0 else "anticlockwise"
        done = (
            "Its readings in that time were turned back."
            if blamed
            else "Nothing shows which of them moved, so the wind rose may be wrong."
        )
        finding = Finding(
            kind="vane",
            sensors=[one.name] if blamed or not other.vane else [one.name, other.name],
            start=part.start,
            end=part.end,
            size=round(offset_deg, 1),
            action="corrected" if blamed else "reported",
            message=f"Against {other.name}, {one.name} was turned by {abs(offset_deg):.0f}° {way} "
            f"{part.text(sample.day_text)}. {done} Check the north mark, and the logger's offset.",
            trace=trace,
        )
        found.append(Case(finding, _turn_back(one.name, part, offset_deg)))
    return found


def _turn_back(name: str, part: Stretch, offset_deg: float) -> Remedy:
    def remedy(edits: HandEdits) -> None:
        edits.correct(Correction(name, offset=-offset_deg, start=part.start, end=part.end))

    return remedy
