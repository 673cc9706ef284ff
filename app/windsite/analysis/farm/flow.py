"""The costly part of a farm's yield: each turbine's wind and energy, under every wake model."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windsite.analysis.farm.energy import Array, Wind
from windsite.analysis.farm.ground import Ground
from windsite.analysis.farm.setting import Setting
from windsite.analysis.farm.wakes import Advance, part_of
from windsite.analysis.yields.net import speed_shortfall
from windsite.domain.farms import WAKE_MODELS, Position
from windsite.results.farm import FarmTurbine, Flow
from windsite.science.arrays import Floats, floats

_SHORTFALL_LIMITS = (0.02, 0.6)
# The von Mises concentration of a usual rose, whose prevailing quarter has about half of the wind.
_USUAL_CONCENTRATION = 1.0


def flow_inputs(setting: Setting, layout: Sequence[Position], ground: Ground) -> str:
    """A hash of all that `compute_flow` depends on."""
    arrays = [np.round(value, 9).tolist() for value in vars(setting.wind).values()]
    parts = setting.version, setting.wakes, tuple(layout), ground.key, _shortfall(setting), arrays
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def compute_flow(setting: Setting, layout: Sequence[Position], ground: Ground, advance: Advance) -> Flow:
    array = Array(setting.turbine, points_of(layout), setting.wind, ground)
    ratios = {
        model: array.ratios(replace(setting.wakes, model=model), part_of(advance, index, len(WAKE_MODELS)))
        for index, model in enumerate(WAKE_MODELS)
    }
    gross, chosen = array.energy_mwh(), ratios[setting.plan.wake_model]
    by_model = {model: array.energy_mwh(each) for model, each in ratios.items()}
    waked, step = by_model[setting.plan.wake_model], _shortfall(setting)
    figures = zip(layout, array.mean_speeds_ms, gross.sum(axis=1), waked.sum(axis=1), strict=True)
    return Flow(
        inputs=flow_inputs(setting, layout, ground),
        turbines=[_turbine(*each) for each in figures],
        model_losses={model: loss(gross.sum(), each.sum()) for model, each in by_model.items()},
        sensitivity=loss(waked.sum(), array.energy_mwh(chosen, 1 - step).sum()) / step,
        direction_spread=_direction_spread(setting.wind, waked.sum(axis=0)),
        siting=ground.siting(layout),
    )


def points_of(layout: Sequence[Position]) -> Floats:
    return floats([(each.x_m, each.y_m) for each in layout])


def loss(before_mwh: float, after_mwh: float) -> float:
    return float(1 - after_mwh / before_mwh) if before_mwh else 0.0


def _turbine(position: Position, mean_speed_ms: float, gross_mwh: float, waked_mwh: float) -> FarmTurbine:
    energies = {"gross_mwh": gross_mwh, "waked_mwh": waked_mwh, "wake_loss": loss(gross_mwh, waked_mwh)}
    return FarmTurbine(**position.model_dump(), mean_speed_ms=mean_speed_ms, **energies)


def _shortfall(setting: Setting) -> float:
    """The step in speed over which the sensitivity is taken, as it is for a single turbine."""
    given = setting.fit, setting.resource.shear, setting.settings.uncertainties
    return round(float(np.clip(speed_shortfall(setting.hub_height_m, *given), *_SHORTFALL_LIMITS)), 2)


def _direction_spread(wind: Wind, by_direction_mwh: Floats) -> float:
    turns = np.radians(wind.directions_deg[:, np.newaxis] - wind.directions_deg)
    energies = np.exp(_USUAL_CONCENTRATION * np.cos(turns)) @ by_direction_mwh
    return float(energies.std() / energies.mean()) if energies.any() else 0.0
