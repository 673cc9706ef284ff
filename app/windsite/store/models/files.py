"""Source files, and the stations to which they belong."""

from datetime import datetime
from typing import Any

from sqlalchemy import BigInteger, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from windsite.store.models.base import Base, Id, StationId, now


class SourceFileRow(Base):
    """A file's bytes, compressed. With a `base_id`, only those that follow that file's bytes."""

    __tablename__ = "source_files"
    id: Mapped[Id]
    sha256: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str] = mapped_column(index=True)
    head_sha256: Mapped[str] = mapped_column(index=True)
    size_bytes: Mapped[int] = mapped_column(BigInteger)
    ends_line: Mapped[bool]
    base_id: Mapped[int | None] = mapped_column(ForeignKey("source_files.id"), index=True)
    kept_at: Mapped[datetime] = mapped_column(default=now)
    zstd: Mapped[bytes] = mapped_column(deferred=True)


class StationFileRow(Base):
    """A file merged into a station, in the order of `position`.

    `parts` are the names in the file that belong to the station, or null for all of it. `route`
    stands for how the station was chosen, and `stations` is the number of stations that this gave.
    `conflict` says how a file that came unattended disagrees with stored values, until someone decides.
    """

    __tablename__ = "station_files"
    __table_args__ = (UniqueConstraint("station_id", "file_id"),)
    id: Mapped[Id]
    station_id: Mapped[StationId]
    file_id: Mapped[int] = mapped_column(ForeignKey("source_files.id"), index=True)
    name: Mapped[str]
    format: Mapped[str]
    parts: Mapped[list[Any] | None]
    route: Mapped[str]
    stations: Mapped[int]
    position: Mapped[int]
    replaces: Mapped[bool]
    last_record: Mapped[datetime | None]
    ingested_at: Mapped[datetime]
    withdrawn_at: Mapped[datetime | None]
    conflict: Mapped[str | None] = mapped_column(index=True)


class DeliveryRow(Base):
    """A file that was kept to be read later, with the request that came with it."""

    __tablename__ = "deliveries"
    __table_args__ = {"sqlite_autoincrement": True}
    id: Mapped[Id]
    key: Mapped[str] = mapped_column(unique=True)
    file_id: Mapped[int] = mapped_column(ForeignKey("source_files.id"), index=True)
    name: Mapped[str]
    request: Mapped[dict[str, Any]]
    kept_at: Mapped[datetime] = mapped_column(default=now)
