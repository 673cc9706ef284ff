"""The change with height that an atlas gives."""

from windsite.analysis.climate.atlas import climate_at
from windsite.results.atlas import Atlas
from windsite.results.extrapolate import Shear
from windsite.science.shear import shear_exponent


def atlas_shear(atlas: Atlas) -> Shear:
    """Its method is "measured", which means the evidence's own profile."""
    speeds_ms = [climate_at(atlas, height_m).wind().mean_speed_ms for height_m in atlas.heights_m]
    return Shear(
        method="measured",
        alpha=float(shear_exponent(atlas.heights_m, speeds_ms)),
        roughness_m=atlas.roughness_m,
        displacement_m=atlas.displacement_m,
        description=(
            f"Shear is modelled: the atlas's own from {atlas.heights_m[0]:g} to {atlas.heights_m[-1]:g} m, "
            f"over flat ground with {atlas.surface}."
        ),
    )
