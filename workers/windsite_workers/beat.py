"""Beat's scheduler. The schedules are in the store, so it keeps no file and several may run."""

import logging

from celery.beat import Scheduler

from windsite.domain.errors import WindsiteError
from windsite.services.worker import clock
from windsite_workers.process import checked_environment, own_store

_log = logging.getLogger(__name__)


class Clock(Scheduler):  # type: ignore[misc]
    """Ticks in beat's own process.

    Sent as messages, ticks would wait behind a backlog, and pile up while the workers are down.
    """

    def __init__(self, *arguments: object, **options: object) -> None:
        self._pause_s = checked_environment().tick_s
        super().__init__(*arguments, **options)

    def tick(self) -> float:
        try:
            clock.tick(own_store())
        except WindsiteError as error:
            _log.warning("This tick is skipped. %s", error)
        except Exception:
            _log.exception("This tick is skipped.")
        return self._pause_s
