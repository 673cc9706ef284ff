"""`windsite files`."""

import os
from pathlib import Path, PureWindowsPath
from typing import Annotated

import typer

from windsite.cli.options import AsJson
from windsite.cli.refresh import after_change
from windsite.cli.terminal import print_json, say, table
from windsite.domain.errors import UsageError
from windsite.services.connection import open_store
from windsite.services.disk import exists, write_atomically
from windsite.services.intake import files

app = typer.Typer()
File = Annotated[str, typer.Argument(help="A stored file's name, or the start of its hash.")]
AtStation = Annotated[str | None, typer.Option(metavar="NAME", help="Only at this station.")]


@app.command("list")
def list_(
    station: Annotated[str | None, typer.Argument(metavar="[STATION]")] = None, as_json: AsJson = False
) -> None:
    """List the source files of one station, or of all."""
    with open_store() as store:
        found = files.list_files(store, station)
    if as_json:
        print_json({"files": found})
    else:
        rows = (
            (f.station, f.name, f.sha256[:12], f"{f.size_bytes:,}", f.ingested_at, f.state) for f in found
        )
        table(["Station", "File", "SHA-256", ">Bytes", "Ingested (UTC)", "State"], rows)


@app.command()
def withdraw(file: File, station: AtStation = None) -> None:
    """Rebuild a file's stations without it. Its bytes stay, and ingesting it again brings it back."""
    with open_store() as store:
        say(f"Withdrew {file} from {', '.join(files.withdraw_file(store, file, station))}.")
        after_change(store)


@app.command()
def take(
    file: Annotated[str | None, typer.Argument(metavar="[FILE]", help="As its alert names it.")] = None,
    station: AtStation = None,
    every: Annotated[bool, typer.Option("--all", help="Every file that disagrees.")] = False,
) -> None:
    """Take the new values of a source's file that disagrees with stored ones. Withdrawing it undoes that."""
    from windsite.services.intake.conflicts import take_new_values

    if every == (file is not None):
        raise UsageError("Give a file or --all. `windsite alerts` lists those that disagree.")
    with open_store() as store:
        for name, at in take_new_values(store, file, station):
            say(f"Took the values of {name} for {at}.")
        after_change(store)


@app.command()
def get(
    file: File,
    station: AtStation = None,
    out: Annotated[Path, typer.Option(metavar="PATH", help="A new file, or a folder.")] = Path(),
) -> None:
    """Write a source file back to disk, byte for byte."""
    with open_store() as store:
        name, data = files.get_file(store, file, station)
    path = out / PureWindowsPath(name).name if os.path.isdir(out) else out  # noqa: PTH112 (Path raises on bad paths)
    if exists(str(path)):
        raise UsageError(f"{path} exists already. Choose another place with --out.")
    write_atomically(path, data)
    say(f"Wrote {path}.")
