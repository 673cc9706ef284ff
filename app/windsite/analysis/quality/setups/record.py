"""A series while its set-ups are applied. The arrays that came are replaced, never written to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from windsite.analysis.quality.hand_edits import corrected
from windsite.analysis.quality.sensors import companions
from windsite.analysis.quality.verdicts import acted_on, judged
from windsite.domain.evidence import Channel, Correction, Evidence, Kind, Series
from windsite.domain.setups import Setup
from windsite.results.findings import Finding
from windsite.science.arrays import Floats
from windsite.science.runs import Mask


@dataclass(frozen=True)
class Period:
    """The records from `first` up to `stop`, under one set-up. Without `setup.column` none is known."""

    first: int
    stop: int
    setup: Setup
    certified: bool = False

    @property
    def records(self) -> slice:
        return slice(self.first, self.stop)


@dataclass(frozen=True)
class Piece:
    """Where a stored column's records from `first` up to `stop` now stand."""

    name: str
    first: int
    stop: int


class Record:
    """`periods` holds, for each mean that has set-ups, those of them in which it has values."""

    def __init__(self, evidence: Evidence, series: Series) -> None:
        self.evidence, self.series = evidence, series
        self.times = pd.DatetimeIndex(series.values.index)
        self.size, self.changed = len(self.times), False
        self.channels = {channel.name: channel for channel in series.channels}
        self.pieces = {name: [Piece(name, 0, self.size)] for name in self.channels}
        self.findings: list[Finding] = []
        self.notes: list[str] = []
        self.retired: set[str] = set()
        self._values: dict[str, Floats] = {}
        named = dict.fromkeys(setup.column for setup in evidence.setups if setup.column in self.channels)
        self.periods = {name: list(self._periods(name)) for name in named}

    def values(self, name: str) -> Floats:
        if name not in self._values:
            self._values[name] = self.series.values[name].to_numpy(np.float64)
        return self._values[name]

    def present(self, name: str) -> Mask:
        return ~np.isnan(self.values(name))

    def means(self, *kinds: Kind) -> list[Channel]:
        return [c for c in self.channels.values() if c.statistic == "mean" and c.kind in kinds]

    def family(self, name: str) -> list[Channel]:
        """A mean with its deviation, maximum and minimum."""
        return [self.channels[name], *companions(self.channels[name], list(self.channels.values()))]

    def put(self, channel: Channel, values: Floats) -> None:
        self.channels[channel.name], self._values[channel.name], self.changed = channel, values, True

    def hand_over(self, name: str, heirs: Sequence[Piece]) -> None:
        """Drop a channel whose records now stand under other names."""
        del self.channels[name]
        self.periods.pop(name, None)
        self.trace(name, heirs)

    def trace(self, name: str, heirs: Sequence[Piece]) -> None:
        """Note that a channel's records are now just those of these pieces."""
        for stored, pieces in self.pieces.items():
            shared = (
                Piece(heir.name, max(piece.first, heir.first), min(piece.stop, heir.stop))
                for piece in pieces
                for heir in (heirs if piece.name == name else [piece])
            )
            self.pieces[stored] = [piece for piece in shared if piece.first < piece.stop]

    def correct(self, name: str, period: Period, correction: Correction) -> None:
        for channel in self.family(name):
            values = self.values(channel.name).copy()
            values[period.records] = corrected(values[period.records], channel, correction)
            self.put(channel, values)

    def report(self, findings: Sequence[Finding]) -> list[bool]:
        """Add findings of one kind, and say of each whether its correction is to be made."""
        with_verdicts = judged(findings, self.evidence.verdicts)
        self.findings += with_verdicts
        return [acted_on(finding) for finding in with_verdicts]

    def moment(self, position: int) -> datetime | None:
        """When a record starts, or `None` at either end of the series."""
        return self.times[position].to_pydatetime() if 0 < position < self.size else None

    def day(self, position: int) -> str:
        """A record's date on the station's clock."""
        offset = timedelta(hours=self.evidence.info.utc_offset_h or 0)
        return f"{self.times[min(position, self.size - 1)] + offset:%Y-%m-%d}"

    def during(self, period: Period) -> str:
        since = f"from {self.day(period.first)}" if period.first else ""
        until = f"until {self.day(period.stop)}" if period.stop < self.size else ""
        return f"{since} {until}".strip() or "throughout"

    def _periods(self, name: str) -> Iterator[Period]:
        """A described period that begins with the first stamp also covers a record that ends there."""
        own = [setup for setup in self.evidence.setups if setup.column == name]
        spans = [(self._position(s.start, 0), self._position(s.end, self.size), s) for s in own]
        spans = [(first if first > 1 or not s.described else 0, stop, s) for first, stop, s in spans]
        present = self.present(name)
        for first, stop in pairwise(sorted({0, self.size, *(edge for span in spans for edge in span[:2])})):
            holding = {setup.described: setup for a, b, setup in spans if a <= first < b}
            if present[first:stop].any():
                setup = _combined(holding.get(False), holding.get(True), self.channels[name].kind)
                yield Period(first, stop, setup)

    def _position(self, moment: datetime | None, default: int) -> int:
        return default if moment is None else int(self.times.searchsorted(moment))


def _combined(header: Setup | None, described: Setup | None, kind: Kind) -> Setup:
    """The header knows what the logger did, and the description what stood on the mast.

    Where they disagree on the serial number or the slope, the certificate may be of an earlier cup.
    """
    if header is None or described is None:
        return header or described or Setup("")
    boom_deg = header.boom_deg if described.boom_deg is None else described.boom_deg
    both = replace(described, boom_deg=boom_deg, height_m=described.height_m or header.height_m)
    if kind != "speed" or header.slope is None:
        return replace(both, offset=header.offset if described.offset is None else described.offset)
    serials = {setup.serial.lstrip("0") for setup in (header, described)} - {""}
    is_same_cup = len(serials) == 1 and bool(header.serial and described.serial)
    is_current = len(serials) < 2 and abs((described.slope or header.slope) / header.slope - 1) < 0.002
    both = replace(both, slope=header.slope, offset=header.offset, serial=header.serial or described.serial)
    return both if is_same_cup or is_current else replace(both, true_slope=None, true_offset=None)
