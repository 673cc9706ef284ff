"""Time series that the analysis programs Windographer, WindFarmer and windPRO export as text."""

import re
from dataclasses import replace

import numpy as np

from windsite.domain.evidence import Evidence, StationInfo
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints
from windsite.readers.series.reader import read_series
from windsite.readers.tables.preamble import origin_of
from windsite.readers.tables.table import read_table
from windsite.readers.words.headings import describe_heading

_SIGNAL = re.compile(r"(?P<mast>[^~]+)~(?P<sensor>[^~]+)~(?P<statistic>[^~]+)")


def _read_windfarmer(source: Source) -> list[Evidence]:
    """Columns are named mast~sensor~statistic, and each mast is a station of its own."""
    table = read_table(source)
    masts: dict[str, dict[str, Column]] = {}
    for heading in table.columns:
        if signal := _SIGNAL.fullmatch(heading):
            masts.setdefault(signal["mast"], {})[heading] = _column(signal)
    with_wind = {
        mast: columns for mast, columns in masts.items() if any(c.kind == "speed" for c in columns.values())
    }
    stations = []
    for mast, columns in (with_wind or masts).items():
        info = StationInfo(name=mast, origin=origin_of(mast))
        own = {h: cells for h, cells in table.columns.items() if h in columns or not _SIGNAL.fullmatch(h)}
        stations += read_series(
            source, Hints(columns, speed_unit="m/s", info=info), replace(table, columns=own)
        )
    return stations


def _column(signal: re.Match[str]) -> Column:
    guess = describe_heading(f"{signal['sensor']} {signal['statistic']}")
    return Column(
        guess.kind, guess.statistic, guess.height_m, sensor=signal["sensor"], boom_deg=guess.boom_deg
    )


def _windpro_header_row(source: Source) -> int | None:
    return source.find_row(lambda row: row[0] == "TimeStamp" and any("WindSpeedUID_" in c for c in row), 100)


def _read_windpro(source: Source) -> list[Evidence]:
    """A status other than 0 marks a value, or all of one height's, as disabled or faulty."""
    table = read_table(source)
    kept, notes = {}, set()
    for heading in table.columns:
        signal = heading.partition("|")[0]
        if "UID_" in signal and not signal.startswith("DataStatus"):
            marks = {
                f"DataStatus_{signal}",
                f"SampleStatus_{signal.partition('UID_')[2]}",
            } & table.columns.keys()
            is_bad = np.any([table.numbers(mark) > 0 for mark in marks], axis=0)
            kept[heading] = np.where(is_bad, np.nan, table.numbers(heading))
            notes |= (
                {"Values that windPRO marks as disabled or faulty were left out."} if is_bad.any() else set()
            )
    return read_series(source, Hints(assumptions=tuple(notes)), table.with_columns(kept))


def _is_windographer(source: Source) -> bool:
    return bool(
        re.search(r"(?i)by windographer|calm threshold", source.head)
        and re.search("(?i)date/time", source.head)
    )


FORMATS = (
    Format("windPRO meteo export", lambda source: _windpro_header_row(source) is not None, _read_windpro),
    Format("Windographer text", _is_windographer, read_series),
    Format(
        "WindFarmer text",
        lambda source: (
            source.find_row(lambda row: len(row) > 1 and _SIGNAL.fullmatch(row[1]), 10) is not None
        ),
        _read_windfarmer,
    ),
)
