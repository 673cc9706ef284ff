"""`windsite validate`."""

from pathlib import Path
from typing import Annotated

import typer

from windsite.cli.terminal import complain, inform, say
from windsite.services.disk import write_atomically
from windsite.validation import MISSED, validation_page


def validate(
    data: Annotated[
        Path | None,
        typer.Option(exists=True, file_okay=False, help="Folder of the real files that the page lists."),
    ] = None,
    out: Annotated[Path | None, typer.Option(dir_okay=False, help="By default the page is printed.")] = None,
) -> None:
    """Set our results beside published and independent values, in Markdown. Fails if a target is missed."""
    inform("Running the checks, which takes a minute or two.")
    page = validation_page(data)
    if out is None:
        say(page.rstrip())
    else:
        write_atomically(out, page.encode())
        inform(f"Wrote {out}.")
    if MISSED in page:
        complain("A target was missed. The first table of the page says where.")
        raise typer.Exit(1)
