"""Where a description says what is right: a certificate's slope and offset, and a vane's dead band.

Exports are sometimes corrected already, so a correction that the other sensors contradict is only reported.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from windsite.analysis.quality.setups import witnesses
from windsite.analysis.quality.setups.edits import is_corrected_by_hand
from windsite.analysis.quality.setups.record import Period, Record
from windsite.domain.evidence import Correction
from windsite.domain.setups import Setup
from windsite.results.findings import Finding
from windsite.science.directions import mean_direction_deg, turn_deg

_ROUNDING = 0.001
_CLEAR, _VAST = 0.03, math.log(1.25)
_USUAL_MEDIANS_MS = (1.5, 15.0)
_LEAST_TURN_DEG, _CLEAR_TURN_DEG = 1.0, 30.0


@dataclass(frozen=True)
class _Mismatch:
    name: str
    period: Period
    correction: Correction


def rescaling(name: str, logged: Setup, slope: float, offset: float | None) -> Correction:
    """From values logged with one slope and offset to another's. An offset not given is the other one."""
    gain = slope / (logged.slope or slope)
    offsets = [value for value in (logged.offset, offset) if value is not None] or [0.0]
    return Correction(name, gain, offsets[-1] - offsets[0] * gain)


def apply(record: Record) -> None:
    mismatches = [each for name in record.periods for each in _mismatches(record, name)]
    findings = [_finding(record, each, mismatches) for each in mismatches]
    for each, stands in zip(mismatches, record.report(findings), strict=True):
        if stands:
            record.correct(each.name, each.period, each.correction)
    for name, periods in record.periods.items():
        record.periods[name] = [_certified(period) for period in periods]


def _certified(period: Period) -> Period:
    """Whatever was decided here, nothing later reopens it."""
    setup = period.setup
    if not (setup.slope and setup.true_slope):
        return period
    offset = setup.offset if setup.true_offset is None else setup.true_offset
    return replace(period, setup=replace(setup, slope=setup.true_slope, offset=offset), certified=True)


def _mismatches(record: Record, name: str) -> Iterator[_Mismatch]:
    found: list[_Mismatch] = []
    periods = record.periods[name]
    for index, period in enumerate(periods):
        correction = _correction(record, name, period)
        if (
            not period.setup.column
            and any(each.setup.true_slope for each in periods)
            and period.stop - period.first > 1
        ):
            record.notes.append(
                f"No set-up of {name} is described {record.during(period)}: it is used as logged."
            )
        elif (
            found and correction == found[-1].correction and periods[index - 1].stop == found[-1].period.stop
        ):
            found[-1] = replace(found[-1], period=replace(found[-1].period, stop=period.stop))
        elif correction:
            found.append(_Mismatch(name, period, correction))
    for each in found:
        if is_corrected_by_hand(record, name, each.period):
            record.notes.append(
                f"The description's correction of {name} {record.during(each.period)} was not applied, since "
                "it has one by hand."
            )
        else:
            yield each


def _correction(record: Record, name: str, period: Period) -> Correction | None:
    setup, kind = period.setup, record.channels[name].kind
    truth, logged = (
        (setup.true_offset, setup.offset) if kind == "direction" else (setup.true_slope, setup.slope)
    )
    if truth is None:
        return None
    if logged is None:
        what = ("dead band", "offset") if kind == "direction" else ("calibration", "slope")
        record.notes.append(f"The {what[0]} of {name} was not applied: the logger's {what[1]} is not given.")
        return None
    if kind == "direction":
        turn = -float(turn_deg(truth, logged))
        return Correction(name, offset=turn) if abs(turn) >= _LEAST_TURN_DEG else None
    correction = rescaling(name, setup, truth, setup.true_offset)
    if kind == "speed":
        is_rounding = abs(correction.slope - 1) < _ROUNDING and abs(correction.offset) < 10 * _ROUNDING
        return None if is_rounding else correction
    if abs(math.log(correction.slope)) > _VAST:
        record.notes.append(f"The calibration of {name} was not applied: it is not in the logger's terms.")
        return None
    return correction if abs(_shift(record, name, period, correction)) >= 0.05 else None


def _shift(record: Record, name: str, period: Period, correction: Correction) -> float:
    return witnesses.typical(record, name, period) * (correction.slope - 1) + correction.offset


