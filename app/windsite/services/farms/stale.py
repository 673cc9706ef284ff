"""Finds the farms that are out of date. Every command asks, so this loads nothing else."""

from windsite.store import farms
from windsite.store.database import Store


def stale_farms(store: Store) -> dict[int, str]:
    """Their names by id."""
    with store.read() as tx:
        return {row.id: row.name for row, _ in farms.stale(tx)}
