"""`windsite prune`, `backup` and `restore`."""

from pathlib import Path
from typing import Annotated

import typer

from windsite.cli.terminal import say
from windsite.domain.errors import UsageError
from windsite.reports.formats import counted
from windsite.services import maintenance
from windsite.services.connection import open_store
from windsite.services.library.settings import current_settings


def prune(
    days: Annotated[float | None, typer.Option(min=0, help="By default the setting retention_days.")] = None,
) -> None:
    """Drop results that were superseded over some days ago. History, data and current results stay."""
    with open_store() as store:
        if days is None and current_settings(store).retention_days is None:
            raise UsageError("Give --days, or set retention_days in the settings.")
        say(f"Dropped {counted(maintenance.prune(store, days), 'superseded result')}.")


def backup(file: Annotated[Path, typer.Argument(help="A new file.")]) -> None:
    """Copy the whole store, as it is at one moment, to a SQLite file."""
    with open_store() as store:
        say(f"Copied {counted(maintenance.backup(store, file), 'row')} from {store.location} to {file}.")


def restore(file: Annotated[Path, typer.Argument(help="A backup, or any SQLite store.")]) -> None:
    """Fill an empty store, SQLite or PostgreSQL, from a backup."""
    with open_store() as store:
        say(f"Restored {counted(maintenance.restore(store, file), 'row')} to {store.location}.")
