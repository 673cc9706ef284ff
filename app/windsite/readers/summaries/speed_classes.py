"""The speed classes of a frequency table, however its rows are labelled."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from windsite.domain.errors import InputError
from windsite.domain.evidence import FrequencyTable
from windsite.readers.words.units import fold, without_units
from windsite.science.arrays import Floats

Span = tuple[float, float]
"""A class's lower and upper speed: equal for a single speed, and infinite for an open end."""

_NUMBER = r"(\d+(?:[.,]\d+)?(?:e[-+]\d+)?)"
_MAX_SPEED_MS = 150.0


def parse_span(label: str) -> Span | None:
    """Labels such as "3", "3-4", "[3, 4)", "<1", "≥ 20" and "calm"."""
    text = without_units(fold(label)).strip()
    if re.fullmatch(r"calm[aeos]*|windstille?", text):
        return 0.0, 0.0
    if pair := re.fullmatch(
        rf"[\[(\]]? ?{_NUMBER} ?(?:[-–—;]|, |to|a|bis|\.\.|<=? ?v ?<=?) ?<?=? ?{_NUMBER} ?[\[)\]]?", text
    ):
        return _float(pair[1]), _float(pair[2])
    single = re.fullmatch(
        rf"(?:v ?)?(<=?|≤|>=?|≥|under|over|above|below)? ?{_NUMBER} ?(\+|and over|or more)?", text
    )
    if not single:
        return None
    speed = _float(single[2])
    if single[1] in ("<", "<=", "≤", "under", "below"):
        return 0.0, speed
    return (speed, np.inf) if single[1] or single[3] else (speed, speed)


def _float(text: str) -> float:
    return float(text.replace(",", "."))


@dataclass(frozen=True)
class SpeedClasses:
    edges_ms: tuple[float, ...]
    speeds_ms: tuple[float, ...]
    labelled: bool

    @classmethod
    def from_edges(cls, edges_ms: Sequence[float]) -> SpeedClasses:
        edges = tuple(map(float, edges_ms))
        return cls(edges, tuple((low + high) / 2 for low, high in pairwise(edges)), labelled=False)

    @classmethod
    def from_labels(cls, speeds_ms: Sequence[float]) -> SpeedClasses:
        speeds = tuple(map(float, speeds_ms))
        first, last = max(0.0, 1.5 * speeds[0] - 0.5 * speeds[1]), 1.5 * speeds[-1] - 0.5 * speeds[-2]
        return cls(
            (first, *((low + high) / 2 for low, high in pairwise(speeds)), last), speeds, labelled=True
        )

    @classmethod
    def from_spans(cls, spans: Sequence[Span]) -> SpeedClasses:
        """Classes such as 1-3 and 4-6 meet halfway. An open class is as wide as the one before."""
        if sum(low == high for low, high in spans) > len(spans) / 2:
            return cls.from_labels([low for low, _ in spans])
        if any(one[1] > other[0] for one, other in pairwise(spans)):
            raise InputError("its speed classes overlap. Give each speed one class.")
        inner = [(one[1] + other[0]) / 2 for one, other in pairwise(spans)]
        edges = [spans[0][0], *inner]
        top = spans[-1][1] if np.isfinite(spans[-1][1]) else 2 * edges[-1] - edges[-2]
        if spans[0] != (0.0, 0.0):
            return cls.from_edges([*edges, top])
        # Calms keep the speed 0, in a narrow class of their own.
        moving = cls.from_edges([*inner, top])
        return cls(
            (0.0, inner[0] or moving.speeds_ms[0] / 10, *moving.edges_ms[1:]), (0.0, *moving.speeds_ms), False
        )

    def table(
        self,
        weights: Floats,
        height_m: float | None,
        sectors_deg: tuple[float, ...] = (),
        period: str = "annual",
    ) -> FrequencyTable:
        """`weights` has a row for each sector and a column for each class, in any unit."""
        if (
            not (np.diff(self.edges_ms) > 0).all()
            or not 0 <= self.edges_ms[0] < self.edges_ms[-1] <= _MAX_SPEED_MS
        ):
            raise InputError(
                f"its speed classes must rise, from 0 to at most {_MAX_SPEED_MS:g} m/s. Check them."
            )
        if not (weights >= 0).all() or not 0 < weights.sum() < np.inf:
            raise InputError("its frequencies must be zero or more, and not all zero. Check them.")
        shares = tuple(map(tuple, (weights / weights.sum()).tolist()))
        return FrequencyTable(
            height_m, self.edges_ms, self.speeds_ms, shares, sectors_deg, period, self.labelled
        )
