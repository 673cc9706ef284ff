"""The stored farms."""

from windsite.results.farm import Farm
from windsite.services.assessment.planning import due_at
from windsite.services.farms.running import job_key
from windsite.store import farms as rows
from windsite.store import jobs, stations
from windsite.store.database import Store, Transaction
from windsite.store.models.farms import FarmRow


def farms(store: Store, station: str | None = None) -> list[Farm]:
    """Those of one station or of all, by name."""
    with store.read() as tx:
        station_id = None if station is None else stations.find(tx, station).id
        return [_loaded(tx, row) for row in rows.every(tx, station_id)]


def farm(store: Store, name: str) -> Farm:
    """By name or slug."""
    with store.read() as tx:
        return _loaded(tx, rows.find(tx, name))


def _loaded(tx: Transaction, row: FarmRow) -> Farm:
    found = rows.load(tx, row, due_at(tx, row.station_id) is not None)
    if found.stale and (job := jobs.latest(tx, job_key(row))) and job.state == "failed":
        failure = f"Its job {job.id} failed. {job.reason}"
        return found.model_copy(update={"refusal": failure, "result": None, "progress": None})
    return found
