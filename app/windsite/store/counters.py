"""Named numbers."""

from sqlalchemy import select

from windsite.store.database import Transaction, insert_into
from windsite.store.models.base import Counter


def counter(tx: Transaction, name: str) -> int | None:
    return tx.scalar(select(Counter.value).where(Counter.name == name))


def set_counter(tx: Transaction, name: str, value: int) -> None:
    query = insert_into(tx, Counter).values(name=name, value=value)
    tx.connection().execute(query.on_conflict_do_update(index_elements=["name"], set_={"value": value}))
