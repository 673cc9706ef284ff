"""Queries on which stations have changed and which are stale, so that neither needs a look at them all."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from sqlalchemy import ColumnElement, Row, Text, bindparam, cast, select, true, update
from sqlalchemy.orm import InstrumentedAttribute, undefer

from windsite.store.database import Transaction
from windsite.store.models.results import AssessmentRow, StageRow, StateRow
from windsite.store.models.stations import StationRow

_IDS_AT_ONCE = 5000
_STATIONS = select(StationRow).where(StationRow.id.in_(bindparam("ids"))).options(undefer(StationRow.facts))
_STAGES = select(StageRow).where(StageRow.station_id.in_(bindparam("ids")))


def among(column: InstrumentedAttribute[int], ids: Collection[int] | None) -> Iterator[ColumnElement[bool]]:
    """Conditions that between them choose the ids, each short enough for any database. `None` is all."""
    if ids is None:
        yield true()
    else:
        yield from map(column.in_, _batches(ids))


def _batches(ids: Collection[int]) -> list[list[int]]:
    ordered = sorted(ids)
    return [ordered[first : first + _IDS_AT_ONCE] for first in range(0, len(ordered), _IDS_AT_ONCE)]


def changed_since(tx: Transaction, revision: int) -> set[int]:
    """The stations that were added, changed or removed after a revision."""
    return set(tx.scalars(select(StateRow.station_id).where(StateRow.revision > revision)))


def unplanned(tx: Transaction, context: str) -> dict[int, int]:
    """The stations whose staleness is not known under this context, with the revisions of their states."""
    query = select(StateRow.station_id, StateRow.revision).join(
        StationRow, StationRow.id == StateRow.station_id
    )
    return dict(tx.execute(query.where(StateRow.context.is_distinct_from(context))).all())


def stale(tx: Transaction, context: str) -> Iterable[Any]:
    """The id, name, stage and input hash of each station that is known to be stale under this context."""
    query = select(StationRow.id, StationRow.name, StateRow.stage, StateRow.input_hash)
    known = StateRow.context == context, StateRow.stage.is_not(None)
    return tx.execute(query.join(StateRow, StationRow.id == StateRow.station_id).where(*known))


def save_plans(
    tx: Transaction, context: str, seen: Mapping[int, int], due: Mapping[int, tuple[str, str]]
) -> None:
    """Record each station's stale stage and its hash, or none, unless it changed after it was `seen`."""
    same = StateRow.station_id == bindparam("number"), StateRow.revision == bindparam("seen")
    rows = [
        {"number": number, "seen": seen[number], "stage": stage, "input_hash": input_hash}
        for number in sorted(seen)  # The order in which every writer locks them.
        for stage, input_hash in [due.get(number, (None, None))]
    ]
    tx.connection().execute(update(StateRow).where(*same).values(context=context), rows)


def stations(tx: Transaction, ids: Collection[int]) -> list[StationRow]:
    return [row for some in _batches(ids) for row in tx.scalars(_STATIONS, {"ids": some})]


def stages(tx: Transaction, ids: Collection[int]) -> dict[int, dict[str, StageRow]]:
    found: dict[int, dict[str, StageRow]] = {number: {} for number in ids}
    for some in _batches(ids):
        for row in tx.scalars(_STAGES, {"ids": some}):
            found[row.station_id][row.stage] = row
    return found


def own_settings(tx: Transaction) -> list[str]:
    """The different settings that stations have of their own, as JSON."""
    return list(tx.scalars(select(cast(StationRow.settings, Text)).distinct()))


def data_hashes(tx: Transaction, names: Collection[str]) -> dict[str, str | None]:
    rows = tx.execute(select(StationRow.name, StationRow.data_hash)) if names else ()
    return {name: data_hash for name, data_hash in rows if name in names}


def sites(tx: Transaction, ids: Collection[int] | None, columns: Iterable[str]) -> list[Row[Any]]:
    """Some columns of the stations that are no references, with those of their assessments if any."""
    assessed = ("fit_id", "resource_id", "yields_id", "assessed_at", "headline")
    query = select(
        *(getattr(StationRow, name) for name in ("id", "version", "data_hash", *columns)),
        *(getattr(AssessmentRow, name) for name in assessed),
    )
    query = query.outerjoin(AssessmentRow).where(~StationRow.is_reference)
    return [row for some in among(StationRow.id, ids) for row in tx.execute(query.where(some))]
