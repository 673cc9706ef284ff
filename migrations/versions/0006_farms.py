"""Wind farms, their files and their history."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def _owned_by(table: str, column: str, owner: str) -> sa.ForeignKeyConstraint:
    name = op.f(f"fk_{table}_{column}")
    return sa.ForeignKeyConstraint([column], [f"{owner}.id"], name=name, ondelete="CASCADE")


def upgrade() -> None:
    op.create_table(
        "farms",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("slug", sa.Text(), nullable=False),
        sa.Column("station_id", sa.Integer(), nullable=False),
        sa.Column("turbine", sa.Text(), nullable=False),
        sa.Column("plan", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("plan_hash", sa.Text(), nullable=False),
        sa.Column("yields_id", sa.Integer(), nullable=True),
        sa.Column("progress", sa.Double(), nullable=True),
        sa.Column("refusal", sa.Text(), nullable=True),
        sa.Column("headline", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("document", sa.LargeBinary(), nullable=True),
        _owned_by("farms", "station_id", "stations"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_farms")),
        sa.UniqueConstraint("name", name=op.f("uq_farms_name")),
        sa.UniqueConstraint("slug", name=op.f("uq_farms_slug")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_farms_station_id"), "farms", ["station_id"])
    op.create_table(
        "farm_files",
        sa.Column("farm_id", sa.Integer(), nullable=False),
        sa.Column("file_id", sa.Integer(), nullable=False),
        _owned_by("farm_files", "farm_id", "farms"),
        sa.ForeignKeyConstraint(["file_id"], ["source_files.id"], name=op.f("fk_farm_files_file_id")),
        sa.PrimaryKeyConstraint("farm_id", "file_id", name=op.f("pk_farm_files")),
    )
    op.create_index(op.f("ix_farm_files_file_id"), "farm_files", ["file_id"])
    op.create_table(
        "farm_history",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("farm_id", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("plan_hash", sa.Text(), nullable=False),
        sa.Column("cause", sa.Text(), nullable=False),
        sa.Column("turbines", sa.Integer(), nullable=False),
        sa.Column("wake_loss", sa.Double(), nullable=False),
        sa.Column("p50_mwh", sa.Double(), nullable=False),
        sa.Column("p90_mwh", sa.Double(), nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        _owned_by("farm_history", "farm_id", "farms"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_farm_history")),
    )
    op.create_index(op.f("ix_farm_history_farm_id"), "farm_history", ["farm_id"])
