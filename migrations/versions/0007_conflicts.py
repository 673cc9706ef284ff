"""What a file that came unattended disagrees with."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("station_files", sa.Column("conflict", sa.Text(), nullable=True))
    op.create_index(op.f("ix_station_files_conflict"), "station_files", ["conflict"])
