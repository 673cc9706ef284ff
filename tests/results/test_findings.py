from datetime import UTC, datetime

from windsite.results.findings import Finding, matching


def finding(month=1, day=10, **fields):
    start = datetime(2020, month, day, tzinfo=UTC)
    given = {"kind": "step", "sensors": ["Spd80m"], "start": start, "action": "reported", "message": ""}
    return Finding(**given | fields)


def test_the_id_outlasts_a_new_size_and_a_start_that_moves_within_its_month():
    assert finding(size=0.1).id == finding(day=14, size=0.12, action="corrected").id != finding(month=6).id
    assert Finding.model_validate_json(finding().model_dump_json()) == finding()


def test_a_finding_matches_the_nearest_of_its_kind_on_the_same_sensor():
    near, far = finding(month=2, day=1), finding(month=2, day=20)
    others = [finding(kind="drift"), finding(sensors=["Spd60m"]), finding(reference="ERA5"), finding(month=6)]
    assert matching(finding(), others) is None
    assert matching(finding(), [*others, near, far]) is near


def test_findings_without_a_start_match_only_each_other():
    assert matching(finding(start=None), [finding()]) is None
    assert matching(finding(start=None), [finding(start=None, size=1.0)]).size == 1.0
