"""A farm's layout as a file for other tools."""

from windsite.domain.errors import InputError, UsageError
from windsite.domain.extras import farm_extra
from windsite.domain.farms import FarmPlan, Parcel, Ring
from windsite.reports.exports.layouts import layout_csv, layout_geojson, layout_kml
from windsite.science.projections import DEGREES, transform
from windsite.services.farms import listing
from windsite.store import stations
from windsite.store.database import Store
from windsite.store.names import Slug

LAYOUT_KINDS = ("geojson", "kml", "csv")


def layout_file(store: Store, name: str, kind: str) -> bytes:
    """`kind` is one of `LAYOUT_KINDS`."""
    if kind not in LAYOUT_KINDS:
        raise UsageError(f"A layout cannot be written as {kind!r}. Name a .geojson, .kml or .csv file.")
    farm = listing.farm(store, name)
    if farm.result is None:
        raise InputError(f"{farm.name} has no layout to write. {farm.warnings[0]}")
    crs = farm.plan.crs or _about_the_mast(store, farm.site_slug, farm.plan)
    if crs is None and kind != "csv":
        raise InputError(
            f"{farm.name} is in plain metres, and its place on earth is not known. Write it as CSV, or add "
            "it with --crs, or with --mast-xy at a station that has a position."
        )
    turbines = _in_degrees(tuple((each.x_m, each.y_m) for each in farm.result.turbines), crs)
    if kind == "csv":
        return layout_csv(farm.result, turbines)
    area = [
        Parcel(outline=_in_degrees(each.outline, crs), holes=tuple(_in_degrees(h, crs) for h in each.holes))
        for each in farm.plan.area
    ]
    placed = farm.result, turbines, area
    return layout_geojson(*placed) if kind == "geojson" else layout_kml(farm.name, *placed)


def _about_the_mast(store: Store, site_slug: str, plan: FarmPlan) -> str | None:
    """The projection in which plain metres lie, where the mast's place is known both in them and on earth."""
    with store.read() as tx:
        row = stations.find(tx, Slug(site_slug))
    if plan.mast is None or row.latitude is None or row.longitude is None or row.approximate_position:
        return None
    centre = f"+lat_0={row.latitude} +lon_0={row.longitude} +x_0={plan.mast[0]} +y_0={plan.mast[1]}"
    return f"+proj=aeqd {centre} +datum=WGS84"


def _in_degrees(ring: Ring, crs: str | None) -> Ring:
    if crs is None:
        return ()
    with farm_extra():
        return tuple((x, y) for x, y in transform(ring, crs, DEGREES).round(8).tolist())
