"""Jobs, and the sources and schedules that give rise to them."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from windsite.store.models.base import Base, Id, StationId, now

_NEW_IDS = {"sqlite_autoincrement": True}


class JobRow(Base):
    """The truth about one piece of work; a broker's message carries only its id.

    `open_key` repeats `key` until the job ends, so that the same work is never waiting twice. A job that
    ends takes the place of earlier failures of its `topic`. Files that came together share a `batch`.
    """

    __tablename__ = "jobs"
    __table_args__ = (Index(None, "state", "published_at"), Index(None, "batch", "state"), _NEW_IDS)
    id: Mapped[Id]
    kind: Mapped[str]
    key: Mapped[str]
    open_key: Mapped[str | None] = mapped_column(unique=True)
    topic: Mapped[str] = mapped_column(index=True)
    batch: Mapped[str | None]
    subject: Mapped[str]
    station_id: Mapped[int | None] = mapped_column(ForeignKey("stations.id", ondelete="CASCADE"), index=True)
    payload: Mapped[dict[str, Any]]
    state: Mapped[str]
    attempts: Mapped[int]
    reason: Mapped[str | None]
    outcome: Mapped[dict[str, Any] | None]
    created_at: Mapped[datetime]
    due_at: Mapped[datetime]
    published_at: Mapped[datetime | None]
    lease: Mapped[str | None]
    lease_ends_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]


class SourceRow(Base):
    """`definition` says where to look, and never holds a credential. `progress` says what was fetched."""

    __tablename__ = "sources"
    __table_args__ = _NEW_IDS
    id: Mapped[Id]
    name: Mapped[str] = mapped_column(unique=True)
    cron: Mapped[str]
    definition: Mapped[dict[str, Any]]
    progress: Mapped[dict[str, Any]] = mapped_column(default=dict)
    created_at: Mapped[datetime] = mapped_column(default=now)
    next_run_at: Mapped[datetime] = mapped_column(index=True)
    last_run_at: Mapped[datetime | None]


class SightingRow(Base):
    """A file in a watched folder. `stamp` stands for its size and time, as first seen at `seen_at`.

    `changing_since` is null once that version has been taken. `sha256` is that of the bytes last taken.
    A mailbox has one for each message that it has given, with the hash of its content as `path_hash`.
    """

    __tablename__ = "sightings"
    source_id: Mapped[int] = mapped_column(ForeignKey("sources.id", ondelete="CASCADE"), primary_key=True)
    path_hash: Mapped[str] = mapped_column(primary_key=True)
    stamp: Mapped[str]
    seen_at: Mapped[datetime]
    changing_since: Mapped[datetime | None]
    sha256: Mapped[str | None]


class FeedRow(Base):
    """When a source last brought a station something new."""

    __tablename__ = "feeds"
    source_id: Mapped[int] = mapped_column(ForeignKey("sources.id", ondelete="CASCADE"), primary_key=True)
    station_id: Mapped[StationId] = mapped_column(primary_key=True, index=True)
    fed_at: Mapped[datetime]


class ScheduleRow(Base):
    """Reports to write by `cron` or, without one, whenever the ranking differs from `written_hash`."""

    __tablename__ = "schedules"
    __table_args__ = _NEW_IDS
    id: Mapped[Id]
    name: Mapped[str] = mapped_column(unique=True)
    cron: Mapped[str | None]
    folder: Mapped[str]
    portfolio: Mapped[str | None]
    ranked_by: Mapped[str]
    recipients: Mapped[list[Any]]
    written_hash: Mapped[str | None]
    next_run_at: Mapped[datetime | None]
    last_run_at: Mapped[datetime | None]
