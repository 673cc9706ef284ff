"""The state of the service in a few numbers, for people, probes and metrics."""

import time
from dataclasses import dataclass
from datetime import datetime

from windsite.services.connection import broker_url
from windsite.services.queue import broker
from windsite.services.queue.work import after
from windsite.store import alerts, jobs, sources
from windsite.store.counters import counter
from windsite.store.database import Store
from windsite.store.models.base import now
from windsite.store.models.jobs import ScheduleRow, SourceRow

OVERDUE_S = 900


@dataclass(frozen=True)
class Status:
    """Overdue is what has been due for a quarter of an hour, and jobs whose worker has gone.

    `data_age_s` is that of the sites' newest record. `broker_reachable` is `None` where none is set.
    """

    queued: int
    running: int
    failed: int
    overdue: int
    overdue_sources: list[str]
    overdue_schedules: list[str]
    open_alerts: int
    oldest_queued_s: float | None
    data_age_s: float | None
    last_tick_s: float | None
    broker_reachable: bool | None


def status(store: Store) -> Status:
    reachable = broker.waiting_messages() is not None if broker_url() else None
    with store.read() as tx:
        counts, ticked, late = jobs.counts(tx), counter(tx, "tick"), after(-OVERDUE_S)
        return Status(
            queued=counts.get("queued", 0),
            running=counts.get("running", 0),
            failed=counts.get("failed", 0),
            overdue=jobs.count_overdue(tx, late),
            overdue_sources=sources.due_before(tx, SourceRow, late),
            overdue_schedules=sources.due_before(tx, ScheduleRow, late),
            open_alerts=alerts.count_open(tx),
            oldest_queued_s=_age_s(jobs.oldest_due(tx)),
            data_age_s=_age_s(sources.newest_record(tx)),
            last_tick_s=None if ticked is None else round(max(0, time.time() - ticked), 1),
            broker_reachable=reachable,
        )


def _age_s(moment: datetime | None) -> float | None:
    return None if moment is None else round(max(0, (now() - moment).total_seconds()), 1)
