"""Channels grouped into instruments, and the reasons for which their records are flagged."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from windsite.domain.evidence import Channel, Kind
from windsite.science.arrays import Floats
from windsite.science.runs import Mask

Codes = NDArray[np.uint16]

_KINDS_BY_WORD = {"spd": "speed", "speed": "speed", "dir": "direction", "direction": "direction"}


class Fault(IntEnum):
    """The automatic flags. Code 0 is no flag, and flags set by hand are numbered on from these."""

    OUT_OF_RANGE = 1
    SPIKE = 2
    STUCK = 3
    DEAD = 4
    ICING = 5
    DISAGREES_WITH_TWIN = 6
    DISAGREES_WITH_OTHER_HEIGHTS = 7
    TOWER_SHADOW = 8
    LASTING_FAULT = 9

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")


@dataclass(eq=False)
class Sensor:
    """One instrument while it is screened. `usable` is its mean, with NaN wherever it is flagged.

    `wake_factors` make up a cup's measured loss behind the tower, for when its twin has no reading.
    """

    channel: Channel
    values: Floats
    codes: Codes
    lifted: Mask
    std: Floats | None = None
    wake_factors: Floats | float = 1.0
    usable: Floats = field(init=False)

    def __post_init__(self) -> None:
        self.usable = np.where(self.codes == 0, self.values, np.nan)

    @property
    def name(self) -> str:
        return self.channel.name

    @property
    def height_m(self) -> float:
        """Zero if unknown."""
        return self.channel.height_m or 0.0

    @property
    def count(self) -> int:
        return self.usable.size - int(np.count_nonzero(np.isnan(self.usable)))

    @property
    def present(self) -> Floats:
        """The usable values, with gaps closed up."""
        return self.usable[~np.isnan(self.usable)]

    def check(self, test: Callable[[Floats], Mask], fault: Fault, among: Mask | None = None) -> None:
        """Flag what a test finds in the usable records, or in those `among` them, with gaps closed up."""
        chosen = ~np.isnan(self.usable) if among is None else ~np.isnan(self.usable) & among
        found = np.zeros(chosen.size, bool)
        found[chosen] = test(self.usable[chosen])
        self.flag(found, fault)

    def flag(self, mask: Mask, fault: Fault) -> None:
        """Flag those records that are still usable, except where a person has lifted the flags."""
        records = np.flatnonzero(mask)
        records = records[~np.isnan(self.usable[records]) & ~self.lifted[records]]
        self.codes[records] = fault
        self.usable[records] = np.nan


def of_kind(sensors: Sequence[Sensor], kind: Kind) -> list[Sensor]:
    """The sensors of a kind that have usable data, highest first."""
    return sorted((s for s in sensors if s.channel.kind == kind and s.count), key=lambda s: -s.height_m)


def fullest(sensors: Sequence[Sensor], share: float) -> Sensor:
    """The first sensor that has at least `share` of the usable records of the one with most."""
    counts = [sensor.count for sensor in sensors]
    return next(s for s, count in zip(sensors, counts, strict=True) if count >= share * max(counts))


def companions(mean: Channel, channels: Sequence[Channel]) -> list[Channel]:
    """The deviation, maximum and minimum that come from the same instrument as a mean."""
    if mean.statistic != "mean":
        return []
    key = _instrument(mean)
    return [channel for channel in channels if channel.statistic != "mean" and _instrument(channel) == key]


def _instrument(channel: Channel) -> tuple[str, str, float | None]:
    return channel.kind, channel.sensor, None if channel.sensor else channel.height_m


def matching(word: str, channels: Sequence[Channel]) -> list[Channel]:
    """The channels that a log's sensor name stands for, with the companions of each mean.

    The first of these that finds any: "All"; a channel's or an instrument's whole name; the start
    of channel names; "Spd" or "Dir" for every channel of that kind. Case is ignored.
    """
    key = word.strip().casefold()
    if key in ("all", ""):
        return list(channels) if key else []
    found = (
        [channel for channel in channels if channel.name.casefold() == key]
        or [channel for channel in channels if channel.sensor.casefold() == key]
        or [channel for channel in channels if channel.name.casefold().startswith(key)]
        or [channel for channel in channels if channel.kind == _KINDS_BY_WORD.get(key)]
    )
    return list(dict.fromkeys([*found, *(other for mean in found for other in companions(mean, channels))]))
