"""Things that changed in a record or its reference, or that cannot be true."""

from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, timedelta
from hashlib import sha256
from typing import Literal, Protocol, Self, TypeVar

from pydantic import model_validator

from windsite.results.base import Result

Action = Literal["corrected", "excluded", "reported"]
Verdict = Literal["accepted", "overruled"]

_SAME_START = timedelta(days=45)


class Trace(Result):
    """What a finding was seen in, such as a ratio, before anything was done about it.

    `values` are `step_days` apart from `first_day` on. `fitted` is the course that the finding describes.
    """

    label: str
    first_day: date
    step_days: float
    values: list[float | None]
    fitted: list[float | None] = []


class Finding(Result):
    """What changed, on which sensors, when, by how much, and what was done about it.

    `doubt` is the standard uncertainty that it leaves in the mean speed, as a fraction. `reference` names
    the reference station, where the finding concerns one. `verdict` is a person's, if anyone has given one.
    `id` is a short name for people to type. Later data can move a start, so compare with `matching`.
    """

    id: str = ""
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
    trace: Trace | None = None

    @model_validator(mode="after")
    def _identified(self) -> Self:
        if not self.id:
            object.__setattr__(self, "id", short_id(self))
        return self

    @property
    def stands(self) -> bool:
        """Whether nobody has overruled it."""
        return self.verdict != "overruled"


class Subject(Protocol):
    """What tells one finding from another. A stored verdict has the same four fields."""

    @property
    def kind(self) -> str: ...
    @property
    def sensors(self) -> Sequence[str]: ...
    @property
    def start(self) -> datetime | None: ...
    @property
    def reference(self) -> str | None: ...


Known = TypeVar("Known", bound=Subject)


def short_id(subject: Subject, repeat: int = 0) -> str:
    """Six characters from the kind, sensors, reference and month. `repeat` parts two that share them all."""
    month = f"{subject.start:%Y-%m}" if subject.start else ""
    key = (subject.kind, sorted(subject.sensors), subject.reference, month, repeat)
    return sha256(repr(key).encode()).hexdigest()[:6]


def matching(subject: Subject, known: Iterable[Known]) -> Known | None:
    """The one that is about the same thing, with the nearest start; the last of equals.

    It has the same kind and reference, a sensor in common, and a start within 45 days.
    """
    same = [other for other in known if _alike(subject, other) and _apart(subject, other) <= _SAME_START]
    return min(reversed(same), key=lambda other: _apart(subject, other), default=None)


def _alike(one: Subject, other: Subject) -> bool:
    shared = set(one.sensors) & set(other.sensors) or not (one.sensors or other.sensors)
    return one.kind == other.kind and one.reference == other.reference and bool(shared)


def _apart(one: Subject, other: Subject) -> timedelta:
    if one.start is None or other.start is None:
        return timedelta(0) if one.start is other.start else timedelta.max
    first, second = (
        moment if moment.tzinfo else moment.replace(tzinfo=UTC) for moment in (one.start, other.start)
    )
    return abs(first - second)
