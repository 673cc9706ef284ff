from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.analysis.quality.setups.helpers import CHANGE, HEIGHTS, applied, column, done, mast, merged
from windsite.analysis.quality.flags import flagged_values
from windsite.domain.evidence import Correction, FlagPeriod
from windsite.domain.settings import FitSettings
from windsite.services.stations.adjustments import add_correction, add_flag

TRUE = mast().assign(Spd80mStd=0.5)
LATE = TRUE.index >= CHANGE
NEW = {cup: f"WS_{z}m_avg" for cup, z in HEIGHTS.items()} | {"Dir78m": "WD_78m", "Spd80mStd": "WS_80m_sd"}


@pytest.mark.parametrize("overlap", [0, 100])
def test_renamed_columns_continue_their_sensors_whichever_file_comes_first(overlap):
    result = merged(TRUE.iloc[1000 - overlap :].rename(columns=NEW), TRUE.iloc[:1000])
    assert_allclose(result.evidence.series.values[TRUE.columns], TRUE)
    assert len(result.evidence.series.channels) == 5 and done(result) == [("renamed", "corrected")]


def test_a_sensor_keeps_its_first_name_through_two_renamings():
    third = TRUE.iloc[1500:].rename(columns=lambda name: name.replace("Spd", "Speed "))
    result = merged(TRUE.iloc[:700], third, TRUE.iloc[700:1500].rename(columns=NEW))
    assert_allclose(result.evidence.series.values[TRUE.columns], TRUE)
    assert done(result) == [("renamed", "corrected")] * 2


def test_twins_without_booms_are_told_apart_by_the_towers_shadow():
    north = TRUE.Spd80m * np.where(abs(TRUE.Dir78m - 180) < 25, 0.85, 1)
    south = mast(1).Spd80m * np.where(abs(TRUE.Dir78m - 180) > 155, 0.85, 1)
    early = TRUE[["Dir78m"]].assign(Spd_80m_A=north, Spd_80m_B=south)[~LATE]
    late = TRUE[["Dir78m"]].assign(WS_80m_A=south, WS_80m_B=north)[LATE]
    assert_allclose(column(merged(early, late), "Spd_80m_A"), north)


@pytest.mark.parametrize(
    "table",
    [
        TRUE.assign(Spd80m_2=mast(1).Spd80m.where(LATE)),
        TRUE.assign(Spd80m=TRUE.Spd80m.mask(LATE), Spd82m=TRUE.Spd80m.where(LATE)),
        TRUE[["Spd60m"]].assign(Spd80mN=TRUE.Spd80m.mask(LATE), Spd80mS=TRUE.Spd80m.where(LATE)),
    ],
    ids=["a twin added", "another height", "another boom"],
)
def test_other_sensors_are_not_joined(table):
    result = merged(table)
    assert len(result.evidence.series.channels) == len(table.columns) and not result.findings


def test_an_open_edit_of_the_old_column_does_not_reach_the_new(lite):
    applied(lite, TRUE[~LATE], TRUE[LATE].rename(columns=NEW))
    add_correction(lite, "mast", Correction("Spd80m", 1.1))
    add_correction(lite, "mast", Correction("WS_80m_avg", 0.9))
    add_flag(lite, "mast", FlagPeriod("Spd60m", datetime.fromisoformat("2021-02-01"), None, "dead"))
    flagged = flagged_values(applied(lite).evidence, FitSettings(qc=False))
    assert_allclose(flagged.usable("Spd80m"), TRUE.Spd80m * np.where(LATE, 0.9, 1.1))
    assert_allclose(flagged.usable("Spd60m"), TRUE.Spd60m.where(LATE | (TRUE.index < "2021-02-01")))
