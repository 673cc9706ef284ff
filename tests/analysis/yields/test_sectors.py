"""The climate by sector and speed, on stations whose directions are known by construction."""

import numpy as np
import pytest
from pytest import approx

from tests.analysis.helpers import assess, hours, station, winds
from windsite.analysis.yields.sectors import sector_climate
from windsite.domain.evidence import Evidence, FrequencyTable, PeriodStatistics, StationInfo
from windsite.readers.catalogue import builtin_turbines

SPEEDS = winds(8760)
STRONG = SPEEDS.mean() < SPEEDS
SHARES = np.array([[0.1, 0.2, 0.0], [0.05, 0.1, 0.15], [0.0, 0.3, 0.1]])
CLASSES = {"height_m": 70, "edges_ms": (0, 4, 8, 16), "speeds_ms": (2, 6, 12)}
TABLE = FrequencyTable(**CLASSES, shares=tuple(map(tuple, SHARES)), sectors_deg=(15, 135, 255))
STATIONS = {
    "vane": station(hours(), {40: SPEEDS}, StationInfo(elevation_m=900), direction=np.where(STRONG, 270, 33)),
    "no vane": station(hours(), {40: SPEEDS}),
    "sectors": Evidence(tables=(TABLE,)),
    "no sectors": Evidence(tables=(FrequencyTable(**CLASSES, shares=((0.2, 0.5, 0.3),)),)),
    "statistics": Evidence(statistics=(PeriodStatistics(10, k=1.8, c_ms=6),)),
}


def climate_of(kind, height_m):
    site = assess(STATIONS[kind], hub_height_m=height_m)
    return site, sector_climate(site.fit, site.resource, height_m)


@pytest.mark.parametrize("kind", STATIONS)
def test_every_kind_of_evidence_gives_the_turbines_gross_yield(kind):
    site, climate = climate_of(kind, 100)
    year = site.yields.turbines[0]
    assert climate.shares.sum() == approx(1)
    assert climate.mean_speed_ms == approx(year.mean_speed_ms, rel=1e-6)
    assert climate.gross_mwh(builtin_turbines()[year.turbine]) == approx(year.gross_mwh, rel=1e-3)
    assert climate.directions_known == (kind in ("vane", "sectors"))


def test_strong_winds_keep_their_direction_at_another_height():
    climate = climate_of("vane", 120)[1].in_sectors(12)
    assert climate.shares.sum(axis=1)[[1, 9]] == approx([1 - STRONG.mean(), STRONG.mean()], abs=1e-4)
    west_ms = np.average(climate.speeds_ms, weights=climate.shares[9])
    assert west_ms / climate.mean_speed_ms == approx(SPEEDS[STRONG].mean() / SPEEDS.mean(), rel=2e-3)


def test_a_table_keeps_its_own_sectors_and_classes():
    climate = climate_of("sectors", 70)[1]
    assert (climate.sectors_deg.tolist(), climate.speeds_ms.tolist()) == ([15, 135, 255], approx([2, 6, 12]))
    assert climate.widths_ms == approx([4, 4, 8])
    assert climate.shares == approx(SHARES, abs=1e-7)
    assert climate.in_sectors(1).shares[0] == approx(SHARES.sum(axis=0))
