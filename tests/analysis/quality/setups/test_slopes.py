"""Expected values are the made-up mast's own, before its logger was given a wrong slope."""

from dataclasses import replace

import pytest
from numpy.testing import assert_allclose

from tests.analysis.quality.setups.helpers import CHANGE, applied, column, done, logged, mast, merged, nrg
from windsite.analysis.quality.setups.applying import apply_setups
from windsite.domain.evidence import Correction, Ruling
from windsite.services.assessment.sites import station_evidence
from windsite.services.stations.adjustments import add_correction

TRUE = mast()
EARLY, LATE = TRUE[TRUE.index < CHANGE], TRUE[TRUE.index >= CHANGE]


def wrong(part, slope, **more):
    return nrg(part.assign(Spd80m=logged(part.Spd80m, slope)), {"Spd80m": slope}, **more)


@pytest.mark.parametrize("slope", [0.788, 0.742, 0.88])
@pytest.mark.parametrize("is_late", [True, False])
def test_a_wrong_slope_is_corrected_whichever_file_has_it_and_comes_first(slope, is_late):
    result = merged(wrong(LATE if is_late else EARLY, slope), nrg(EARLY if is_late else LATE))
    assert_allclose(column(result, "Ch1"), TRUE.Spd80m, atol=1e-3)
    [finding] = result.findings
    assert (finding.kind, finding.action) == ("logger_slope", "corrected")
    assert finding.size == pytest.approx(slope / 0.765 - 1, rel=0.06)
    assert f"{finding.start or finding.end:%Y-%m-%d}" == CHANGE and (finding.end is None) == is_late


def test_several_changes_are_each_corrected_and_the_store_keeps_what_was_logged(lite):
    a, b, c, d = (TRUE.iloc[540 * part : 540 * (part + 1)] for part in range(4))
    result = applied(lite, nrg(c), nrg(a), wrong(d, 0.7), wrong(b, 0.82))
    assert_allclose(column(result, "Ch1"), TRUE.Spd80m, atol=1e-3)
    assert done(result) == [("logger_slope", "corrected")] * 2
    stored = station_evidence(lite, "mast").series.values.iloc[-540:, 0]
    assert_allclose(stored, logged(d.Spd80m, 0.7), atol=1e-3)


@pytest.mark.parametrize("serials", [("", ""), ("1", "2"), ("1", "1")])
@pytest.mark.parametrize("slope", [0.788, 0.0935])
def test_a_new_cup_with_its_own_slope_is_left_alone_even_if_nobody_typed_its_serial(serials, slope):
    old, new = ({"Spd80m": serial} for serial in serials)
    result = merged(nrg(EARLY, serials=old), nrg(LATE, {"Spd80m": slope}, new))
    assert_allclose(column(result, "Ch1"), TRUE.Spd80m)
    assert not result.findings and "as for a new cup" in result.notes[0]


@pytest.mark.parametrize(
    ("serial", "model", "action"),
    [("", "NRG #40C", "reported"), ("7", "Cup", "reported"), ("7", "NRG #40C", "corrected")],
)
def test_a_lone_cup_is_corrected_only_if_it_is_the_same_one_and_its_model_has_a_slope(serial, model, action):
    known = {"serials": {"Spd80m": serial}, "model": model}
    result = merged(nrg(EARLY[["Spd80m"]], **known), wrong(LATE[["Spd80m"]], 0.88, **known))
    assert done(result) == [("logger_slope", action)]
    assert (result.findings[0].doubt > 0.05) == (action == "reported")
    assert (column(result, "Ch1").mean() == pytest.approx(TRUE.Spd80m.mean(), rel=1e-4)) == (
        action == "corrected"
    )


def test_a_change_within_one_export_dates_from_its_effective_date():
    text = nrg(TRUE.assign(Spd80m=TRUE.Spd80m.where(TRUE.index < CHANGE, logged(TRUE.Spd80m, 0.9)))).decode()
    again = f"Channel:\t1\nEffective Date:\t{CHANGE} 00:00:00\nType:\tAnemometer\nDescription:\tCup\n"
    again += "Height:\t80\nScale Factor:\t0.9\nOffset:\t0.35\nUnits:\tm/s\n\n"
    result = merged(text.replace("Data\n", again + "Data\n").encode())
    assert_allclose(column(result, "Ch1"), TRUE.Spd80m, atol=1e-3)


def test_a_second_export_of_the_same_days_does_not_lend_its_slope_to_the_stored_values():
    result = merged(nrg(TRUE), wrong(LATE, 0.88))
    assert_allclose(column(result, "Ch1"), TRUE.Spd80m)
    assert not result.findings


def test_an_overruled_finding_and_a_correction_by_hand_each_stop_ours(lite):
    [finding] = applied(lite, nrg(EARLY), wrong(LATE, 0.88)).findings
    ruling = Ruling(finding.kind, tuple(finding.sensors), finding.start, None, "overruled")
    evidence = station_evidence(lite, "mast")
    overruled = apply_setups(replace(evidence, verdicts=(ruling,)))
    assert overruled.evidence.series.values.equals(evidence.series.values)
    assert overruled.findings[0].verdict == "overruled"
    add_correction(lite, "mast", Correction("Ch1", 0.87, start=finding.start))
    assert applied(lite).evidence.series.values.equals(evidence.series.values)
