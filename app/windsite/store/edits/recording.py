"""Puts each change on record in the transaction that makes it, whichever service that is."""

from dataclasses import asdict
from datetime import timedelta

from sqlalchemy import event, insert, select, update
from sqlalchemy.orm import Session

from windsite.domain.authors import AUTHOR, Author
from windsite.store.database import Transaction
from windsite.store.edits.wording import WORDINGS, Entry, Event
from windsite.store.models.base import now
from windsite.store.models.edits import EditRow
from windsite.store.models.results import AssessmentRow
from windsite.store.models.stations import StationRow
from windsite.store.states import among

_OF_FILES = ("sent", "file")
_LONGEST_WAIT_FOR_A_JOB = timedelta(days=7)
_LONGEST_REASON = 1000


def keep_record() -> None:
    """From now on, in this process."""
    if not event.contains(Transaction, "after_flush", _collect):
        event.listen(Transaction, "after_flush", _collect)
        event.listen(Transaction, "before_commit", _write)


def _collect(tx: Session, *_: object) -> None:
    events: dict[Event, list[object]] = {
        "Removed": list(tx.deleted),
        "Added": list(tx.new),
        "Changed": [row for row in tx.dirty if tx.is_modified(row)],
    }
    for happened, rows in events.items():
        for row in rows:
            if wording := WORDINGS.get(getattr(row, "__tablename__", "")):
                tx.info.setdefault("edits", []).extend(wording(tx, row, happened))
            elif isinstance(row, AssessmentRow) and happened != "Removed":
                _note_outcome(tx, row)


def _note_outcome(tx: Session, row: AssessmentRow) -> None:
    """An assessment is stored only if it is current, so it reflects every edit so far."""
    waiting = update(EditRow).where(EditRow.station_id == row.station_id, EditRow.awaits)
    figures = {"speed_after_ms": row.mean_speed_ms, "p50_after_mwh": row.p50_mwh}
    tx.connection().execute(waiting, {"awaits": False, "assessed_at": row.assessed_at, **figures})


def _write(tx: Session) -> None:
    """Files that come by themselves are left out: the site's own list has them, and they never stop."""
    entries: list[Entry] = list(dict.fromkeys(tx.info.pop("edits", ())))
    author = AUTHOR.get() or _sender(tx, entries)
    entries = [entry for entry in entries if author or entry.kind not in _OF_FILES]
    who, why = author or Author("")
    figures = _figures(tx, {entry.station_id for entry in entries if entry.station_id})
    rows = [
        asdict(entry)
        | {"at": now(), "who": who, "why": (why or entry.why)[:_LONGEST_REASON]}
        | {"speed_before_ms": speed_ms, "p50_before_mwh": p50_mwh}
        for entry in entries
        if entry.station_id is None or entry.station_id in figures
        for speed_ms, p50_mwh in [figures[entry.station_id or 0] if entry.awaits else (None, None)]
    ]
    if rows:
        tx.connection().execute(insert(EditRow), rows)


def _sender(tx: Session, entries: list[Entry]) -> Author | None:
    """A job stores a file on behalf of whoever sent it."""
    file_id = next((entry.item for entry in entries if entry.kind in ("file", "turbine")), None)
    if file_id is None:
        return None
    sent = EditRow.kind == "sent", EditRow.item == file_id, EditRow.at > now() - _LONGEST_WAIT_FOR_A_JOB
    query = select(EditRow.who, EditRow.why).where(*sent).order_by(EditRow.id.desc()).limit(1)
    found = tx.connection().execute(query).first()
    return Author(*found) if found else None


def _figures(tx: Session, station_ids: set[int]) -> dict[int, tuple[float | None, float | None]]:
    """The mean speed and P50 of those stations that still exist."""
    query = select(StationRow.id, AssessmentRow.mean_speed_ms, AssessmentRow.p50_mwh).outerjoin(AssessmentRow)
    return {
        number: (speed_ms, p50_mwh)
        for some in among(StationRow.id, station_ids)
        for number, speed_ms, p50_mwh in tx.connection().execute(query.where(some))
    }
