"""What the Metadaten files in a DWD archive say of its station: place, heights and clock, by period."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from windsite.domain.evidence import StationInfo
from windsite.readers.files.source import Source
from windsite.readers.series.calendar import DAY_S
from windsite.readers.series.grouping import place_of
from windsite.readers.series.stamps import parse_stamps
from windsite.readers.tables.table import Table, read_table
from windsite.readers.weather.headings import header_row, heading_like
from windsite.science.arrays import Floats

_PLACE = {"latitude": r"geogr\.breite", "longitude": r"geogr\.laenge", "elevation_m": "stationshoehe"}


@dataclass(frozen=True)
class Metadata:
    """The files beside `source` that describe the station with a five-digit `code`."""

    source: Source
    code: str

    def place(self) -> StationInfo:
        """The latest position."""
        table = self._table("Geographie")
        if table is None:
            return StationInfo()
        return place_of({fact: table.numbers(_heading(table, name)) for fact, name in _PLACE.items()}, [-1])

    def notes(self) -> tuple[str, ...]:
        table = self._table("Geographie")
        return (
            ()
            if table is None
            else (f"DWD {self.code} is {table.texts(_heading(table, 'stationsname'))[-1]}.",)
        )

    def heights_m(self, seconds: Floats) -> Floats | None:
        """The anemometer's height at each time. A height holds until another is stated."""
        table = self._table("Geraete_Windgeschwindigkeit")
        if table is None:
            return None
        heights_m, starts = table.numbers(_heading(table, "geberhoehe.*")), _dates_s(table, "von_datum")
        known = np.flatnonzero((heights_m > 0) & np.isfinite(starts))
        known = known[np.argsort(starts[known])]
        periods = np.searchsorted(starts[known], seconds, side="right") - 1
        return heights_m[known][np.maximum(periods, 0)] if len(known) else None

    def in_cet(self, seconds: Floats) -> Any:
        """Whether each hourly speed is stamped in Central European Time (MEZ), or None if unknown."""
        table = self._table("Parameter")
        if table is None:
            return None
        rows = np.zeros(len(seconds), dtype=bool)
        descriptions = map(" ".join, zip(*map(table.texts, table.columns), strict=True))
        periods = zip(_dates_s(table, "von_datum"), _dates_s(table, "bis_datum"), strict=True)
        for name, text, (start, end) in zip(
            table.texts(_heading(table, "parameter")), descriptions, periods, strict=True
        ):
            if name == "F" and "MEZ" in text and "UTC" not in text:
                rows |= (seconds >= start) & ~(seconds >= end + DAY_S)
        return rows

    def _table(self, topic: str) -> Table | None:
        pattern = rf"Metadaten_{topic}\w*_{self.code}\.txt$"
        name = next((name for name in self.source.siblings if re.search(pattern, name)), None)
        if name is None:
            return None
        member = Source(self.source.siblings[name](), name)
        table = read_table(member, header_row(member, "stations_id"))
        table = table.where(np.isfinite(table.numbers(_heading(table, "stations_id"))))
        return table if len(table) else None


def _heading(table: Table, pattern: str) -> str:
    return heading_like(table.columns, pattern) or pattern


def _dates_s(table: Table, pattern: str) -> Floats:
    return parse_stamps(table.columns[_heading(table, pattern)], day_first=True).seconds
