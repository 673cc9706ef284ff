"""The three stages on published statistics and frequency tables."""

from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.analysis.helpers import assess, wind_at
from windsite.analysis.ranking.headline import headline
from windsite.analysis.ranking.order import rank_sites, summarise_groups
from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, FrequencyTable, PeriodStatistics
from windsite.domain.folders import resource_folder
from windsite.results.headline import Place
from windsite.science.periods import MONTH_DAYS, MONTHS


def published(*rows):
    return Evidence(statistics=tuple(rows))


def test_a_mean_alone_takes_k_of_two_and_says_so():
    site = assess(published(PeriodStatistics(60, mean_speed_ms=6)))
    assert site.resource.power_density_wm2 == approx(0.6125 * 216 * 6 / np.pi)
    assert any("k = 2" in warning for warning in site.warnings)
    assert {"diurnal", "roses", "fits", "turbulence"} <= site.omitted.keys()


def test_a_power_density_from_the_cubed_mean_is_set_aside():
    site = assess(published(PeriodStatistics(60, mean_speed_ms=4.7, power_density_wm2=63.59)))
    assert wind_at(site, 60).k == 2
    assert any("set aside" in warning for warning in site.warnings)


def test_a_given_period_is_used_as_given_and_others_are_combined_by_days():
    months = [PeriodStatistics(60, month, mean_speed_ms=n + 1.0) for n, month in enumerate(MONTHS)]
    combined = assess(published(*months))
    assert combined.resource.mean_speed_ms == approx(np.average(np.arange(1, 13), weights=MONTH_DAYS))
    given = assess(published(*months, PeriodStatistics(60, mean_speed_ms=3.0)))
    assert given.resource.mean_speed_ms == approx(3)
    assert wind_at(given, 60, "winter").mean_speed_ms == approx((12 * 31 + 31 + 2 * 28) / 90)


def test_seasons_alone_make_a_year_and_no_months():
    means = {"winter": 8, "spring": 6, "summer": 4}
    site = assess(published(*(PeriodStatistics(60, name, mean_speed_ms=v) for name, v in means.items())))
    assert site.resource.mean_speed_ms == approx((8 * 90 + 6 * 92 + 4 * 92) / 274)
    assert site.fit.record.missing_months == [9, 10, 11]
    assert {row.period for row in site.resource.resource} == {"annual", *means}


def test_statistics_at_two_heights_give_the_shear():
    site = assess(published(*(PeriodStatistics(h, mean_speed_ms=5 * (h / 10) ** 0.2) for h in (10, 40))))
    assert (site.resource.shear.method, site.resource.shear.alpha) == ("measured", approx(0.2))


def test_statistics_without_a_height_name_the_option():
    with pytest.raises(InputError, match="--height"):
        assess(published(PeriodStatistics(None, mean_speed_ms=6)))


def test_the_meteorological_method_on_a_table():
    # By hand: Σvf = 1.7 and Σv³f = 9.5; 2 m/s is the most frequent and 3 m/s the most energetic.
    shares = ((0.1, 0.1, 0.3, 0.0), (0.1, 0.0, 0.2, 0.2))
    table = FrequencyTable(60, (0, 0.5, 1.5, 2.5, 3.5), (0, 1, 2, 3), shares, (0, 180), labelled=True)
    site = assess(Evidence(tables=(table,)))
    year, rose = wind_at(site, 60), site.fit.roses[0]
    assert (year.mean_speed_ms, year.power_density_wm2) == approx((1.7, 0.6125 * 9.5))
    assert (year.most_frequent_speed_ms, year.most_energetic_speed_ms) == (2, 3)
    assert year.hours_above_3_ms == approx(0.2 * 8760)
    assert [rose.calm_share, *(sector.frequency for sector in rose.sectors)] == approx([0.2, 0.4, 0.4])


def test_group_shares_are_those_of_the_26_station_table():
    table = pd.read_csv(resource_folder("data") / "published" / "tunisia_26_sites.csv")
    entries = []
    for row in table.to_dict("records"):
        name = row.pop("station")
        site = assess(published(PeriodStatistics(**row)), compare_max_kw=800)
        entries.append((Place(name=name, slug=name), headline(site), datetime.now(UTC)))
    groups = summarise_groups(rank_sites(entries))
    assert [group.energy_share for group in groups] == approx([0.222, 0.436, 0.233, 0.109], abs=0.001)
    assert [group.sites for group in groups] == [2, 8, 8, 8]
    assert [group.rated_speed_ms for group in groups] == [17, 15, 14, 11]
    by_cost = [site.cost_per_mwh for site in rank_sites(entries, "cost")]
    assert by_cost == sorted(by_cost)
