"""Cleaning logs: a sensor, a start, an end and a reason a row, as brightwind and Windographer write them."""

from collections.abc import Sequence, Set
from datetime import UTC, datetime, timedelta

import numpy as np
import pyarrow as pa

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, FlagPeriod, StationInfo
from windsite.readers.files.source import Format, Source
from windsite.readers.series.calendar import DAY_S, Stamps
from windsite.readers.series.stamps import parse_stamps
from windsite.readers.summaries.records import Record, Records, header_row
from windsite.readers.words.headings import describe_heading

_START, _END = (
    r"(?:start|from|begin|debut|von|beginn|inicio|desde)",
    r"(?:stop|end|to|until|fin|bis|ende|fim|hasta)",
)
_FIELDS = {
    "sensor": r"sensors?(?: name)?|data ?column|channel|column|signal|capteur|kanal|canal",
    "start_date": rf"{_START} ?date|date ?{_START}",
    "end_date": rf"{_END} ?date|date ?{_END}",
    "start": rf"{_START}(?: ?(?:time|timestamp|date ?time))?",
    "end": rf"{_END}(?: ?(?:time|timestamp|date ?time))?",
    "reason": r"reason|flag(?: ?name)?|cause|comments?|notes?|raison|motif|grund|motivo",
    "station": r"station|site|mast",
    "value": r"value|slope|offset",
}
_JOIN_S = 0.75 * DAY_S


def _is_enough(fields: Set[str]) -> bool:
    has_period = bool(fields & {"start", "start_date"} and fields & {"end", "end_date"})
    return has_period and bool(fields & {"sensor", "reason"}) and "value" not in fields


def _header_row(source: Source) -> int | None:
    """Records of wind may have a start, an end and a flag too."""
    row = header_row(source, _FIELDS, _is_enough)
    is_series = row is not None and any(describe_heading(cell).kind == "speed" for cell in source.rows[row])
    return None if is_series else row


def _read(source: Source) -> list[Evidence]:
    records = Records.read(source, _header_row(source) or 0, _FIELDS)
    rows = list(records)
    if not rows:
        raise InputError("it has the header of a cleaning log, but no entries. Add them, or leave it out.")
    texts = [_stamp_text(row, field) for field in ("start", "end") for row in rows]
    stamps = _parse(texts, source.options.day_first)
    flags: dict[str, list[FlagPeriod]] = {}
    for i, row in enumerate(rows):
        start, end = (_moment(row, texts[j], stamps, j) for j in (i, i + len(rows)))
        sensor = row.text("sensor") if "sensor" in records.headings else "All"
        if start is None or not sensor:
            raise row.refusal("it needs a sensor, or All, and a start")
        if end is not None and stamps.seconds[i + len(rows)] < stamps.seconds[i]:
            raise row.refusal("the period ends before it starts")
        sensor = "All" if sensor.lower() == "all" else sensor
        flag = FlagPeriod(sensor, start, end, row.text("reason") or "cleaning log")
        flags.setdefault(row.text("station"), []).append(flag)
    return [
        Evidence(StationInfo(name or None), flags=tuple(periods), assumptions=records.table.notes)
        for name, periods in flags.items()
    ]


def _stamp_text(row: Record, field: str) -> str:
    return f"{row.text(f'{field}_date')} {row.text(field)}".strip()


def _parse(texts: Sequence[str], day_first: bool | None) -> Stamps:
    """Where both orders of day and month fit, periods that would run backwards may rule one out."""
    cells = pa.array([text or None for text in texts], pa.string())
    try:
        return parse_stamps(cells, day_first, join_s=_JOIN_S)
    except InputError:
        readings = [parse_stamps(cells, order) for order in (True, False)]
        forwards = [r for r in readings if not (np.diff(r.seconds.reshape(2, -1), axis=0) < 0).any()]
        if len(forwards) != 1:
            raise
        return forwards[0]


def _moment(row: Record, text: str, stamps: Stamps, index: int) -> datetime | None:
    if not text:
        return None
    if not abs(stamps.seconds[index]) < 1e10:
        raise row.refusal(f"{text[:40]!r} is not a date and time like 2024-01-31 13:10")
    offset_h = np.nan if stamps.offsets_h is None else stamps.offsets_h[index]
    moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=stamps.seconds[index])
    return moment.replace(tzinfo=None) if np.isnan(offset_h) else moment - timedelta(hours=offset_h)


FORMAT = Format("cleaning log", lambda source: _header_row(source) is not None, _read)
