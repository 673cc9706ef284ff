from pytest import approx

from tests.analysis.quality.changes.campaigns import (
    CUPS,
    hours_off,
    reference,
    reviewed,
    scaled,
    told,
    top_mean_ms,
    year,
)


def test_a_moved_mast_is_reported_against_its_reference_and_left_as_it_is():
    faulty = scaled(year(), CUPS, 1.15)
    result = reviewed(faulty, reference())
    (finding,) = result.findings()
    assert told(result) == [("step", "reported", CUPS)] and finding.reference is None
    assert finding.size == approx(0.15, abs=0.04) and hours_off(finding.start) < 240
    assert top_mean_ms(result) == approx(faulty.Spd80m.mean(), rel=0.002)


def test_a_lone_station_is_checked_against_its_own_years():
    sound = reference(years=10, daily=True)
    (finding,) = reviewed(scaled(sound, ["Spd10m"], 0.8, "2018-03-01")).findings()
    assert finding.size == approx(-0.2, abs=0.04) and finding.action == "reported"
    assert told(reviewed(sound)) == []
