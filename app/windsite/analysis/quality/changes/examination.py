"""The checks of months and years in their order, each on what the one before has put right."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from windsite.analysis.quality.changes.air import check_air
from windsite.analysis.quality.changes.cases import Case
from windsite.analysis.quality.changes.heights import check_levels, check_twins
from windsite.analysis.quality.changes.sample import Sample, Wind
from windsite.analysis.quality.changes.swaps import check_swaps
from windsite.analysis.quality.changes.turned_vanes import check_vanes
from windsite.analysis.quality.changes.units import check_units
from windsite.analysis.quality.changes.whole_mast import check_whole_mast
from windsite.analysis.quality.flags import FlaggedSeries, flagged_values
from windsite.analysis.quality.verdicts import acted_on, judged
from windsite.domain.evidence import Evidence
from windsite.domain.settings import FitSettings
from windsite.results.findings import Finding, matching

Check = Callable[[Sample], list[Case]]

# A reference's new unit is dealt with as any other step in it.
CUP_CHECKS: tuple[Check, ...] = (check_swaps, check_twins, check_levels)
SITE_CHECKS: tuple[Check, ...] = (
    check_air,
    check_units,
    check_swaps,
    check_vanes,
    check_twins,
    check_levels,
    check_whole_mast,
)
# A model has no instruments, and a typical year's months come from different years.
_WITHOUT_INSTRUMENTS = (check_air, check_units)
_ONE_AT_A_TIME = (check_units, check_swaps, check_vanes, check_twins, check_levels)
_MOST_ROUNDS = 4


@dataclass(frozen=True)
class Examined:
    """`flagged` has the remedies that stand. `wind` is free of every fault that was found."""

    flagged: FlaggedSeries
    findings: list[Finding]
    wind: Wind | None = None


def examine(
    evidence: Evidence,
    settings: FitSettings,
    checks: Sequence[Check] = SITE_CHECKS,
    reference: Wind | None = None,
    first: Sample | None = None,
) -> Examined:
    """`first` is the sample of the evidence as it is, if that has been taken already."""
    sample = first or Sample(flagged_values(evidence, settings), evidence.info)
    untouched, sample.reference = sample.flagged, reference
    if not settings.qc or not untouched.heights:
        return Examined(untouched, judged(untouched.findings, evidence.verdicts))
    found, sample = _found(evidence, settings, checks, sample)
    stated = judged(untouched.findings, evidence.verdicts)
    listed = [case for case in found if not _echoes(case.finding, stated)]
    own = judged([case.finding for case in listed], evidence.verdicts)
    findings = [*stated, *own]
    standing = [case for case, finding in zip(listed, own, strict=True) if acted_on(finding)]
    if len(standing) == sum(case.remedy is not None for case in found):
        return Examined(sample.flagged, findings, sample.wind)
    return Examined(_remedied(evidence, settings, standing) if standing else untouched, findings, sample.wind)


def _found(
    evidence: Evidence, settings: FitSettings, checks: Sequence[Check], sample: Sample
) -> tuple[list[Case], Sample]:
    """Every case, and the sample with all of their remedies."""
    found: list[Case] = []
    for check in _fitting(checks, evidence):
        for _ in range(_MOST_ROUNDS if check in _ONE_AT_A_TIME else 1):
            known = [case.finding for case in found]
            new = [case for case in check(sample) if not matching(case.finding, known)]
            found += new
            if not any(case.remedy for case in new):
                break
            sample = Sample(_remedied(evidence, settings, found), evidence.info, sample.reference)
    return found, sample


def _echoes(finding: Finding, stated: Sequence[Finding]) -> bool:
    """Whether it only repeats a change of set-up that was overruled, or that it can do no more about."""
    left = [
        each for each in stated if not acted_on(each) and (not each.stands or finding.action == "reported")
    ]
    return finding.kind == "step" and bool(
        matching(finding, [each.model_copy(update={"kind": "step"}) for each in left])
    )


def _fitting(checks: Sequence[Check], evidence: Evidence) -> list[Check]:
    if evidence.info.typical_year:
        return [check for check in checks if check is check_air]
    return [check for check in checks if evidence.info.origin != "model" or check in _WITHOUT_INSTRUMENTS]


def _remedied(evidence: Evidence, settings: FitSettings, cases: Sequence[Case]) -> FlaggedSeries:
    return flagged_values(evidence, settings, [case.remedy for case in cases if case.remedy])
