"""Queries on stations, and on the flags and corrections made by hand."""

from collections.abc import Collection
from typing import Any

from sqlalchemy import Text, bindparam, cast, delete, select

from windsite.domain.errors import NotFoundError
from windsite.store.database import Transaction
from windsite.store.models.edits import FormerNameRow
from windsite.store.models.results import AssessmentRow, StageRow
from windsite.store.models.stations import AdjustmentRow, StationRow
from windsite.store.names import Slug, slug_for, suggestions, tidy

_NAMED = select(StationRow).where(StationRow.name == bindparam("name"))
_FORMERLY_NAMED = select(StationRow).join(FormerNameRow).where(FormerNameRow.name == bindparam("name"))


def every(tx: Transaction) -> list[StationRow]:
    return sorted(tx.scalars(select(StationRow)), key=lambda row: (row.name.casefold(), row.name))


def get(tx: Transaction, station_id: int) -> StationRow | None:
    return tx.get(StationRow, station_id)


def named(tx: Transaction, name: str) -> StationRow | None:
    """By its name, or by one that it had before."""
    return tx.scalar(_NAMED, {"name": name}) or tx.scalar(_FORMERLY_NAMED, {"name": name})


def rename(tx: Transaction, station: StationRow, name: str) -> None:
    """The slug stays, and with it every link and file name."""
    tx.execute(delete(FormerNameRow).where(FormerNameRow.name == name))
    tx.merge(FormerNameRow(name=station.name, station_id=station.id))
    station.name = name


def former_names(tx: Transaction) -> dict[str, int]:
    return {row.name: row.station_id for row in tx.scalars(select(FormerNameRow))}


def with_slug(tx: Transaction, slug: str) -> StationRow | None:
    return tx.scalar(select(StationRow).where(StationRow.slug == slug))


def meant(tx: Transaction, text: str) -> str:
    """The name that a name or a slug stands for. Any other text is the name of a station yet to come."""
    row = named(tx, text) or with_slug(tx, text)
    return row.name if row else text


def find(tx: Transaction, text: str) -> StationRow:
    """By name, else by slug, else by name in any case."""
    if row := (None if isinstance(text, Slug) else named(tx, tidy(text))) or with_slug(tx, text):
        return row
    if isinstance(text, Slug):
        raise NotFoundError(f"There is no station {text!r}.")
    rows = every(tx)
    alike = [row for row in rows if row.name.casefold() == tidy(text).casefold()]
    if len(alike) == 1:
        return alike[0]
    hint = suggestions(text, (row.name for row in rows)) or " `windsite stations list` shows them."
    raise NotFoundError(f"There is no station {text!r}.{hint}")


def references(tx: Transaction) -> list[StationRow]:
    """The stations marked as references that have a real time series."""
    usable = StationRow.is_reference, StationRow.records > 0, ~StationRow.typical_year
    return list(tx.scalars(select(StationRow).where(*usable)))


def read_options_in_use(tx: Transaction, limit: int) -> list[str]:
    """The different read options that stations remember, as JSON."""
    options = cast(StationRow.read_options, Text)
    return list(tx.scalars(select(options).where(options != "{}").distinct().limit(limit)))


def lock(tx: Transaction, station_id: int) -> StationRow | None:
    """The row as it is now, held against other writers until the transaction ends."""
    tx.flush()
    query = select(StationRow).where(StationRow.id == station_id).with_for_update(key_share=True)
    return tx.scalar(query.execution_options(populate_existing=True))


def find_locked(tx: Transaction, text: str) -> StationRow:
    row = lock(tx, find(tx, text).id)
    if row is None:
        raise NotFoundError(f"Station {text!r} has just been removed.")
    return row


def create(tx: Transaction, name: str) -> StationRow:
    row = StationRow(name=name, slug=slug_for(name, lambda slug: with_slug(tx, slug) is not None))
    tx.add(row)
    tx.flush()
    return row


def remove(tx: Transaction, station: StationRow) -> None:
    for table in (AssessmentRow, StageRow):
        tx.execute(delete(table).where(table.station_id == station.id))
    tx.delete(station)
    tx.flush()


def adjustments(tx: Transaction, station_id: int, kinds: Collection[str]) -> list[AdjustmentRow]:
    query = select(AdjustmentRow).where(AdjustmentRow.station_id == station_id, AdjustmentRow.kind.in_(kinds))
    return list(tx.scalars(query.order_by(AdjustmentRow.id)))


def add_adjustment(tx: Transaction, station_id: int, kind: str, document: dict[str, Any]) -> AdjustmentRow:
    row = AdjustmentRow(station_id=station_id, kind=kind, document=document)
    tx.add(row)
    tx.flush()
    return row


def remove_adjustment(tx: Transaction, row: AdjustmentRow) -> None:
    tx.delete(row)
