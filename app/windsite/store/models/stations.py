"""Stations, their measurements, and what people have said about them."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from windsite.store.models.base import Base, Id, StationId, Watched, now


class StationRow(Watched, Base):
    """The position is what holds: `own_info`, which the user set, over what the files say in `facts`.

    `data_hash` covers all evidence. `version` rises whenever that, the files or the read options change.
    """

    __tablename__ = "stations"
    __table_args__ = {"sqlite_autoincrement": True}
    id: Mapped[Id]
    name: Mapped[str] = mapped_column(unique=True)
    slug: Mapped[str] = mapped_column(unique=True)
    latitude: Mapped[float | None]
    longitude: Mapped[float | None]
    elevation_m: Mapped[float | None]
    approximate_position: Mapped[bool] = mapped_column(default=False)
    typical_year: Mapped[bool] = mapped_column(default=False)
    is_reference: Mapped[bool] = mapped_column(default=False, index=True)
    tags: Mapped[list[Any]] = mapped_column(default=list)
    own_info: Mapped[dict[str, Any]] = mapped_column(default=dict)
    read_options: Mapped[dict[str, Any]] = mapped_column(default=dict)
    settings: Mapped[dict[str, Any]] = mapped_column(default=dict)
    facts: Mapped[dict[str, Any]] = mapped_column(default=dict, deferred=True)
    records: Mapped[int] = mapped_column(default=0)
    first_record: Mapped[datetime | None]
    last_record: Mapped[datetime | None]
    data_hash: Mapped[str | None]
    version: Mapped[int] = mapped_column(default=0)
    created_at: Mapped[datetime] = mapped_column(default=now)


class ChannelRow(Base):
    """`key` names the channel's column in the blocks. A sensor moved to another height is a new channel."""

    __tablename__ = "channels"
    __table_args__ = (UniqueConstraint("station_id", "key"),)
    id: Mapped[Id]
    station_id: Mapped[StationId]
    key: Mapped[str]
    name: Mapped[str]
    kind: Mapped[str]
    statistic: Mapped[str]
    height_m: Mapped[float | None]
    sensor: Mapped[str]
    boom_deg: Mapped[float | None]
    source_unit: Mapped[str | None]


class BlockRow(Base):
    """One UTC month of one station's measurements, as zstd Parquet."""

    __tablename__ = "measurements"
    station_id: Mapped[StationId] = mapped_column(primary_key=True)
    month: Mapped[date] = mapped_column(primary_key=True)
    records: Mapped[int]
    first_record: Mapped[datetime]
    last_record: Mapped[datetime]
    sha256: Mapped[str]
    parquet: Mapped[bytes]


class DailyMeanRow(Base):
    """A UTC day's mean of one speed channel, before quality control, for SQL and BI tools."""

    __tablename__ = "daily_means"
    __table_args__ = {"sqlite_with_rowid": False}
    channel_id: Mapped[int] = mapped_column(ForeignKey("channels.id", ondelete="CASCADE"), primary_key=True)
    day: Mapped[date] = mapped_column(primary_key=True)
    mean_speed_ms: Mapped[float]
    records: Mapped[int]


class AdjustmentRow(Base):
    """A flag, a correction or a verdict by hand. Those from files are among the station's facts."""

    __tablename__ = "adjustments"
    __table_args__ = {"sqlite_autoincrement": True}
    id: Mapped[Id]
    station_id: Mapped[StationId] = mapped_column(index=True)
    kind: Mapped[str]
    document: Mapped[dict[str, Any]]
    created_at: Mapped[datetime] = mapped_column(default=now)
