"""Builds the command line, and turns errors into messages and exit statuses."""

import gc
import getpass
import importlib
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from windsite import __version__
from windsite.cli.registry import COMMANDS
from windsite.domain.authors import Author, acting_as
from windsite.domain.errors import NotFoundError, UsageError, WindsiteError

# Imports make many objects and no garbage, so collecting at the default rate slows start-up.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000
_UNATTENDED = ("tick", "serve")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0 when done, 1 if some input was refused, and 2 for wrong usage."""
    if arguments is None:
        gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    why = _take_why(arguments)
    command = next((word for word in arguments if not word.startswith("-")), "")
    try:
        with acting_as(None if command in _UNATTENDED else Author(_account(), why)):
            _build(command)(arguments, prog_name="windsite")
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except WindsiteError as error:
        from windsite.cli.terminal import complain

        complain(str(error))
        return 2 if isinstance(error, UsageError | NotFoundError) else 1
    return 0


def _take_why(arguments: list[str]) -> str:
    """Every command takes --why, before or after its own arguments."""
    for index, word in enumerate(arguments):
        if word == "--":
            break
        if word.startswith("--why="):
            return arguments.pop(index).removeprefix("--why=")
        if word == "--why" and arguments[index + 1 :]:
            del arguments[index]
            return arguments.pop(index)
    return ""


def _account() -> str:
    try:
        return f"{getpass.getuser()} (command line)"
    except (KeyError, OSError):
        return "command line"


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"windsite {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
    why: Annotated[
        str, typer.Option(metavar="TEXT", help="With any command: the reason, for `windsite edits`.")
    ] = "",
) -> None:
    """Wind site assessment. Start with `windsite demo` or `windsite assess your-file.csv`.

    The store is WINDSITE_DATABASE_URL, by default windsite.db in the current folder.
    """


def _build(chosen: str) -> typer.Typer:
    app = typer.Typer(
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for panel, commands in COMMANDS.items():
        for name, (target, summary) in commands.items():
            module, _, attribute = target.partition(":")
            if name != chosen:
                app.command(name, help=summary, rich_help_panel=panel)(lambda: None)
            elif isinstance(
                command := getattr(importlib.import_module(f"windsite.cli.{module}"), attribute), typer.Typer
            ):
                app.add_typer(command, name=name, help=summary, no_args_is_help=True)
            else:
                app.command(name, help=command.__doc__ or summary)(command)
    return app
