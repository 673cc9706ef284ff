"""Puts a plan's files and its site's wind together."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from windsite.analysis.terrain.ground import ShapedGround
from windsite.analysis.terrain.land import Land
from windsite.analysis.terrain.stations import Station
from windsite.domain.errors import InputError
from windsite.domain.farms import FarmPlan, Point
from windsite.domain.settings import ExtrapolateSettings
from windsite.domain.surfaces import SURFACES
from windsite.domain.terrain import Box, GroundOptions
from windsite.results.extrapolate import ResourceResult
from windsite.results.farm import Farm
from windsite.results.fit import FitResult
from windsite.science.arrays import floats
from windsite.services.terrain.files import Fresh, resource_of, terrain_of
from windsite.store import results, stations
from windsite.store.database import Store, Transaction
from windsite.store.models.stations import StationRow
from windsite.store.names import Slug, digest

# The view is a little wider than the farm, in steps, so that moving one turbine seldom moves it.
_BORDER_M, _BORDER_SHARE, _STEP_M = 400.0, 0.1, 250.0


def station_of(tx: Transaction, row: StationRow, place: Point | None, north_deg: float) -> Station | None:
    """None while it has no results."""
    if (current := results.assessment(tx, row.id)) is None:
        return None
    settings = ExtrapolateSettings(**results.get(tx, current.resource_id).settings)
    fit = FitResult.model_validate_json(results.document(tx, current.fit_id))
    set_kg_m3 = results.get(tx, current.yields_id).settings.get("air_density_kg_m3")
    return Station(
        name=row.name,
        place=None if place is None else floats(place),
        fit=fit,
        resource=ResourceResult.model_validate_json(results.document(tx, current.resource_id)),
        north_deg=north_deg,
        set_roughness_m=settings.roughness_m or (SURFACES[settings.terrain][0] if settings.terrain else None),
        air_known=bool(set_kg_m3 or fit.record.elevation_m is not None or (fit.air and fit.air.pressure_hpa)),
    )


def shaped_ground(
    store: Store,
    plan: FarmPlan,
    station_id: int,
    mast: Point | None,
    north_deg: float,
    hub_height_m: float,
    fresh: Fresh,
) -> ShapedGround:
    with store.read() as tx:
        site = _assessed(tx, stations.get(tx, station_id), mast, north_deg)
    record = site.fit.record
    choices = plan.model_dump(mode="json", include={"crs", "files", *GroundOptions.model_fields})
    wind = site.roughness_m, site.air_known, site.resource.shear.model_dump(), record.heights_m
    kind = record.evidence, record.origin, record.offshore, record.elevation_m
    key = digest(choices, wind, kind, mast, north_deg, hub_height_m, str(view_of(plan, site)))
    return ShapedGround(key, partial(_land, store, plan, site, hub_height_m, fresh))


def land_of(store: Store, farm: Farm, others: Sequence[Station] = ()) -> Land:
    """That of a computed farm which has files, in its site's present wind."""
    assert farm.result is not None
    with store.read() as tx:
        site = _assessed(tx, stations.find(tx, Slug(farm.site_slug)), farm.result.mast, farm.result.north_deg)
    return _land(store, farm.plan, site, farm.result.hub_height_m, {}, others)


def _assessed(tx: Transaction, row: StationRow | None, mast: Point | None, north_deg: float) -> Station:
    if site := row and station_of(tx, row, mast, north_deg):
        return site
    raise InputError("The farm's site has no results. `windsite show` says why.")


def _land(
    store: Store, plan: FarmPlan, site: Station, height_m: float, fresh: Fresh, others: Sequence[Station] = ()
) -> Land:
    view = view_of(plan, site, *others)
    terrain, resource = terrain_of(store, plan, view, fresh), resource_of(store, plan, fresh)
    return Land(site, height_m, view, terrain, resource, plan.max_slope)


def view_of(plan: FarmPlan, *masts: Station) -> Box:
    points_m = np.vstack([floats(plan.points), *(each.place for each in masts if each.place is not None)])
    border_m = max(_BORDER_M, _BORDER_SHARE * Box.around(points_m).size_m)
    low, high = (points_m.min(axis=0) - border_m) / _STEP_M, (points_m.max(axis=0) + border_m) / _STEP_M
    return Box.around(_STEP_M * floats([np.floor(low), np.ceil(high)]))
