"""`windsite schedules`."""

from typing import Annotated

import typer

from windsite.cli.options import AsJson, OrderBy, OutFolder, PortfolioName
from windsite.cli.terminal import print_json, say, table, warn
from windsite.services.connection import open_store
from windsite.services.outputs import schedules
from windsite.services.queue.environment import environment

app = typer.Typer()


@app.command()
def add(
    name: str,
    out: OutFolder = None,
    cron: Annotated[str | None, typer.Option(help="In UTC, such as '0 6 * * mon'.")] = None,
    to: Annotated[list[str] | None, typer.Option(metavar="ADDRESS", help="Mail the PDF. Repeatable.")] = None,
    portfolio: PortfolioName = None,
    order: OrderBy = "energy",
) -> None:
    """Write the reports to a folder on a schedule or, without --cron, whenever the results change."""
    mail_server = environment().smtp_host
    with open_store() as store:
        wanted = schedules.Schedule(name, str(out or "reports"), cron, portfolio, order, to or ())
        added = schedules.add_schedule(store, wanted)
    when = f"next at {added.next_run_at:%Y-%m-%d %H:%M} UTC" if cron else "after every change"
    say(f"Schedule {added.name!r} writes to {added.folder}, {when}.")
    if to and mail_server is None:
        warn("WINDSITE_SMTP_HOST is not set here. The workers need it to send mail.")


@app.command("list")
def list_(as_json: AsJson = False) -> None:
    """List the scheduled reports."""
    with open_store() as store:
        found = schedules.list_schedules(store)
    if as_json:
        print_json({"schedules": found})
        return
    table(
        ["Schedule", "When", "Portfolio", "Folder", "Mailed to", "Last written (UTC)", "Problem"],
        (
            (
                s.name,
                s.cron or "on change",
                s.portfolio,
                s.folder,
                ", ".join(s.recipients),
                s.last_run_at,
                s.problem,
            )
            for s in found
        ),
    )


@app.command()
def remove(name: str) -> None:
    """Stop a scheduled report. The files that it wrote stay."""
    with open_store() as store:
        say(f"Removed schedule {schedules.remove_schedule(store, name)!r}.")
