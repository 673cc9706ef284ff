"""The command, with the slow checks left to their own tests."""

import pytest

from windsite.cli import main
from windsite.validation import other_tools, page
from windsite.validation.section import COMPARISON_HEADS, Table, Tolerance, compared


@pytest.fixture
def quick_checks(monkeypatch, tmp_path):
    checks = {"Cost of energy": other_tools.cost_of_energy}
    monkeypatch.setattr(page, "checks", lambda folder: checks)
    monkeypatch.chdir(tmp_path)
    return checks


def test_the_page_is_printed_or_written_and_no_store_is_made(quick_checks, tmp_path, capsys):
    assert main(["validate"]) == 0
    printed = capsys.readouterr().out
    assert "| Cost of energy | 2 of 2 targets met |" in printed
    assert main(["validate", "--out", "docs/page.md"]) == 0
    assert (tmp_path / "docs/page.md").read_text(encoding="utf-8") == printed
    assert [path.name for path in tmp_path.iterdir()] == ["docs"]


def test_a_missed_target_fails_the_command(quick_checks):
    quick_checks["Wrong"] = lambda: [Table(COMPARISON_HEADS, [compared("One", 1, 2, Tolerance(0.1))])]
    assert main(["validate"]) == 1


def test_a_folder_that_does_not_exist_is_wrong_usage(quick_checks):
    assert main(["validate", "--data", "nowhere"]) == 2
