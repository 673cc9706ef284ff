"""What a station's files say besides their measurements, as one JSON document."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict

from windsite.domain.evidence import (
    Channel,
    Correction,
    FlagPeriod,
    FrequencyTable,
    PeriodStatistics,
    Ruling,
    StationInfo,
)


class Facts(BaseModel):
    """`steps` gives the number of records that came at each time step, in seconds."""

    model_config = ConfigDict(defer_build=True)

    info: StationInfo = StationInfo()
    tables: list[FrequencyTable] = []
    statistics: list[PeriodStatistics] = []
    flags: list[FlagPeriod] = []
    corrections: list[Correction] = []
    described_channels: list[Channel] = []
    assumptions: list[str] = []
    verdicts: list[Ruling] = []
    steps: dict[float, int] = {}

    @classmethod
    def load(cls, document: dict[str, Any]) -> Self:
        return cls.model_validate(document)

    def document(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)

    @property
    def step_s(self) -> float | None:
        """The longest step that covers a tenth of the time, so that its records are not taken for gaps."""
        seconds = {step: step * records for step, records in self.steps.items()}
        usual = [step for step in seconds if seconds[step] > 0.1 * max(seconds.values())]
        return max(usual) if usual else min(seconds, default=None)
