"""Alerts as people see them."""

from dataclasses import dataclass
from datetime import datetime

from windsite.domain.errors import NotFoundError
from windsite.store import alerts
from windsite.store.database import Store, retrying
from windsite.store.edits.queries import dismissals
from windsite.store.models.alerts import AlertRow
from windsite.store.models.edits import DismissalRow


@dataclass(frozen=True)
class Alert:
    """`kind` is late, sensor, recovery, group, source or job. `subject` names the station, source or job.

    `station` is a slug, or `None` where the alert concerns no one station.
    """

    id: int
    kind: str
    subject: str
    station: str | None
    message: str
    raised_at: datetime
    cleared_at: datetime | None
    dismissed_at: datetime | None = None


def list_alerts(store: Store, *, cleared: bool = False) -> list[Alert]:
    """The open alerts, newest first; with `cleared`, the dismissed ones and those of the last year too."""
    with store.read() as tx:
        dismissed = {number: row.at for number, row in dismissals(tx).items()}
        found = [_view(row, slug, dismissed.get(row.id)) for row, slug in alerts.listed(tx, cleared=cleared)]
    return [alert for alert in found if cleared or not alert.dismissed_at]


def dismiss_alert(store: Store, number: int, *, dismissed: bool = True) -> None:
    """Hide an alert, or bring it back. If its cause ends and returns, that is a new alert."""

    def attempt() -> None:
        with store.write() as tx:
            if tx.get(AlertRow, number) is None:
                raise NotFoundError(f"There is no alert {number}.")
            held = tx.get(DismissalRow, number)
            if dismissed and not held:
                tx.add(DismissalRow(alert_id=number))
            elif held and not dismissed:
                tx.delete(held)

    retrying(attempt)


def _view(row: AlertRow, slug: str | None, dismissed_at: datetime | None) -> Alert:
    return Alert(
        row.id, row.kind, row.subject, slug, row.message, row.raised_at, row.cleared_at, dismissed_at
    )
