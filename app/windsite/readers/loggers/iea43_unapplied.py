"""Whatever a Task 43 description says that does not reach the figures."""

from collections.abc import Iterable, Iterator
from typing import Any

_APPLIED = """
    name latitude_ddeg longitude_ddeg measurement_station_type_id logger_main_config model_config date_from
    date_to offset_from_utc_hrs timestamp_is_end_of_period measurement_point measurement_type_id height_m
    logger_measurement_config sensor_config slope offset measurement_units_id column_name statistic_type_id
    is_ignored sensor oem model serial_number calibration date_of_calibration mounting_arrangement
    boom_orientation_deg vane_dead_band_orientation_deg vertical_profiler_properties lidar_config
"""
# Names and paperwork, which could change no figure.
_LABELS = """
    uuid update_at logger_oem_id logger_model_name logger_serial_number logger_firmware_version
    logger_id logger_name encryption_pin_or_key enclosure_lock_details data_transfer_details sensor_type_id
    connection_channel report_file_name report_link calibration_id revision calibration_organisation
    place_of_calibration mast_section_geometry_uuid boom_oem boom_model
"""
_USUAL_REFERENCES = {"height_reference_id": "ground_level", "orientation_reference_id": "true_north"}
_KNOWN = frozenset((_APPLIED + _LABELS).split()) | _USUAL_REFERENCES.keys()
_MOST_NAMED = 30
_SAME_HEIGHT_M = 0.5
_Entry = dict[str, Any]


def unapplied(location: _Entry, passed_over: Iterable[str]) -> Iterator[str]:
    """Sentences for the report. `passed_over` are the particulars that the reader itself set aside."""
    pairs = list(_pairs(location))
    references = {
        key: [str(value)[:40].replace("_", " ") for name, value in pairs if name == key and value != usual]
        for key, usual in _USUAL_REFERENCES.items()
    }
    if norths := references["orientation_reference_id"]:
        yield f"The description's bearings are from {_listed(norths)}, and were not turned to true north."
    if levels := references["height_reference_id"]:
        yield f"The description's heights are from {_listed(levels)}, and are taken as above the surface."
    if mistyped := [str(p.get("name")) for p in location.get("measurement_point") or () if _is_mistyped(p)]:
        yield f"The heights in the logger of {_listed(mistyped)} were set aside for the described ones."
    if rest := [*passed_over, *sorted(key[:40] for key, _ in pairs if key not in _KNOWN)]:
        yield f"Not applied from the description: {_listed(rest)}."


def _pairs(node: object) -> Iterator[tuple[str, object]]:
    """Every key that has a value, without looking inside those that are not known."""
    for item in node if isinstance(node, list) else ():
        yield from _pairs(item)
    for key, value in node.items() if isinstance(node, dict) else ():
        if value not in (None, "", [], {}):
            yield key, value
            yield from _pairs(value) if key in _KNOWN else ()


def _is_mistyped(point: _Entry) -> bool:
    true_m = point.get("height_m")
    heights_m = [config.get("height_m") for config in point.get("logger_measurement_config") or ()]
    return true_m is not None and any(
        isinstance(height_m, int | float) and abs(height_m - true_m) > _SAME_HEIGHT_M
        for height_m in heights_m
    )


def _listed(words: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(words))
    more = len(distinct) - _MOST_NAMED
    return ", ".join(distinct[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
