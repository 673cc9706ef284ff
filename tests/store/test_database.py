import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import UTC, datetime, timedelta, timezone

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import exc, text

from tests.store.helpers import assess, dump, put, speeds, statistics, wind
from windsite.domain.errors import InputError, NotFoundError, UsageError
from windsite.services import maintenance
from windsite.services.assessment.ranking import portfolio, record_ranking
from windsite.services.connection import Slug, StoreError, open_store
from windsite.services.library.portfolios import add_to_portfolio
from windsite.services.stations.managing import find_station
from windsite.store import migrate, stations
from windsite.store.models import schema
from windsite.store.names import slug_for, tidy


@pytest.mark.parametrize("migrated", [True, False])
def test_migrations_give_the_models_from_which_a_new_store_is_made(database_url, monkeypatch, migrated):
    if migrated:
        monkeypatch.setattr(migrate, "_create", migrate._run_alembic)
    with open_store(database_url) as store, store.engine.connect() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})
        assert compare_metadata(context, schema()) == []
        assert context.get_current_revision() == migrate._known_revisions()[-1]
        assert {name: rows for name, rows in dump(store).items() if rows} == {
            "counters": [("history", 0), ("revision", 0)]
        }


def test_migrations_keep_sqlites_table_options(tmp_path, monkeypatch):
    """Alembic compares neither. Without AUTOINCREMENT, a removed row's id would be used again."""

    def options(name):
        with open_store(f"sqlite:///{tmp_path / name}") as store, store.read() as tx:
            tables = tx.execute(text("SELECT name, sql FROM sqlite_master WHERE type = 'table'"))
            return {name: ("AUTOINCREMENT" in sql, "WITHOUT ROWID" in sql) for name, sql in tables}

    made = options("made.db")
    monkeypatch.setattr(migrate, "_create", migrate._run_alembic)
    assert options("migrated.db") == made


def test_processes_may_start_at_once_and_later_ones_skip_alembic(database_url):
    code = "import sys, windsite.store.database as d; d.Store(sys.argv[1]); print('alembic' in sys.modules)"
    command = [sys.executable, "-c", code, database_url]
    started = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(3)]
    assert [process.wait() for process in started] == [0, 0, 0]
    assert subprocess.check_output(command, text=True).strip() == "False"


def test_a_newer_store_is_refused(store, database_url):
    with store.write() as tx:
        tx.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(StoreError, match="newer Windsite"):
        open_store(database_url)


def test_an_upgrade_copies_the_file_first_and_keeps_rows_that_cascade(
    lite, sqlite_url, tmp_path, monkeypatch
):
    put(lite, wind())
    known = migrate._known_revisions()

    def recreate_stations(connection):
        from alembic.operations import Operations

        with Operations(MigrationContext.configure(connection)).batch_alter_table(
            "stations", recreate="always"
        ):
            pass

    monkeypatch.setattr(migrate, "_known_revisions", lambda: [*known, "9999"])
    monkeypatch.setattr(migrate, "_run_alembic", recreate_stations)
    with open_store(sqlite_url) as upgraded, upgraded.read() as tx:
        assert len(speeds(upgraded)) == 480
        assert tx.scalar(text("PRAGMA foreign_keys")) == 1
    assert (tmp_path / f"windsite.db.{known[-1]}.bak").is_file()


def test_a_file_that_is_no_database_is_explained_and_left_alone(tmp_path, sqlite_url):
    (tmp_path / "windsite.db").write_text("my notes\n" * 200)
    with pytest.raises(StoreError, match="damaged"):
        open_store(sqlite_url)
    assert (tmp_path / "windsite.db").read_text() == "my notes\n" * 200


def test_an_unreachable_server_is_explained_without_its_password():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(StoreError, match="server is running") as caught:
            open_store(f"postgresql://me:hunter2@127.0.0.1:{deaf.getsockname()[1]}/wind?password=hunter2")
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize(
    "url", ["hunter2", "mysql://me:hunter2@db/x", "sqlite://", "postgresql://me:a@hunter2@db/x"]
)
def test_a_bad_address_is_wrong_usage(url):
    with pytest.raises(UsageError) as caught:
        open_store(url)
    assert "hunter2" not in str(caught.value)


def test_times_come_back_in_utc_and_naive_ones_are_rejected(store):
    with store.write() as tx:
        stations.create(tx, "a").last_record = datetime(2020, 1, 1, 5, tzinfo=timezone(timedelta(hours=5)))
    assert find_station(store, "a").last_record.isoformat() == datetime(2020, 1, 1, tzinfo=UTC).isoformat()
    with pytest.raises(exc.StatementError, match="no time zone"), store.write() as tx:
        stations.create(tx, "b").last_record = datetime(2020, 1, 1)


@given(
    st.lists(
        st.text() | st.sampled_from(["../x", "تالة", "Mast", "mast", "index", "CON", "nul"]), unique=True
    )
)
def test_slugs_are_unique_and_safe(names):
    slugs = []
    for name in names:
        slugs.append(slug_for(tidy(name), slugs.__contains__))
    assert len(set(slugs)) == len(names)
    for slug in slugs:
        assert slug.isascii() and slug.replace("-", "").isalnum() and slug == slug.lower() and len(slug) < 90
        assert slug not in ("index", "con", "nul")


def test_a_name_that_is_another_stations_slug(store):
    for name in ("Mast", "mast", "Béja تالة\0"):
        put(store, wind(), f"{name}.csv")
    assert find_station(store, "mast").name == "mast"
    assert find_station(store, Slug("mast")).name == "Mast"
    assert find_station(store, "beja").name == "Béja تالة"
    with pytest.raises(NotFoundError, match="Did you mean"):
        find_station(store, "masts")


def test_backup_and_restore_move_everything_between_the_two_kinds(lite, postgres_url, tmp_path):
    put(lite, wind(periods=300))
    put(lite, wind())
    put(lite, statistics(A=7), "a.csv")
    add_to_portfolio(lite, "North", ["A"])
    assess(lite)
    record_ranking(lite)
    maintenance.backup(lite, tmp_path / "one.backup")
    with open_store(postgres_url) as server, open_store(f"sqlite:///{tmp_path}/again.db") as again:
        maintenance.restore(server, tmp_path / "one.backup")
        maintenance.backup(server, tmp_path / "two.backup")
        maintenance.restore(again, tmp_path / "two.backup")
        for copy in (server, again):
            assert dump(copy) | {"counters": 0} == dump(lite) | {"counters": 0}
            assert portfolio(copy) == portfolio(lite)
        put(server, statistics(B=8), "b.csv")
        assess(server)
        assert record_ranking(server) > 0
        with pytest.raises(UsageError, match="not empty"):
            maintenance.restore(server, tmp_path / "one.backup")
    with pytest.raises(UsageError, match="exists already"):
        maintenance.backup(lite, tmp_path / "one.backup")


def test_only_a_store_is_restored(lite, tmp_path):
    (tmp_path / "text").write_text("hello")
    with closing(sqlite3.connect(tmp_path / "other")) as other:
        other.execute("CREATE TABLE t (x)")
    for name in ("text", "other", "absent"):
        with pytest.raises(InputError, match="not a Windsite backup"):
            maintenance.restore(lite, tmp_path / name)
