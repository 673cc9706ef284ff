"""The main job's steps between ingesting and reporting."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from windsite.domain.errors import NotFoundError, UsageError
from windsite.services.disk import exists
from windsite.services.intake.batches import Batch, gather, ingest_all
from windsite.services.intake.requests import IngestRequest
from windsite.services.stations.managing import StationChange, change_station, find_station
from windsite.store.database import Store


def take_references(store: Store, references: Sequence[str]) -> tuple[list[str], Batch]:
    """The stations that these paths and names stand for. Files are ingested as references."""
    paths = [Path(reference) for reference in references if exists(reference)]
    batch = ingest_all(store, gather(paths), IngestRequest(reference=True))
    known = []
    for name in (reference for reference in references if not exists(reference)):
        try:
            known.append(find_station(store, name).name)
        except NotFoundError as error:
            batch.refusals.append(f"The reference {name!r} is not a file, so it is not used. {error}")
    return list(dict.fromkeys([*batch.stations, *known])), batch


def remember(store: Store, names: Iterable[str], overrides: Mapping[str, Any]) -> list[str]:
    """Lay settings over each station's own. Returns the refusals, where they clash with those."""
    refusals = []
    for name in names if overrides else ():
        try:
            change_station(store, name, StationChange(settings=dict(overrides)))
        except UsageError as error:
            refusals.append(str(error))
    return refusals
