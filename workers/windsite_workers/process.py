"""What a worker or beat process sets up for itself."""

import gc
import importlib
import os
import pkgutil
from functools import cache

from windsite.domain.errors import UsageError
from windsite.services.connection import Store, broker_url, open_store
from windsite.services.queue.environment import Environment, environment

_HEAVY = ("windsite.analysis", "windsite.readers", "windsite.reports")


def checked_environment() -> Environment:
    """Ends the process on a bad setting. Celery would log an ordinary exception and carry on."""
    if broker_url() is None:
        raise SystemExit("Set WINDSITE_BROKER_URL, such as redis://127.0.0.1:6379/0, or use `windsite tick`.")
    try:
        return environment()
    except UsageError as error:
        raise SystemExit(str(error)) from None


def warm_up() -> None:
    """Load before the fork, so that the pool shares one copy and no job pays for it."""
    for package in map(importlib.import_module, _HEAVY):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    gc.freeze()


def own_store() -> Store:
    """Connections must not cross a fork, so each process opens the store for itself."""
    return _store_of(os.getpid())


@cache
def _store_of(_pid: int) -> Store:
    return open_store()
