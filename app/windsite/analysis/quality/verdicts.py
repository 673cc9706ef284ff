"""People's verdicts, put on the findings that they were given for."""

from collections.abc import Sequence

from windsite.domain.evidence import Ruling
from windsite.results.findings import Finding, matching, short_id

_OVERRULED = "This finding was overruled: nothing was changed or left out for it, and it adds no uncertainty."


def judged(findings: Sequence[Finding], rulings: Sequence[Ruling]) -> list[Finding]:
    """Each ruling goes to its nearest finding, and a later one replaces an earlier."""
    verdicts = {id(matching(ruling, findings)): ruling.verdict for ruling in rulings}
    return [_with_verdict(each, verdicts[id(each)]) if id(each) in verdicts else each for each in findings]


def _with_verdict(finding: Finding, verdict: str) -> Finding:
    message = f"{finding.message.removesuffix(_OVERRULED).rstrip()} {_OVERRULED}"
    undone = {"action": "reported", "doubt": 0.0, "message": message}
    return finding.model_copy(update={"verdict": verdict} | (undone if verdict == "overruled" else {}))


def acted_on(finding: Finding) -> bool:
    return finding.stands and finding.action != "reported"


def distinct(findings: Sequence[Finding]) -> list[Finding]:
    """The findings, with another id for each that repeats an earlier one's."""
    ids = [finding.id for finding in findings]
    repeats = [ids[:at].count(each) for at, each in enumerate(ids)]
    return [
        finding.model_copy(update={"id": short_id(finding, repeat)}) if repeat else finding
        for finding, repeat in zip(findings, repeats, strict=True)
    ]
