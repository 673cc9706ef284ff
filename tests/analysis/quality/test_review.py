import pytest
from pytest import approx

from tests.analysis.quality.changes.campaigns import (
    CUPS,
    reference,
    reviewed,
    scaled,
    told,
    top_mean_ms,
    year,
)
from tests.analysis.quality.helpers import evidence
from windsite.analysis.extrapolate.stage import extrapolate_site
from windsite.analysis.fit.stage import fit_site
from windsite.analysis.quality.review import review
from windsite.domain.evidence import Ruling
from windsite.domain.settings import SiteSettings
from windsite.readers import read_file


def ruling(finding, verdict):
    return Ruling(finding.kind, tuple(finding.sensors), finding.start, finding.reference, verdict)


@pytest.mark.parametrize("seed", range(1, 5))
def test_a_sound_campaign_of_any_length_has_no_findings(seed):
    sound = year(seed, CUPS[: seed % 3 + 1]).round(2)
    assert told(reviewed(sound, reference(seed))) == told(reviewed(sound.iloc[: seed * 1300])) == []


@pytest.mark.parametrize("records", [2, 30, 500])
def test_a_record_too_short_to_test_is_let_be(records):
    assert told(reviewed(year().iloc[:records], reference())) == []


def test_stored_values_never_change_and_no_qc_looks_for_nothing():
    faulty = scaled(year(), ["Spd80m"], 1.15)
    before = faulty.copy()
    assert told(reviewed(faulty)) and faulty.equals(before)
    assert told(reviewed(faulty, qc=False)) == []


def test_a_verdict_lasts_through_later_data():
    faulty = scaled(year(), ["Spd80m"], 1.15)
    (early,) = reviewed(faulty[:"2021-10"]).findings()
    overruled = reviewed(faulty, reference(), verdicts=[ruling(early, "overruled")])
    (finding,) = overruled.findings()
    assert (finding.id, finding.verdict, finding.action, finding.doubt) == (
        early.id,
        "overruled",
        "reported",
        0,
    )
    assert top_mean_ms(overruled) == approx(faulty.Spd80m.mean(), rel=0.002)
    accepted = reviewed(faulty, verdicts=[ruling(early, "overruled"), ruling(early, "accepted")])
    assert accepted.findings()[0].verdict == "accepted"
    assert top_mean_ms(accepted) == approx(year().Spd80m.mean(), rel=0.005)


def test_an_overruled_reference_keeps_all_its_years():
    stepped = scaled(reference(years=10, daily=True), ["Spd10m"], 0.8, "2017-06-01")
    verdicts = [ruling(reviewed(year(), stepped).findings()[0], "overruled")]
    assert reviewed(year(), stepped, verdicts=verdicts).references["ref0"].top.speed_ms == approx(
        stepped.Spd10m.to_numpy()
    )


def test_a_fault_that_is_only_reported_lowers_the_confidence_until_it_is_overruled():
    settings, site = SiteSettings(), evidence(scaled(year(cups=CUPS[:2]), ["Spd80m"], 1.15))
    fit = fit_site(site, settings)
    cleared = fit_site(
        type(site)(site.info, site.series, verdicts=(ruling(fit.findings[0], "overruled"),)), settings
    )
    doubted, trusted = extrapolate_site(fit, settings), extrapolate_site(cleared, settings)
    assert (doubted.confidence.grade, trusted.confidence.grade) == ("low", "high")
    assert doubted.uncertainty > trusted.uncertainty


def test_filling_a_gap_is_not_called_moving_the_mean():
    sound = year()
    site = reviewed(sound.assign(Spd80m=sound.Spd80m.where(sound.index.month.isin(range(4, 11))))).site
    assert site.quality.clean_mean_speed_ms > 1.02 * site.quality.raw_mean_speed_ms
    assert not any("moved the mean" in warning for warning in site.warnings)


def test_real_records(real_data):
    """The publishers' yearly means step at Dublin in 2018 and at Gucheng in 2016, and not at the others."""

    def found(*names):
        site, *others = (read_file((real_data / name).read_bytes(), name).stations[0] for name in names)
        return [(each.kind, each.start.year) for each in review(site, SiteSettings(), others).findings()]

    assert found("campaigns/ie_dunsany.csv.gz", "campaigns/ie_dublin.csv.gz") == [("reference_step", 2018)]
    assert found("campaigns/cn_gucheng.csv.gz") == [("step", 2016)]
    assert found("brightwind/mast.csv.gz", "brightwind/merra2_ne.csv.gz") == []
    assert found("campaigns/ie_mace_head.csv.gz", "campaigns/ie_belmullet.csv.gz") == []
