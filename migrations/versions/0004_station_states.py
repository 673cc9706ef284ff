"""Staleness and ranks in SQL, and the version behind each point of the history."""

from math import log

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "station_states",
        sa.Column("station_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("revision", sa.BigInteger(), nullable=False),
        sa.Column("context", sa.Text(), nullable=True),
        sa.Column("stage", sa.Text(), nullable=True),
        sa.Column("input_hash", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("station_id", name=op.f("pk_station_states")),
    )
    op.create_index(op.f("ix_station_states_revision"), "station_states", ["revision"])
    op.execute("INSERT INTO station_states (station_id, revision) SELECT id, 1 FROM stations")
    for table in ("assessments", "history"):
        op.add_column(table, sa.Column("version", sa.Text(), server_default="1.0.0", nullable=False))
    op.add_column("history", sa.Column("note", sa.Text(), nullable=True))
    op.add_column("assessments", sa.Column("open_findings", sa.JSON(none_as_null=True), nullable=True))
    op.add_column(
        "assessments", sa.Column("comparable_kwh_m2", sa.Double(), server_default="0", nullable=False)
    )
    _fill_comparable_energy()


def _fill_comparable_energy() -> None:
    """The energy density at 11 m over open terrain, by the log law with a roughness of 0.07 m."""
    table = sa.table(
        "assessments", sa.column("station_id"), sa.column("headline", sa.JSON), sa.column("comparable_kwh_m2")
    )
    connection = op.get_bind()
    for station_id, site in connection.execute(sa.select(table.c.station_id, table.c.headline)).all():
        ratio = log(11 / 0.07) / log(site["comparison_height_m"] / 0.07)
        change = sa.update(table).values(comparable_kwh_m2=site["energy_density_kwh_m2"] * ratio**3)
        connection.execute(change.where(table.c.station_id == station_id))
