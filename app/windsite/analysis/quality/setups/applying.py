"""The order in which set-ups are applied, and what comes of it."""

from dataclasses import dataclass, field, replace

import pandas as pd

from windsite.analysis.quality.setups import certificates, moves, renames, slopes
from windsite.analysis.quality.setups.edits import redirected
from windsite.analysis.quality.setups.record import Record
from windsite.domain.evidence import Channel, Evidence
from windsite.results.findings import Finding


@dataclass(frozen=True)
class Applied:
    """The evidence with one channel for each sensor and place, and flags and corrections to match.

    `retired` channels ended by a recorded move, and have not failed. `successors` gives, for each
    channel as stored, the names under which its values now stand.
    """

    evidence: Evidence
    findings: tuple[Finding, ...] = ()
    notes: tuple[str, ...] = ()
    retired: frozenset[str] = frozenset()
    successors: dict[Channel, list[str]] = field(default_factory=dict)


def apply_setups(evidence: Evidence, automatic: bool = True) -> Applied:
    """Unless `automatic`, only what a header or description states is applied, and nothing is inferred."""
    series = evidence.series
    if series is None or series.values.empty:
        return Applied(evidence)
    record = Record(evidence, series)
    moves.part(record)
    if automatic:
        renames.join(record)
    certificates.apply(record)
    if automatic:
        slopes.reconcile(record)
    if record.changed:
        values = pd.DataFrame(
            {name: record.values(name) for name in record.channels}, record.times, copy=False
        )
        evidence = replace(
            evidence,
            series=replace(series, channels=tuple(record.channels.values()), values=values),
            flags=redirected(evidence.flags, record),
            corrections=redirected(evidence.corrections, record),
        )
    return Applied(
        replace(evidence, setups=()),
        tuple(record.findings),
        tuple(dict.fromkeys(record.notes)),
        frozenset(record.retired),
        {c: list(dict.fromkeys(piece.name for piece in record.pieces[c.name])) for c in series.channels},
    )
