"""Wind farms, the files that they rest on, and how their figures have moved."""

from datetime import datetime
from typing import Annotated, Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from windsite.store.models.base import Base, Id, StationId, Watched

FarmId = Annotated[int, mapped_column(ForeignKey("farms.id", ondelete="CASCADE"))]


class FarmRow(Watched, Base):
    """A farm is stale unless `yields_id` is that of its site's assessment. A new `plan` clears it.

    That result's hash covers the site's data, its settings, the turbines and the version. `document` is the
    packed result, and `headline` what a portfolio shows of it.
    """

    __tablename__ = "farms"
    __table_args__ = {"sqlite_autoincrement": True}
    id: Mapped[Id]
    name: Mapped[str] = mapped_column(unique=True)
    slug: Mapped[str] = mapped_column(unique=True)
    station_id: Mapped[StationId] = mapped_column(index=True)
    turbine: Mapped[str]
    plan: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    plan_hash: Mapped[str]
    yields_id: Mapped[int | None]
    progress: Mapped[float | None]
    refusal: Mapped[str | None]
    headline: Mapped[dict[str, Any] | None]
    document: Mapped[bytes | None] = mapped_column(deferred=True)


class FarmFileRow(Base):
    __tablename__ = "farm_files"
    farm_id: Mapped[FarmId] = mapped_column(primary_key=True)
    file_id: Mapped[int] = mapped_column(ForeignKey("source_files.id"), primary_key=True, index=True)


class FarmHistoryRow(Base):
    __tablename__ = "farm_history"
    id: Mapped[Id]
    farm_id: Mapped[FarmId] = mapped_column(index=True)
    at: Mapped[datetime]
    plan_hash: Mapped[str]
    cause: Mapped[str]
    turbines: Mapped[int]
    wake_loss: Mapped[float]
    p50_mwh: Mapped[float]
    p90_mwh: Mapped[float]
    version: Mapped[str]
