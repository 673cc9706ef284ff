"""What a job's function is given, and how it answers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from windsite.domain.errors import WindsiteError
from windsite.services.queue.environment import Environment
from windsite.store import jobs
from windsite.store.database import Store, Transaction
from windsite.store.models.base import now
from windsite.store.models.jobs import JobRow


class LeaseLostError(Exception):
    """The job has passed to another worker, so this one must commit nothing."""


class PassingError(WindsiteError):
    """A fault that may go away. The job is tried again after its back-off, and no sooner than `wait_s`."""

    def __init__(self, reason: str, wait_s: float = 0) -> None:
        super().__init__(reason)
        self.wait_s = wait_s


class NotYetError(PassingError):
    """The job is waiting for its turn, which does not count as an attempt. `outcome` is what it knows."""

    def __init__(self, reason: str, wait_s: float, outcome: dict[str, Any] | None = None) -> None:
        super().__init__(reason, wait_s)
        self.outcome = outcome


@dataclass(frozen=True)
class Work:
    """A job under a lease."""

    store: Store
    job: JobRow
    settings: Environment

    def guard(self, tx: Transaction) -> None:
        """For every transaction that commits a result. It renews the lease, which also locks the row."""
        if not jobs.renew(tx, self.job, after(self.settings.lease_s)):
            raise LeaseLostError


@dataclass(frozen=True)
class Done:
    """`then` runs in the transaction that ends the job, so what it queues cannot be lost in between."""

    outcome: dict[str, Any] = field(default_factory=dict)
    then: Callable[[Transaction], None] | None = None
    station_id: int | None = None


def after(seconds: float) -> datetime:
    return now() + timedelta(seconds=seconds)
