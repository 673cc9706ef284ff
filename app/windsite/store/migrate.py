"""Brings a store to this version's schema on first use."""

import threading
from pathlib import Path

from sqlalchemy import (
    Column,
    Connection,
    Engine,
    MetaData,
    PrimaryKeyConstraint,
    String,
    Table,
    insert,
    inspect,
    text,
)

from windsite.domain.folders import resource_folder
from windsite.store.engines import describe
from windsite.store.errors import StoreError
from windsite.store.models import schema
from windsite.store.models.base import Counter
from windsite.store.sqlite_files import copy_file

_ADVISORY_LOCK = int.from_bytes(b"windsite")
_ALEMBIC_IS_GLOBAL = threading.Lock()


def migrate(engine: Engine) -> None:
    """Safe when several processes start at once. Only an older store needs Alembic."""
    with engine.connect() as connection:
        if _revision(connection) == _known_revisions()[-1]:
            return
    with _ALEMBIC_IS_GLOBAL, engine.execution_options(writes=True).connect() as connection:
        try:
            _upgrade(connection)
        finally:
            connection.invalidate()  # Its foreign keys are off, so it must not return to the pool.


def _known_revisions() -> list[str]:
    """Each migration's file name starts with its revision, and they count up."""
    return sorted(path.name[:4] for path in (resource_folder("migrations") / "versions").glob("[0-9]*.py"))


def _revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if revision is not None and revision not in _known_revisions():
        raise StoreError(
            f"The store at {describe(connection.engine.url)} was written by a newer Windsite, or by "
            f"another program (schema {revision}). Upgrade Windsite, or use another database."
        )
    return revision


def _upgrade(connection: Connection) -> None:
    sqlite = connection.dialect.name == "sqlite"
    if sqlite:
        # A batch migration drops and recreates a table, which would delete the rows that cascade from it.
        connection.connection.cursor().execute("PRAGMA foreign_keys = OFF")
    with connection.begin():
        if not sqlite:
            connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _ADVISORY_LOCK})
        revision = _revision(connection)
        if revision == _known_revisions()[-1]:
            return
        if sqlite and revision:
            path = Path(str(connection.engine.url.database))
            copy_file(path, path.with_name(f"{path.name}.{revision}.bak"))
        (_run_alembic if revision else _create)(connection)
        if sqlite and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
            raise StoreError("Upgrading the store would break links between its rows; it is unchanged.")


def _create(connection: Connection) -> None:
    """A new store is made from the models: migrating would take a tenth of a first run, to the same end."""
    version = Table("alembic_version", MetaData(), Column("version_num", String(32), nullable=False))
    version.append_constraint(PrimaryKeyConstraint("version_num", name="alembic_version_pkc"))
    version.create(connection, checkfirst=True)
    schema().create_all(connection, checkfirst=False)
    connection.execute(insert(version).values(version_num=_known_revisions()[-1]))
    connection.execute(insert(Counter), [{"name": name, "value": 0} for name in ("revision", "history")])


def _run_alembic(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(resource_folder("migrations")).replace("%", "%%"))
    command.upgrade(config, "head")
