"""The grade follows the table in docs/quality.md."""

from types import SimpleNamespace

import pytest

from windsite.analysis.extrapolate.confidence import grade
from windsite.results.fit import Record

UNTIMED = {"data_days": None, "recovery": None}
LONG_TERM = SimpleNamespace(reference="MERRA-2", reference_years=17.5)


def graded(target_m=100.0, shear=True, long_term=None, **changes):
    fields = {
        "evidence": "series",
        "origin": "mast",
        "heights_m": [40, 80],
        "data_days": 355,
        "recovery": 0.97,
    }
    return grade(Record(**fields | changes), target_m, shear, long_term)


@pytest.mark.parametrize(
    ("changes", "expected", "first_reason"),
    [
        ({}, "high", "12 months"),
        ({"data_days": 0.9 * 365, "recovery": 0.9}, "high", "12 months"),
        ({"heights_m": [100], "shear": False}, "high", "12 months"),
        ({"target_m": 120}, "high", "12 months"),
        ({"data_days": 340, "recovery": 1.0}, "medium", "11 months"),
        ({"recovery": 0.899}, "medium", "89%"),
        ({"recovery": 0.6}, "low", "60%"),
        ({"data_days": 183}, "low", "6 months"),
        ({"data_days": 183, "long_term": LONG_TERM}, "medium", "6 months"),
        ({"data_days": 14, "recovery": 1.0}, "very low", "14 days"),
        ({"data_days": 14, "recovery": 0.03}, "very low", "14 days"),
        ({"data_days": 3000, "recovery": 0.91, "missing_months": [1]}, "medium", "calendar months"),
        ({"shear": False}, "medium", "assumed"),
        ({"target_m": 121}, "medium", "well short"),
        ({"heights_m": [10], "shear": False}, "low", "only 10 m"),
        ({"typical_year": True}, "medium", "typical year"),
        ({"origin": "weather_station"}, "medium", "weather station"),
        ({"origin": "model"}, "low", "model"),
        ({"coarse": True, "spread_assumed": True}, "low", "daily"),
        ({"unlikely": True}, "very low", "unit or sensor"),
        ({"filled_share": 0.5}, "medium", "50% of the speeds at 80 m"),
        ({"filled_share": 0.5, "target_m": 40}, "high", "12 months"),
        ({"simulated": True}, "very low", "simulated"),
        ({"evidence": "table", **UNTIMED}, "medium", "frequency table"),
        ({"evidence": "statistics", **UNTIMED}, "low", "statistics"),
        ({"evidence": "statistics", "spread_assumed": True, **UNTIMED}, "very low", "mean speed"),
    ],
)
def test_the_weakest_point_sets_the_grade_and_comes_first(changes, expected, first_reason):
    confidence = graded(**changes)
    assert confidence.grade == expected
    assert first_reason in confidence.reasons[0]
