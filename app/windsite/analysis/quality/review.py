"""A site and its references, cleaned and checked against each other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from windsite.analysis.quality.changes.examination import CUP_CHECKS, Examined, examine
from windsite.analysis.quality.changes.references import check_reference
from windsite.analysis.quality.changes.sample import Sample, Wind
from windsite.analysis.quality.changes.whole_mast import kinship
from windsite.analysis.quality.clean_series import CleanSeries
from windsite.analysis.quality.cleaning import assemble, assemble_reference
from windsite.analysis.quality.flags import flagged_values
from windsite.analysis.quality.verdicts import acted_on, distinct, judged
from windsite.domain.errors import InputError, UnsupportedError
from windsite.domain.evidence import Evidence, Ruling
from windsite.domain.settings import FitSettings
from windsite.results.findings import Finding

# A reference is only correlated, so one without a height can be given any.
_NOMINAL_HEIGHT_M = 10.0


@dataclass(frozen=True)
class Review:
    """`references` are the usable ones by name. `unusable` gives each other's reason, to follow its name."""

    site: CleanSeries
    references: dict[str, CleanSeries]
    unusable: dict[str, str]

    def findings(self, *used: str) -> list[Finding]:
        """The findings of the site, and of the references that its figures rest on; the gravest first.

        If they rest on none, a reference's finding may be the reason, so all are listed, without their doubt.
        """
        theirs = [each for name in used or self.references for each in self.references[name].findings]
        theirs = [each if used else each.model_copy(update={"doubt": 0.0}) for each in theirs]
        own = [_after_correction(each) if used else each for each in self.site.findings]
        return sorted(distinct([*own, *theirs]), key=lambda each: -each.doubt)


def _after_correction(finding: Finding) -> Finding:
    """A reference saw the winds that the site's gaps lost, so the long-term mean has less of their bias."""
    return finding.model_copy(update={"doubt": finding.doubt / 2}) if finding.kind == "gaps" else finding


def review(evidence: Evidence, settings: FitSettings, references: Sequence[Evidence] = ()) -> Review:
    examined, usable, unusable = examine_with(evidence, settings, references)
    return Review(assemble(examined, evidence, settings), usable, unusable)


def examine_with(
    evidence: Evidence, settings: FitSettings, references: Sequence[Evidence]
) -> tuple[Examined, dict[str, CleanSeries], dict[str, str]]:
    """References are read only if the site can be corrected to the long term."""
    usable, winds, cups, unusable = {}, {}, {}, {}
    wanted = settings.long_term and not evidence.info.typical_year
    for number, reference in enumerate(references if wanted else (), 1):
        name = reference.info.name or f"reference {number}"
        try:
            usable[name], winds[name], cups[name] = _reference(reference, name, evidence.verdicts)
        except UnsupportedError as reason:
            unusable[name] = str(reason)
    sample, witness = Sample(flagged_values(evidence, settings), evidence.info), None
    if usable and settings.qc and sample.flagged.heights:
        usable, witness = _compared(usable, winds, cups, sample.wind, evidence.verdicts)
    return examine(evidence, settings, reference=witness, first=sample), usable, unusable


def _reference(
    evidence: Evidence, name: str, rulings: Sequence[Ruling]
) -> tuple[CleanSeries, Wind, list[str]]:
    """Its series, its wind and the names of its cups.

    A verdict counts whether it was given on the reference's own page or on the site's.
    """
    series = evidence.series
    if series is None:
        raise UnsupportedError("has no time series")
    if evidence.info.typical_year:
        raise UnsupportedError("is a typical year, which cannot be a long-term reference")
    if not any(each.height_m for each in series.channels if each.kind == "speed"):
        channels = tuple(replace(each, height_m=_NOMINAL_HEIGHT_M) for each in series.channels)
        evidence = replace(evidence, series=replace(series, channels=channels))
    given = (replace(ruling, reference=None) for ruling in rulings if ruling.reference == name)
    evidence = replace(evidence, verdicts=(*evidence.verdicts, *given))
    try:
        examined = examine(evidence, FitSettings(), CUP_CHECKS)
        clean = assemble_reference(examined, evidence)
    except InputError:
        raise UnsupportedError("has no usable wind speed") from None
    assert examined.wind is not None
    findings = tuple(_of_reference(finding, name) for finding in clean.findings)
    cups = [each.name for each in examined.flagged.sensors if each.channel.kind == "speed"]
    return replace(clean, findings=findings), replace(examined.wind, name=name), cups


def _of_reference(finding: Finding, name: str) -> Finding:
    said = f"At the reference {name}: {finding.message}"
    return Finding(**dict(finding) | {"id": "", "reference": name, "message": said})


def _compared(
    references: dict[str, CleanSeries],
    winds: dict[str, Wind],
    cups: dict[str, list[str]],
    site: Wind,
    rulings: Sequence[Ruling],
) -> tuple[dict[str, CleanSeries], Wind | None]:
    """The references with their changes dealt with, and the one that can best check the site."""
    repaired, witnesses = dict(references), dict(winds)
    for name, clean in references.items():
        others = [wind for other, wind in winds.items() if other != name]
        if repair := check_reference(winds[name], cups[name], site, others):
            (finding,) = judged([repair.finding], rulings)
            repaired[name] = replace(
                repair.applied(clean) if acted_on(finding) else clean, findings=(*clean.findings, finding)
            )
            witnesses[name] = replace(winds[name], speed_ms=winds[name].speed_ms * repair.factors)
    kinships = {name: kinship(site, wind) for name, wind in witnesses.items()}
    best = max(kinships, key=lambda name: kinships[name])
    return repaired, witnesses[best] if kinships[best] else None
