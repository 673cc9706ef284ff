"""What assessments bring to a person's attention: findings, and figures that an upgrade moved."""

from collections.abc import Iterator
from datetime import timedelta

from windsite.store import history, results
from windsite.store.database import Transaction
from windsite.store.models.base import now

_UPGRADE_NEWS_LASTS = timedelta(days=7)
Raised = tuple[str, int, str, str, str]
"""A condition's kind, station, detail, subject and message."""


def findings(tx: Transaction) -> Iterator[Raised]:
    """Each stays open until someone accepts or overrules it, or it is no longer found."""
    for station_id, name, found in results.open_findings(tx):
        for key, finding in found.items():
            yield "finding", station_id, key, name, finding["message"]


def upgrades(tx: Transaction) -> Iterator[Raised]:
    for station_id, name, version, note in history.notes_since(tx, now() - _UPGRADE_NEWS_LASTS):
        yield "upgrade", station_id, version, name, note
