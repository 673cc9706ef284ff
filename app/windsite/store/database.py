"""The store and its transactions."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any, Self, TypeVar, cast

from sqlalchemy import event, select, update
from sqlalchemy.dialects.sqlite import Insert
from sqlalchemy.orm import Session

from windsite.store.engines import describe, explained, file_url, make_engine, parse_url
from windsite.store.errors import ContendedError
from windsite.store.migrate import migrate
from windsite.store.models.base import Base, Counter, Watched
from windsite.store.models.results import StateRow
from windsite.store.models.stations import StationRow

T = TypeVar("T")
_ATTEMPTS = 200


class Transaction(Session):
    """What services hand to the query modules. Rows stay readable after it ends."""


Guard = Callable[[Transaction], None]
"""Runs first in a committing transaction. It may write there too, or raise to prevent the commit."""


class Store:
    """A database, created and migrated on opening. Threads may share one; each process needs its own."""

    def __init__(self, url: str | Path) -> None:
        self._url = file_url(url) if isinstance(url, Path) else parse_url(url)
        self.location = describe(self._url)
        self.engine = make_engine(self._url)
        snapshot = {} if self._url.drivername == "sqlite" else {"isolation_level": "REPEATABLE READ"}
        self._reader = self.engine.execution_options(**snapshot)
        self._writer = self.engine.execution_options(writes=True)
        self._cache: tuple[int, dict[Hashable, Any]] = (-1, {})
        self._kept: dict[Hashable, tuple[int, Any]] = {}
        try:
            with explained(self._url):
                migrate(self.engine)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def read(self) -> Iterator[Transaction]:
        """One consistent view. Keep it short: on SQLite it can hold up writers."""
        with explained(self._url), Transaction(self._reader, autoflush=False) as tx:
            yield tx

    @contextmanager
    def write(self, guard: Guard | None = None) -> Iterator[Transaction]:
        """Commits at the end of the block, or not at all. Do not open another inside it."""
        with explained(self._url), Transaction(self._writer, expire_on_commit=False) as tx, tx.begin():
            if guard:
                guard(tx)
            yield tx
            tx.flush()
            if tx.info.get("changed"):
                _advance(tx)

    def cached(self, revision: int, key: Hashable, build: Callable[[], T]) -> T:
        """What `build` gave for `key` at this revision of the store."""
        cache = self._cache
        if cache[0] != revision:
            cache = self._cache = (revision, {})
        if key not in cache[1]:
            cache[1][key] = build()
        return cast(T, cache[1][key])

    def renewed(self, revision: int, key: Hashable, renew: Callable[[int, T | None], T]) -> T:
        """Like `cached`, but `renew` starts from an earlier revision and its value, or from -1 and `None`."""
        since, value = self._kept.get(key, (-1, None))
        if since == revision:
            return cast(T, value)
        if since > revision:  # Another thread has seen a later state, which it keeps.
            return renew(-1, None)
        value = renew(since, value)
        self._kept[key] = revision, value
        return value


def revision(tx: Transaction) -> int:
    """A number that rises with every change that could alter a ranking."""
    return tx.scalars(select(Counter.value).where(Counter.name == "revision")).one()


def retrying(attempt: Callable[[], T]) -> T:
    """Repeat a read, compute and write that lost a race. Each round has a winner, so this ends."""
    for _ in range(_ATTEMPTS):
        try:
            return attempt()
        except ContendedError:
            continue
    return attempt()


def insert_into(tx: Transaction, model: type[Base]) -> Insert:
    """INSERT ... ON CONFLICT, which is alike in both databases. Only the dialect in use is loaded."""
    return cast(Insert, import_module(f"sqlalchemy.dialects.{tx.get_bind().dialect.name}").insert(model))


def _advance(tx: Transaction) -> None:
    """Raise the revision and stamp the stations that changed. Writers queue here, so it comes last."""
    rise = update(Counter).where(Counter.name == "revision").values(value=Counter.value + 1)
    now = tx.connection().execute(rise.returning(Counter.value)).scalar_one()
    if changed := sorted(tx.info.get("stations", ())):
        insert = insert_into(tx, StateRow)
        stamp = {"revision": now, "context": None}
        tx.connection().execute(
            insert.on_conflict_do_update(index_elements=["station_id"], set_=stamp),
            [{"station_id": number, "revision": now} for number in changed],
        )


@event.listens_for(Transaction, "after_flush")
def _note_changes(tx: Session, *_: object) -> None:
    for row in (*tx.new, *tx.deleted, *(row for row in tx.dirty if tx.is_modified(row))):
        if isinstance(row, Watched):
            tx.info["changed"] = True
            if number := row.id if isinstance(row, StationRow) else getattr(row, "station_id", None):
                tx.info.setdefault("stations", set()).add(number)
