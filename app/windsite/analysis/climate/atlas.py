"""An atlas's climate over a site's own ground, at any height."""

from math import isclose

import numpy as np

from windsite.analysis.climate.levels import Climate
from windsite.domain.atlas import AtlasClimate
from windsite.domain.evidence import FrequencyTable
from windsite.domain.settings import ExtrapolateSettings
from windsite.domain.surfaces import SURFACES
from windsite.results.atlas import Atlas
from windsite.science.arrays import floats
from windsite.science.distributions import Classes
from windsite.science.sector_weibulls import by_logarithm, class_shares
from windsite.science.shear import OPEN_SEA_ROUGHNESS_M, OPEN_TERRAIN_ROUGHNESS_M

_CLASS_MS = 0.25
_MOST_MS = 100.0
_LEAST_CLEAR_SHARE = 0.25


def over_the_site(atlas: AtlasClimate, settings: ExtrapolateSettings, offshore: bool) -> Atlas:
    """A and k go as powers of the roughness between the file's own, and no further than those."""
    usual = OPEN_SEA_ROUGHNESS_M if offshore else OPEN_TERRAIN_ROUGHNESS_M, 0.0
    typical_m, lift_m = SURFACES[settings.terrain] if settings.terrain else usual
    lift_m = lift_m if settings.displacement_m is None else settings.displacement_m
    nodes_m, wanted_m = atlas.roughnesses_m, settings.roughness_m or typical_m
    roughness_m = min(max(wanted_m, nodes_m[0]), nodes_m[-1])
    origin = (
        "as set" if settings.roughness_m else f"for {settings.terrain}" if settings.terrain else "assumed"
    )
    origin = origin if isclose(wanted_m, roughness_m) else f"the file's nearest to {wanted_m:g} m"
    lifted = f" and a displacement height of {lift_m:g} m" if lift_m else ""
    return Atlas(
        title=atlas.title,
        roughness_m=roughness_m,
        displacement_m=lift_m,
        surface=f"a roughness length of {roughness_m:g} m ({origin}){lifted}",
        heights_m=atlas.heights_m,
        frequencies=by_logarithm(nodes_m, atlas.frequencies, roughness_m).tolist(),
        scales_ms=np.exp(by_logarithm(nodes_m, np.log(atlas.scales_ms), roughness_m)).tolist(),
        shapes=np.exp(by_logarithm(nodes_m, np.log(atlas.shapes), roughness_m)).tolist(),
    )


def table_at(atlas: Atlas, height_m: float) -> FrequencyTable:
    """A and k go as powers of the height between the file's own. Beyond those, A goes on and k stays."""
    clear_m = max(height_m - atlas.displacement_m, _LEAST_CLEAR_SHARE * height_m)
    within_m = min(max(clear_m, atlas.heights_m[0]), atlas.heights_m[-1])
    scales_ms = np.exp(by_logarithm(atlas.heights_m, np.log(atlas.scales_ms), clear_m))
    shapes = np.exp(by_logarithm(atlas.heights_m, np.log(atlas.shapes), within_m))
    edges_ms, shares = class_shares(atlas.frequencies, scales_ms, shapes, _CLASS_MS, _MOST_MS)
    return FrequencyTable(
        height_m=height_m,
        edges_ms=tuple(edges_ms.tolist()),
        speeds_ms=tuple((edges_ms[1:] - _CLASS_MS / 2).tolist()),
        shares=tuple(map(tuple, shares.tolist())),
        sectors_deg=tuple(360 * sector / len(shares) for sector in range(len(shares))),
    )


def climate_at(atlas: Atlas, height_m: float, southern: bool = False) -> Climate:
    table = table_at(atlas, height_m)
    year = Classes(floats(table.speeds_ms), np.sum(table.shares, axis=0), np.diff(table.edges_ms))
    return Climate(height_m, {"annual": year}, {}, southern)
