"""From stored times to true ones, where a description gives the clock that the files left unstated."""

from datetime import UTC, datetime, timedelta

from windsite.domain.setups import Clock
from windsite.store.facts import Facts

_DAY_S = 86400


def station_offset_h(facts: Facts) -> float | None:
    """The files' own offset or, if any stamps were converted with it, the description's latest."""
    offsets_h = [clock.utc_offset_h for clock in facts.clocks if clock.utc_offset_h is not None]
    if (
        facts.info.utc_offset_h is None
        and offsets_h
        and any(s.unstated for s in facts.spells.get("zone", ()))
    ):
        return offsets_h[-1]
    return facts.info.utc_offset_h


def true_time(facts: Facts, stored: datetime) -> datetime:
    """The start in UTC of the record that is stored at this time."""
    zoneless = is_unstated(facts, "zone", stored)
    written = stored.astimezone(UTC).replace(tzinfo=None)
    written += timedelta(hours=0 if zoneless else facts.info.utc_offset_h or 0)
    hours = described_offset_h(facts, written) if zoneless else None
    ends = [clock for clock in facts.clocks if clock.stamps_at_end is not None]
    at_end = _in_force(ends, written).stamps_at_end and is_unstated(facts, "stamps", stored)
    step_s = facts.step_s or 0
    return stored - timedelta(hours=hours or 0, seconds=step_s if at_end and step_s <= _DAY_S else 0)


def described_time(facts: Facts, written: datetime) -> datetime:
    """A description's date, which is on the logger's clock, in UTC."""
    hours = described_offset_h(facts, written)
    return written.replace(tzinfo=UTC) - timedelta(
        hours=facts.info.utc_offset_h or 0 if hours is None else hours
    )


def described_offset_h(facts: Facts, written: datetime) -> float | None:
    return _in_force(
        [clock for clock in facts.clocks if clock.utc_offset_h is not None], written
    ).utc_offset_h


def is_unstated(facts: Facts, matter: str, stored: datetime) -> bool:
    return any(spell.unstated and spell.start <= stored < spell.end for spell in facts.spells.get(matter, ()))


def turning_points(facts: Facts) -> list[datetime]:
    """The stored times between which `true_time` moves every record alike."""
    spells = [spell for matter in ("zone", "stamps") for spell in facts.spells.get(matter, ())]
    starts = [clock.start.replace(tzinfo=UTC) for clock in facts.clocks if clock.start]
    offset = timedelta(hours=facts.info.utc_offset_h or 0)
    return sorted({*starts, *(t - offset for t in starts), *(t for s in spells for t in (s.start, s.end))})


def _in_force(clocks: list[Clock], written: datetime) -> Clock:
    """A clock holds until the next is described, and the first for any earlier records."""
    begun = [clock for clock in clocks if clock.start is None or clock.start <= written]
    return begun[-1] if begun else clocks[0] if clocks else Clock()
