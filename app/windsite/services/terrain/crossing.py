"""Tests a farm's flow model against the other stations on its ground.

This is worked out when it is shown, and never stored. So it follows the other stations' data, and a reader
who may not know of a station meets no trace of it. The analysis loads only if there is one.
"""

from collections.abc import Container
from math import dist

from windsite.domain.errors import WindsiteError
from windsite.domain.extras import farm_extra
from windsite.domain.farms import Point
from windsite.results.farm import Farm
from windsite.results.site import Site
from windsite.results.terrain import CrossPrediction
from windsite.science import projections
from windsite.store import results, stations
from windsite.store.database import Store, Transaction, revision
from windsite.store.models.stations import StationRow

_REACH_M = 20_000.0
_MOST_OTHERS = 5
_KEPT = 32
_found: dict[tuple[object, ...], list[CrossPrediction]] = {}


def with_cross_predictions(store: Store, farm: Farm, slugs: Container[str] | None = None) -> Farm:
    """`slugs` are the stations that the reader may know of: by default all."""
    if farm.result is None or not farm.plan.files:
        return farm
    try:
        with farm_extra():
            return farm.model_copy(update={"cross_predictions": _predictions(store, farm, slugs)})
    except WindsiteError:
        return farm


def _predictions(store: Store, farm: Farm, slugs: Container[str] | None) -> list[CrossPrediction]:
    with store.read() as tx:
        every = store.cached(revision(tx), "station rows", lambda: stations.every(tx))
        near = _near(tx, farm, [row for row in every if slugs is None or row.slug in slugs])
        rows = [row for row in every if row.slug == farm.site_slug] + [row for row, _ in near]
        winds = [(row.name, row.data_hash, _resource_hash(tx, row)) for row in rows]
    if not near or farm.result is None:
        return []
    key = farm.plan.model_dump_json(), farm.result.mast, *winds, *(place for _, place in near)
    if (found := _found.get(key)) is None:
        if len(_found) >= _KEPT:
            _found.clear()
        found = _found[key] = _computed(store, farm, near)
    return found


def _resource_hash(tx: Transaction, row: StationRow) -> str | None:
    current = results.assessment(tx, row.id)
    return results.get(tx, current.resource_id).input_hash if current else None


def _near(tx: Transaction, farm: Farm, rows: list[StationRow]) -> list[tuple[StationRow, Point]]:
    """The nearest assessed stations with their places: where the user put them, or by an exact position."""
    plan, places = farm.plan, {}
    exact = {
        row.name: (row.longitude, row.latitude)
        for row in rows
        if row.latitude is not None and row.longitude is not None and not row.approximate_position
    }
    if plan.crs and exact:
        projected = projections.transform(list(exact.values()), projections.DEGREES, plan.crs)
        places = {name: (x_m, y_m) for name, (x_m, y_m) in zip(exact, projected.tolist(), strict=True)}
    places |= plan.other_masts
    placed = [(row, places[row.name]) for row in rows if row.name in places and row.slug != farm.site_slug]
    near = [pair for pair in placed if dist(pair[1], plan.points[0]) <= _REACH_M]
    near.sort(key=lambda pair: dist(pair[1], plan.points[0]))
    return [pair for pair in near if results.assessment(tx, pair[0].id)][: 2 * _MOST_OTHERS]


def _computed(store: Store, farm: Farm, near: list[tuple[StationRow, Point]]) -> list[CrossPrediction]:
    from windsite.analysis.terrain.crossing import cross_predictions
    from windsite.services.terrain.lands import land_of, station_of

    north_deg = farm.result.north_deg if farm.result else 0.0
    with store.read() as tx:
        loaded = [station_of(tx, row, place, north_deg) for row, place in near]
    others = [each for each in loaded if each and each.fit.record.origin != "model"][:_MOST_OTHERS]
    return cross_predictions(land_of(store, farm, others), others) if others else []


def site_with_cross_predictions(store: Store, site: Site, slugs: Container[str]) -> Site:
    if not any(farm.plan.files for farm in site.farms):
        return site
    return site.model_copy(
        update={"farms": [with_cross_predictions(store, each, slugs) for each in site.farms]}
    )
