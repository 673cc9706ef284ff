"""A site's findings, and people's verdicts on them.

A verdict is part of the station's evidence, so it makes the fit stale and lasts through later data.
"""

import json
from dataclasses import dataclass
from datetime import datetime

from windsite.domain.errors import NotFoundError, UsageError
from windsite.domain.evidence import Ruling
from windsite.results.findings import Finding, Verdict, matching, short_id
from windsite.store import evidence, results, stations
from windsite.store.database import Store, Transaction
from windsite.store.facts import Facts
from windsite.store.models.stations import AdjustmentRow, StationRow

_KIND = "verdicts"
_LONGEST_REASON = 1000


@dataclass(frozen=True)
class Judged:
    """A finding with its verdict as of now, which the results may not yet reflect.

    One that is not `current` is no longer found. It is listed because its verdict would hold if it came back.
    """

    finding: Finding
    reason: str = ""
    judged_at: datetime | None = None
    current: bool = True


_Entry = tuple[Judged, list[AdjustmentRow]]


def list_findings(store: Store, station: str) -> list[Judged]:
    with store.read() as tx:
        return [judged for judged, _ in _entries(tx, stations.find(tx, station))]


def judge(store: Store, station: str, finding_id: str, verdict: Verdict, reason: str = "") -> Finding:
    """Accept or overrule a finding, in place of any earlier verdict. Returns it with this one."""
    reason = " ".join(reason.replace("\0", " ").split())
    if verdict == "overruled" and not reason:
        raise UsageError("Overruling a finding needs a reason. Say what you know that the data do not show.")
    if len(reason) > _LONGEST_REASON:
        raise UsageError(f"The reason is too long. Keep it within {_LONGEST_REASON:,} characters.")
    with store.write() as tx:
        row = stations.find_locked(tx, station)
        judged, earlier = _entry(tx, row, finding_id)
        about = judged.finding
        ruling = Ruling(
            about.kind, tuple(about.sensors), about.start, about.reference, verdict, reason, about.message
        )
        if (about.verdict, judged.reason) != (verdict, reason):
            stations.add_adjustment(tx, row.id, _KIND, Facts(verdicts=[ruling]).document()[_KIND][0])
            _drop(tx, row, earlier)
    return about.model_copy(update={"verdict": verdict})


def reopen(store: Store, station: str, finding_id: str) -> Finding:
    """Withdraw the verdict on a finding. Returns the finding without it."""
    with store.write() as tx:
        row = stations.find_locked(tx, station)
        judged, earlier = _entry(tx, row, finding_id)
        if not earlier:
            raise UsageError(f"Finding {judged.finding.id} of {row.name!r} has no verdict to withdraw.")
        _drop(tx, row, earlier)
    return judged.finding.model_copy(update={"verdict": None})


def _drop(tx: Transaction, station: StationRow, held: list[AdjustmentRow]) -> None:
    for row in held:
        stations.remove_adjustment(tx, row)
    evidence.seal(tx, station)


def _entry(tx: Transaction, station: StationRow, finding_id: str) -> _Entry:
    for entry in _entries(tx, station):
        if entry[0].finding.id == finding_id.strip().lower():
            return entry
    raise NotFoundError(
        f"Station {station.name!r} has no finding {finding_id!r}. See `windsite findings list`."
    )


def _entries(tx: Transaction, station: StationRow) -> list[_Entry]:
    """Each finding with the verdicts that are nearest to it, of which the last holds."""
    current = _found(tx, station)
    known = {finding.id: finding for finding in current}
    held: dict[str, list[AdjustmentRow]] = {number: [] for number in known}
    for row in stations.adjustments(tx, station.id, [_KIND]):
        finding = matching(_ruling(row), current) or _lapsed(row)
        known.setdefault(finding.id, finding)
        held.setdefault(finding.id, []).append(row)
    return [(_judged(known[number], rows, known[number] in current), rows) for number, rows in held.items()]


def _found(tx: Transaction, station: StationRow) -> list[Finding]:
    """Those of the results on show or, where a later stage was refused, of the fit alone."""
    shown, fit = results.assessment(tx, station.id), results.stages(tx, station.id).get("fit")
    fit_id = shown.fit_id if shown else fit and fit.result_id
    listed = json.loads(results.document(tx, fit_id)).get("findings", ()) if fit_id else ()
    return [Finding.model_validate(finding) for finding in listed]


def _ruling(row: AdjustmentRow) -> Ruling:
    return Facts.load({_KIND: [row.document]}).verdicts[0]


def _lapsed(row: AdjustmentRow) -> Finding:
    ruling = _ruling(row)
    return Finding(
        id=short_id(ruling),
        kind=ruling.kind,
        sensors=list(ruling.sensors),
        start=ruling.start,
        reference=ruling.reference,
        action="reported",
        message=ruling.message,
    )


def _judged(finding: Finding, rows: list[AdjustmentRow], current: bool) -> Judged:
    if not rows:
        return Judged(finding.model_copy(update={"verdict": None}))
    ruling = _ruling(rows[-1])
    judged = finding.model_copy(update={"verdict": ruling.verdict})
    return Judged(judged, ruling.reason, rows[-1].created_at, current)
