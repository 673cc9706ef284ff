"""The workers' pool of processes."""

from celery.concurrency.prefork import TaskPool


class Pool(TaskPool):  # type: ignore[misc]
    """Celery's own ends the worker if a child is killed while the worker starts. This replaces it."""

    def did_start_ok(self) -> bool:
        return True
