"""Queries on the record of edits, and on dismissed alerts."""

from collections.abc import Collection
from datetime import datetime

from sqlalchemy import func, select

from windsite.store.database import Transaction
from windsite.store.models.edits import DismissalRow, EditRow
from windsite.store.models.stations import AdjustmentRow, StationRow


def listed(
    tx: Transaction, station_id: int | None, kinds: Collection[str], before: int | None, limit: int
) -> list[tuple[EditRow, str | None, str | None]]:
    """Newest first, each with its station's name and slug."""
    query = select(EditRow, StationRow.name, StationRow.slug).outerjoin(StationRow)
    query = query.where(EditRow.kind.in_(kinds) if kinds else EditRow.kind != "sent")
    query = query.where(EditRow.station_id == station_id) if station_id else query
    query = query.where(EditRow.id < before) if before else query
    return [
        (row, name, slug) for row, name, slug in tx.execute(query.order_by(EditRow.id.desc()).limit(limit))
    ]


def assessed_together(tx: Transaction, station_ids: Collection[int]) -> dict[tuple[int, datetime], int]:
    """How many edits each assessment of these stations was the first to reflect."""
    key = EditRow.station_id, EditRow.assessed_at
    rows = tx.execute(select(*key, func.count()).where(EditRow.station_id.in_(station_ids)).group_by(*key))
    return {(number, at): count for number, at, count in rows if number and at}


def standing_adjustments(tx: Transaction, ids: Collection[int]) -> set[tuple[str, int]]:
    rows = tx.execute(select(AdjustmentRow.kind, AdjustmentRow.id).where(AdjustmentRow.id.in_(ids)))
    return {(kind, number) for kind, number in rows}


def dismissals(tx: Transaction) -> dict[int, DismissalRow]:
    return {row.alert_id: row for row in tx.scalars(select(DismissalRow))}
