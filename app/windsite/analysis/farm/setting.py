"""The site as a farm's turbines meet it: the tower, the wind at its top, and the turbulence."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from windsite.analysis.extrapolate.confidence import grade
from windsite.analysis.extrapolate.profile import Profile
from windsite.analysis.farm.energy import Wind
from windsite.analysis.farm.wakes import Wakes
from windsite.analysis.yields.sectors import SectorClimate, sector_climate
from windsite.analysis.yields.turbine_choice import usual_hub_height_m
from windsite.domain.errors import InputError
from windsite.domain.farms import FarmPlan, Point
from windsite.domain.settings import YieldSettings
from windsite.results.extrapolate import ResourceResult
from windsite.results.fit import FitResult
from windsite.results.quality import Confidence
from windsite.science.turbines import Turbine

_USUAL_TURBULENCE = {True: 0.06, False: 0.10}
# Most of the energy that wakes take is in these winds.
_WAKED_SPEEDS_MS = (5.0, 12.0)


@dataclass(frozen=True)
class Setting:
    """A farm at its site. `mast` is in the farm's frame, and true north `north_deg` from its y axis."""

    plan: FarmPlan
    named_turbine: Turbine
    fit: FitResult
    resource: ResourceResult
    settings: YieldSettings
    mast: Point | None = None
    north_deg: float = 0.0
    version: str = ""

    @cached_property
    def turbine(self) -> Turbine:
        rotor_m = self.plan.rotor_diameter_m or self.named_turbine.rotor_diameter_m
        if rotor_m is None:
            raise InputError(
                f"Wakes need the rotor diameter of {self.named_turbine.name!r}. Give --rotor-diameter, or "
                "put a line such as `Rotor diameter: 80` above its power curve and add it again."
            )
        return replace(self.named_turbine, rotor_diameter_m=rotor_m)

    @property
    def rotor_m(self) -> float:
        return self.turbine.rotor_diameter_m or 0.0

    @property
    def hub_height_m(self) -> float:
        return self.plan.hub_height_m or self.settings.hub_height_m or usual_hub_height_m(self.turbine)

    @property
    def offshore(self) -> bool:
        return self.fit.record.offshore

    @property
    def without_wakes(self) -> YieldSettings:
        """The settings, less the wake loss that they guess."""
        losses = self.settings.losses.model_copy(update={"wakes": 0.0})
        return self.settings.model_copy(update={"losses": losses})

    @property
    def knows_turbulence(self) -> bool:
        return bool(self.plan.turbulence or self.measured_turbulence)

    @property
    def confidence(self) -> Confidence:
        """In the wind at hub height above the mast."""
        fit, measured_shear = self.fit, self.resource.shear.method == "measured"
        return grade(fit.record, self.hub_height_m, measured_shear, fit.long_term, fit.findings)

    @cached_property
    def climate(self) -> SectorClimate:
        return sector_climate(self.fit, self.resource, self.hub_height_m, self.settings.air_density_kg_m3)

    @cached_property
    def wind(self) -> Wind:
        return Wind.of(self.climate, self.north_deg)

    @cached_property
    def wakes(self) -> Wakes:
        turbulence = self.plan.turbulence or self.measured_turbulence or _USUAL_TURBULENCE[self.offshore]
        air = turbulence, self.wind.air_density_kg_m3
        return Wakes(self.plan.wake_model, self.turbine, self.hub_height_m, *air)

    @cached_property
    def measured_turbulence(self) -> float | None:
        """The mean intensity at the hub in the winds that matter, where σ is the same at all heights."""
        if (measured := self.fit.turbulence) is None:
            return None
        below_ms = Profile(self.fit, self.resource.shear).at(measured.height_m).wind().mean_speed_ms
        ratio = self.climate.mean_speed_ms / below_ms
        low, high = _WAKED_SPEEDS_MS
        used = [each for each in measured.by_speed if low <= (each.speed_ms or 0) * ratio <= high]
        if not used:
            return None
        mean = np.average([each.mean_intensity for each in used], weights=[each.records for each in used])
        return round(float(mean) / ratio, 4)
