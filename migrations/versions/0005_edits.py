"""The record of edits, stations' former names, and dismissed alerts."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def _belongs(table: str, column: str, to: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [to], name=op.f(f"fk_{table}_{column}"), ondelete="CASCADE")


def upgrade() -> None:
    figures = ("speed_before_ms", "speed_after_ms", "p50_before_mwh", "p50_after_mwh")
    op.create_table(
        "edits",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("who", "what", "why", "kind")),
        sa.Column("item", sa.Integer(), nullable=True),
        sa.Column("station_id", sa.Integer(), nullable=True),
        sa.Column("awaits", sa.Boolean(), nullable=False),
        sa.Column("assessed_at", sa.DateTime(timezone=True), nullable=True),
        *(sa.Column(name, sa.Double(), nullable=True) for name in figures),
        _belongs("edits", "station_id", "stations.id"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_edits")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "former_names",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("station_id", sa.Integer(), nullable=False),
        _belongs("former_names", "station_id", "stations.id"),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_former_names")),
    )
    op.create_table(
        "alert_dismissals",
        sa.Column("alert_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        _belongs("alert_dismissals", "alert_id", "alerts.id"),
        sa.PrimaryKeyConstraint("alert_id", name=op.f("pk_alert_dismissals")),
    )
    for table, column in (("edits", "item"), ("edits", "station_id"), ("former_names", "station_id")):
        op.create_index(op.f(f"ix_{table}_{column}"), table, [column])
