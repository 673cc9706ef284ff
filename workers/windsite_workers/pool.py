"""Celery's pool of processes, less three ways in which a child's death can end the whole worker."""

from typing import Any

from celery.concurrency.asynpool import AsynPool
from celery.concurrency.prefork import TaskPool


class _Children(AsynPool):  # type: ignore[misc]
    def flush(self) -> None:
        """Until the event loop has first run there is nothing to flush, and no way to replace a child."""
        if self.on_process_down:
            super().flush()

    def _track_child_process(self, proc: Any, hub: Any) -> None:
        """A late event from a dead child can stop the watch on its successor, which a reconnection needs."""
        if getattr(proc, "_sentinel_poll", 0) is None:
            del proc._sentinel_poll
        super()._track_child_process(proc, hub)


class Pool(TaskPool):  # type: ignore[misc]
    Pool = _Children

    def did_start_ok(self) -> bool:
        """A child that died while the worker started is replaced like any other."""
        return True
