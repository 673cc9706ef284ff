"""Files that came unattended and disagree with stored values, until someone decides."""

from collections.abc import Sequence

from windsite.domain.errors import NotFoundError
from windsite.services.intake import amending
from windsite.services.intake.ingest import conflict_of, ingest
from windsite.services.intake.requests import IngestRequest
from windsite.services.intake.routing import Readings
from windsite.store import files, stations
from windsite.store.database import Store


def take_new_values(
    store: Store, file: str | None = None, station: str | None = None
) -> list[tuple[str, str]]:
    """Let the disagreeing files of this name or hash, or all, overrule what is stored, oldest first.

    Returns the name and station of each.
    """
    with store.read() as tx:
        links = files.disputed(tx, None if station is None else stations.find(tx, station).id)
    meant = links if file is None else files.called(links, file)
    if not meant:
        which = "No file" if file is None else f"No file {file!r}"
        raise NotFoundError(f"{which} disagrees with stored values. `windsite alerts` lists those that do.")
    take(store, meant)
    return [(link.use.name, link.station.name) for link in meant]


def take(store: Store, links: Sequence[files.Link]) -> None:
    for link in links:
        request = IngestRequest(station=link.station.name, replace=True)
        ingest(store, files.load(store, link.file.id), link.use.name, request)
        with store.write() as tx:
            files.note_conflict(tx, link, None)


def recheck(store: Store, station: str) -> None:
    """After a withdrawal, which may have removed what a file disagreed with."""
    for link in amending.begin(store, station).links:
        if link.use.conflict and not link.use.withdrawn_at:
            trial = amending.begin(store, station)
            parts = Readings(files.load(store, link.file.id), link.use.name).parts(
                trial.options, link.use.parts
            )
            trial.load_months(store, parts)
            for part in parts:
                trial.draft.add(part, overwrite=False)
            with store.write() as tx:
                files.note_conflict(tx, link, conflict_of(trial))
