"""Refuses a farm that cannot be built."""

from collections.abc import Sequence

import numpy as np

from windsite.analysis.farm.flow import points_of
from windsite.analysis.farm.ground import Ground
from windsite.analysis.farm.setting import Setting
from windsite.domain.errors import InputError
from windsite.domain.farms import Position


def check_tower(setting: Setting) -> None:
    if setting.hub_height_m <= setting.rotor_m / 2:
        raise InputError(
            f"On a hub at {setting.hub_height_m:g} m, the {setting.rotor_m:g} m rotor of "
            f"{setting.turbine.name} would hit the ground. Give a greater --hub-height."
        )


def check_layout(setting: Setting, ground: Ground) -> None:
    check_tower(setting)
    if (pair := closest_pair(setting.plan.layout)) and pair[2] < setting.rotor_m - 0.01:
        raise InputError(
            f"Turbines {pair[0]} and {pair[1]} stand {pair[2]:.1f} m apart, so their {setting.rotor_m:g} m "
            "rotors would overlap. Move one, or check that the positions are in metres."
        )
    ground.check(setting.plan.layout)


def closest_pair(layout: Sequence[Position]) -> tuple[str, str, float] | None:
    """The names of the two nearest turbines, and the metres between them."""
    if len(layout) < 2:
        return None
    x_m, y_m = points_of(layout).T
    apart_m = np.hypot(x_m[:, np.newaxis] - x_m, y_m[:, np.newaxis] - y_m)
    np.fill_diagonal(apart_m, np.inf)
    first, second = divmod(int(apart_m.argmin()), len(layout))
    return layout[first].name, layout[second].name, float(apart_m[first, second])
