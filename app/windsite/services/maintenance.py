"""Retention, backup and restore. A backup is itself a SQLite store."""

from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from windsite.domain.errors import InputError, UsageError
from windsite.services.disk import exists, replacing
from windsite.services.library.settings import current_settings
from windsite.store import files, jobs, results
from windsite.store.copying import copy_all, occupied_tables
from windsite.store.database import Store, retrying
from windsite.store.models.base import now
from windsite.store.sqlite_files import copy_file, is_store_file

_LONGEST_DAYS = 100_000
# A file's bytes are committed before its job is.
_TIME_TO_QUEUE = timedelta(days=1)


def prune(store: Store, days: float | None = None) -> int:
    """Drop results superseded over `days` ago, by default `retention_days`. Returns how many went.

    Current results, the history, measurements and stations' source files always stay. The bytes of a
    refused file go once no job is left to retry it.
    """
    retrying(lambda: _drop_refused_files(store))
    days = current_settings(store).retention_days if days is None else days
    if days is None:
        return 0
    with store.write() as tx:
        return results.prune(tx, now() - timedelta(days=min(_LONGEST_DAYS, days)))


def _drop_refused_files(store: Store) -> None:
    with store.write() as tx:
        unfinished = jobs.having(tx, ("queued", "running", "failed"), ("ingest",))
        files.drop_deliveries(tx, now() - _TIME_TO_QUEUE, {job.payload["delivery_id"] for job in unfinished})


def backup(store: Store, path: Path) -> int:
    """Write the whole store to a new file that only its owner can read. Returns the number of rows."""
    if exists(path):
        raise UsageError(f"{path} exists already. A backup never overwrites; choose another name.")
    with store.read() as tx:
        if not occupied_tables(tx):
            raise UsageError(f"The store at {store.location} is empty. Is WINDSITE_DATABASE_URL right?")
    with replacing(path) as scratch:
        scratch.touch(0o600)
        with Store(scratch) as copy, copy.write() as tx:
            return copy_all(store, tx)


def restore(store: Store, path: Path) -> int:
    """Fill an empty store from a backup of this or an earlier version. Returns the number of rows."""
    if not is_store_file(path):
        raise InputError(f"{path} is missing or damaged, or is not a Windsite backup.")
    with store.read() as tx:
        if held := occupied_tables(tx):
            raise UsageError(
                f"The store at {store.location} is not empty (it has {held[0]}). "
                "Point WINDSITE_DATABASE_URL at a new database, and restore there."
            )
    # Opening migrates, and the backup itself must stay as it is.
    with (
        TemporaryDirectory() as folder,
        Store(copy_file(path, Path(folder, "backup.db"))) as source,
        store.write() as tx,
    ):
        return copy_all(source, tx)
