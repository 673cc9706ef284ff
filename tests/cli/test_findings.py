from pathlib import Path

import pandas as pd
import pytest

CASES = Path(__file__).parents[1] / "readers" / "cases"


@pytest.mark.slow
def test_a_described_mast_its_findings_and_a_rule_from_the_command_line(windsite):
    """By hand: ((11.29 − 0.2) × 1.1 + 0.2) knots are 6.379 m/s, and 00:10 ending on UTC−5 starts at 05:00."""

    def first_row():
        windsite("export", "series", "iea43_mast", "out.csv")
        return pd.read_csv("out.csv").iloc[0].tolist()

    windsite("assess", CASES / "iea43_mast.json", CASES / "iea43_mast.csv", "--no-report")
    assert first_row() == ["2024-01-01T05:00:00Z", pytest.approx(6.379, abs=1e-3), pytest.approx(277.2)]
    assert "knots" in windsite("stations", "show", "iea43_mast").out
    ids = {
        each["kind"]: each["id"]
        for each in windsite("findings", "list", "iea43_mast", "--json").json["findings"]
    }
    windsite("findings", "accept", "iea43_mast", ids["calibration"])
    windsite("findings", "overrule", "iea43_mast", ids["dead_band"], "--reason", "Turned on export")
    assert "Turned on export" in windsite("findings", "list", "iea43_mast").out
    assert first_row()[1:] == [pytest.approx(6.379, abs=1e-3), pytest.approx(97.2)]
    windsite("findings", "reopen", "iea43_mast", ids["dead_band"])
    assert "no verdict" in windsite("findings", "reopen", "iea43_mast", ids["dead_band"], status=2).err
    windsite("stations", "set", "iea43_mast", "--set", "rules.wake=Spd80 when Dir between 275 and 280")
    assert first_row()[2] == "rule 'wake'"
