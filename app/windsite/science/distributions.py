"""Wind speed distributions. Series, tables and statistics all become one of these."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import gamma, sqrt

import numpy as np
from numpy.typing import ArrayLike

from windsite.science.arrays import Floats, floats

STANDARD_AIR_DENSITY_KG_M3 = 1.225

# Fine enough that pooling changes the mean cube by under 0.001%.
POOLING_WIDTH_MS = 0.05

# Catalogue cut-in and cut-out speeds fall on these edges, so the steps of a power curve are exact.
_WEIBULL_EDGES_MS = np.concatenate([np.arange(0, 400) / 10, np.arange(40, 201, 2.0)])


class Distribution(ABC):
    """The share of time at each speed, calms included."""

    @property
    @abstractmethod
    def calms(self) -> float:
        """The share of time at exactly zero, as a fraction.

        Range: 0 to 1; a light wind that was not recorded as 0 is no calm.
        Source: Windsite's methods page (docs/methods.md).
        """

    @abstractmethod
    def moment(self, order: float) -> float:
        """mean(vⁿ) in (m/s)ⁿ: Σvⁿf for classes, and (1 − calms)cⁿΓ(1 + n/k) for a Weibull.

        Range: n > 0.
        Source: Windsite's methods page (docs/methods.md).

        Parameters
        ----------
        order : float
            The power n.
        """

    @abstractmethod
    def exceedance(self, speeds_ms: ArrayLike) -> Floats:
        """P(V ≥ u): summed over classes, and (1 − calms)exp(−(u/c)^k) for a Weibull.

        Range: any u; the share is 1 for u ≤ 0.
        Source: Windsite's methods page (docs/methods.md).

        Parameters
        ----------
        speeds_ms : array_like
            The speeds u, m/s.

        Returns
        -------
        ndarray
            The fraction of all time at each speed or above.
        """

    @abstractmethod
    def classes(self) -> "Classes":
        """The distribution as `Classes`: speeds in m/s with their shares, for sums such as mean output.

        Range: a Weibull is cut into steps of 0.1 m/s up to 40 m/s, then of 2 m/s, and ends at 200 m/s.
        Source: Windsite's methods page (docs/methods.md).
        """

    @abstractmethod
    def mapped(self, factor: float, exponent: float = 1.0) -> "Distribution":
        """The distribution of a·v^b, as every height rule acts. A Weibull gets shape k/b and scale a·c^b.

        Range: a > 0 and b > 0.
        Source: Windsite's methods page (docs/methods.md).

        Parameters
        ----------
        factor, exponent : float
            a and b, for v in m/s. With b = 1, a is a ratio of speeds such as `shear.log_law_ratio`.

        Returns
        -------
        Distribution
            A new one of the same kind, with the same calms.
        """

    @property
    def mean_speed_ms(self) -> float:
        """The mean speed in m/s: Σvf for classes, and (1 − calms)cΓ(1 + 1/k) for a Weibull.

        Range: any distribution; calms count as 0 m/s.
        Source: Windsite's methods page (docs/methods.md).
        """
        return self.moment(1)

    @property
    def std_ms(self) -> float:
        """The standard deviation of speed in m/s: √(mean(v²) − v̄²), with no n − 1 correction.

        Range: any distribution; calms count as 0 m/s.
        Source: Windsite's methods page (docs/methods.md).
        """
        return sqrt(max(self.moment(2) - self.moment(1) ** 2, 0.0))

    def power_density_wm2(self, air_density_kg_m3: float = STANDARD_AIR_DENSITY_KG_M3) -> float:
        """The wind's mean power in W/m²: ½ρ·mean(v³), or ½ρ(1 − calms)c³Γ(1 + 3/k) for a Weibull.

        Range: where density does not vary with speed. Gusts within a record are not counted.
        Source: Windsite's methods page (docs/methods.md).

        Parameters
        ----------
        air_density_kg_m3 : float, default 1.225
            ρ, kg/m³.
        """
        return 0.5 * air_density_kg_m3 * self.moment(3)

    def share_between(self, edges_ms: ArrayLike) -> Floats:
        """P(a ≤ V < b) = P(V ≥ a) − P(V ≥ b): an array of fractions, one for each pair of adjacent edges.

        Range: rising edges; a falling pair gives 0.
        Source: Windsite's methods page (docs/methods.md).

        Parameters
        ----------
        edges_ms : array_like
            Class edges, m/s.
        """
        return np.maximum(-np.diff(self.exceedance(edges_ms)), 0.0)

    @property
    def most_frequent_speed_ms(self) -> float:
        """The centre in m/s of the 1 m/s class, about a whole speed, with the largest share of time f.

        Range: 0 to 79 m/s; calms count in the class at 0.
        Source: Windsite's methods page (docs/methods.md).
        """
        return float(np.argmax(self._whole_speed_shares))

    @property
    def most_energetic_speed_ms(self) -> float:
        """The centre in m/s of the 1 m/s class, about a whole speed, with the largest v³f.

        Range: 0 to 79 m/s.
        Source: Windsite's methods page (docs/methods.md).
        """
        shares = self._whole_speed_shares
        return float(np.argmax(shares * np.arange(len(shares)) ** 3))

    @cached_property
    def _whole_speed_shares(self) -> Floats:
        return self.share_between(np.arange(-0.5, 80))


@dataclass(frozen=True)
class Weibull(Distribution):
    """f(v) = (k/c)(v/c)^(k−1) exp(−(v/c)^k) for the time that is not calm.

    Range: k > 0, c > 0 and 0 ≤ calm share < 1, else `ValueError`. It cannot follow a wind with two peaks.
    Source: Maatallah et al. (2012).

    Parameters
    ----------
    k, c_ms : float
        The shape, without unit, and the scale, m/s.
    calm_share : float, default 0
        The fraction of time at exactly 0 m/s.
    """

    k: float
    c_ms: float
    calm_share: float = 0.0

    def __post_init__(self) -> None:
        if not (self.k > 0 and self.c_ms > 0 and 0 <= self.calm_share < 1):
            raise ValueError(f"k and c must be positive and the calm share below 1, not {self}")

    @property
    def calms(self) -> float:
        return self.calm_share

    def moment(self, order: float) -> float:
        return float((1 - self.calm_share) * self.c_ms**order * gamma(1 + order / self.k))

    def exceedance(self, speeds_ms: ArrayLike) -> Floats:
        speeds = floats(speeds_ms)
        with np.errstate(over="ignore"):
            tail = np.exp(-((np.maximum(speeds, 0) / self.c_ms) ** self.k))
        return np.where(speeds > 0, (1 - self.calm_share) * tail, 1.0)

    def classes(self) -> "Classes":
        edges = _WEIBULL_EDGES_MS
        shares = self.share_between(edges)
        shares[0] -= self.calm_share
        return Classes(
            np.append(0.0, (edges[:-1] + edges[1:]) / 2),
            np.append(self.calm_share, np.maximum(shares, 0)),
            np.append(0.0, np.diff(edges)),
        )

    def mapped(self, factor: float, exponent: float = 1.0) -> "Weibull":
        return Weibull(self.k / exponent, factor * self.c_ms**exponent, self.calm_share)

    @property
    def most_frequent_speed_ms(self) -> float:
        """The peak of f(v) in m/s: c(1 − 1/k)^(1/k). Calms are left out.

        Range: k > 1; otherwise the peak is at 0, which is returned.
        Source: Windsite's methods page (docs/methods.md).
        """
        return float(self.c_ms * (1 - 1 / self.k) ** (1 / self.k)) if self.k > 1 else 0.0

    @property
    def most_energetic_speed_ms(self) -> float:
        """The peak of v³f(v) in m/s: c(1 + 2/k)^(1/k).

        Range: any k and c.
        Source: Windsite's methods page (docs/methods.md).
        """
        return float(self.c_ms * (1 + 2 / self.k) ** (1 / self.k))


@dataclass(frozen=True, eq=False)
class Classes(Distribution):
    """Speeds v with their shares of time f, so that mean(vⁿ) = Σvⁿf: the "meteorological method".

    Range: arrays of one length, none negative, with shares that add up to 1. This is not checked.
    Source: the study of 26 Tunisian stations, Smart Grid and Renewable Energy (2013).

    Parameters
    ----------
    speeds_ms, shares : ndarray
        Each class's speed, m/s, which moments use as it is, and its fraction of the time.
    widths_ms : ndarray
        The width over which `exceedance` spreads each class evenly, m/s; 0 for an exact speed.
    """

    speeds_ms: Floats
    shares: Floats
    widths_ms: Floats

    @classmethod
    def from_samples(
        cls, speeds_ms: ArrayLike, weights: ArrayLike | None = None, width_ms: float = 0.0
    ) -> "Classes":
        """Records as `Classes`, each share being f = the class's weight / the total weight.

        Range: at least one finite speed with weight, and none below 0, else `ValueError`.
        Source: Windsite's methods page (docs/methods.md).

        Parameters
        ----------
        speeds_ms : array_like
            The records, m/s. NaNs are left out.
        weights : array_like, optional
            The time that each record stands for, in any unit. Equal by default.
        width_ms : float, default 0
            Class width, m/s; 0 keeps speeds exact. A class stands at its records' mean, and calms stay apart.
        """
        speeds = floats(speeds_ms)
        valid = np.isfinite(speeds)
        weight = np.ones(valid.sum()) if weights is None else floats(weights)[valid]
        speeds = speeds[valid]
        if not weight.sum() > 0 or speeds.min() < 0:
            raise ValueError("a distribution needs at least one speed, and none below zero")
        if not width_ms:
            distinct, index = np.unique(speeds, return_inverse=True)
            return cls(distinct, np.bincount(index, weight) / weight.sum(), np.zeros(len(distinct)))
        index = np.where(speeds > 0, np.floor(speeds / width_ms + 1e-9).astype(np.intp) + 1, 0)
        total, first, second = (
            np.bincount(index, each) for each in (weight, weight * speeds, weight * speeds**2)
        )
        used = total > 0
        means = first[used] / total[used]
        spread = np.sqrt(12 * np.maximum(second[used] / total[used] - means**2, 0))
        return cls(np.round(means, 9), total[used] / total.sum(), np.where(spread > 1e-4, spread, 0.0))

    @property
    def calms(self) -> float:
        return float(self.shares[self.speeds_ms == 0].sum())

    def moment(self, order: float) -> float:
        if order not in self._moments:
            self._moments[order] = float((self.shares * self.speeds_ms**order).sum())
        return self._moments[order]

    @cached_property
    def _moments(self) -> dict[float, float]:
        """A month's are asked for again by its season, by the year, and by every fit."""
        return {}

    def exceedance(self, speeds_ms: ArrayLike) -> Floats:
        knots, below = self._cumulative
        speeds = floats(speeds_ms)
        return np.where(speeds > 0, np.clip(1 - np.interp(speeds, knots, below), 0, 1), 1.0)

    @cached_property
    def _cumulative(self) -> tuple[Floats, Floats]:
        """P(V < u) as a broken line. An exact speed is a steep ramp just above itself."""
        exact = self.widths_ms == 0
        low = np.where(exact, self.speeds_ms + 1e-7, np.maximum(self.speeds_ms - self.widths_ms / 2, 0))
        high = np.where(exact, self.speeds_ms + 2e-7, self.speeds_ms + self.widths_ms / 2)
        knots = np.unique(np.concatenate([low, high]))
        steps = np.bincount(np.searchsorted(knots, high[exact]), self.shares[exact], len(knots))
        density = self.shares[~exact] / (high - low)[~exact]
        opened, closed = (
            np.bincount(np.searchsorted(knots, end[~exact]), density, len(knots)) for end in (low, high)
        )
        ramps = np.append(0.0, np.cumsum(opened - closed)[:-1] * np.diff(knots))
        return knots, np.cumsum(steps + ramps)

    def classes(self) -> "Classes":
        return self

    def mapped(self, factor: float, exponent: float = 1.0) -> "Classes":
        stretch = factor * exponent * np.maximum(self.speeds_ms, self.widths_ms / 4 + 1e-9) ** (exponent - 1)
        return Classes(factor * self.speeds_ms**exponent, self.shares, self.widths_ms * stretch)


