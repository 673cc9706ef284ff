from dataclasses import replace
from datetime import datetime

import numpy as np
from numpy.testing import assert_allclose

from tests.analysis.quality.setups.helpers import (
    CHANGE,
    applied,
    column,
    description,
    done,
    mast,
    merged,
    nrg,
    point,
)
from windsite.analysis.quality.flags import flagged_values
from windsite.analysis.quality.setups.applying import apply_setups
from windsite.domain.evidence import Correction, FlagPeriod, Ruling
from windsite.domain.settings import FitSettings
from windsite.services.assessment.sites import station_evidence
from windsite.services.stations.adjustments import add_correction, add_flag

TRUE = mast()
LATE = TRUE.index >= CHANGE
RAISED = TRUE.assign(WS1=TRUE.Spd80m.where(LATE, TRUE.Spd60m)).drop(columns=["Spd80m", "Spd60m"])
DESCRIBED = description(point("WS1", 80, start=CHANGE), point("WS1", 60, end=CHANGE))


def test_a_moved_cup_becomes_a_channel_at_each_height_unless_overruled(lite):
    result = applied(lite, RAISED, DESCRIBED)
    assert_allclose(column(result, "WS1 @ 60 m"), TRUE.Spd60m.mask(LATE))
    assert_allclose(column(result, "WS1 @ 80 m"), TRUE.Spd80m.where(LATE))
    assert done(result) == [("moved", "corrected")] and result.retired == {"WS1 @ 60 m"}
    ruling = Ruling("moved", ("WS1",), result.findings[0].start, None, "overruled")
    overruled = apply_setups(replace(station_evidence(lite, "mast"), verdicts=(ruling,)))
    assert [c.height_m for c in overruled.evidence.series.channels if "WS1" in c.name] == [80]


def test_edits_by_hand_follow_a_moved_cup_under_either_name(lite):
    applied(lite, RAISED, DESCRIBED)
    add_correction(lite, "mast", Correction("WS1", 2.0))
    add_flag(lite, "mast", FlagPeriod("WS1 @ 60 m", datetime.fromisoformat("2021-01-01"), None, "bent"))
    flagged = flagged_values(applied(lite).evidence, FitSettings(qc=False))
    assert np.isnan(flagged.usable("WS1 @ 60 m")).all()
    assert_allclose(flagged.usable("WS1 @ 80 m"), 2 * TRUE.Spd80m.where(LATE))


def test_two_columns_that_change_places_give_two_whole_heights():
    table = RAISED.assign(WS2=TRUE.Spd60m.where(LATE, TRUE.Spd80m))
    points = [
        point("WS1", 60, end=CHANGE),
        point("WS1", 80, CHANGE),
        point("WS2", 80, end=CHANGE),
        point("WS2", 60, CHANGE),
    ]
    result = merged(table, description(*points))
    assert_allclose(column(result, "WS1 @ 60 m"), TRUE.Spd60m)
    assert_allclose(column(result, "WS2 @ 80 m"), TRUE.Spd80m)
    assert not result.retired and done(result) == [("moved", "corrected")] * 2


def test_a_twin_whose_boom_was_turned_has_each_boom_in_its_own_period():
    mounting = [
        {"boom_orientation_deg": 0, "date_to": CHANGE},
        {"boom_orientation_deg": 90, "date_from": CHANGE},
    ]
    result = merged(TRUE.assign(Spd80mS=mast(1).Spd80m), description(point("Spd80m", mounting=mounting)))
    booms = {c.name: c.boom_deg for c in result.evidence.series.channels if "@" in c.name}
    assert booms == {"Spd80m @ 80 m, boom 0°": 0, "Spd80m @ 80 m, boom 90°": 90}
    assert_allclose(column(result, "Spd80m @ 80 m, boom 0°"), TRUE.Spd80m.mask(LATE))


def test_an_nrg_channel_at_a_new_height_has_moved_and_not_failed():
    result = merged(nrg(TRUE[~LATE]), nrg(TRUE[LATE], heights={"Spd40m": 30}))
    assert done(result) == [("moved", "corrected")] and result.retired == {"Ch3_Anem_40.00m_N_Avg_m/s"}
