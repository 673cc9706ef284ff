"""Keeps results fresh: here and now, or through the workers where there is a broker."""

from windsite.cli.farms_refresh import refresh_farms
from windsite.cli.terminal import inform, tracked, warn
from windsite.reports.formats import counted
from windsite.services.assessment.planning import pending
from windsite.services.assessment.ranking import record_ranking
from windsite.services.connection import Store, broker_url


def refresh(store: Store) -> int:
    """Assess every stale station in this process. Returns how many there were."""
    due = pending(store)
    if due:
        from windsite.services.assessment.stages import assess_station
        from windsite.services.intake.upgrading import catch_up

        for work in tracked(due, "Assessing"):
            catch_up(store, work.station_id)
            assess_station(store, work.station_id)
    record_ranking(store)
    refresh_farms(store)
    pending(store)  # Saves that all is current, so that the next command need not plan again.
    return len(due)


def queue_jobs(store: Store) -> bool:
    """Hand whatever is stale to the workers. Says whether there are any to take it."""
    if broker_url() is None:
        return False
    from windsite.services.assessment.stale import queue_stale
    from windsite.services.farms.running import queue_stale_farms
    from windsite.services.queue.broker import is_resting

    queued = queue_stale(store)
    queue_stale_farms(store)
    if is_resting():
        warn("The broker cannot be reached. Nothing is lost: the jobs will run once it is back.")
    elif queued:
        inform(f"Queued {counted(queued, 'station')} for the workers.")
    return True


def after_change(store: Store) -> None:
    """What every command that changes an input ends with."""
    if not queue_jobs(store):
        refresh(store)
