"""Things that changed in a record or its reference, or that cannot be true."""

from datetime import datetime
from typing import Literal

from windsite.results.base import Result

Action = Literal["corrected", "excluded", "reported"]
Verdict = Literal["accepted", "overruled"]


class Finding(Result):
    """What changed, on which sensors, when, by how much, and what was done about it.

    `doubt` is the standard uncertainty that it leaves in the mean speed, as a fraction. `reference` names
    the reference station, where the finding concerns one. `verdict` is a person's, if anyone has given one.
    """

    kind: str
    sensors: list[str]
    start: datetime | None = None
    end: datetime | None = None
    size: float | None = None
    action: Action
    message: str
    doubt: float = 0.0
    reference: str | None = None
    verdict: Verdict | None = None
