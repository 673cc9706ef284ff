"""Raises and clears alerts, and queues the messages about them in the same transaction."""

from collections.abc import Iterator

from windsite.results.base import Result
from windsite.results.quality import Quality
from windsite.services.alerts.conditions import conditions
from windsite.services.alerts.sending import alert_jobs
from windsite.services.library.settings import current_settings
from windsite.store import alerts, jobs, results
from windsite.store.database import Guard, Store
from windsite.store.models.alerts import AlertRow, HealthRow
from windsite.store.models.base import now

# A read can hold up SQLite's writers, and the documents are large.
_FITS_AT_ONCE = 50


class _Checked(Result):
    """As much of a fit as a station's health needs."""

    quality: Quality | None = None


def update_alerts(store: Store, guard: Guard | None = None) -> None:
    settings = current_settings(store).alerts
    examined = list(_examined(store))
    with store.write(guard) as tx:
        alerts.save_health(tx, examined)
        found = conditions(tx, settings)
        standing = {row.open_key: row for row, _ in alerts.listed(tx)}
        cleared = [row for key, row in standing.items() if key not in found]
        for row in cleared:
            row.open_key, row.cleared_at = None, now()
        raised = [
            AlertRow(open_key=key, kind=c.kind, station_id=c.station_id, subject=c.subject, message=c.message)
            for key, c in found.items()
            if key not in standing
        ]
        alerts.add(tx, raised)
        # A change of group or an upgrade is news, not a fault, so its end is not worth a message.
        jobs.add(tx, *alert_jobs(raised + [row for row in cleared if row.kind not in ("group", "upgrade")]))


def _examined(store: Store) -> Iterator[HealthRow]:
    with store.read() as tx:
        unexamined = alerts.unexamined(tx)
    for first in range(0, len(unexamined), _FITS_AT_ONCE):
        some = unexamined[first : first + _FITS_AT_ONCE]
        with store.read() as tx:
            fits = results.whole(tx, [fit_id for _, fit_id, *_ in some])
        for assessment, fit in zip(some, fits, strict=True):
            yield _health(_Checked.model_validate_json(results.unpack(fit.document)).quality, *assessment)


def _health(
    quality: Quality | None, station_id: int, fit_id: int, group: str, last: HealthRow | None
) -> HealthRow:
    sensors = quality.sensors if quality else []
    health = last or HealthRow(station_id=station_id, site_group=group)
    health.fit_id, health.recent_recovery = fit_id, quality.recent_recovery if quality else None
    health.failed_sensors = {s.name: str(s.failed_since.date()) for s in sensors if s.failed_since}
    if health.site_group != group:
        health.former_group, health.site_group, health.regrouped_at = health.site_group, group, now()
    return health
