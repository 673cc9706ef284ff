"""Results, which of them are current, and the history of the ranking."""

from datetime import datetime
from typing import Any

from sqlalchemy import BigInteger, ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from windsite.store.models.base import Base, Id, StationId, Watched, now


class ResultRow(Base):
    """One stage's document, as packed JSON. `input_hash` covers the data, the settings and the version."""

    __tablename__ = "results"
    __table_args__ = (UniqueConstraint("station_id", "stage", "input_hash"), {"sqlite_autoincrement": True})
    id: Mapped[Id]
    station_id: Mapped[StationId]
    stage: Mapped[str]
    input_hash: Mapped[str]
    data_hash: Mapped[str]
    settings: Mapped[dict[str, Any]]
    version: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)
    superseded_at: Mapped[datetime | None]
    document: Mapped[bytes] = mapped_column(deferred=True)


class StageRow(Watched, Base):
    """What a stage last made of a station: a result, or the reason why it could give none."""

    __tablename__ = "stages"
    station_id: Mapped[StationId] = mapped_column(primary_key=True)
    stage: Mapped[str] = mapped_column(primary_key=True)
    input_hash: Mapped[str]
    result_id: Mapped[int | None] = mapped_column(ForeignKey("results.id"), index=True)
    refusal: Mapped[str | None]


class AssessmentRow(Watched, Base):
    """A station's last complete assessment: three results that belong together, and their headline.

    Sites rank by `comparable_kwh_m2`. `open_findings` holds, by key, those that await a verdict.
    """

    __tablename__ = "assessments"
    station_id: Mapped[StationId] = mapped_column(primary_key=True)
    fit_id: Mapped[int] = mapped_column(ForeignKey("results.id"), index=True)
    resource_id: Mapped[int] = mapped_column(ForeignKey("results.id"), index=True)
    yields_id: Mapped[int] = mapped_column(ForeignKey("results.id"), index=True)
    assessed_at: Mapped[datetime]
    site_group: Mapped[str]
    confidence: Mapped[str]
    mean_speed_ms: Mapped[float]
    energy_density_kwh_m2: Mapped[float]
    p50_mwh: Mapped[float | None]
    p90_mwh: Mapped[float | None]
    cost_per_mwh: Mapped[float | None]
    headline: Mapped[dict[str, Any]]
    comparable_kwh_m2: Mapped[float] = mapped_column(server_default="0")
    version: Mapped[str] = mapped_column(server_default="1.0.0")
    open_findings: Mapped[dict[str, Any] | None]


class HistoryRow(Base):
    """`note` is set where an upgrade moved the figures."""

    __tablename__ = "history"
    __table_args__ = (Index(None, "station_id", "id"),)
    id: Mapped[Id]
    station_id: Mapped[StationId]
    at: Mapped[datetime]
    mean_speed_ms: Mapped[float]
    energy_density_kwh_m2: Mapped[float]
    p50_mwh: Mapped[float | None]
    rank: Mapped[int | None]
    site_group: Mapped[str]
    version: Mapped[str] = mapped_column(server_default="1.0.0")
    note: Mapped[str | None]


class StateRow(Base):
    """When a station last changed, and which of its stages is stale.

    `stage` and `input_hash` hold only under the planner's `context`, which every change of the station
    clears. The row outlives its station, so that other processes learn of the removal.
    """

    __tablename__ = "station_states"
    station_id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    revision: Mapped[int] = mapped_column(BigInteger, index=True)
    context: Mapped[str | None]
    stage: Mapped[str | None]
    input_hash: Mapped[str | None]
