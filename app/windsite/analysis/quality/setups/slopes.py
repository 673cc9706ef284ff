"""A cup whose slope changes in the logger, with no certificate to say which is right.

A new cup with its own slope reads the same wind as the old one, and is left alone. If the readings step
with the slope instead, one of the two slopes is wrong. It is corrected only if the evidence says which.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

from windsite.analysis.quality.setups import witnesses
from windsite.analysis.quality.setups.certificates import rescaling, scale_text
from windsite.analysis.quality.setups.edits import is_corrected_by_hand
from windsite.analysis.quality.setups.record import Period, Record
from windsite.domain.evidence import Correction
from windsite.results.findings import Finding

# Calibrations of one model of cup lie about this far apart, so a smaller change is only noted.
_LEAST_CHANGE = 0.015
_NOMINAL_SLOPES = {
    r"(?i)#40|\b40c\b|nrg.*class 1": 0.765,
    r"(?i)nrg.*\bs1\b": 0.0935,
    r"(?i)first class": 0.046,
}
_Proposal = tuple[Finding, Period, Correction | None]


@dataclass(frozen=True)
class _Clue:
    """How far each period is from what something else says. The right one is within `reach`."""

    source: str
    misfits: Sequence[float | None]
    reach: float
    margin: float


def reconcile(record: Record) -> None:
    cups = [cup.name for cup in record.means("speed") if cup.name in record.periods]
    proposals = [(name, *proposal) for name in cups for proposal in _proposals(record, name)]
    made = record.report([finding for _, finding, _, _ in proposals])
    for (name, _, period, correction), stands in zip(proposals, made, strict=True):
        if stands and correction:
            record.correct(name, period, correction)


def _proposals(record: Record, name: str) -> Iterator[_Proposal]:
    periods = _distinct(record.periods[name])
    cups = [periods[:1]]
    for before, after in pairwise(periods):
        is_same = _is_same_cup(record, name, before, after)
        if is_same is None:
            yield _unsettled(record, name, before, after, "No other sensor shows whether this was a new cup")
        cups = [*cups[:-1], [*cups[-1], after]] if is_same else [*cups, [after]]
    for own in cups:
        yield from _of_one_cup(record, name, own) if len(own) > 1 else ()


def _distinct(periods: Sequence[Period]) -> list[Period]:
    """Those with a slope, joined where only something else, such as the boom, changed."""
    joined: list[Period] = []
    for period in (each for each in periods if each.setup.slope):
        if joined and _scale(joined[-1]) == _scale(period):
            joined[-1] = replace(period, first=joined[-1].first)
        else:
            joined.append(period)
    return joined


def _scale(period: Period) -> tuple[float | None, float | None, str, bool]:
    return period.setup.slope, period.setup.offset, period.setup.serial, period.certified


def _onto(name: str, period: Period, right: Period) -> Correction:
    return rescaling(name, period.setup, right.setup.slope or 1.0, right.setup.offset)


def _change(record: Record, name: str, before: Period, after: Period) -> float:
    """The step that the readings would take, if the cup stayed the same."""
    return witnesses.effect(record, name, before, _onto(name, before, after))


def _is_same_cup(record: Record, name: str, before: Period, after: Period) -> bool | None:
    """Whether both scales were used on cups that are alike. The readings outweigh a serial number."""
    change = _change(record, name, before, after)
    if before.certified and after.certified:
        return False
    serials = before.setup.serial, after.setup.serial
    by_serial = serials[0] == serials[1] if all(serials) else None
    is_same = by_serial is not False
    if abs(change) >= _LEAST_CHANGE:
        by_readings = witnesses.shows_step(record, name, before, after, change)
        if by_readings is None and by_serial is None:
            return None
        is_same = bool(by_serial if by_readings is None else by_readings)
    if abs(change) > 0.001 and (abs(change) < _LEAST_CHANGE or not is_same):
        why = "as for a new cup" if abs(change) >= _LEAST_CHANGE else "as little as calibrations differ"
        record.notes.append(f"{_seen(record, name, before, after)}, {why}. Both periods are used as logged.")
    return is_same


def _seen(record: Record, name: str, before: Period, after: Period) -> str:
    old, new = (scale_text(period.setup) for period in (before, after))
    return f"On {record.day(after.first)} the logger went from {old} to {new} for {name}"


def _of_one_cup(record: Record, name: str, periods: list[Period]) -> Iterator[_Proposal]:
    steps = [(a, b) for a, b in pairwise(periods) if abs(_change(record, name, a, b)) >= _LEAST_CHANGE]
    if not steps or any(is_corrected_by_hand(record, name, period) for period in periods):
        return
    right, source = _right_one(record, name, periods)
    for before, after in steps if right is None else ():
        yield _unsettled(
            record, name, before, after, "The cup seems the same, but nothing says which is right"
        )
    for period in periods if right else ():
        if right and not period.certified and abs(_change(record, name, period, right)) >= _LEAST_CHANGE:
            yield _corrected(record, name, period, right, source)


def _right_one(record: Record, name: str, periods: list[Period]) -> tuple[Period | None, str]:
    """A certificate decides. Otherwise all the clues that can tell the periods apart must agree."""
    if certified := [period for period in periods if period.certified]:
        return certified[0], "its certificate"
    votes = [
        (best, clue.source)
        for clue in _clues(record, name, periods)
        if (best := _favoured(record, name, periods, clue))
    ]
    if not votes or any(abs(_change(record, name, votes[0][0], best)) >= _LEAST_CHANGE for best, _ in votes):
        return None, ""
    return votes[0][0], " and ".join(source for _, source in votes)


def _clues(record: Record, name: str, periods: list[Period]) -> list[_Clue]:
    whole = slice(periods[0].first, periods[-1].stop)
    steady = [cup for cup in witnesses.others(record, name) if witnesses.is_steady(record, cup.name, whole)]
    usual = _usual_slope(record, [cup.name for cup in steady], periods)
    return [
        _Clue("its twin", [witnesses.over_twin(record, name, p, steady) for p in periods], 0.02, 0.015),
        _Clue(
            "the slope usual for such cups",
            [math.log((p.setup.slope or 1) / usual) if usual else None for p in periods],
            0.02,
            0.015,
        ),
        _Clue(
            "the other heights",
            [witnesses.over_profile(record, name, p, steady) for p in periods],
            0.03,
            0.08,
        ),
    ]


def _usual_slope(record: Record, cups: list[str], periods: list[Period]) -> float | None:
    """That of the mast's other cups of this model, or else the model's nominal one."""
    models = {period.setup.model for period in periods}
    peers = [p.setup for cup in cups for p in record.periods.get(cup, ())[:1] if p.setup.model in models]
    if slopes := [setup.slope for setup in peers if setup.slope]:
        return median(slopes)
    return next(
        (slope for words, slope in _NOMINAL_SLOPES.items() if re.search(words, " ".join(models))), None
    )


def _favoured(record: Record, name: str, periods: list[Period], clue: _Clue) -> Period | None:
    misfits = {p: abs(misfit) for p, misfit in zip(periods, clue.misfits, strict=True) if misfit is not None}
    if len(misfits) < len(periods):
        return None
    best = min(misfits, key=lambda period: misfits[period])
    rivals = [misfits[p] for p in periods if abs(_change(record, name, p, best)) >= _LEAST_CHANGE]
    return (
        best
        if rivals and misfits[best] <= clue.reach and min(rivals) >= misfits[best] + clue.margin
        else None
    )


def _corrected(record: Record, name: str, period: Period, right: Period, source: str) -> _Proposal:
    correction = _onto(name, period, right)
    effect = witnesses.effect(record, name, period, correction)
    wrong, proper = (scale_text(each.setup) for each in (period, right))
    finding = Finding(
        kind="logger_slope",
        sensors=[name],
        start=record.moment(period.first),
        end=record.moment(period.stop),
        size=math.expm1(-effect),
        action="corrected",
        message=(
            f"{name} was logged with {wrong} {record.during(period)}, and at other times with {proper}, "
            f"though the cup seems the same. Going by {source} the latter is right, so those readings were "
            f"changed by {math.expm1(effect):+.1%}. Check the cup's certificate."
        ),
    )
    return finding, period, correction


def _unsettled(record: Record, name: str, before: Period, after: Period, why: str) -> _Proposal:
    """Either period may be the wrong one, so the doubt is the root mean square of the two errors."""
    change = math.expm1(_change(record, name, before, after))
    shares = [(period.stop - period.first) / record.size for period in (before, after)]
    finding = Finding(
        kind="logger_slope",
        sensors=[name],
        start=record.moment(after.first),
        size=change,
        action="reported",
        doubt=min(abs(change) * math.hypot(*shares) / math.sqrt(2), 0.5),
        message=(
            f"{_seen(record, name, before, after)}, which makes {change:+.1%} in speed. {why}, so both "
            "periods are used as logged. Add the certificate in a description, or a correction."
        ),
    )
    return finding, after, None
