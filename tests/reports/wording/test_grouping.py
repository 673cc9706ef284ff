"""Expected values follow from the Weibull moments and the published thresholds."""

from math import gamma, log

from pytest import approx

from tests.reports.helpers import assess, entry, portfolio_of
from windsite import reports
from windsite.domain.evidence import Evidence, PeriodStatistics
from windsite.domain.settings import ReportSettings
from windsite.reports.wording import grouping, terms


def site_of(mean_ms, k):
    return assess(Evidence(statistics=(PeriodStatistics(60.0, k=k, c_ms=mean_ms / gamma(1 + 1 / k)),)))


def test_a_windier_site_in_a_lower_group_is_explained_where_it_stands():
    steady, stormy = site_of(8.0, 4.0), site_of(7.3, 1.6)
    ranked = portfolio_of([entry(steady, "Steady"), entry(stormy, "Stormy")])
    assert [(site.name, site.group) for site in ranked.sites] == [("Stormy", "A"), ("Steady", "B")]
    assert list(grouping.surprises(ranked.sites).values()) == ["steadier wind: too little energy for A"]
    least_kwh_m2 = 1995 * (log(60 / 0.07) / log(11 / 0.07)) ** 3
    assert grouping.thresholds_kwh_m2(steady.standing)[0] == approx(least_kwh_m2, rel=1e-4)
    assert "steady" in grouping.basis(steady.standing) and "strong spells" in grouping.basis(stormy.standing)
    assert "too little energy for A" in reports.portfolio_html(ranked, ReportSettings())


def test_figures_that_stand_together_are_one_turbines():
    site = site_of(7.5, 2.0)
    lead, best = site.yields.turbines[0], site.yields.recommended
    assert (lead.turbine, lead.hub_height_m) != (best.turbine, best.hub_height_m)
    for order, own in (("energy", lead), ("p50", lead), ("cost", best)):
        figures = own.net.p50_mwh, own.net.p90_mwh, own.economics.cost_per_mwh
        assert terms.machine(site.standing, order) == (own.turbine, own.hub_height_m, *figures)
