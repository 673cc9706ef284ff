"""Who changed what and why, and the versions by which a change made meanwhile is caught."""

from collections.abc import Collection
from datetime import datetime

from windsite.domain.errors import WindsiteError
from windsite.results.base import Result
from windsite.store import stations
from windsite.store.database import Store
from windsite.store.edits import queries
from windsite.store.names import digest

UNDOABLE = ("flags", "corrections")


class OutdatedError(WindsiteError):
    """Someone else has changed the thing since it was read, so nothing was saved."""


class Edit(Result):
    """`who` is empty for the service itself or a script. `slug` and `station` name the station concerned.

    The mean speed, at the comparison height, and P50 are those of the assessments before and after it.
    The one after also reflects `others` more edits. `undo` is the id of a flag or correction still in force.
    """

    id: int
    at: datetime
    who: str
    what: str
    why: str
    kind: str
    station: str | None
    slug: str | None
    speed_before_ms: float | None
    speed_after_ms: float | None
    p50_before_mwh: float | None
    p50_after_mwh: float | None
    others: int
    undo: int | None


def list_edits(
    store: Store,
    station: str | None = None,
    *,
    kinds: Collection[str] = (),
    before: int | None = None,
    limit: int = 100,
) -> list[Edit]:
    """Newest first, from the one before the id `before`."""
    with store.read() as tx:
        station_id = None if station is None else stations.find(tx, station).id
        found = queries.listed(tx, station_id, kinds, before, limit)
        together = queries.assessed_together(tx, {row.station_id for row, *_ in found if row.station_id})
        standing = queries.standing_adjustments(tx, {row.item for row, *_ in found if row.item})
    return [
        Edit(
            **{key: getattr(row, key) for key in Edit.model_fields if hasattr(row, key)},
            station=name,
            slug=slug,
            others=together[row.station_id, row.assessed_at] - 1 if row.station_id and row.assessed_at else 0,
            undo=row.item if row.kind in UNDOABLE and (row.kind, row.item) in standing else None,
        )
        for row, name, slug in found
    ]


def version_of(*parts: object) -> str:
    return digest(*parts)[:16]


def require_version(given: str | None, current: str, what: str) -> None:
    """Without a version, the last writer wins."""
    if given and given != current:
        raise OutdatedError(f"Someone else changed {what} after you read it, so nothing was saved.")