def _finding(record: Record, mismatch: _Mismatch, every: list[_Mismatch]) -> Finding:
    name, period, correction = mismatch.name, mismatch.period, mismatch.correction
    kind, suspects = record.channels[name].kind, {each.name for each in every}
    setup, size = period.setup, None
    if kind == "direction":
        size, objection = correction.offset, _vane_objection(record, mismatch, suspects)
        seen = (
            f"The description has the dead band of {name} at {setup.true_offset:g}°, but the logger "
            f"added {setup.offset:g}° {record.during(period)}"
        )
        change = f"turned by {size:+.0f}°"
    else:
        seen = (
            f"{name} was logged with {scale_text(setup)} {record.during(period)}, "
            f"but its certificate says {scale_text(_certified(period).setup)}"
        )
        objection, change = "", f"changed by {_shift(record, name, period, correction):+.1f}"
    if kind == "speed":
        effect = witnesses.effect(record, name, period, correction)
        size, change = math.expm1(-effect), f"changed by {math.expm1(effect):+.1%}"
        objection = _cup_objection(record, mismatch, effect, suspects)
    done = (
        f"Those readings were not {change}, because {objection}. Was the export corrected already?"
        if objection
        else f"Those readings were {change}. Overrule this if the export was corrected already."
    )
    return Finding(
        kind="dead_band" if kind == "direction" else "calibration",
        sensors=[name],
        start=record.moment(period.first),
        end=record.moment(period.stop),
        size=size,
        action="reported" if objection else "corrected",
        message=f"{seen}. {done}",
    )


def scale_text(setup: Setup) -> str:
    """In the logger's own unit, as its header or description has them."""
    slope = f"a slope of {(setup.slope or 0) / setup.unit_factor:.5g}"
    if setup.offset is None:
        return slope
    return f"{slope} and an offset of {(setup.offset - setup.unit_offset) / setup.unit_factor:.4g}"


def _cup_objection(record: Record, mismatch: _Mismatch, effect: float, suspects: set[str]) -> str:
    name, period = mismatch.name, mismatch.period
    sound = [cup for cup in witnesses.others(record, name) if cup.name not in suspects]
    (low_ms, high_ms), median_ms = _USUAL_MEDIANS_MS, witnesses.typical(record, name, period)
    if (
        abs(effect) > _VAST
        and low_ms <= median_ms <= high_ms
        and not low_ms <= median_ms * math.exp(effect) <= high_ms
    ):
        return "no wind is like the result"
    excess = witnesses.over_twin(record, name, period, sound)
    if excess is not None and abs(effect) >= _CLEAR and abs(excess) < abs(effect) / 3:
        return "they agree with its twin as they are"
    excess = witnesses.over_profile(record, name, period, sound)
    if excess is not None and abs(effect) > _VAST and abs(excess) < abs(effect) / 3:
        return "they agree with the other heights as they are"
    return "they show no step where the slope changed" if _is_level(record, mismatch, effect) else ""


def _is_level(record: Record, mismatch: _Mismatch, effect: float) -> bool:
    """Whether the readings run on without a step from a period whose slope was right, or into one."""
    name, own = mismatch.name, mismatch.period
    periods = record.periods[name]
    before = [(p, own, -effect) for p in periods if p.stop <= own.first][-1:]
    after = [(own, p, effect) for p in periods if p.first >= own.stop][:1]
    answers = [
        witnesses.shows_step(record, name, first, second, expected)
        for first, second, expected in (*before, *after)
        if (neighbour := second if first is own else first).setup.true_slope
        and not _correction(record, name, neighbour)
    ]
    return False in answers and True not in answers


def _vane_objection(record: Record, mismatch: _Mismatch, suspects: set[str]) -> str:
    turn, own = abs(mismatch.correction.offset), record.values(mismatch.name)[mismatch.period.records]
    for vane in record.means("direction") if turn >= _CLEAR_TURN_DEG else ():
        apart = turn_deg(record.values(vane.name)[mismatch.period.records], own)
        apart = apart[~np.isnan(apart)]
        is_close = apart.size and abs(turn_deg(0, mean_direction_deg(apart))) < min(turn / 3, 20)
        if vane.name not in suspects and is_close:
            return f"they agree with {vane.name} as they are"
    return ""
