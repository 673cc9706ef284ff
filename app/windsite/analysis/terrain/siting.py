"""What the land means for one layout: each turbine's figures, the map, and what to beware of."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windsite.analysis.terrain import remarks
from windsite.analysis.terrain.land import Land
from windsite.analysis.terrain.maps import wind_map
from windsite.analysis.terrain.uncertainty import Places
from windsite.results.siting import Siting
from windsite.results.terrain import NextMast, Spot, TerrainResult
from windsite.science.arrays import Floats


def siting_on(land: Land, names: Sequence[str], points_m: Floats) -> Siting:
    turbines = _places(land, points_m, land.height_m)
    origin = _origin(land, turbines)
    uncertainties = _uncertainties(turbines, origin)
    best, left = turbines.best_for_a_mast(uncertainties)
    result = TerrainResult(
        model="resource" if land.resource else "linear",
        height_m=land.height_m,
        mast=None if land.mast is None else _spots(land, ["the mast"], origin, np.zeros(1))[0],
        turbines=_spots(land, names, turbines, uncertainties),
        map=wind_map(land),
        next_mast=NextMast(
            turbine=names[best], x_m=points_m[best, 0], y_m=points_m[best, 1], uncertainty=left
        ),
    )
    elevations_m, overall = land.elevations_m(points_m), turbines.overall(uncertainties)
    return Siting(
        speed_uncertainty=overall,
        basis=remarks.basis(result),
        elevations_m=elevations_m.tolist() if np.isfinite(elevations_m).all() else [],
        warnings=remarks.warnings(land, result, overall),
        assumptions=remarks.assumptions(land),
        terrain=result,
    )


def _places(land: Land, points_m: Floats, sensing_m: float) -> Places:
    sectors_deg, parts_ms = land.winds
    weights, none = parts_ms / parts_ms.sum(), np.zeros(len(points_m))
    return Places(
        points_m=points_m,
        speed_ups=land.speed_ups(points_m, sectors_deg),
        weights=weights,
        rix=land.relief.rix.at(*points_m.T) if land.relief else none,
        lee_shares=land.relief.lee_shares(points_m, sensing_m, sectors_deg, weights) if land.relief else none,
        offshore=land.site.fit.record.offshore,
    )


def _origin(land: Land, turbines: Places) -> Places:
    """The mast; for an atlas, a plain in the middle of the farm."""
    if land.mast is not None:
        return _places(land, land.mast, min(land.site.fit.measured.height_m, land.height_m))
    middle, plain = turbines.points_m.mean(axis=0, keepdims=True), np.ones((1, len(turbines.weights)))
    return Places(middle, plain, turbines.weights, np.zeros(1), np.zeros(1))


def _uncertainties(turbines: Places, origin: Places) -> Floats:
    """All that the model changes counts, even above the mast, where it corrects an assumed shear."""
    return turbines.uncertainties_from(replace(origin, speed_ups=np.ones_like(origin.speed_ups)), 0)


def _spots(land: Land, names: Sequence[str], places: Places, uncertainties: Floats) -> list[Spot]:
    x_m, y_m = places.points_m.T
    columns = {"x_m": x_m, "y_m": y_m, "speed_up": places.mean_speed_ups - 1, "uncertainty": uncertainties}
    columns["elevation_m"] = land.elevations_m(places.points_m)
    if relief := land.relief:
        columns |= {"slope": relief.slopes.at(x_m, y_m), "rix": places.rix, "lee_share": places.lee_shares}
    steep = relief.is_steep(places.points_m, places.lee_shares) if relief else np.zeros(len(names), bool)
    return [
        Spot.model_validate(
            {key: values[i] for key, values in columns.items() if np.isfinite(values[i])}
            | {"name": name, "steep": bool(steep[i])}
        )
        for i, name in enumerate(names)
    ]
