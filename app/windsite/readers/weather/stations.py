"""What the weather formats share once their columns are known: names, calms and the station's clock."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, Series, StationInfo
from windsite.readers.files.source import Source
from windsite.readers.hints import Hints
from windsite.readers.series.calendar import DAY_S
from windsite.readers.series.grouping import labels, point_name
from windsite.readers.series.reader import read_series
from windsite.readers.tables.table import Table

STANDARD_HEIGHT_M = 10.0
WEATHER_STATION = StationInfo(origin="weather_station")
ERRONEOUS_NOTE = "Values that the weather service marks as erroneous were left out."
_NO_ZONE_NOTE = "The file gives no time zone"


def read_stations(source: Source, table: Table, hints: Hints) -> list[Evidence]:
    """The stations of a table of which nothing is to be guessed but the spelling of its stamps."""
    hints = replace(hints, only_these_columns=True, station_column=hints.station_column or "")
    stations = read_series(_mapped_by_heading(source, hints), hints, replace(table, preamble=()))
    if not (stations := list(filter(_has_anemometer, stations))):
        raise InputError("every speed in it is 0, so no wind was measured. Choose another station or period.")
    return [_on_own_clock(_without_calm_directions(station), hints.stamps_offset_h) for station in stations]


def utc_unless_told(source: Source, hints: Hints) -> Hints:
    """For a service that gives UTC by default, and other zones on request without saying so."""
    if source.options.time_zone:
        return hints
    note = "Times are taken as UTC, the service's default (see --time-zone)."
    return replace(hints, stamps_offset_h=0.0, assumptions=(*hints.assumptions, note))


def is_unit_told(source: Source) -> bool:
    return bool(source.options.unit) or any(mapping.unit for mapping in source.options.columns.values())


def model_point(
    service: str, latitude: float, longitude: float, elevation_m: float | None = None
) -> StationInfo:
    """A model's point, named after its position."""
    if not (abs(latitude) <= 90 and -180 <= longitude <= 360):
        return StationInfo(origin="model")
    latitude, longitude = round(latitude, 4), round(longitude - 360 * (longitude > 180), 4)
    name = f"{service} {point_name(latitude, longitude)}".strip()
    return StationInfo(name, latitude, longitude, plausible_elevation_m(elevation_m), origin="model")


def plausible_elevation_m(elevation_m: float | None) -> float | None:
    return elevation_m if elevation_m is not None and -450 <= elevation_m <= 9000 else None


def nearest_offset_h(longitude: float) -> float:
    return float(round(longitude / 15))


def map_texts(table: Table, heading: str, convert: Callable[[str], object]) -> Any:
    """A value for each row, computed once for each distinct text of a column."""
    texts, positions = labels(table, heading)
    return np.array([convert(text) for text in texts])[positions]


def station_names(table: Table, id_heading: str, name_heading: str | None, service: str) -> Any:
    """Each row's station: its latest name, with its identifier where that is needed to tell it apart."""
    ids = table.texts(id_heading)
    pairs = zip(ids, table.texts(name_heading), strict=True) if name_heading else ()
    names = {code: name for code, name in pairs if name}
    uses = Counter(names.values())

    def name_of(code: str) -> str:
        name = names.get(code)
        return code and (f"{service} {code}" if not name else name if uses[name] == 1 else f"{name} ({code})")

    return map_texts(table, id_heading, name_of)


def without_values(table: Table, unwanted: Mapping[str, Any]) -> Table:
    """The table with the marked rows of some columns blanked."""
    return table.with_columns({h: np.where(rows, np.nan, table.numbers(h)) for h, rows in unwanted.items()})


def _has_anemometer(station: Evidence) -> bool:
    """A service may write calms for a station that has none. No real calm lasts for a week."""
    series = station.series
    if series is None:
        return True
    speeds = series.values[[c.name for c in series.channels if c.kind == "speed"]].dropna(how="all")
    return len(speeds) * series.step_s < 7 * DAY_S or bool((speeds > 0).to_numpy().any())


def _mapped_by_heading(source: Source, hints: Hints) -> Source:
    """Users see a renamed column under its channel's name, so their mappings may use that."""
    headings = {column.name: heading for heading, column in hints.columns.items()}
    columns = {headings.get(name, name): mapping for name, mapping in source.options.columns.items()}
    return replace(source, options=source.options.model_copy(update={"columns": columns}))


def _without_calm_directions(station: Evidence) -> Evidence:
    """Services write a calm's direction as 0, which is not north."""
    if station.series is None:
        return station
    values = station.series.values
    means = [channel for channel in station.series.channels if channel.statistic == "mean"]
    cups = {channel.height_m: channel.name for channel in means if channel.kind == "speed"}
    vanes = [channel for channel in means if channel.kind == "direction" and channel.height_m in cups]
    blanked = {vane.name: values[vane.name].mask(values[cups[vane.height_m]] == 0) for vane in vanes}
    return replace(station, series=replace(station.series, values=values.assign(**blanked)))


def _on_own_clock(station: Evidence, stamps_offset_h: float | None) -> Evidence:
    """Days and months begin at the station's midnight. An unknown clock follows from the longitude."""
    series, info = station.series, station.info
    if series is None:
        return station
    if series.step_s >= DAY_S:
        shift_h = 0.0 if stamps_offset_h is None else stamps_offset_h - (info.utc_offset_h or 0.0)
        return replace(station, series=_shifted(series, shift_h))
    if info.utc_offset_h is not None or info.longitude is None:
        return station
    offset_h = nearest_offset_h(info.longitude)
    notes = [note for note in station.assumptions if not note.startswith(_NO_ZONE_NOTE)]
    notes.append(f"Local standard time is taken as UTC{offset_h:+g}, from the longitude (see --utc-offset).")
    series = _shifted(series, -offset_h if stamps_offset_h is None else 0.0)
    return replace(
        station, info=replace(info, utc_offset_h=offset_h), series=series, assumptions=tuple(notes)
    )


def _shifted(series: Series, hours: float) -> Series:
    index = pd.DatetimeIndex(series.values.index + pd.Timedelta(hours=hours)).as_unit("us")
    return replace(series, values=series.values.set_axis(index))
