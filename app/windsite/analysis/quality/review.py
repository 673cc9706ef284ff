"""A site and its references, cleaned and checked against each other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from windsite.analysis.quality.clean_series import CleanSeries
from windsite.analysis.quality.cleaning import clean_series
from windsite.domain.errors import InputError, UnsupportedError
from windsite.domain.evidence import Evidence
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
        """The site's findings, then those of the references that its figures rest on."""
        return [*self.site.findings, *(each for name in used for each in self.references[name].findings)]


def review(evidence: Evidence, settings: FitSettings, references: Sequence[Evidence] = ()) -> Review:
    """References are read only if the site can be corrected to the long term."""
    usable, unusable = {}, {}
    wanted = settings.long_term and not evidence.info.typical_year
    for number, reference in enumerate(references if wanted else (), 1):
        name = reference.info.name or f"reference {number}"
        try:
            usable[name] = _reference(reference)
        except UnsupportedError as reason:
            unusable[name] = str(reason)
    return Review(clean_series(evidence, settings), usable, unusable)


def _reference(evidence: Evidence) -> CleanSeries:
    series = evidence.series
    if series is None:
        raise UnsupportedError("has no time series")
    if evidence.info.typical_year:
        raise UnsupportedError("is a typical year, which cannot be a long-term reference")
    if not any(each.height_m for each in series.channels if each.kind == "speed"):
        channels = tuple(replace(each, height_m=_NOMINAL_HEIGHT_M) for each in series.channels)
        evidence = replace(evidence, series=replace(series, channels=channels))
    try:
        return clean_series(evidence, FitSettings())
    except InputError:
        raise UnsupportedError("has no usable wind speed") from None
