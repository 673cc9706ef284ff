"""The fit stage for a place that only a wind atlas knows."""

from windsite.analysis.climate.atlas import over_the_site, table_at
from windsite.analysis.fit.summaries import fit_tables
from windsite.domain.evidence import Evidence
from windsite.domain.settings import ExtrapolateSettings, FitSettings
from windsite.results.atlas import Atlas
from windsite.results.fit import FitResult, Record

_NOT_MEASURED = (
    "Nothing was measured here. This is a model's climate over flat, even ground, so it misses hills, "
    "valleys, coasts and forest edges. Use it to choose where to measure, not to invest."
)
_ASSUMED_GROUND = "The ground's cover is not set (see --terrain), and can change the energy by half or more."


def site_atlas(evidence: Evidence, settings: FitSettings) -> Atlas | None:
    """The ground is named among the next stage's settings, which a site's whole settings include."""
    ground = settings if isinstance(settings, ExtrapolateSettings) else ExtrapolateSettings()
    return over_the_site(evidence.atlas, ground, evidence.info.offshore) if evidence.atlas else None


def fit_atlas(atlas: Atlas, record: Record) -> FitResult:
    tables = [table_at(atlas, height_m) for height_m in atlas.heights_m]
    result = fit_tables(tables, record.model_copy(update={"origin": "model"}))
    directions = [each.model_copy(update={"source": "the atlas's own sectors"}) for each in result.directions]
    unknown = atlas.surface.endswith("(assumed)") and not record.offshore
    warnings = [_NOT_MEASURED, *([_ASSUMED_GROUND] if unknown else [])]
    return result.model_copy(update={"shear": None, "directions": directions, "warnings": warnings})
