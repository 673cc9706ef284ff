"""What people have said of a series: dated corrections, and flags set or lifted."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, timezone

import numpy as np

from windsite.analysis.quality.sensors import Codes, Fault, matching
from windsite.domain.evidence import Channel, Correction, FlagPeriod
from windsite.science.arrays import Floats
from windsite.science.runs import Mask


@dataclass
class HandEdits:
    """A series' columns as people have edited them. The arrays given are replaced, never written to.

    `reasons` maps the wording of each flag to its code.
    """

    channels: tuple[Channel, ...]
    times_s: Floats
    utc_offset_h: float
    values: dict[str, Floats]
    codes: dict[str, Codes] = field(init=False)
    lifted: dict[str, Mask] = field(init=False)
    reasons: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    _matches: dict[str, list[Channel]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.codes = {name: np.zeros(self.times_s.size, np.uint16) for name in self.values}
        self.lifted = {name: np.zeros(self.times_s.size, bool) for name in self.values}

    def correct(self, correction: Correction) -> None:
        period = self._period(correction.start, correction.end)
        for channel in self._channels(correction.sensor, "correction"):
            values = self.values[channel.name].copy()
            values[period] = corrected(values[period], channel, correction)
            self.values[channel.name] = values

    def flag(self, flag: FlagPeriod) -> None:
        """Later flags override earlier ones."""
        period = self._period(flag.start, flag.end)
        for channel in self._channels(flag.sensor, "flag"):
            code = 0 if flag.lift else self._code(flag.reason)
            self.codes[channel.name][period] = np.where(np.isnan(self.values[channel.name][period]), 0, code)
            self.lifted[channel.name][period] = flag.lift

    def exclude(self, names: Iterable[str], records: Mask, reason: str) -> None:
        """Flag by a rule. A flag by hand, set or lifted, comes first."""
        for name in names:
            free = (self.codes[name] == 0) & ~self.lifted[name] & ~np.isnan(self.values[name])
            self.codes[name][records & free] = self._code(reason)

    def _code(self, reason: str) -> int:
        return self.reasons.setdefault(
            reason.strip() or "flagged by hand", len(Fault) + 1 + len(self.reasons)
        )

    def _channels(self, word: str, edit: str) -> list[Channel]:
        if word not in self._matches:
            self._matches[word] = matching(word, self.channels)
        warning = f"The {edit} for '{word}' matches no sensor, so it was not applied."
        if not self._matches[word] and warning not in self.warnings:
            self.warnings.append(warning)
        return self._matches[word]

    def _period(self, start: datetime | None, end: datetime | None) -> slice:
        return slice(self._position(start), self._position(end))

    def _position(self, moment: datetime | None) -> int | None:
        if moment is None:
            return None
        clock = moment.tzinfo or timezone(timedelta(hours=self.utc_offset_h))
        seconds = (moment.replace(tzinfo=clock) - datetime(1970, 1, 1, tzinfo=UTC)).total_seconds()
        return int(np.searchsorted(self.times_s, seconds))


def corrected(values: Floats, channel: Channel, correction: Correction) -> Floats:
    if channel.statistic == "std":
        return values * abs(correction.slope)
    changed = values * correction.slope + correction.offset
    if channel.kind == "direction":
        # An impossible direction must not be wrapped into a possible one.
        return np.where((values >= 0) & (values <= 360), changed % 360, values)
    if channel.kind == "speed":
        return np.where(values >= 0, np.maximum(changed, 0), values)
    return changed
