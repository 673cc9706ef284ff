"""Queries on users, their portfolios, their credentials and attempts to log in."""

from collections.abc import Iterable
from datetime import datetime

from sqlalchemy import delete, or_, select

from windsite.store.database import Transaction
from windsite.store.models.base import now
from windsite.store.models.library import PortfolioRow
from windsite.store.models.users import CredentialRow, GrantRow, LoginAttemptRow, UserRow


def every(tx: Transaction) -> list[UserRow]:
    return sorted(tx.scalars(select(UserRow)), key=lambda row: row.name)


def exist(tx: Transaction) -> bool:
    return tx.scalar(select(UserRow.id).limit(1)) is not None


def named(tx: Transaction, name: str) -> UserRow | None:
    return tx.scalar(select(UserRow).where(UserRow.name == name))


def create(tx: Transaction, name: str, password_hash: str, role: str) -> UserRow:
    row = UserRow(name=name, password_hash=password_hash, role=role, limited=False, created_at=now())
    tx.add(row)
    tx.flush()
    return row


def remove(tx: Transaction, user: UserRow) -> None:
    tx.delete(user)


def lock_all(tx: Transaction) -> list[UserRow]:
    """So that two editors cannot each remove the other."""
    return list(tx.scalars(select(UserRow).order_by(UserRow.id).with_for_update(key_share=True)))


def grant(tx: Transaction, user: UserRow, portfolio_ids: Iterable[int] | None) -> None:
    """Just these portfolios or, with `None`, every site."""
    user.limited, wanted = portfolio_ids is not None, set(portfolio_ids or ())
    held = {row.portfolio_id: row for row in tx.scalars(select(GrantRow).filter_by(user_id=user.id))}
    for number in held.keys() - wanted:
        tx.delete(held[number])
    tx.add_all(GrantRow(user_id=user.id, portfolio_id=number) for number in wanted - held.keys())
    tx.flush()


def granted(tx: Transaction, user: UserRow) -> list[str]:
    """The names of the user's portfolios."""
    return sorted(tx.scalars(select(PortfolioRow.name).join(GrantRow).where(GrantRow.user_id == user.id)))


def add_credential(
    tx: Transaction, user_id: int, kind: str, sha256: str, label: str, expires_at: datetime | None
) -> None:
    tx.execute(delete(CredentialRow).where(CredentialRow.kind == "session", CredentialRow.expires_at < now()))
    tx.add(
        CredentialRow(
            user_id=user_id, kind=kind, sha256=sha256, label=label, created_at=now(), expires_at=expires_at
        )
    )


def holder(tx: Transaction, kind: str, sha256: str) -> UserRow | None:
    """The user to whom a credential that is still valid belongs."""
    valid = or_(CredentialRow.expires_at.is_(None), CredentialRow.expires_at > now())
    query = select(UserRow).join(CredentialRow)
    return tx.scalar(query.where(CredentialRow.kind == kind, CredentialRow.sha256 == sha256, valid))


def tokens(tx: Transaction) -> list[tuple[CredentialRow, str]]:
    """Each token with its user's name."""
    query = select(CredentialRow, UserRow.name).join(UserRow).where(CredentialRow.kind == "token")
    return [(row, name) for row, name in tx.execute(query.order_by(CredentialRow.id))]


def remove_credential(tx: Transaction, sha256: str) -> None:
    tx.execute(delete(CredentialRow).where(CredentialRow.sha256 == sha256))


def end_sessions(tx: Transaction, user: UserRow) -> None:
    tx.execute(delete(CredentialRow).where(CredentialRow.user_id == user.id, CredentialRow.kind == "session"))


def attempts_since(tx: Transaction, since: datetime, name_hash: str, address: str) -> list[tuple[str, str]]:
    """The name hash and address of each attempt with this name or from this address."""
    row = LoginAttemptRow
    related = or_(row.name_hash == name_hash, row.address == address)
    return [(n, a) for n, a in tx.execute(select(row.name_hash, row.address).where(row.at > since, related))]


def add_attempt(tx: Transaction, name_hash: str, address: str, forget_before: datetime) -> None:
    tx.execute(delete(LoginAttemptRow).where(LoginAttemptRow.at <= forget_before))
    tx.add(LoginAttemptRow(name_hash=name_hash, address=address, at=now()))


def forget_attempts(tx: Transaction, name_hash: str, address: str | None = None) -> None:
    query = delete(LoginAttemptRow).where(LoginAttemptRow.name_hash == name_hash)
    tx.execute(query if address is None else query.where(LoginAttemptRow.address == address))
