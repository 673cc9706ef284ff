"""A site and its references, cleaned and checked against each other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from windsite.analysis.quality.changes.examination import CUP_CHECKS, Examined, examine
from windsite.analysis.quality.changes.references import check_reference
from windsite.analysis.quality.changes.sample import Sample, Wind
from windsite.analysis.quality.changes.whole_mast import kinship
from windsite.analysis.quality.clean_series import CleanSeries
from windsite.analysis.quality.cleaning import assemble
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
        """The site's findings, then those of the references that its figures rest on.

        If they rest on none, a reference's finding may be the reason, so all are listed, without their doubt.
        """
        theirs = [each for name in used or self.references for each in self.references[name].findings]
        return distinct(
            [
                *self.site.findings,
                *(each if used else each.model_copy(update={"doubt": 0.0}) for each in theirs),
            ]
        )


def review(evidence: Evidence, settings: FitSettings, references: Sequence[Evidence] = ()) -> Review:
    examined, usable, unusable = examine_with(evidence, settings, references)
    return Review(assemble(examined, evidence, settings), usable, unusable)


def examine_with(
    evidence: Evidence, settings: FitSettings, references: Sequence[Evidence]
) -> tuple[Examined, dict[str, CleanSeries], dict[str, str]]:
    """References are read only if the site can be corrected to the long term."""
    usable, unusable = {}, {}
    wanted = settings.long_term and not evidence.info.typical_year
    for number, reference in enumerate(references if wanted else (), 1):
        name = reference.info.name or f"reference {number}"
        try:
            usable[name] = _reference(reference, name, evidence.verdicts)
        except UnsupportedError as reason:
            unusable[name] = str(reason)
    sample, witness = Sample(flagged_values(evidence, settings), evidence.info), None
    if usable and settings.qc and sample.flagged.heights:
        usable, witness = _compared(usable, sample.wind, evidence.verdicts)
    return examine(evidence, settings, reference=witness, first=sample), usable, unusable


def _reference(evidence: Evidence, name: str, rulings: Sequence[Ruling]) -> CleanSeries:
    """A verdict counts whether it was given on the reference's own page or on the site's."""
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
        clean = assemble(examine(evidence, FitSettings(), CUP_CHECKS), evidence, FitSettings(), reweigh=False)
    except InputError:
        raise UnsupportedError("has no usable wind speed") from None
    return replace(clean, findings=tuple(_of_reference(finding, name) for finding in clean.findings))


def _of_reference(finding: Finding, name: str) -> Finding:
    said = f"At the reference {name}: {finding.message}"
    return Finding(**dict(finding) | {"id": "", "reference": name, "message": said})


def _compared(
    references: dict[str, CleanSeries], site: Wind, rulings: Sequence[Ruling]
) -> tuple[dict[str, CleanSeries], Wind | None]:
    """The references with their changes dealt with, and the one that can best check the site."""
    winds = {name: Wind.of_series(name, each) for name, each in references.items()}
    repaired, witnesses = dict(references), dict(winds)
    for name, clean in references.items():
        others = [wind for other, wind in winds.items() if other != name]
        cups = [each.name for each in clean.quality.sensors if each.kind == "speed"] if clean.quality else []
        if repair := check_reference(winds[name], cups, site, others):
            (finding,) = judged([repair.finding], rulings)
            mended = repair.applied(clean)
            repaired[name] = replace(
                mended if acted_on(finding) else clean, findings=(*clean.findings, finding)
            )
            witnesses[name] = Wind.of_series(name, mended)
    kinships = {name: kinship(site, wind) for name, wind in witnesses.items()}
    best = max(kinships, key=lambda name: kinships[name])
    return repaired, witnesses[best] if kinships[best] else None
