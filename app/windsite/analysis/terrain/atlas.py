"""An atlas beside the measurements at its place."""

from windsite.analysis.climate.atlas import climate_at
from windsite.analysis.climate.levels import Climate
from windsite.results.atlas import Atlas, AtlasComparison, AtlasRow
from windsite.results.fit import FitResult


def compared(atlas: Atlas, fit: FitResult, names: tuple[str, str], distance_km: float) -> AtlasComparison:
    """`names` are those of the atlas's station and the mast's."""
    levels = [Climate.restored(level, fit.record.southern) for level in fit.climate]
    sectors = next((rose.sectors for rose in fit.roses if rose.period == "annual"), [])
    return AtlasComparison(
        atlas=names[0],
        mast=names[1],
        distance_km=distance_km,
        surface=atlas.surface,
        long_term=fit.long_term is not None,
        rows=[_row(atlas, level) for level in levels if level.wind().mean_speed_ms > 0],
        atlas_direction_deg=360 * atlas.frequencies.index(max(atlas.frequencies)) / len(atlas.frequencies),
        measured_direction_deg=max(sectors, key=lambda each: each.frequency).centre_deg if sectors else None,
    )


def _row(atlas: Atlas, level: Climate) -> AtlasRow:
    measured, modelled = level.wind(), climate_at(atlas, level.height_m).wind()
    return AtlasRow(
        height_m=level.height_m,
        measured_ms=measured.mean_speed_ms,
        atlas_ms=modelled.mean_speed_ms,
        error=modelled.mean_speed_ms / measured.mean_speed_ms - 1,
        measured_wm2=measured.power_density_wm2(),
        atlas_wm2=modelled.power_density_wm2(),
    )
