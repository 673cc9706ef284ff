"""`windsite edits`."""

from typing import Annotated

import typer

from windsite.cli.options import AsJson
from windsite.cli.terminal import print_json, say, table
from windsite.services.connection import open_store
from windsite.services.library.edits import list_edits


def edits(
    station: Annotated[str | None, typer.Argument(metavar="[STATION]", help="Only this one's.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=10_000, help="Most to print.")] = 50,
    as_json: AsJson = False,
) -> None:
    """Print who changed what, and why, newest first. Any command takes its reason as --why TEXT."""
    with open_store() as store:
        found = list_edits(store, station, limit=limit)
    if as_json:
        print_json({"edits": found})
    elif found:
        table(
            ["When (UTC)", "Who", "Station", "What", "Why"],
            ((e.at, e.who, e.station, e.what, e.why) for e in found),
        )
    else:
        say("Nothing has been changed.")
