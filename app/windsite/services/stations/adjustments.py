"""Flags and corrections made by hand. They never change a stored value."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone
from math import isfinite
from typing import Any, Generic, Literal, TypeVar

from windsite.analysis.quality.sensors import matching
from windsite.domain.errors import InputError, NotFoundError, UsageError
from windsite.domain.evidence import Channel, Correction, FlagPeriod
from windsite.domain.reading import ReadOptions
from windsite.services.intake.requests import Ingested, IngestRequest, options_over
from windsite.store import evidence, stations
from windsite.store.database import Store, Transaction
from windsite.store.facts import Facts
from windsite.store.models.stations import StationRow
from windsite.store.names import suggestions

Item = TypeVar("Item", FlagPeriod, Correction)
Kind = Literal["flags", "corrections"]


@dataclass(frozen=True)
class Listed(Generic[Item]):
    """`id` is `None` for what came from a file, which goes when that file is withdrawn."""

    id: int | None
    item: Item


def list_flags(store: Store, station: str) -> list[Listed[FlagPeriod]]:
    return [Listed(number, flag) for number, facts in _sources(store, station) for flag in facts.flags]


def list_corrections(store: Store, station: str) -> list[Listed[Correction]]:
    return [Listed(number, item) for number, facts in _sources(store, station) for item in facts.corrections]


def _sources(store: Store, station: str) -> list[tuple[int | None, Facts]]:
    with store.read() as tx:
        row = stations.find(tx, station)
        own = stations.adjustments(tx, row.id, ("flags", "corrections"))
        return [(None, Facts.load(row.facts)), *((a.id, Facts.load({a.kind: [a.document]})) for a in own)]


def add_flag(store: Store, station: str, flag: FlagPeriod) -> int:
    """Mark a period as bad or, with `lift`, as good. Later flags override earlier ones. Returns its id."""
    return _add(store, station, "flags", flag)


def add_correction(store: Store, station: str, correction: Correction) -> int:
    if not (isfinite(correction.offset) and isfinite(correction.slope) and correction.slope > 0):
        raise UsageError("A correction needs a slope above zero and a finite offset.")
    if (correction.slope, correction.offset) == (1, 0):
        raise UsageError("This correction would change nothing. Give a slope, an offset or both.")
    if correction.sensor.strip().casefold() == "all":
        raise UsageError("A correction is for one sensor. Name it.")
    return _add(store, station, "corrections", correction)


def _add(store: Store, station: str, kind: Kind, item: FlagPeriod | Correction) -> int:
    [document] = Facts.load({kind: [item]}).document()[kind]
    with store.write() as tx:
        row = stations.find_locked(tx, station)
        _check(tx, row, item)
        held = stations.adjustments(tx, row.id, [kind])
        # A repeated correction would apply twice; a repeated flag matters only after another flag.
        for same in held if kind == "corrections" else held[-1:]:
            if _effect(kind, same.document) == _effect(kind, document):
                return same.id
        number = stations.add_adjustment(tx, row.id, kind, document).id
        evidence.seal(tx, row)
        return number


def _effect(kind: Kind, document: dict[str, Any]) -> dict[str, Any]:
    """A correction given again for another reason is still the same one."""
    return document | {"reason": ""} if kind == "corrections" else document


def _check(tx: Transaction, row: StationRow, item: FlagPeriod | Correction) -> None:
    channels = tuple(evidence.named_channels(tx, row).values())
    if not channels:
        raise UsageError(f"Station {row.name!r} has no time series to flag or correct.")
    if not item.sensor.strip() or not _is_known(item.sensor, channels):
        hint = suggestions(item.sensor, (c.name for c in channels)) or " `windsite stations show` lists them."
        raise UsageError(f"Station {row.name!r} has no sensor {item.sensor!r}.{hint}")
    clock = timezone(timedelta(hours=Facts.load(row.facts).info.utc_offset_h or 0))
    start, end = (time and time.replace(tzinfo=time.tzinfo or clock) for time in (item.start, item.end))
    if any(time and not 1800 <= time.year <= 2200 for time in (start, end)):
        raise UsageError("The period must lie between the years 1800 and 2200.")
    if (end or datetime.max.replace(tzinfo=UTC)) <= (start or datetime.min.replace(tzinfo=UTC)):
        raise UsageError("The period must end after it starts. Its end is not part of it.")


def _is_known(sensor: str, channels: tuple[Channel, ...]) -> bool:
    """Reports show a sensor that was moved once for each place, which follows its heading after an @."""
    heading = sensor.rpartition(" @ ")[0]
    return bool(matching(sensor, channels)) or any(channel.name == heading for channel in channels)


def remove_adjustment(store: Store, station: str, kind: Kind, number: int) -> None:
    with store.write() as tx:
        row = stations.find_locked(tx, station)
        found = [held for held in stations.adjustments(tx, row.id, [kind]) if held.id == number]
        if not found:
            raise NotFoundError(
                f"Station {row.name!r} has no {kind[:-1]} {number}. See `windsite {kind} list`."
            )
        stations.remove_adjustment(tx, found[0])
        evidence.seal(tx, row)


def import_flags(store: Store, station: str, data: bytes, name: str, options: ReadOptions) -> Ingested:
    """Ingest a cleaning log, and nothing else, into a station that exists."""
    from windsite.services.intake.ingest import ingest
    from windsite.services.intake.routing import Readings

    with store.read() as tx:
        row = stations.find(tx, station)
    if options.day_first is not None and row.read_options.get("day_first") == (not options.day_first):
        raise UsageError(
            f"The other files of {row.name!r} are read with the opposite order of dates, and a station has "
            "only one. Save the log with dates such as 2024-03-01."
        )
    contents = Readings(data, name).contents(options_over(row.read_options, options))
    if not any(part.flags for part in contents.stations):
        raise InputError(f"{name} is no cleaning log: it was read as {contents.format}.")
    return ingest(store, data, name, IngestRequest(station=row.name, options=options))
