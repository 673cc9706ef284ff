"""The job that looks at the whole portfolio once a burst of work has ended."""

import time

from windsite.services import maintenance
from windsite.services.alerts.raising import update_alerts
from windsite.services.assessment.ranking import record_ranking
from windsite.services.outputs.schedules import outdated_reports
from windsite.services.queue.work import Done, Work, after
from windsite.store import alerts, jobs
from windsite.store.counters import counter, set_counter
from windsite.store.database import Transaction, revision

_DAY_S = 86400
_PRUNE_EVERY_S = 3600
_FAILURES_OUTLAST = 4
_ALERTS_KEPT_DAYS = 365


def review_state(tx: Transaction) -> list[int]:
    """Differs whenever a review could find something that the mere passing of time does not explain."""
    return [revision(tx), *jobs.failure_marks(tx)]


def review(work: Work) -> Done:
    with work.store.read() as tx:
        state, pruned = review_state(tx), counter(tx, "pruned") or 0
    record_ranking(work.store)
    update_alerts(work.store, work.guard)
    if time.time() - pruned > min(_PRUNE_EVERY_S, work.settings.keep_jobs_days * _DAY_S):
        _prune(work)
    reports = outdated_reports(work.store)

    def then(tx: Transaction) -> None:
        jobs.add(tx, *reports)
        jobs.hasten(tx, "report", batch="report")

    return Done({"state": state}, then)


def _prune(work: Work) -> None:
    maintenance.prune(work.store)
    kept_s = work.settings.keep_jobs_days * _DAY_S
    with work.store.write(work.guard) as tx:
        jobs.prune(tx, after(-kept_s), after(-_FAILURES_OUTLAST * kept_s))
        alerts.prune(tx, after(-_ALERTS_KEPT_DAYS * _DAY_S))
        set_counter(tx, "pruned", int(time.time()))
