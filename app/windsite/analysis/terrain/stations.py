"""A station's wind, and its place on the ground."""

from dataclasses import dataclass
from functools import cached_property

from windsite.analysis.extrapolate.profile import Profile
from windsite.analysis.yields.sectors import sector_climate
from windsite.results.extrapolate import ResourceResult
from windsite.results.fit import FitResult
from windsite.science.arrays import Floats
from windsite.science.shear import OPEN_SEA_ROUGHNESS_M, OPEN_TERRAIN_ROUGHNESS_M


@dataclass(frozen=True, eq=False)
class Station:
    """`place` is x and y in the farm's frame, in which true north lies at `north_deg`.

    `set_roughness_m` is what the station's settings say of its ground, if anything. Unless `air_known`,
    nothing tells its air's density, which is then that at sea level.
    """

    name: str
    place: Floats | None
    fit: FitResult
    resource: ResourceResult
    north_deg: float = 0.0
    set_roughness_m: float | None = None
    air_known: bool = True

    @property
    def is_atlas(self) -> bool:
        return self.fit.record.evidence == "atlas"

    @property
    def roughness_m(self) -> float:
        usual_m = OPEN_SEA_ROUGHNESS_M if self.fit.record.offshore else OPEN_TERRAIN_ROUGHNESS_M
        return self.set_roughness_m or usual_m

    @cached_property
    def _profile(self) -> Profile:
        return Profile(self.fit, self.resource.shear)

    def mean_speed_ms(self, height_m: float) -> float:
        return self._profile.at(height_m).wind().mean_speed_ms

    def shaped_at_m(self, height_m: float) -> float:
        """The height whose speed-up the station's wind at `height_m` carries.

        Measured shear includes the hill's fading with height. An assumed one is a plain's, and carries the
        sensor's speed-up aloft unchanged.
        """
        return (
            height_m if self.resource.shear.method == "measured" else self._profile.source(height_m).height_m
        )

    def winds(self, height_m: float) -> tuple[Floats, Floats]:
        """The sectors in the frame, and each one's part of the mean speed, in m/s."""
        climate = sector_climate(self.fit, self.resource, height_m)
        return (climate.sectors_deg + self.north_deg) % 360, climate.shares @ climate.speeds_ms
