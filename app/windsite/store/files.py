"""Source files, kept whole or as what they add to an earlier one, and their links to stations."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Select, delete, exists, func, select, update
from sqlalchemy.orm import aliased

from windsite.domain.errors import NotFoundError
from windsite.store.database import Store, Transaction
from windsite.store.errors import ContendedError
from windsite.store.models.base import now
from windsite.store.models.farms import FarmFileRow
from windsite.store.models.files import DeliveryRow, SourceFileRow, StationFileRow
from windsite.store.models.library import TurbineRow
from windsite.store.models.stations import StationRow
from windsite.store.spooling import Spool

_HEAD_BYTES = 4096
_SHORTEST_HASH = 6


def sha256(data: bytes | memoryview) -> str:
    return hashlib.sha256(data).hexdigest()


def with_hash(tx: Transaction, sha: str) -> SourceFileRow | None:
    return tx.scalar(select(SourceFileRow).where(SourceFileRow.sha256 == sha))


def possible_bases(tx: Transaction, data: bytes, name: str) -> list[SourceFileRow]:
    """Shorter files that start like this one or, if too short to tell, have its name. Longest first."""
    shorter = select(SourceFileRow).where(SourceFileRow.size_bytes.between(1, len(data) - 1))
    latest = shorter.order_by(SourceFileRow.id.desc()).limit(8)
    alike = latest.where(SourceFileRow.head_sha256 == sha256(data[:_HEAD_BYTES]))
    small = latest.where(SourceFileRow.name == name, SourceFileRow.size_bytes < _HEAD_BYTES)
    return sorted([*tx.scalars(alike), *tx.scalars(small)], key=lambda row: -row.size_bytes)


def may_start(data: Spool, longer: SourceFileRow) -> bool:
    """False if it is plain, without unpacking it, that a longer file starts otherwise."""
    return len(data) < _HEAD_BYTES or longer.head_sha256 == sha256(data[:_HEAD_BYTES])


def pack(data: bytes, name: str, sha: str, bases: list[SourceFileRow]) -> dict[str, Any]:
    """The row for a new file. This compresses, so call it outside a transaction."""
    import pyarrow as pa

    view = memoryview(data)
    base = next((row for row in bases if sha256(view[: row.size_bytes]) == row.sha256), None)
    return {
        "sha256": sha,
        "name": name,
        "head_sha256": sha256(view[:_HEAD_BYTES]),
        "size_bytes": len(data),
        "ends_line": data.endswith((b"\n", b"\r")),
        "base_id": base.id if base else None,
        "zstd": Spool(pa.Codec("zstd", 3).compress(view[base.size_bytes if base else 0 :], asbytes=True)),
    }


def keep(tx: Transaction, packed: dict[str, Any]) -> SourceFileRow:
    row = with_hash(tx, packed["sha256"])
    if row is None:
        if "zstd" not in packed:
            raise ContendedError("The file has just been removed from the store. Try again.")
        row = SourceFileRow(**packed | {"zstd": packed["zstd"][:]})
        tx.add(row)
        tx.flush()
    return row


def _lineage(file_id: int) -> Select[Any]:
    chain = (
        select(SourceFileRow.id, SourceFileRow.base_id).where(SourceFileRow.id == file_id).cte(recursive=True)
    )
    older = aliased(SourceFileRow)
    chain = chain.union_all(select(older.id, older.base_id).join(chain, older.id == chain.c.base_id))
    return select(chain.c.id)


def load(store: Store, file_id: int) -> bytes:
    """A file's bytes as they came. Each of its pieces has the size that the file has reached at its end."""
    import pyarrow as pa

    query = select(SourceFileRow.size_bytes, SourceFileRow.zstd).where(
        SourceFileRow.id.in_(_lineage(file_id))
    )
    with store.read() as tx:
        pieces = tx.execute(query.order_by(SourceFileRow.size_bytes)).all()
    if not pieces:
        raise NotFoundError("The file has just been removed from the store.")
    starts = [0, *(size for size, _ in pieces)]
    return b"".join(
        pa.Codec("zstd").decompress(zstd, size - start, asbytes=True)
        for start, (size, zstd) in zip(starts, pieces, strict=False)
    )


@dataclass(frozen=True)
class Link:
    """A file at a station."""

    use: StationFileRow
    file: SourceFileRow
    station: StationRow


def _links(tx: Transaction, *conditions: Any) -> list[Link]:
    query = select(StationFileRow, SourceFileRow, StationRow).select_from(StationFileRow)
    query = query.join(SourceFileRow).join(StationRow).where(*conditions)
    return [Link(*row) for row in tx.execute(query.order_by(StationFileRow.position, StationFileRow.id))]


def links(tx: Transaction, station_id: int | None = None) -> list[Link]:
    """The files of one station or of all, withdrawn ones too, in the order of merging."""
    return _links(tx) if station_id is None else _links(tx, StationFileRow.station_id == station_id)


def uses(tx: Transaction, file_id: int) -> list[Link]:
    """The stations into which a file is merged."""
    return _links(tx, StationFileRow.file_id == file_id, StationFileRow.withdrawn_at.is_(None))


