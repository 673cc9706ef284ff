"""Every target of the validation page. Each check names the source of its expected values."""

import numpy as np
import pytest

from windsite.analysis.fit.stage import fit_site
from windsite.domain.settings import FitSettings
from windsite.validation import calibration
from windsite.validation.campaigns import simulate
from windsite.validation.page import checks, markdown_page, run_check
from windsite.validation.section import COMPARISON_HEADS, Section, Table, Tolerance, compared, worst_of

BUNDLED = {
    "26 Tunisian stations": 26,
    "Gulf of Tunis": 6,
    "Msila": 3,
    "Five Tunisian sites": 3,
    "Calibration of P90": 2,
    "Cost of energy": 2,
}
ON_REAL_FILES = {
    "Wakes": 4,
    "Layout search": 4,
    "Withheld heights": 2,
    "Withheld years": 4,
    "Statistics of a real mast": 6,
    "Frequency tables": 4,
    "Turbulence and shear": 3,
    "Long-term correction": 2,
    "A withheld top level": 4,
    "Terrain, resource grids and the atlas": 4,
}


def assert_met(title, targets, folder):
    section = run_check(title, checks(folder)[title])
    assert [row.cells for row in section.missed] == []
    assert len(section.targets) == targets


def test_no_check_is_left_untested():
    assert set(checks(None)) == {*BUNDLED, *ON_REAL_FILES}


@pytest.mark.slow
@pytest.mark.parametrize(("title", "targets"), BUNDLED.items())
def test_bundled_targets_are_met(title, targets):
    assert_met(title, targets, None)


@pytest.mark.parametrize(("title", "targets"), ON_REAL_FILES.items())
def test_targets_on_real_files_are_met(title, targets, real_data):
    assert_met(title, targets, real_data)


@pytest.mark.parametrize("title", ON_REAL_FILES)
def test_an_absent_file_is_named_and_is_no_success(title, tmp_path):
    text = markdown_page([run_check(title, checks(tmp_path)[title])])
    assert f"| {title} | not run: the real files are absent |" in text
    assert "` is absent" in text


@pytest.mark.parametrize("with_reference", [False, True])
def test_the_calibration_sees_what_the_whole_fit_stage_gives(with_reference):
    mast, references = calibration.stations(simulate(np.random.default_rng(1)), with_reference)
    short, whole = (
        calibration.yield_inputs(mast, references),
        fit_site(mast, FitSettings(qc=False), references),
    )
    assert short.shear == whole.shear
    assert (short.record.data_days, short.record.missing_months) == (
        whole.record.data_days,
        whole.record.missing_months,
    )
    assert short.climate[-1] == whole.climate[-1]


def test_a_missed_target_shows_in_the_summary_and_in_its_row():
    rows = [
        compared("Near", 1.0, 1.01, Tolerance(2, "%")),
        worst_of("Far", [("a", 5.0, 5.1), ("b", 5.0, 5.3)], Tolerance(0.2, "m/s")),
    ]
    text = markdown_page([Section("Check", [Table(COMPARISON_HEADS, rows)])])
    assert "| Check | **1 of 2 targets missed** |" in text
    assert "| Far, worst of 2: b | 5 | 5.3 | -0.3 m/s | 0.2 m/s | **missed** |" in text
