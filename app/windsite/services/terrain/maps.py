"""A farm's map of the wind at hub height, as a file for other tools."""

from windsite.domain.errors import InputError
from windsite.domain.extras import farm_extra
from windsite.results.farm import Farm
from windsite.store.database import Store

MAP_KINDS = ("tif", "tiff", "wrg")


@farm_extra()
def map_file(store: Store, farm: Farm, kind: str) -> bytes:
    """A GeoTIFF of the mean speed, or a resource grid in 12 sectors. Both are in the farm's frame."""
    from windsite.analysis.terrain.grids import resource_grid
    from windsite.reports.exports.wrg import wrg_text
    from windsite.science import geotiff
    from windsite.services.terrain.lands import land_of

    if farm.result is None:
        raise InputError(f"{farm.name} has no map to write. {farm.warnings[0]}")
    land = land_of(store, farm) if farm.plan.files else None
    if land is None or land.nodes is None:
        raise InputError(f"{farm.name} has no wind map. Add it with --terrain, or with a .wrg as --resource.")
    if kind == "wrg":
        return wrg_text(resource_grid(land, land.nodes)).encode()
    title = f"Mean wind speed at {land.height_m:g} m"
    return geotiff.write(land.mean_speeds_ms(land.nodes), farm.plan.crs, title, "m/s")
