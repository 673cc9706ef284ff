"""One site with all its current results and where they came from."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from windsite.domain.settings import SiteSettings
from windsite.results.atlas import AtlasComparison
from windsite.results.base import FIRST_VERSION, Group, Result
from windsite.results.extrapolate import ResourceResult
from windsite.results.farm import Farm
from windsite.results.fit import FitResult
from windsite.results.headline import RankedSite
from windsite.results.yields import YieldResult

_SHOWN = (
    "name",
    "rank",
    "group",
    "confidence",
    "mean_speed_ms",
    "energy_density_kwh_m2",
    "p50_mwh",
    "p90_mwh",
)


class Assessment(Result):
    """The results of the three stages."""

    fit: FitResult
    resource: ResourceResult
    yields: YieldResult

    @property
    def warnings(self) -> list[str]:
        return [*self.fit.warnings, *self.resource.warnings, *self.yields.warnings]

    @property
    def assumptions(self) -> list[str]:
        return [*self.fit.assumptions, *self.resource.assumptions, *self.yields.assumptions]

    @property
    def omitted(self) -> dict[str, str]:
        return self.fit.omitted | self.yields.omitted


class SourceFile(Result):
    name: str
    sha256: str
    format: str
    size_bytes: int
    ingested_at: datetime


class Provenance(Result):
    """What a portfolio rests on. `own_settings` names the sites that depart from the shared `settings`.

    `formats` are those of the sites' and the references' files, some of which must be credited.
    """

    settings: SiteSettings
    own_settings: list[str]
    files: list[SourceFile]
    formats: list[str] = []


class HistoryPoint(Result):
    """A site's headline figures at one time. `rank` is among all stations at that time.

    `note` says so where an upgrade of Windsite, to `version`, moved them.
    """

    at: datetime
    mean_speed_ms: float
    energy_density_kwh_m2: float
    p50_mwh: float | None
    rank: int | None
    group: Group
    version: str = FIRST_VERSION
    note: str | None = None


class Site(Assessment):
    """`standing` is the site's row in a ranking of `ranked_sites` sites."""

    standing: RankedSite
    ranked_sites: int
    settings: SiteSettings
    files: list[SourceFile] = []
    history: list[HistoryPoint] = []
    farms: list[Farm] = []
    atlas: AtlasComparison | None = None
    version: str

    def __repr_args__(self) -> Iterator[tuple[str, object]]:
        for key in _SHOWN:
            value = getattr(self.standing, key)
            yield key, round(value, 2) if isinstance(value, float) else value

    def document(self) -> dict[str, Any]:
        """The flat JSON of `windsite show`: the ranking row, then each stage's parts."""
        notes = {"warnings", "assumptions", "omitted"}
        fit = self.fit.model_dump(mode="json", exclude={"climate", "air", "atlas", "findings", *notes})
        resource = self.resource.model_dump(mode="json", exclude=notes)
        return {
            **self.standing.model_dump(mode="json"),
            "warnings": self.warnings,
            "assumptions": self.assumptions,
            "omitted": self.omitted,
            "findings": [each.model_dump(mode="json", exclude={"trace"}) for each in self.fit.findings],
            "measured_shear": fit.pop("shear"),
            "confidence_reasons": resource.pop("confidence")["reasons"],
            **fit,
            "fits": fit["fits"] or None,
            **resource,
            **self.yields.model_dump(mode="json", exclude=notes),
            "farms": [farm.document() for farm in self.farms],
            **self.model_dump(mode="json", include={"atlas", "settings", "files", "version"}),
        }
