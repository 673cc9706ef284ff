"""The long-term climate at any height by direction and speed, from the stored results alone."""

from dataclasses import dataclass, replace
from math import log

import numpy as np

from windsite.analysis.climate.directions import by_sector
from windsite.analysis.extrapolate.profile import Profile
from windsite.analysis.yields.density import AirDensity
from windsite.analysis.yields.hub import Conditions, Hub
from windsite.domain.evidence import FrequencyTable
from windsite.results.extrapolate import ResourceResult
from windsite.results.fit import FitResult
from windsite.science.arrays import Floats, floats
from windsite.science.directions import turn_deg
from windsite.science.distributions import Classes
from windsite.science.periods import HOURS_PER_YEAR
from windsite.science.turbines import Turbine

_CLASS_WIDTH_MS = 0.5
_EVEN_SECTORS = 12
_CALM_EDGE_MS = 0.01
_NEGLIGIBLE_SHARE = 1e-7
_UNKNOWN = "not known, so the wind is taken to come equally from all sides"


@dataclass(frozen=True, eq=False)
class SectorClimate:
    """`shares[s, i]` is the share of the year in equal sector s and speed class i. They add up to 1.

    A class has a mean speed, a width, and the mean air density and Weibull shape of the months in which it
    blows. Calms are a class at 0 m/s. `direction_source` completes "Directions are …".
    """

    height_m: float
    sectors_deg: Floats
    speeds_ms: Floats
    widths_ms: Floats
    densities_kg_m3: Floats
    shapes: Floats
    shares: Floats
    directions_known: bool
    direction_source: str

    @property
    def mean_speed_ms(self) -> float:
        return float(self.shares.sum(axis=0) @ self.speeds_ms)

    def gross_mwh(self, turbine: Turbine) -> float:
        power_kw = turbine.power_kw(self.speeds_ms, self.densities_kg_m3, self.shapes)
        return float(self.shares.sum(axis=0) @ power_kw) * HOURS_PER_YEAR / 1000

    def table(self) -> FrequencyTable:
        """In classes of 0.5 m/s. Other tools take a class at its middle, so calms get their own sliver."""
        calms = [_CALM_EDGE_MS] * bool(self.speeds_ms[0] == 0)
        rest = np.cumsum(self.shares.sum(axis=0)[::-1])[::-1]
        top_ms = (self.speeds_ms + self.widths_ms / 2)[rest > _NEGLIGIBLE_SHARE].max()
        edges_ms = np.concatenate(
            [[0.0], calms, np.arange(1, top_ms / _CLASS_WIDTH_MS + 2) * _CLASS_WIDTH_MS]
        )
        middles_ms = (edges_ms[:-1] + edges_ms[1:]) / 2
        shares = [Classes(self.speeds_ms, row, self.widths_ms).share_between(edges_ms) for row in self.shares]
        return FrequencyTable(
            height_m=self.height_m,
            edges_ms=tuple(edges_ms.tolist()),
            speeds_ms=tuple(middles_ms.tolist()),
            shares=tuple(tuple(row.tolist()) for row in shares),
            sectors_deg=tuple(self.sectors_deg.tolist()) if len(self.sectors_deg) > 1 else (),
        )

    def in_sectors(self, count: int) -> "SectorClimate":
        """The same wind in `count` sectors from north, each old sector being even within itself."""
        centres_deg = floats(np.arange(count) * 360 / count)
        old, new = 180 / len(self.sectors_deg), 180 / count
        turns = turn_deg(centres_deg[:, np.newaxis], self.sectors_deg)
        overlaps = sum(
            np.maximum(np.minimum(turns + lap + old, new) - np.maximum(turns + lap - old, -new), 0)
            for lap in (-360, 0, 360)
        )
        return replace(self, sectors_deg=centres_deg, shares=floats(overlaps) / (2 * old) @ self.shares)


def sector_climate(
    fit: FitResult, resource: ResourceResult, height_m: float, air_density_kg_m3: float | None = None
) -> SectorClimate:
    """The climate behind a turbine's gross yield at `height_m`. The density is the setting, if there is one.

    A series has 36 sectors and classes of 0.5 m/s. A table keeps its own, with speeds scaled to the height.
    """
    climate = Profile(fit, resource.shear).at(height_m)
    year = Hub(climate, AirDensity(fit, air_density_kg_m3)).conditions("annual")
    year = _pooled(year, keep=fit.record.evidence == "table" and "annual" in climate.given)
    rose = min(fit.directions, key=lambda each: abs(log(each.height_m / height_m)), default=None)
    even = np.tile(year.shares / _EVEN_SECTORS, (_EVEN_SECTORS, 1))
    return SectorClimate(
        **vars(year) | {"shares": by_sector(rose, year.shares) if rose else even},
        height_m=height_m,
        sectors_deg=floats(rose.sectors_deg if rose else np.arange(_EVEN_SECTORS) * 360 / _EVEN_SECTORS),
        directions_known=rose is not None,
        direction_source=rose.source if rose else _UNKNOWN,
    )


def _pooled(year: Conditions, keep: bool) -> Conditions:
    """Classes in rising order, each with the mean and variance of the speeds that it pools."""
    keys = year.speeds_ms if keep else np.ceil(year.speeds_ms / _CLASS_WIDTH_MS)
    _, index = np.unique(keys, return_inverse=True)
    shares = floats(np.bincount(index, year.shares))

    def mean(values: Floats) -> Floats:
        return floats(np.bincount(index, year.shares * values) / shares)

    speeds_ms = mean(year.speeds_ms)
    widths_ms = np.sqrt(mean(year.widths_ms**2 + 12 * (year.speeds_ms - speeds_ms[index]) ** 2))
    return Conditions(
        speeds_ms, widths_ms, shares / shares.sum(), mean(year.densities_kg_m3), mean(year.shapes)
    )