def disputed(tx: Transaction, station_id: int | None = None) -> list[Link]:
    """The files, of one station or of all, whose conflict with stored values awaits a decision."""
    own = [] if station_id is None else [StationFileRow.station_id == station_id]
    return _links(tx, StationFileRow.conflict > "", StationFileRow.withdrawn_at.is_(None), *own)


def note_conflict(tx: Transaction, link: Link, conflict: str | None) -> None:
    query = update(StationFileRow).where(StationFileRow.id == link.use.id)
    tx.connection().execute(query.values(conflict=conflict))


def called(held: list[Link], file: str) -> list[Link]:
    """Those with this name, or else those whose hash starts so."""
    named = [link for link in held if link.use.name == file]
    if named or len(file) < _SHORTEST_HASH:
        return named
    return [link for link in held if link.file.sha256.startswith(file.lower())]


def in_force(held: list[Link]) -> list[Link]:
    """Of one station's files, those neither withdrawn nor contained in a longer version."""
    active = [link for link in held if link.use.withdrawn_at is None]
    bases = {link.file.id: link.file.base_id for link in held}
    extended: set[int] = set()
    for link in active:
        base_id = link.file.base_id
        while base_id is not None and base_id not in extended:
            extended.add(base_id)
            base_id = bases.get(base_id)
    return [link for link in active if link.file.id not in extended]


def lineage(held: list[Link], file_id: int | None) -> set[int]:
    """A file and those that it grew from, as far as one station holds them."""
    bases, found = {link.file.id: link.file.base_id for link in held}, set()
    while file_id is not None and file_id in bases:
        found.add(file_id)
        file_id = bases[file_id]
    return found


def to_replay(held: list[Link]) -> list[Link]:
    """Those in force, and the shorter versions that their longer ones cannot stand in for."""
    active = [link for link in held if link.use.withdrawn_at is None]
    positions = {link.file.id: link.use.position for link in active}

    def stands_in(use: StationFileRow, position: int) -> bool:
        return use.position == position or (use.replaces and use.position > position)

    covered = {
        base_id
        for link in active
        if (base_id := link.file.base_id) in positions and stands_in(link.use, positions[base_id])
    }
    return [link for link in active if link.file.id not in covered]


def attach(tx: Transaction, station_id: int, file_id: int, position: int | None, **values: Any) -> None:
    """Link a file to a station, after its other files unless a position is given."""
    own = StationFileRow.station_id == station_id
    if position is None:
        position = (tx.scalar(select(func.max(StationFileRow.position)).where(own)) or 0) + 1
    row = tx.scalar(select(StationFileRow).where(own, StationFileRow.file_id == file_id))
    row = row or StationFileRow(station_id=station_id, file_id=file_id)
    for name, value in {**values, "position": position, "withdrawn_at": None}.items():
        setattr(row, name, value)
    tx.add(row)


def withdraw(tx: Transaction, held: list[Link], at: datetime) -> None:
    for link in held:
        tx.get_one(StationFileRow, link.use.id).withdrawn_at = at


def _is_needed(tx: Transaction, file_id: int, *by: Any) -> bool:
    needs = StationFileRow.file_id, TurbineRow.file_id, FarmFileRow.file_id, SourceFileRow.base_id, *by
    return any(tx.scalar(select(exists().where(column == file_id))) for column in needs)


def drop_unused(tx: Transaction, file_ids: Collection[int]) -> None:
    """Delete those of these files that no station, turbine, farm or longer file needs."""
    for file_id in sorted(file_ids, reverse=True):
        if not _is_needed(tx, file_id):
            tx.execute(delete(DeliveryRow).where(DeliveryRow.file_id == file_id))
            tx.execute(delete(SourceFileRow).where(SourceFileRow.id == file_id))


def deliver(tx: Transaction, key: str, file_id: int, name: str, request: dict[str, Any]) -> int:
    row = tx.scalar(select(DeliveryRow).where(DeliveryRow.key == key).with_for_update())
    row = row or DeliveryRow(key=key, file_id=file_id, name=name, request=request)
    row.kept_at = now()
    tx.add(row)
    tx.flush()
    return row.id


def drop_deliveries(tx: Transaction, before: datetime, wanted: Collection[int]) -> None:
    """Forget those kept before a time, except `wanted`, with the bytes that nothing else needs."""
    old = DeliveryRow.kept_at < before
    for number in set(tx.scalars(select(DeliveryRow.id).where(old))).difference(wanted):
        spent = delete(DeliveryRow).where(DeliveryRow.id == number, old)
        file_id = tx.connection().scalar(spent.returning(DeliveryRow.file_id))
        while file_id is not None and not _is_needed(tx, file_id, DeliveryRow.file_id):
            unused = delete(SourceFileRow).where(SourceFileRow.id == file_id)
            file_id = tx.connection().scalar(unused.returning(SourceFileRow.base_id))


def delivery(tx: Transaction, delivery_id: int) -> DeliveryRow | None:
    return tx.get(DeliveryRow, delivery_id)
