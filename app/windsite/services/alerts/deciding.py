"""The step that settles an alert about conflicting values."""

from windsite.domain.errors import NotFoundError
from windsite.services.alerts.conditions import conflict
from windsite.services.alerts.raising import update_alerts
from windsite.services.assessment.stale import queue_stale
from windsite.store import alerts, files
from windsite.store.database import Store


def take_values_of_alert(store: Store, alert_id: int) -> list[str]:
    """Let the file that a `conflict` alert names overrule the stored values. Returns its stations' names."""
    from windsite.services.intake.conflicts import take

    with store.read() as tx:
        keys = {row.open_key for row, _ in alerts.listed(tx) if row.id == alert_id}
        links = [link for link in files.disputed(tx) if conflict(link).key in keys]
    if not links:
        raise NotFoundError(f"Alert {alert_id} is not an open one about conflicting values.")
    take(store, links)
    queue_stale(store)
    update_alerts(store)
    return sorted({link.station.name for link in links})
