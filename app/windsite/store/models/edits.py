"""The record of who changed what, and two things that only people do: rename and dismiss."""

from datetime import datetime

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from windsite.store.models.base import Base, Id, StationId, now


class EditRow(Base):
    """`item` is the id of the flag, correction or file concerned, by `kind`.

    An edit that `awaits` an assessment gets the figures after it, and `assessed_at`, from the next one.
    """

    __tablename__ = "edits"
    __table_args__ = {"sqlite_autoincrement": True}
    id: Mapped[Id]
    at: Mapped[datetime]
    who: Mapped[str]
    what: Mapped[str]
    why: Mapped[str]
    kind: Mapped[str]
    item: Mapped[int | None] = mapped_column(index=True)
    station_id: Mapped[int | None] = mapped_column(ForeignKey("stations.id", ondelete="CASCADE"), index=True)
    awaits: Mapped[bool]
    assessed_at: Mapped[datetime | None]
    speed_before_ms: Mapped[float | None]
    speed_after_ms: Mapped[float | None]
    p50_before_mwh: Mapped[float | None]
    p50_after_mwh: Mapped[float | None]


class FormerNameRow(Base):
    """Files and sources go on using a station's old name."""

    __tablename__ = "former_names"
    name: Mapped[str] = mapped_column(primary_key=True)
    station_id: Mapped[StationId] = mapped_column(index=True)


class DismissalRow(Base):
    """A dismissed alert stays open, so that it is not raised again while its cause lasts."""

    __tablename__ = "alert_dismissals"
    alert_id: Mapped[int] = mapped_column(
        ForeignKey("alerts.id", ondelete="CASCADE"), primary_key=True, autoincrement=False
    )
    at: Mapped[datetime] = mapped_column(default=now)
