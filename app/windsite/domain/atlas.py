"""A wind atlas's climate for one place."""

from dataclasses import dataclass


@dataclass(frozen=True)
class AtlasClimate:
    """A model's wind over flat ground of each roughness, in equal sectors with the first at north.

    `frequencies[r][s]` add up to 1 for each roughness. The Weibulls are by roughness, height and sector.
    """

    title: str
    roughnesses_m: list[float]
    heights_m: list[float]
    frequencies: list[list[float]]
    scales_ms: list[list[list[float]]]
    shapes: list[list[list[float]]]
