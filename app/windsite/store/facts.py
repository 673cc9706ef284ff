"""What a station's files say besides their measurements, as one JSON document."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

from pydantic import BaseModel, ConfigDict

from windsite.domain.atlas import AtlasClimate
from windsite.domain.evidence import (
    Channel,
    Correction,
    FlagPeriod,
    FrequencyTable,
    PeriodStatistics,
    Ruling,
    StationInfo,
)
from windsite.domain.setups import Clock, Setup


@dataclass(frozen=True)
class Spell:
    """A period of stored records, and whether their files left some matter unstated."""

    start: datetime
    end: datetime
    unstated: bool = False


class Facts(BaseModel):
    """`steps` gives the number of records that came at each time step, in seconds.

    `spells` are keyed by matter: "zone", "stamps", or a kind of channel for its unit. Release 1.0.0 kept
    neither those nor set-ups, so `with_setups` is false until its files have been read again.
    """

    model_config = ConfigDict(defer_build=True)

    info: StationInfo = StationInfo()
    tables: list[FrequencyTable] = []
    statistics: list[PeriodStatistics] = []
    atlas: AtlasClimate | None = None
    flags: list[FlagPeriod] = []
    corrections: list[Correction] = []
    described_channels: list[Channel] = []
    assumptions: list[str] = []
    verdicts: list[Ruling] = []
    steps: dict[float, int] = {}
    setups: list[Setup] = []
    clocks: list[Clock] = []
    described_on: str = ""
    spells: dict[str, list[Spell]] = {}
    with_setups: bool = False

    @classmethod
    def load(cls, document: dict[str, Any]) -> Self:
        return cls.model_validate(document)

    def document(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)

    def content(self) -> dict[str, Any]:
        """What the results depend on. What files left unstated matters only beside a description."""
        idle = {"with_setups"} if self.described_channels or self.clocks else {"with_setups", "spells"}
        return self.model_dump(mode="json", exclude_defaults=True, exclude=idle)

    @property
    def step_s(self) -> float | None:
        """The longest step that covers a tenth of the time, so that its records are not taken for gaps."""
        seconds = {step: step * records for step, records in self.steps.items()}
        usual = [step for step in seconds if seconds[step] > 0.1 * max(seconds.values())]
        return max(usual) if usual else min(seconds, default=None)
