"""Speed classes that respect the resolution at which the wind was recorded."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from windsite.science.arrays import Floats, floats
from windsite.science.distributions import Classes

# Whole m/s, knots, half m/s, mph and km/h, coarsest first.
_REPORTING_STEPS_MS = (1.0, 1852 / 3600, 0.5, 0.44704, 1 / 3.6)
_FINEST_CLASS_MS = 0.1


def resolution_ms(wind: Classes) -> float:
    """The step in which speeds were recorded, or 0 if it is finer than 0.1 m/s.

    Archives round converted knots to 0.1 m/s and interpolate gaps, so a step counts when most of
    the time lies within that rounding of its multiples.
    """
    moving = wind.speeds_ms > 0
    speeds, shares = wind.speeds_ms[moving], wind.shares[moving]
    if len(speeds) < 3:
        return 0.0
    for step in _REPORTING_STEPS_MS:
        on_step = np.abs(speeds - step * np.round(speeds / step)) <= 0.051
        if shares[on_step].sum() >= 0.65 * shares.sum():
            return step
    gap = float(np.median(np.diff(speeds)))
    return round(gap, 6) if gap > 0.099 else 0.0


@dataclass(frozen=True, eq=False)
class Observations:
    """Measured wind with the classes in which fits are made and judged. See `from_samples` to build one.

    Range: edges that rise from 0 to above the highest speed. This is not checked.
    Source: Windsite's methods page (docs/methods.md).

    Parameters
    ----------
    wind : Classes
        The measured distribution, calms included.
    edges_ms : ndarray
        Class edges, m/s.
    records : int, optional
        The number of records n, if known, for the n − 1 in `weibull.moment`.
    """

    wind: Classes
    edges_ms: Floats
    records: int | None = None

    @classmethod
    def from_samples(cls, speeds_ms: ArrayLike, weights: ArrayLike | None = None) -> "Observations":
        """Records in classes about 2.7σ/n^(1/3) wide, for n records with standard deviation σ.

        The width is a whole number of the steps in which speeds were recorded, and at least 0.1 m/s.

        Range: at least one finite speed with weight, and none below 0, else `ValueError`.
        Source: Freedman and Diaconis's rule, with the interquartile range taken as 1.35σ.

        Parameters
        ----------
        speeds_ms : array_like
            The records, m/s. NaNs are left out, and 0 is a calm.
        weights : array_like, optional
            The time that each record stands for, in any unit. Equal by default.

        Returns
        -------
        Observations
            The exact speeds, the class edges and n.
        """
        wind = Classes.from_samples(speeds_ms, weights)
        records = int(np.isfinite(floats(speeds_ms)).sum())
        resolution = resolution_ms(wind)
        step = resolution or _FINEST_CLASS_MS
        advised = 2.7 * wind.std_ms / records ** (1 / 3)
        width = step * max(1, round(advised / step))
        edges = np.arange(0, wind.speeds_ms[-1] + 2 * width, width) + resolution / 2
        return cls(wind, np.unique(np.append(0.0, edges)), records)

    @cached_property
    def moving(self) -> Classes:
        """The wind without its calms, as `Classes` with shares f/(1 − calms).

        Range: some wind above 0 m/s; otherwise it is empty.
        Source: Windsite's methods page (docs/methods.md).
        """
        keep = (self.wind.speeds_ms > 0) & (self.wind.shares > 0)
        shares = self.wind.shares[keep]
        return Classes(self.wind.speeds_ms[keep], shares / (shares.sum() or 1), self.wind.widths_ms[keep])

    @cached_property
    def moving_shares(self) -> Floats:
        """Each class's fraction of the time that is not calm: an array one shorter than `edges_ms`.

        Range: edges that span every speed; the fractions then add up to 1.
        Source: Windsite's methods page (docs/methods.md).
        """
        return floats(np.histogram(self.moving.speeds_ms, self.edges_ms, weights=self.moving.shares)[0])

    @cached_property
    def calm_classes(self) -> int:
        """How many of the first classes cannot be told from calms; 0 if there are no calms.

        They end with the class in which the sum of `moving_shares` reaches min(0.02, calms).

        Range: stations that write winds below their threshold as 0.
        Source: Windsite's methods page (docs/methods.md).
        """
        if not self.wind.calms:
            return 0
        return int(np.searchsorted(np.cumsum(self.moving_shares), min(0.02, self.wind.calms))) + 1
