"""The server's own worker, for when there is no broker. It runs the same job rows as Celery would."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

from windsite.services.assessment.stale import queue_stale
from windsite.services.connection import Store, StoreError, broker_url
from windsite.services.queue.environment import environment
from windsite.services.worker.clock import work_here

_log = logging.getLogger(__name__)
_GRACE_S = 10


class Background:
    """`chore` is run at every tick, with a broker too."""

    def __init__(self, store: Store, chore: Callable[[], None]) -> None:
        self._store, self._chore = store, chore
        self._tick_s, self._has_broker = environment().tick_s, broker_url() is not None
        self._woken, self._stopping = Event(), Event()

    def wake(self) -> None:
        self._woken.set()

    def after_change(self) -> None:
        """What every route that changes an input ends with."""
        queue_stale(self._store)
        self.wake()

    @contextmanager
    def running(self) -> Iterator[None]:
        """A job that outlasts the server loses its lease, and is taken up again at the next start."""
        thread = Thread(target=self._work, name="windsite-jobs", daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._stopping.set()
            self.wake()
            thread.join(_GRACE_S)

    def _work(self) -> None:
        while not self._stopping.is_set():
            try:
                self._chore()
                if not self._has_broker:
                    work_here(self._store, self._stopping.is_set)
            except StoreError as error:
                _log.warning("Jobs wait for the store. %s", error)
            except Exception:
                _log.exception("The jobs were interrupted by a fault. They go on at the next tick.")
            self._woken.wait(self._tick_s)
            self._woken.clear()
