"""Queries on sources, on what they have seen and fed, and on report schedules."""

from collections.abc import Collection
from datetime import datetime
from typing import TypeVar

from sqlalchemy import delete, func, select

from windsite.domain.errors import NotFoundError, UsageError
from windsite.store.database import Transaction, insert_into
from windsite.store.models.base import now
from windsite.store.models.jobs import FeedRow, ScheduleRow, SightingRow, SourceRow
from windsite.store.models.stations import StationRow
from windsite.store.names import suggestions, tidy

Timed = TypeVar("Timed", SourceRow, ScheduleRow)


def every(tx: Transaction, model: type[Timed]) -> list[Timed]:
    return sorted(tx.scalars(select(model)), key=lambda row: row.name.casefold())


def get(tx: Transaction, model: type[Timed], number: int) -> Timed:
    row = tx.get(model, number)
    if row is None:
        raise NotFoundError(f"The {model.__tablename__[:-1]} has been removed.")
    return row


def find(tx: Transaction, model: type[Timed], name: str) -> Timed:
    if row := tx.scalar(select(model).where(model.name == tidy(name))):
        return row
    table = model.__tablename__
    hint = suggestions(name, tx.scalars(select(model.name))) or f" `windsite {table} list` shows them."
    raise NotFoundError(f"There is no {table[:-1]} {name!r}.{hint}")


def add(tx: Transaction, row: Timed) -> None:
    model, table = type(row), row.__tablename__
    if tx.scalar(select(model.id).where(model.name == row.name)):
        raise UsageError(f"There is a {table[:-1]} {row.name!r} already. `windsite {table} remove` it first.")
    tx.add(row)
    tx.flush()


def remove(tx: Transaction, row: Timed) -> None:
    tx.delete(row)


def take_due(tx: Transaction, model: type[Timed]) -> list[Timed]:
    """Held until the commit, so that a second clock finds them no longer due."""
    query = select(model).where(model.next_run_at <= now()).order_by(model.id)
    return list(tx.scalars(query.with_for_update(skip_locked=True, key_share=True)))


def due_before(tx: Transaction, model: type[Timed], before: datetime) -> list[str]:
    return list(tx.scalars(select(model.name).where(model.next_run_at < before).order_by(model.name)))


def sightings(tx: Transaction, source_id: int) -> dict[str, SightingRow]:
    return {row.path_hash: row for row in tx.scalars(select(SightingRow).filter_by(source_id=source_id))}


def has_seen(tx: Transaction, source_id: int, path_hash: str) -> bool:
    return tx.get(SightingRow, (source_id, path_hash)) is not None


def save_sightings(tx: Transaction, *rows: SightingRow) -> None:
    for row in rows:
        tx.merge(row)


def forget_sightings(tx: Transaction, source_id: int, path_hashes: Collection[str]) -> None:
    for path_hash in path_hashes:
        tx.connection().execute(delete(SightingRow).filter_by(source_id=source_id, path_hash=path_hash))


def note_fed(tx: Transaction, source_id: int, station_ids: Collection[int], *, new: bool) -> None:
    """Link stations to a source that still exists. Only something `new` moves the time of a known link."""
    source = tx.get(SourceRow, source_id)
    if source and station_ids:
        at, query, key = now(), insert_into(tx, FeedRow), ["source_id", "station_id"]
        tx.connection().execute(
            query.on_conflict_do_update(index_elements=key, set_={"fed_at": at})
            if new
            else query.on_conflict_do_nothing(),
            [{"source_id": source_id, "station_id": number, "fed_at": at} for number in sorted(station_ids)],
        )


def feeds(tx: Transaction) -> list[tuple[FeedRow, str]]:
    """Each with its station's name."""
    return [(feed, name) for feed, name in tx.execute(select(FeedRow, StationRow.name).join(StationRow))]


def newest_record(tx: Transaction) -> datetime | None:
    real = ~StationRow.typical_year, ~StationRow.is_reference
    return tx.scalar(select(func.max(StationRow.last_record)).where(*real))
