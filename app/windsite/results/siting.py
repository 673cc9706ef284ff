"""What the ground means for one layout."""

from windsite.results.base import Result
from windsite.results.terrain import TerrainResult


class Siting(Result):
    """`speed_uncertainty` is that of carrying the wind from the mast to the turbines, for the whole farm.

    `elevations_m` follows the layout's order, and is empty where the ground's height is not known.
    """

    speed_uncertainty: float
    basis: str
    elevations_m: list[float] = []
    warnings: list[str] = []
    assumptions: list[str] = []
    terrain: TerrainResult | None = None
