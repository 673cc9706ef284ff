"""Users of the web application, and their API tokens."""

import secrets
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Literal

from argon2 import PasswordHasher

from windsite.domain.errors import NotFoundError, UsageError
from windsite.results.base import Result
from windsite.services.library.edits import require_version, version_of
from windsite.store import library, users
from windsite.store.database import Store, Transaction, retrying
from windsite.store.models.base import now
from windsite.store.models.users import UserRow
from windsite.store.names import digest, required, tidy

Role = Literal["viewer", "editor"]
MOST_TOKEN_DAYS = 36_500
_SHORTEST_PASSWORD = 8
_LONGEST_PASSWORD = 1000


class User(Result):
    """`portfolios` is `None` for a user who sees every site. If it is empty, the user sees none."""

    id: int
    name: str
    role: Role
    portfolios: tuple[str, ...] | None = None

    @property
    def version(self) -> str:
        return version_of(self.id, self.role, self.portfolios)


class Token(Result):
    id: int
    user: str
    label: str
    created_at: datetime
    expires_at: datetime | None


def login_name(name: str) -> str:
    return tidy(name).lower()


def user_of(tx: Transaction, row: UserRow) -> User:
    portfolios = users.granted(tx, row) if row.limited else None
    return User.model_validate({"id": row.id, "name": row.name, "role": row.role, "portfolios": portfolios})


def any_user(store: Store) -> bool:
    with store.read() as tx:
        return users.exist(tx)


def list_users(store: Store) -> list[User]:
    with store.read() as tx:
        return [user_of(tx, row) for row in users.every(tx)]


def find_user(store: Store, number: int) -> User:
    found = next((user for user in list_users(store) if user.id == number), None)
    if found is None:
        raise NotFoundError(f"There is no user {number}.")
    return found


def add_user(store: Store, name: str, password: str, role: Role, portfolios: Sequence[str] = ()) -> User:
    """A viewer who is given portfolios sees only their sites. Names are kept in lower case."""
    return _add(store, name, password, role, portfolios or None)


def add_user_online(
    store: Store, name: str, password: str, role: Role, portfolios: Sequence[str] | None
) -> User:
    """For whoever has no command line to let themselves in again. `portfolios` is `None` for every site."""
    if role != "editor" and not any_user(store):
        raise UsageError("The first user turns the login on, so it must be an editor. Add yourself first.")
    return _add(store, name, password, role, portfolios)


def _add(store: Store, name: str, password: str, role: Role, portfolios: Sequence[str] | None) -> User:
    _require_unlimited_editor(role, portfolios is not None)
    name, password_hash = login_name(required(name, "user")), _hashed(password)

    def attempt() -> User:
        with store.write() as tx:
            if users.named(tx, name):
                raise UsageError(f"There is already a user {name!r}. Remove it first, or use another name.")
            return _granted(tx, users.create(tx, name, password_hash, role), portfolios)

    return retrying(attempt)


def _granted(tx: Transaction, row: UserRow, portfolios: Sequence[str] | None) -> User:
    ids = None if portfolios is None else [library.find_portfolio(tx, each).id for each in portfolios]
    users.grant(tx, row, ids)
    return user_of(tx, row)


def set_access(
    store: Store, name: str, role: Role, portfolios: Sequence[str] | None, version: str | None = None
) -> User:
    """`portfolios` is `None` for every site. It holds from the user's next request."""
    _require_unlimited_editor(role, portfolios is not None)
    with store.write() as tx:
        every, row = users.lock_all(tx), _find(tx, name)
        require_version(version, user_of(tx, row).version, f"the user {row.name!r}")
        if role != "editor":
            _require_another_editor(row, every)
        row.role = role
        return _granted(tx, row, portfolios)


def _require_unlimited_editor(role: Role, limited: bool) -> None:
    if limited and role == "editor":
        raise UsageError("An editor sees every site. Only a viewer can be limited to portfolios.")


def _require_another_editor(leaving: UserRow, every: Sequence[UserRow]) -> None:
    if [row.id for row in every if row.role == "editor"] == [leaving.id]:
        raise UsageError(f"{leaving.name!r} is the only editor. Make another user an editor first.")


def set_password(store: Store, name: str, password: str) -> None:
    """Also logs the user out everywhere, and lifts a block after failed attempts. Tokens stay valid."""
    password_hash = _hashed(password)
    with store.write() as tx:
        row = _find(tx, name)
        row.password_hash = password_hash
        users.end_sessions(tx, row)
        users.forget_attempts(tx, digest(row.name))


def remove_user(store: Store, name: str, *, keep_an_editor: bool = False) -> None:
    """The user's sessions and tokens go too."""
    with store.write() as tx:
        if keep_an_editor:
            every = users.lock_all(tx)
            _require_another_editor(_find(tx, name), every)
        users.remove(tx, _find(tx, name))


def add_token(store: Store, name: str, label: str = "", days: int | None = None) -> str:
    """A new token with its user's rights. Only its hash is kept, so it cannot be shown again."""
    secret = f"windsite_{secrets.token_urlsafe(32)}"
    expires_at = None if days is None else now() + timedelta(days)
    with store.write() as tx:
        users.add_credential(tx, _find(tx, name).id, "token", digest(secret), tidy(label), expires_at)
    return secret


def list_tokens(store: Store, owner: str | None = None) -> list[Token]:
    with store.read() as tx:
        return [
            Token(id=row.id, user=name, label=row.label, created_at=row.created_at, expires_at=row.expires_at)
            for row, name in users.tokens(tx)
            if owner in (None, name)
        ]


def revoke_token(store: Store, number: int, owner: str | None = None) -> None:
    """With an `owner`, the tokens of others do not exist."""
    with store.write() as tx:
        found = next(
            (row for row, name in users.tokens(tx) if row.id == number and owner in (None, name)), None
        )
        if found is None:
            raise NotFoundError(f"There is no token {number}. `windsite tokens list` shows them.")
        tx.delete(found)


def _find(tx: Transaction, name: str) -> UserRow:
    row = users.named(tx, login_name(name))
    if row is None:
        raise NotFoundError(f"There is no user {name!r}. `windsite users list` shows them.")
    return row


def _hashed(password: str) -> str:
    if not _SHORTEST_PASSWORD <= len(password) <= _LONGEST_PASSWORD:
        raise UsageError(f"A password needs {_SHORTEST_PASSWORD} to {_LONGEST_PASSWORD:,} characters.")
    return PasswordHasher().hash(password.encode(errors="replace"))
