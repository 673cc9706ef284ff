"""Chooses the ground on which a farm stands."""

from collections.abc import Mapping

from windsite.analysis.farm.ground import FlatGround, Ground
from windsite.analysis.farm.setting import Setting
from windsite.services.terrain.lands import shaped_ground
from windsite.store.database import Store


def ground_for(store: Store, setting: Setting, station_id: int, fresh: Mapping[str, bytes]) -> Ground:
    """`fresh` holds, by their SHA-256, those of the plan's files that are not stored yet."""
    if setting.plan.files:
        place = setting.mast, setting.north_deg, setting.hub_height_m
        return shaped_ground(store, setting.plan, station_id, *place, fresh)
    return FlatGround(setting.mast, setting.offshore)
