"""Expected values are closed forms: (logged − offset) / slope × the certificate's slope + its offset."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.analysis.quality.setups.helpers import (
    CHANGE,
    applied,
    column,
    description,
    done,
    logged,
    mast,
    merged,
    nrg,
    point,
)
from tests.store.helpers import put

TRUE = mast()
CERTIFICATE = {"slope": 0.765, "offset": 0.35}


@pytest.mark.parametrize("slope", [0.788, 0.7])
def test_the_certificate_is_applied_in_its_period_with_the_deviation(slope):
    late = TRUE.index >= CHANGE
    table = TRUE.assign(
        Spd80m=TRUE.Spd80m.mask(late, logged(TRUE.Spd80m, slope)), Spd80mStd=np.where(late, slope, 0.765)
    )
    std = [{"column_name": "Spd80mStd", "statistic_type_id": "sd"}]
    points = [
        point("Spd80m", end=CHANGE, certificate=CERTIFICATE, slope=0.765, offset=0.35, more=std),
        point("Spd80m", start=CHANGE, certificate=CERTIFICATE, slope=slope, offset=0.35, more=std),
    ]
    result = merged(description(*points), table)
    assert_allclose(column(result, "Spd80m"), TRUE.Spd80m)
    assert_allclose(column(result, "Spd80mStd"), 0.765)
    assert done(result) == [("calibration", "corrected")]


@pytest.mark.parametrize("witness", ["twin", "no step", "ten times"])
def test_an_export_that_was_corrected_already_is_not_corrected_again(witness):
    table = TRUE.assign(Spd80mS=mast(1).Spd80m) if witness == "twin" else TRUE
    slope, start = 7.65 if witness == "ten times" else 0.82, CHANGE if witness == "no step" else None
    points = [point("Spd80m", start=start, certificate=CERTIFICATE, slope=slope, offset=0.35)]
    points += [point("Spd80m", end=CHANGE, certificate=CERTIFICATE, **CERTIFICATE)] * bool(start)
    result = merged(table, description(*points))
    assert_allclose(column(result, "Spd80m"), TRUE.Spd80m)
    assert done(result) == [("calibration", "reported")]


def test_an_old_certificate_is_not_put_on_a_new_cup_that_only_the_header_knows():
    early, late = TRUE[TRUE.index < CHANGE], TRUE[TRUE.index >= CHANGE]
    described = description(point("Ch1_Anem_80.00m_N_Avg_m/s", certificate=CERTIFICATE, **CERTIFICATE))
    result = merged(nrg(early), nrg(late, {"Spd80m": 0.8}), described)
    assert_allclose(column(result, "Ch1"), TRUE.Spd80m)
    assert not result.findings


def test_a_certificate_in_metres_a_second_fits_a_logger_in_miles_an_hour():
    mph = {"slope": 0.765 / 0.44704, "offset": 0.35 / 0.44704, "measurement_units_id": "mph"}
    table = TRUE.assign(Spd80m=TRUE.Spd80m / 0.44704)
    result = merged(table, description(point("Spd80m", certificate=CERTIFICATE, **mph)))
    assert_allclose(column(result, "Spd80m"), TRUE.Spd80m)
    assert not result.findings


@pytest.mark.parametrize(
    ("offset", "second_vane", "turn", "findings"),
    [(0, False, 170, ["corrected"]), (170, False, 0, []), (None, False, 0, []), (0, True, 0, ["reported"])],
)
def test_a_vane_is_turned_by_its_dead_band_less_the_loggers_offset(offset, second_vane, turn, findings):
    mounting = [{"vane_dead_band_orientation_deg": 170}]
    described = description(point("Dir78m", 78, kind="wind_direction", offset=offset, mounting=mounting))
    result = merged(TRUE.assign(Dir38m=TRUE.Dir78m) if second_vane else TRUE, described)
    assert_allclose(column(result, "Dir78m"), (TRUE.Dir78m + turn) % 360)
    assert done(result) == [("dead_band", action) for action in findings]
    assert any("offset is not given" in note for note in result.notes) == (offset is None)


def test_the_real_description_of_a_sound_mast_changes_nothing_and_names_what_it_leaves(lite, real_data):
    put(lite, (real_data / "brightwind/mast.csv.gz").read_bytes(), "mast.csv.gz")
    before = applied(lite).evidence.series.values
    result = applied(lite, (real_data / "brightwind/iea43_data_model.json").read_bytes())
    assert not result.findings and not result.notes and result.evidence.series.values.equals(before)
    said = " ".join(result.evidence.assumptions)
    assert all(words in said for words in ("magnetic north", "Spd60mS, Spd40mS", "mast_properties"))
