"""`windsite alerts`."""

from typing import Annotated

import typer

from windsite.cli.options import AsJson
from windsite.cli.terminal import print_json, say, table
from windsite.services.alerts.listing import dismiss_alert, list_alerts
from windsite.services.connection import open_store


def alerts(
    cleared: Annotated[
        bool, typer.Option("--all", help="Also the dismissed, and those that cleared in the last year.")
    ] = False,
    dismiss: Annotated[
        list[int] | None, typer.Option(metavar="ALERT", help="Hide this alert for as long as it stays open.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """List the open alerts. The workers, or `windsite tick`, raise and clear them."""
    with open_store() as store:
        for number in dismiss or ():
            dismiss_alert(store, number)
        found = list_alerts(store, cleared=cleared)
    if as_json:
        print_json({"alerts": found})
    elif found:
        table(
            [">Alert", "Raised (UTC)", "Kind", "Of", "Message", "Cleared"],
            ((a.id, a.raised_at, a.kind, a.subject, a.message, a.cleared_at) for a in found),
        )
    else:
        say("No alert is open.")
