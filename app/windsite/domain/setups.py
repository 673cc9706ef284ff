"""How sensors and loggers were set up, period by period.

A period runs from `start` up to but not including `end`, and `None` leaves that side open. Naive times
are as the logger wrote them.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True)
class Setup:
    """The sensor behind one column of means, as a file's header or a station's description gives it.

    The logger wrote signal × `slope` + `offset`, where the certificate says `true_slope` and `true_offset`.
    For a vane `true_offset` is the bearing of its dead band. All four are in m/s, degrees, °C or hPa, to
    which a value in `unit` comes as value × `unit_factor` + `unit_offset`.
    """

    column: str
    start: datetime | None = None
    end: datetime | None = None
    described: bool = False
    height_m: float | None = None
    boom_deg: float | None = None
    slope: float | None = None
    offset: float | None = None
    true_slope: float | None = None
    true_offset: float | None = None
    unit: str | None = None
    unit_factor: float = 1.0
    unit_offset: float = 0.0
    model: str = ""
    serial: str = ""


@dataclass(frozen=True)
class Clock:
    """A logger's offset from UTC, and whether it stamps the end of each interval."""

    start: datetime | None = None
    end: datetime | None = None
    utc_offset_h: float | None = None
    stamps_at_end: bool | None = None


@dataclass(frozen=True)
class Unstated:
    """What neither a file nor the user said, which a description may settle. `units` names channels.

    `questions` pairs those whose speeds cannot be assumed to be in m/s with the reason and the remedy.
    """

    zone: bool = False
    stamps: bool = False
    units: tuple[str, ...] = ()
    questions: tuple[tuple[str, str], ...] = ()

    def open_question(self, setups: Iterable[Setup], known: Iterable[str] = ()) -> str | None:
        """The first on a channel that is not `known`, and whose unit no described set-up gives."""
        described = (setup.column for setup in setups if setup.described and setup.unit)
        settled = {name.casefold() for name in (*described, *known)}
        return next((text for name, text in self.questions if name.casefold() not in settled), None)