@dataclass(frozen=True, eq=False)
class Mixture(Distribution):
    """Several periods as one, such as a year from its months. The weights add up to 1."""

    parts: tuple[Distribution, ...]
    weights: tuple[float, ...]

    @property
    def calms(self) -> float:
        return float(np.dot(self.weights, [part.calms for part in self.parts]))

    def moment(self, order: float) -> float:
        return float(np.dot(self.weights, [part.moment(order) for part in self.parts]))

    def exceedance(self, speeds_ms: ArrayLike) -> Floats:
        return floats(np.dot(self.weights, [part.exceedance(speeds_ms) for part in self.parts]))

    def classes(self) -> Classes:
        parts = [part.classes() for part in self.parts]
        return Classes(
            np.concatenate([part.speeds_ms for part in parts]),
            np.concatenate([weight * part.shares for weight, part in zip(self.weights, parts, strict=True)]),
            np.concatenate([part.widths_ms for part in parts]),
        )

    def mapped(self, factor: float, exponent: float = 1.0) -> "Mixture":
        return Mixture(tuple(part.mapped(factor, exponent) for part in self.parts), self.weights)


def mixed(parts: Sequence[Distribution], weights: Sequence[float]) -> Distribution:
    """Several periods as one distribution: f(v) = Σwᵢfᵢ(v)/Σwᵢ.

    Range: one weight for each part, none negative, with a sum above 0. This is not checked.
    Source: Windsite's methods page (docs/methods.md).

    Parameters
    ----------
    parts : sequence of Distribution
        The periods, all at one height.
    weights : sequence of float
        Their lengths in any unit, such as days.

    Returns
    -------
    Distribution
        The mixture, or the part itself if there is only one.
    """
    if len(parts) == 1:
        return parts[0]
    total = sum(weights)
    return Mixture(tuple(parts), tuple(weight / total for weight in weights))
