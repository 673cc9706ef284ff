from dataclasses import replace

import numpy as np
import pytest

from tests.analysis.quality.setups.helpers import CHANGE, mast, merged
from windsite.analysis.quality.rules import ruled_out
from windsite.domain.evidence import Ruling
from windsite.domain.settings import FitSettings

TRUE = mast(days=60)
HOURS = np.arange(len(TRUE))
AIR = TRUE.assign(
    T2m=np.where(HOURS % 10, 6 * np.sin(HOURS / 30), np.nan), RH2m=80 + 20 * np.cos(HOURS / 11), TI80=0.1
)
POOR = HOURS % 8 == 0


def left_out(result, **settings):
    values = {name: series.to_numpy() for name, series in result.evidence.series.values.items()}
    out = ruled_out(result, values, FitSettings(**settings))
    return {name: each.records.tolist() for each in out.exclusions for name in each.channels}, out


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("leave out Spd80 when T < 1 and RH > 95", (AIR.T2m < 1) & (AIR.RH2m > 95)),
        (
            "Spd80m when Dir between 350 and 20 or Spd40m <= 5",
            (AIR.Dir78m >= 350) | (AIR.Dir78m <= 20) | (AIR.Spd40m <= 5),
        ),
        ("Spd80m when T2m != 100", AIR.T2m.notna()),
    ],
)
def test_a_rule_leaves_out_just_what_it_says(text, expected):
    assert left_out(merged(AIR), rules={"mine": text, "off": ""})[0] == {"Spd80m": expected.tolist()}


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("Spd99 when T < 1", "no sensor 'Spd99'"),
        ("Spd80 when Spd > 1", "could be any of"),
        ("Spd80 when P > 1", "no pressure"),
    ],
)
def test_a_rule_that_does_not_fit_the_station_is_a_warning(text, why):
    records, out = left_out(merged(AIR), rules={"mine": text})
    assert not records and why in out.warnings[0]


def test_a_rule_follows_a_renamed_column():
    late = AIR[AIR.index >= CHANGE].rename(columns={"Spd80m": "WS_80m", "T2m": "Temperature 2m"})
    result = merged(AIR[AIR.index < CHANGE], late)
    assert left_out(result, rules={"cold": "WS_80m when T < 0"})[0] == {"Spd80m": (AIR.T2m < 0).tolist()}


def lidar(heading, good, bad, reading):
    speeds = TRUE.Spd80m * np.where(POOR, reading, 1)
    return TRUE[[]].assign(**{"80m Wind Speed (m/s)": speeds, heading: np.where(POOR, bad, good)})


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [
        ("80m Data Availability (%)", 80, 79),
        ("80m availability", 1, 0.5),
        ("80m CNR (dB)", -12, -26),
        ("Packets in Average at 80m", 35, 9),
    ],
)
@pytest.mark.parametrize("reading", [0.6, 1])
def test_weak_lidar_records_are_left_out_and_are_a_finding_only_if_they_matter(heading, good, bad, reading):
    records, out = left_out(merged(lidar(heading, good, bad, reading)))
    assert records == {"80m Wind Speed (m/s)": POOR.tolist()}
    assert [round(finding.size, 2) for finding in out.findings] == [-0.05] * (reading < 1)


def test_a_threshold_or_a_verdict_keeps_them():
    result = merged(lidar("80m Data Availability (%)", 100, 60, 0.6))
    assert not any(left_out(result, lidar_min_availability=0.5)[0]["80m Wind Speed (m/s)"])
    ruling = Ruling("lidar_signal", ("80m Wind Speed (m/s)",), None, None, "overruled")
    records, out = left_out(replace(result, evidence=replace(result.evidence, verdicts=(ruling,))))
    assert not records and out.findings[0].verdict == "overruled"
