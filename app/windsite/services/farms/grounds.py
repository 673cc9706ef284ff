"""Chooses the ground on which a farm stands."""

from collections.abc import Mapping

from windsite.analysis.farm.ground import FlatGround, Ground
from windsite.analysis.farm.setting import Setting
from windsite.store.database import Store


def ground_for(store: Store, setting: Setting, station_id: int, fresh: Mapping[str, bytes]) -> Ground:
    """`fresh` holds, by their SHA-256, those of the plan's files that are not stored yet."""
    return FlatGround(setting.mast, setting.offshore)
