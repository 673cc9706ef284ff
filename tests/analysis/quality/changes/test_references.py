import numpy as np
import pandas as pd
from pytest import approx

from tests.analysis.quality.changes.campaigns import (
    hours_off,
    reference,
    reviewed,
    scaled,
    year,
)


def stepped(start):
    return scaled(reference(years=10, daily=True), ["Spd10m"], 0.8, start)


def test_only_the_years_that_match_the_campaign_are_kept():
    result = reviewed(year(), stepped("2017-06-01"))
    (finding,) = result.findings("ref0")
    assert (finding.kind, finding.action, finding.reference) == ("reference_step", "excluded", "ref0")
    kept = result.references["ref0"]
    first = kept.times[np.isfinite(kept.top.speed_ms)][0]
    assert hours_off(first, pd.Timestamp("2017-06-01", tz="UTC")) < 90 * 24


def test_a_smaller_step_is_found_if_it_lasts_for_years():
    sound = reference(years=10, daily=True)
    (finding,) = reviewed(year(), scaled(sound, ["Spd10m"], 0.89, "2019-06-01")).findings()
    assert finding.size == approx(-0.11, abs=0.03) and reviewed(year(), sound).findings() == []


def test_a_second_reference_measures_the_step_so_that_every_year_can_serve():
    sound = reference(years=10, daily=True)
    other = sound * np.random.default_rng(1).lognormal(0, 0.05, sound.shape)
    result = reviewed(year(), stepped("2017-06-01"), other)
    assert [(each.action, each.reference) for each in result.findings()] == [("corrected", "ref0")]
    assert result.references["ref0"].top.speed_ms.mean() == approx(0.8 * sound.Spd10m.mean(), rel=0.01)


def test_a_reference_that_is_not_used_adds_no_finding_and_no_doubt():
    result = reviewed(year(), stepped("2017-06-01"), reference(years=10, daily=True))
    assert result.findings("ref1") == []
    assert [each.doubt for each in result.findings()] == [0] and result.findings("ref0")[0].doubt > 0
