"""Where the store and the broker are."""

import os

from windsite.store.database import Store
from windsite.store.edits.recording import keep_record
from windsite.store.errors import StoreError
from windsite.store.names import Slug

__all__ = ["Slug", "Store", "StoreError", "broker_url", "open_store"]


def open_store(url: str | None = None) -> Store:
    """The store at `url`, else at WINDSITE_DATABASE_URL, else `windsite.db` in the current folder."""
    keep_record()
    return Store(url or os.environ.get("WINDSITE_DATABASE_URL") or "sqlite:///windsite.db")


def broker_url() -> str | None:
    return os.environ.get("WINDSITE_BROKER_URL") or None
