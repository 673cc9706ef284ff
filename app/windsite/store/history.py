"""Queries on the ranks of all sites, and on their history."""

from datetime import datetime
from typing import Any

from sqlalchemy import Select, Subquery, func, insert, literal, or_, select, update

from windsite.results.site import HistoryPoint
from windsite.store.database import Transaction
from windsite.store.models.base import Counter, UtcTime
from windsite.store.models.results import AssessmentRow, HistoryRow
from windsite.store.models.stations import StationRow

_FIGURES = ("mean_speed_ms", "energy_density_kwh_m2", "p50_mwh", "site_group", "version")


def _ranks(tx: Transaction) -> Subquery:
    """Every site's figures and rank. Ties go by name, in the order of code points, as Python sorts."""
    name = StationRow.name if tx.get_bind().dialect.name == "sqlite" else StationRow.name.collate("C")
    rank = func.row_number().over(order_by=(AssessmentRow.comparable_kwh_m2.desc(), name)).label("rank")
    query = select(AssessmentRow.station_id, rank, *(getattr(AssessmentRow, each) for each in _FIGURES))
    return (
        query.join(StationRow).where(~StationRow.is_reference, StationRow.data_hash.is_not(None)).subquery()
    )


def _latest(before: datetime | None = None) -> Select[Any]:
    ids = select(func.max(HistoryRow.id)).group_by(HistoryRow.station_id)
    ids = ids.where(HistoryRow.at < before) if before else ids
    return select(HistoryRow.__table__).where(HistoryRow.id.in_(ids))


def _point(row: Any) -> HistoryPoint:
    figures = {name: getattr(row, name) for name in HistoryPoint.model_fields if name != "group"}
    return HistoryPoint.model_validate({**figures, "group": row.site_group})


def of_station(tx: Transaction, station_id: int) -> list[HistoryPoint]:
    query = select(HistoryRow).where(HistoryRow.station_id == station_id).order_by(HistoryRow.id)
    return [_point(row) for row in tx.scalars(query)]


def latest(tx: Transaction, before: datetime | None = None) -> dict[int, HistoryPoint]:
    return {row.station_id: _point(row) for row in tx.execute(_latest(before))}


def claim(tx: Transaction, revision: int) -> bool:
    """Become the one writer of history, unless this revision or a later one is on record."""
    claim = update(Counter).where(Counter.name == "history", Counter.value < revision).values(value=revision)
    return tx.connection().execute(claim).rowcount == 1


def append_changed(tx: Transaction, at: datetime) -> int:
    """Add a point for each site whose figures, rank or group differ from its last. Returns how many."""
    ranks, last, names = _ranks(tx), _latest().subquery(), ("station_id", "rank", *_FIGURES)
    changed = (
        select(literal(at, UtcTime), *(ranks.c[name] for name in names))
        .select_from(ranks.outerjoin(last, last.c.station_id == ranks.c.station_id))
        .where(or_(*(ranks.c[name].is_distinct_from(last.c[name]) for name in names)))
    )
    appended = insert(HistoryRow).from_select(("at", *names), changed)
    return tx.connection().execute(appended.execution_options(preserve_rowcount=True)).rowcount


def append_noted(tx: Transaction, row: AssessmentRow, note: str) -> None:
    """The rank stays that of the last point, since the other sites may not have been assessed yet."""
    last = select(HistoryRow.rank).filter_by(station_id=row.station_id).order_by(HistoryRow.id.desc())
    figures = {name: getattr(row, name) for name in _FIGURES}
    rank = tx.scalar(last.limit(1))
    tx.add(HistoryRow(station_id=row.station_id, at=row.assessed_at, rank=rank, note=note, **figures))


def notes_since(tx: Transaction, since: datetime) -> list[tuple[int, str, str, str]]:
    """The station's id and name, the version and the note of each point that has one."""
    query = select(StationRow.id, StationRow.name, HistoryRow.version, HistoryRow.note).join(HistoryRow)
    rows = tx.execute(query.where(HistoryRow.note.is_not(None), HistoryRow.at > since))
    return [(number, name, version, note or "") for number, name, version, note in rows]
