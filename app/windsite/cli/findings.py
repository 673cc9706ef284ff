"""`windsite findings`."""

from typing import Annotated, Any

import typer

from windsite.cli.options import AsJson, StationName
from windsite.cli.refresh import after_change
from windsite.cli.terminal import print_json, say
from windsite.results.findings import Verdict
from windsite.services.connection import open_store
from windsite.services.stations import findings

app = typer.Typer()
Id = Annotated[str, typer.Argument(metavar="ID", help="As listed.")]
_REASON = typer.Option(help="What you know, for those who come after you.")


@app.command("list")
def list_findings(station: StationName, as_json: AsJson = False) -> None:
    """List what changed in a site's record or its reference, what was done, and any verdict."""
    with open_store() as store:
        listed = findings.list_findings(store, station)
    if as_json:
        print_json({"findings": [_document(judged) for judged in listed]})
        return
    for judged in listed:
        finding = judged.finding
        say(
            f"{finding.id}  {finding.kind}, {finding.action if judged.current else 'no longer found'}", "bold"
        )
        say(f"  {finding.message}")
        if finding.verdict:
            why = f": {judged.reason}" if judged.reason else "."
            say(f"  {finding.verdict.capitalize()} on {judged.judged_at:%Y-%m-%d}{why}")
    if not listed:
        say("There are no findings.")


def _document(judged: findings.Judged) -> dict[str, Any]:
    own = {"reason": judged.reason, "judged_at": judged.judged_at, "current": judged.current}
    return judged.finding.model_dump(mode="json", exclude={"trace"}) | own


def _judge(station: str, finding_id: str, verdict: Verdict, reason: str) -> None:
    with open_store() as store:
        say(f"Finding {findings.judge(store, station, finding_id, verdict, reason).id} is {verdict}.")
        after_change(store)


@app.command()
def accept(station: StationName, finding_id: Id, reason: Annotated[str, _REASON] = "") -> None:
    """Agree with a finding. What was done about it stays."""
    _judge(station, finding_id, "accepted", reason)


@app.command()
def overrule(station: StationName, finding_id: Id, reason: Annotated[str, _REASON]) -> None:
    """Say that a finding is wrong. The data are then used as they came, and it costs no confidence."""
    _judge(station, finding_id, "overruled", reason)


@app.command()
def reopen(station: StationName, finding_id: Id) -> None:
    """Withdraw the verdict on a finding."""
    with open_store() as store:
        say(f"Finding {findings.reopen(store, station, finding_id).id} is open again.")
        after_change(store)
