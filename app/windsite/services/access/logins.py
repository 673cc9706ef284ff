"""Logging in and out, and whose a session or a token is.

Nothing is remembered between requests, so a removed user or a revoked token is refused at once.
"""

import secrets
from datetime import timedelta
from functools import cache
from threading import Lock
from typing import Literal

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from windsite.domain.errors import WindsiteError
from windsite.services.access.users import User, login_name, user_of
from windsite.store import users
from windsite.store.database import Store
from windsite.store.models.base import now
from windsite.store.names import digest

SESSION_LIFE = timedelta(hours=12)
ATTEMPT_WINDOW = timedelta(minutes=15)
# The first limit is the tightest, so that one stranger cannot lock a user out from everywhere.
_MOST_FOR_NAME_AT_ADDRESS = 5
_MOST_FOR_ADDRESS = 30
_MOST_FOR_NAME = 50
# Each check takes 64 MB, and attempts made at once must not all slip under the limit.
_ONE_AT_A_TIME = Lock()


class LoginError(WindsiteError):
    """The name or the password is wrong. The message does not say which."""


class TooManyAttemptsError(LoginError):
    """The password was not checked."""


def log_in(store: Store, name: str, password: str, address: str) -> str:
    """The key of a new session."""
    user_id, key = check_password(store, name, password, address), secrets.token_urlsafe(32)
    with store.write() as tx:
        users.add_credential(tx, user_id, "session", digest(key), "", now() + SESSION_LIFE)
    return key


def confirm(store: Store, user: User, password: str, address: str) -> None:
    """That it is still the user who sits at the browser, or holds the token."""
    try:
        check_password(store, user.name, password, address)
    except TooManyAttemptsError:
        raise
    except LoginError:
        raise LoginError("That is not your present password.") from None


def check_password(store: Store, name: str, password: str, address: str) -> int:
    """The user's id. Failures count towards the limits on logging in."""
    name = login_name(name)
    with _ONE_AT_A_TIME:
        _count_attempt(store, digest(name), address)
        user_id = _verified(store, name, password)
    with store.write() as tx:
        users.forget_attempts(tx, digest(name), address)
    return user_id


def log_out(store: Store, key: str) -> None:
    with store.write() as tx:
        users.remove_credential(tx, digest(key))


def identify(store: Store, kind: Literal["session", "token"], secret: str) -> User | None:
    with store.read() as tx:
        row = users.holder(tx, kind, digest(secret))
        return user_of(tx, row) if row else None


def _count_attempt(store: Store, name_hash: str, address: str) -> None:
    since = now() - ATTEMPT_WINDOW
    with store.write() as tx:
        earlier = users.attempts_since(tx, since, name_hash, address)
        if (
            earlier.count((name_hash, address)) >= _MOST_FOR_NAME_AT_ADDRESS
            or sum(other == address for _, other in earlier) >= _MOST_FOR_ADDRESS
            or sum(other == name_hash for other, _ in earlier) >= _MOST_FOR_NAME
        ):
            minutes = ATTEMPT_WINDOW // timedelta(minutes=1)
            raise TooManyAttemptsError(
                f"There were too many failed attempts. Try again in {minutes} minutes."
            )
        users.add_attempt(tx, name_hash, address, since)


def _verified(store: Store, name: str, password: str) -> int:
    with store.read() as tx:
        row = users.named(tx, name)
    try:
        PasswordHasher().verify(row.password_hash if row else _decoy(), password.encode(errors="replace"))
    except VerificationError:
        row = None
    if row is None:
        raise LoginError("The name or the password is wrong.")
    return row.id


@cache
def _decoy() -> str:
    """A hash to check for an unknown name, which then takes as long to refuse as a known one."""
    return PasswordHasher().hash(secrets.token_bytes(32))
