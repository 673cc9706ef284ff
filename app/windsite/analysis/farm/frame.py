"""Brings a drawing into a frame of metres east and north, and finds the mast in it.

A station's `position` is its longitude and latitude.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from windsite.analysis.farm.land import Land
from windsite.domain.errors import InputError, UsageError
from windsite.domain.farms import FARTHEST_FROM_MAST_M, Drawing, FarmPlan, Parcel, Point, Position, Ring
from windsite.science import projections
from windsite.science.arrays import Floats, floats
from windsite.science.projections import DEGREES, transform

# No farm spans two degrees, and no two turbines stand within two metres.
_DEGREES_OR_METRES = 2.0
_SWAPPED = "Latitude and longitude seem to be swapped: GeoJSON, KML and --mast-xy give longitude first."


def framed(drawing: Drawing, crs: str | None, mast: Point | None, position: Point | None) -> dict[str, Any]:
    """The fields of a plan that say where things are. `crs` overrules the drawing's own."""
    drawn, points = _named(crs or drawing.crs), _points(drawing)
    if drawn is None or not projections.is_geographic(drawn):
        _refuse_degrees(points, position)
    frame = _frame(drawn, points, mast, position) if drawn else None

    def moved(ring: Ring) -> Ring:
        found = transform(ring, drawn, frame) if ring and drawn and frame and drawn != frame else ring
        return tuple((float(x), float(y)) for x, y in found)

    places = zip(drawing.layout, moved(tuple((each.x_m, each.y_m) for each in drawing.layout)), strict=True)
    area, notes = _area(drawing, moved)
    return {
        "layout": tuple(Position(name=each.name, x_m=x, y_m=y) for each, (x, y) in places),
        "area": area,
        "crs": frame,
        "mast": moved((mast,))[0] if mast else None,
        "notes": (*drawing.notes, *notes),
    }


def locate(plan: FarmPlan, position: Point | None) -> tuple[Point | None, float]:
    """The mast in the plan's frame, if that is known, and the bearing of true north from the y axis."""
    points_m, mast = floats(plan.points), plan.mast
    if mast is None and plan.crs and position:
        _require_near(transform(points_m, plan.crs, DEGREES), position)
        ((x_m, y_m),) = transform(position, DEGREES, plan.crs).tolist()
        mast = x_m, y_m
    farthest_m = np.hypot(*(points_m - (mast or np.median(points_m, axis=0))).T).max()
    if farthest_m > FARTHEST_FROM_MAST_M:
        raise _too_far(farthest_m, "its mast" if mast else "its own middle")
    return mast, round(projections.north_deg(plan.crs, points_m.mean(axis=0)), 2) if plan.crs else 0.0


def _named(crs: str | None) -> str | None:
    try:
        return projections.named_crs(crs) if crs else None
    except ValueError as error:
        raise UsageError(f"{error}.") from None


def _points(drawing: Drawing) -> Floats:
    rings = [ring for parcel in drawing.area for ring in (parcel.outline, *parcel.holes)]
    corners = [corner for ring in (*rings, *drawing.exclusions) for corner in ring]
    if not corners and not drawing.layout:
        raise InputError("An area needs three corners or more, and this has none.")
    return floats([*((each.x_m, each.y_m) for each in drawing.layout), *corners])


def _in_range(points: Floats) -> bool:
    return bool((np.abs(points) <= (360, 90)).all())


def _refuse_degrees(points: Floats, position: Point | None) -> None:
    span = np.ptp(points, axis=0).max()
    either_way = points, points[:, ::-1]
    at_mast = position and any(np.abs(each - position).max() < 0.5 for each in either_way) and points.all()
    if any(map(_in_range, either_way)) and (0 < span < _DEGREES_OR_METRES or at_mast):
        raise InputError(
            f"Positions such as ({points[0, 0]:g}, {points[0, 1]:g}) are given as metres, but look like "
            "degrees. Head the columns longitude and latitude, or give --crs EPSG:4326."
        )


def _frame(crs: str, points: Floats, mast: Point | None, position: Point | None) -> str:
    """The drawing's own projection if it keeps distances, else the UTM zone."""
    every = np.vstack([points, mast]) if mast else points
    if projections.is_geographic(crs) and not _in_range(every):
        x, y = next(each for each in every if not _in_range(each))
        remedy = _SWAPPED if _in_range(floats([y, x])) else "For metres, give their projection with --crs."
        raise InputError(f"({x:.10g}, {y:.10g}) is not a longitude and a latitude. {remedy}")
    degrees = transform(every, crs, DEGREES)
    if not np.isfinite(degrees).all():
        raise InputError(f"Some positions lie outside {crs[:80]}. Check them, and the projection.")
    if position:
        _require_near(degrees, position)
    _require_near(degrees[: len(points)], degrees[-1] if mast else degrees[0], 1 if mast else 2)
    return crs if projections.keeps_distances(crs, points[0]) else projections.utm_zone(*degrees[0])


def _require_near(degrees: Floats, mast: Point | Floats, reaches: int = 1) -> None:
    """A farm may reach to both sides of its mast, so from one of its own points it `reaches` twice as far."""

    def farthest_m(places: Floats) -> float:
        ends = places[[*places.argmin(axis=0), *places.argmax(axis=0)]]
        return max(projections.distance_m(each, mast) for each in ends) if _in_range(places) else np.inf

    if (distance_m := farthest_m(degrees)) > reaches * FARTHEST_FROM_MAST_M:
        swapped = farthest_m(degrees[:, ::-1]) <= FARTHEST_FROM_MAST_M
        raise _too_far(distance_m, "its mast" if reaches == 1 else "its first point", swapped)


def _too_far(distance_m: float, whence: str, swapped: bool = False) -> InputError:
    remedy = _SWAPPED if swapped else "Check the positions, their projection, and the mast's position."
    return InputError(
        f"The farm reaches {distance_m / 1000:,.0f} km from {whence}, and a mast speaks for no more than "
        f"{FARTHEST_FROM_MAST_M / 1000:g} km. {remedy}"
    )


def _area(drawing: Drawing, moved: Callable[[Ring], Ring]) -> tuple[tuple[Parcel, ...], list[str]]:
    """Few programs can draw a hole, so a polygon that lies within another is taken for one."""
    parcels = [Parcel(outline=moved(p.outline), holes=tuple(map(moved, p.holes))) for p in drawing.area]
    lands = [Land([parcel]) for parcel in parcels]
    inner = [any(other.surrounds(land) for other in lands) for land in lands]
    holes = [*map(moved, drawing.exclusions), *(p.outline for p, i in zip(parcels, inner, strict=True) if i)]
    outer = [parcel for parcel, is_inner in zip(parcels, inner, strict=True) if not is_inner]
    area = tuple(parcel.model_copy(update={"holes": (*parcel.holes, *holes)}) for parcel in outer)
    return area, ["A polygon that lies within another is taken as an exclusion."] if any(inner) else []
