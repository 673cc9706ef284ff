"""Hourly climate data of Environment and Climate Change Canada, in English or French, and from its API."""

from dataclasses import replace

from windsite.domain.evidence import Evidence
from windsite.readers.files.source import Format, Source
from windsite.readers.hints import Column, Hints, TimePart
from windsite.readers.tables.preamble import Preamble
from windsite.readers.tables.table import Table, read_table
from windsite.readers.weather.headings import columns_like, header_row, heading_like, times_like
from windsite.readers.weather.stations import STANDARD_HEIGHT_M, read_stations, station_names

_SPEED = r"(?:wind spd|vit\. du vent) \(km/h\)"
_DIRECTION = r"(?:wind dir|dir\. du vent) \(10'?s deg\)"
_COLUMNS = {
    f"{_SPEED}|wind_speed": Column("speed", unit="km/h"),
    f"{_DIRECTION}|wind_direction": Column("direction", unit="10 deg", missing=(0,)),
    r"temp(?: \(\w?c\))?": Column("temperature", unit="°C"),
    r"(?:rel hum|hum\. rel\.?) \(%\)|relative_humidity": Column("humidity", unit="%"),
    r"(?:stn press|pression .*station) \(kpa\)|station_pressure": Column("pressure", unit="kPa"),
}
_PLACE = {
    "latitude": r"latitude \(y\)|y|latitude_decimal_degrees",
    "longitude": r"longitude \(x\)|x|longitude_decimal_degrees",
}


def _header_row(source: Source) -> int | None:
    row = header_row(source, _SPEED, f"{_DIRECTION}|wind spd flag|climate id")
    return header_row(source, "climate_identifier", "wind_speed") if row is None else row


def _read(source: Source) -> list[Evidence]:
    """The older layout gives the station above the table, and the current one in every row."""
    table = read_table(source, _header_row(source))
    places = {fact: heading_like(table.columns, pattern) for fact, pattern in _PLACE.items()}
    table = table.with_columns({fact: table.numbers(heading) for fact, heading in places.items() if heading})
    station = heading_like(table.columns, "climate id|id climatologique|climate_identifier")
    name = heading_like(table.columns, "station name|nom de la station|station_name")
    if station:
        table = table.with_columns({station: station_names(table, station, name, "Climate ID")})
    times = _times(table)
    hints = Hints(
        columns=columns_like(table, _COLUMNS),
        height_m=STANDARD_HEIGHT_M,
        time_columns=times,
        stamps_offset_h=0.0 if heading_like(times.values(), r".*\butc\b.*|utc_date") else None,
        station_column=station or name,
        info=replace(Preamble(table.preamble).info(), origin="weather_station"),
    )
    return read_stations(source, table, hints)


def _times(table: Table) -> dict[TimePart, str]:
    """The separate columns come first, since a spreadsheet leaves them as they are."""
    parts = times_like(
        table, year=r"year|ann\w*e", month="month|mois", day="day|jour", time=r"(?:time|heure)(?: \(\w+\))?"
    )
    stamp = heading_like(table.columns, "utc_date", "date/(?:time|heure).*|local_date")
    return {"stamp": stamp} if stamp and len(parts) < 4 else parts


FORMAT = Format("Environment Canada", lambda source: _header_row(source) is not None, _read)
