"""A wind atlas's climate for a site's own ground, and how it compares with a mast."""

from windsite.results.base import Result


class Atlas(Result):
    """Weibulls by height and sector over one roughness. The heights start at `displacement_m`.

    `surface` completes "over flat ground with …".
    """

    title: str
    roughness_m: float
    displacement_m: float
    surface: str
    heights_m: list[float]
    frequencies: list[float]
    scales_ms: list[list[float]]
    shapes: list[list[float]]


class AtlasRow(Result):
    """One measured height. `error` is the atlas's mean speed over the measured one, less 1."""

    height_m: float
    measured_ms: float
    atlas_ms: float
    error: float
    measured_wm2: float
    atlas_wm2: float


class AtlasComparison(Result):
    """`atlas` and `mast` name stations, which may be one and the same. Directions are the most frequent."""

    atlas: str
    mast: str
    distance_km: float
    surface: str
    long_term: bool
    rows: list[AtlasRow]
    atlas_direction_deg: float
    measured_direction_deg: float | None
