"""Queries on alerts, and on the stations' health from which they are raised."""

from datetime import datetime

from sqlalchemy import delete, func, or_, select

from windsite.store.database import Transaction
from windsite.store.models.alerts import AlertRow, HealthRow
from windsite.store.models.edits import DismissalRow
from windsite.store.models.results import AssessmentRow
from windsite.store.models.stations import StationRow


def listed(tx: Transaction, *, cleared: bool = False) -> list[tuple[AlertRow, str | None]]:
    """The open alerts and perhaps the cleared ones, newest first, each with its station's slug."""
    query = select(AlertRow, StationRow.slug).outerjoin(StationRow).order_by(AlertRow.id.desc())
    query = query if cleared else query.where(AlertRow.open_key.is_not(None))
    return [(row, slug) for row, slug in tx.execute(query)]


def count_open(tx: Transaction) -> int:
    """Without those that someone has dismissed."""
    undismissed = AlertRow.id.not_in(select(DismissalRow.alert_id))
    return tx.scalars(select(func.count(AlertRow.open_key)).where(undismissed)).one()


def add(tx: Transaction, rows: list[AlertRow]) -> None:
    tx.add_all(rows)
    tx.flush()


def prune(tx: Transaction, cleared_before: datetime) -> None:
    tx.connection().execute(delete(AlertRow).where(AlertRow.cleared_at < cleared_before))


def unexamined(tx: Transaction) -> list[tuple[int, int, str, HealthRow | None]]:
    """The station, fit and group of each assessment that its station's health does not yet reflect."""
    own = AssessmentRow.station_id, AssessmentRow.fit_id, AssessmentRow.site_group
    query = select(*own, HealthRow).outerjoin(HealthRow, HealthRow.station_id == AssessmentRow.station_id)
    changed = HealthRow.fit_id != AssessmentRow.fit_id, HealthRow.site_group != AssessmentRow.site_group
    rows = tx.execute(query.where(or_(HealthRow.fit_id.is_(None), *changed)))
    return [(station_id, fit_id, group, health) for station_id, fit_id, group, health in rows]


def save_health(tx: Transaction, rows: list[HealthRow]) -> None:
    for row in rows:
        tx.merge(row)


def health(tx: Transaction) -> list[tuple[HealthRow, str]]:
    """That of each site that has data, with its name."""
    sites = ~StationRow.is_reference, StationRow.data_hash.is_not(None)
    query = select(HealthRow, StationRow.name).join(StationRow).where(*sites)
    return [(row, name) for row, name in tx.execute(query.order_by(StationRow.name))]
