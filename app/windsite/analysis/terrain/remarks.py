"""What a reader must be told about the flow over a farm's ground."""

from collections.abc import Iterator, Sequence
from math import hypot
from statistics import fmean

import numpy as np

from windsite.analysis.terrain.land import Land
from windsite.results.terrain import Spot, TerrainResult
from windsite.science.arrays import floats
from windsite.science.grids import RIX_RADIUS_M

_NAMED = 5
_NOTED_LEE = 0.05
_LEAST_MARGIN_M = 1500.0
_OTHER_HEIGHT = 0.1
_COARSE_GRID_M = 200.0
_ELEVATION_GAP_M = 50.0
_FAR_KM = 5.0


def basis(result: TerrainResult) -> str:
    change = fmean(abs(each.speed_up) for each in result.turbines)
    parts = [
        f"speed-ups of {change:.0%} by "
        f"{'the resource file' if result.model == 'resource' else 'a linear model'}"
    ]
    if mast := result.mast:
        parts.insert(0, f"{_distance_km(result, mast):.1f} km from the mast")
        if mast.rix is not None:
            gap = fmean(abs((each.rix or 0.0) - mast.rix) for each in result.turbines)
            parts.append(f"a RIX {100 * gap:.1f} points from the mast's")
    return f"on average {', '.join(parts)}{'; steep ground' if result.steep else ''}"


def _distance_km(result: TerrainResult, mast: Spot) -> float:
    return fmean(hypot(each.x_m - mast.x_m, each.y_m - mast.y_m) for each in result.turbines) / 1000


def warnings(land: Land, result: TerrainResult, uncertainty: float) -> list[str]:
    return [
        *_steepness(land, result, uncertainty),
        *_mast(land, result),
        *_resource(land, result),
        *_edge(land, result),
        *(land.terrain.warnings if land.terrain else ()),
    ]


def _steepness(land: Land, result: TerrainResult, uncertainty: float) -> Iterator[str]:
    if result.steep and (advice := result.next_mast):
        steep = [each for each in result.turbines if each.steep]
        where = _names(steep) if steep else "the mast"
        unless = "Unless the resource file is from one, a CFD study" if land.resource else "A CFD study"
        yield (
            f"The ground is too steep at {where} for a linear flow model, whose speeds can be out by a "
            f"third or more there. {unless} or a {'second ' if result.mast else ''}mast is needed before "
            f"anyone invests. A mast would help most at {advice.turbine} ({advice.x_m:.0f}, "
            f"{advice.y_m:.0f}), where it would bring the uncertainty of the flow from {uncertainty:.1%} to "
            f"{advice.uncertainty:.1%} of speed."
        )
    if sheltered := [each for each in result.turbines if (each.lee_share or 0) >= _NOTED_LEE]:
        yield (
            f"Up to {max(each.lee_share or 0 for each in sheltered):.0%} of the wind reaches "
            f"{_names(sheltered)} in the lee of a steep hill. A linear model is far too high there, and the "
            "air is turbulent."
        )
    if sheer := [each for each in result.turbines if (each.slope or 0) > land.max_slope]:
        yield f"The slope at {_names(sheer)} is above {land.max_slope:g}, which may be too steep to build on."


def _mast(land: Land, result: TerrainResult) -> Iterator[str]:
    record, mast = land.site.fit.record, result.mast
    if mast is None:
        return
    if (mast.lee_share or 0) >= _NOTED_LEE:
        yield (
            f"{mast.lee_share:.0%} of the mast's wind comes over a steep hill, so it is a poor start for "
            "the model."
        )
    if (distance_km := _distance_km(result, mast)) > _FAR_KM and not record.offshore:
        yield f"The turbines stand {distance_km:.0f} km from the mast on average. Measure nearer to them."
    stated_m, found_m = record.elevation_m, mast.elevation_m
    if stated_m is not None and found_m is not None and abs(stated_m - found_m) > _ELEVATION_GAP_M:
        yield (
            f"The station's elevation is {stated_m:.0f} m, but the ground at its place lies at "
            f"{found_m:.0f} m. Check the mast's position, and the file's projection and unit."
        )
    if record.origin == "model":
        yield (
            "The site's wind is a weather model's, which may not see the hill or valley at its point. "
            "It is carried as if it did, so the speeds may all be too high or too low."
        )


def _resource(land: Land, result: TerrainResult) -> Iterator[str]:
    if not land.resource:
        return
    heights_m = land.resource.heights_m(
        floats([(each.x_m, each.y_m) for each in result.turbines]), land.height_m
    )
    farthest_m = heights_m[np.abs(heights_m - land.height_m).argmax()]
    if abs(farthest_m / land.height_m - 1) > _OTHER_HEIGHT:
        yield (
            f"The resource file is for {farthest_m:g} m and the hubs are at {land.height_m:g} m. Speed-ups "
            "fade with height, so give one for the hub height."
        )
    if land.nodes and min(layer.cell_m or np.inf for layer in land.resource.layers) > _COARSE_GRID_M:
        yield (
            f"The resource grid's cells are over {_COARSE_GRID_M:g} m wide, which is too coarse to show "
            "hilltops."
        )
    if not land.relief:
        yield "The ground's steepness is not known, so it is not in the uncertainty. Give --terrain too."


def _edge(land: Land, result: TerrainResult) -> Iterator[str]:
    if land.terrain and not land.resource:
        spots = [each for each in (result.mast, *result.turbines) if each]
        margins_m = land.terrain.heights.margin_m([each.x_m for each in spots], [each.y_m for each in spots])
        if margins_m.min() < _LEAST_MARGIN_M:
            yield (
                f"The terrain is too small: it ends {margins_m.min():.0f} m from "
                f"{spots[margins_m.argmin()].name}, and the model must guess the ground beyond. Give 5 km "
                "around the farm and the mast."
            )


def assumptions(land: Land) -> list[str]:
    return [*_flow(land), *_air(land), *(land.terrain.assumptions if land.terrain else ())]


def _flow(land: Land) -> Iterator[str]:
    site = land.site
    if land.resource:
        yield (
            f"Each sector's wind is the site's own, times its speed in {land.resource.name} at the turbine "
            "over that at the mast. The file's own level, and its turning of the wind, are not used."
        )
        if land.relief and not land.terrain:
            yield (
                "Slopes and RIX come from the resource grid's heights, and not from all "
                f"{RIX_RADIUS_M / 1000:g} km around."
            )
        return
    yield (
        f"Speed-ups come from a linear model of {land.terrain and land.terrain.name}, in neutral air over "
        f"an even roughness of {site.roughness_m:g} m. It does not turn the wind, and knows no forest edge "
        "or coast."
    )
    if site.is_atlas:
        yield "The atlas's wind is that of a plain, to which each turbine's whole speed-up is added."
    elif (sensor_m := site.shaped_at_m(land.height_m)) != land.height_m:
        yield (
            f"The shear is assumed, so the model also gives the change of the mast's own speed-up from "
            f"{sensor_m:g} m to the hub. A turbine at the mast can thus differ from the site's figure."
        )


def _air(land: Land) -> Iterator[str]:
    if land.relief:
        start = "its value at the site" if land.site.air_known else "1.225 kg/m³ at sea level"
        yield f"Air density follows each turbine's elevation, from {start}."


def _names(spots: Sequence[Spot]) -> str:
    more = f" and {len(spots) - _NAMED} more" if len(spots) > _NAMED else ""
    return ", ".join(each.name for each in spots[:_NAMED]) + more
