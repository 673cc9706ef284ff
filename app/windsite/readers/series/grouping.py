"""Tables that hold several stations, or one row for each height or variable."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from windsite.domain.evidence import StationInfo
from windsite.readers import limits
from windsite.readers.files.cells import cell_type
from windsite.readers.tables.numbers import distinct, to_number
from windsite.readers.tables.table import Table
from windsite.readers.words.headings import describe_heading, own_name, stated_height_m
from windsite.readers.words.lexicon import pattern as spellings
from windsite.readers.words.units import FOOT_M, fold
from windsite.readers.words.vocabulary import SPEED, bare_words
from windsite.science.arrays import Floats

_PLACE = rf"(?:(?:observation |weather )?{spellings('station')}|mast|tower)"
_NAME = rf"{spellings('name')}"
_FULL_NAME = rf"{_PLACE} ?names?|{_NAME} ?(?:de (?:la )?)?{_PLACE}|{_NAME}"
STATION_NAME = rf"{_FULL_NAME}|{_PLACE}"
_STATION_ID = (
    rf"{_PLACE} ?(?:id|code|no|nr|number|nummer)|(?:id|code|codigo|num|numer) ?(?:{_PLACE}|sta)"
    r"|icao|wmo|sourceid|(?:wind )?turbine(?: ?(?:name|id))?|turb ?id|wtg"
)
STATION = rf"{STATION_NAME}|{_STATION_ID}|id"
LATITUDE = rf"{spellings('latitude')}(?: deg| dd| n| y)?"
LONGITUDE = rf"{spellings('longitude')}(?: deg| dd| e| x)?"
ELEVATION = rf"{spellings('elevation')}(?: m| ft)?"
HEIGHT = (
    r"(?:(?:measurement|measuring|sensor|anemometer|mast) ?)?"
    rf"(?:{spellings('height')}|z|level(?: value)?)(?: agl| de mesure)?(?: m| ft)?(?: agl)?"
)
_VARIABLE, _VALUE, _UNIT = map(spellings, ("variable", "value", "unit"))
_MAX_LAYERS = 200
_FEWEST_RECORDS = 5


def find_heading(table: Table, pattern: str) -> str | None:
    return next((heading for heading in table.columns if re.fullmatch(pattern, bare_words(heading))), None)


def lengths_m(table: Table, heading: str) -> Floats:
    """A column of heights or elevations, which its header may give in feet."""
    header = fold(table.header(heading))
    return table.numbers(heading) * (FOOT_M if re.search(r"(?<![a-z])(?:ft|feet)\b", header) else 1.0)


def labels(table: Table, heading: str) -> tuple[list[str], Any]:
    """A column's distinct trimmed texts, and each row's position among them."""
    texts, positions = distinct(table.columns[heading])
    spelled = texts.to_pylist()
    codes, _ = pd.factorize(
        np.array([normalize("NFKC", text).casefold().rstrip(".") for text in spelled], dtype=object)
    )
    return [spelled[first] for first in np.unique(codes, return_index=True)[1]], codes[positions]


def mostly_repeat(seconds: Floats) -> bool:
    return not (np.diff(seconds) > 0).all() and len(np.unique(seconds)) < 0.75 * len(seconds)


def station_rows(table: Table, heading: str | None, seconds: Floats) -> list[tuple[str | None, Any]]:
    """Each station's name and rows. With no names, each place that shares the stamps is a station."""
    dated = np.flatnonzero(np.isfinite(seconds))
    if heading:
        names, codes = labels(table, heading)
        # A name that is written once stands for the rows below it.
        codes = pd.Series(codes).where(np.array(names)[codes] != "").ffill().bfill().fillna(0).to_numpy(int)
    else:
        names, codes = _grid_points(table, seconds[dated])
    groups = pd.Series(dated).groupby(codes[dated], sort=False)
    limits.check_count(groups.ngroups, limits.MAX_STATIONS, "stations")
    return [(names[codes[rows.iloc[0]]] or None, rows.to_numpy()) for _, rows in groups]


def find_station_column(table: Table, seconds: Floats) -> str | None:
    """A column of names, unless a column of codes tells more stations apart."""
    named = [
        heading for pattern in (_FULL_NAME, _PLACE, _STATION_ID) if (heading := find_heading(table, pattern))
    ]
    named = [heading for heading in named if not _names_records(table, heading, seconds)]
    if named:
        return max(named, key=lambda heading: len(labels(table, heading)[0]))
    heading = find_heading(table, "id")
    is_shared = heading and mostly_repeat(seconds)
    return heading if heading and is_shared and len(labels(table, heading)[0]) < len(table) / 2 else None


def _names_records(table: Table, heading: str, seconds: Floats) -> bool:
    """Some archives give each record a name, which is its stamp or its number."""
    is_word = table.content_type(heading) == "text"
    if is_word or len(table.sample(heading)) < _FEWEST_RECORDS or mostly_repeat(seconds):
        return False
    return len(labels(table, heading)[0]) > 0.9 * len(table)


def find_unnamed_stations(table: Table, seconds: Floats, notes: list[str]) -> str | None:
    """Where stamps repeat, a column of names that tells all those rows apart, and names no quantities."""
    if not mostly_repeat(seconds) or _variable_heading(table) or find_heading(table, f"{HEIGHT}|{LATITUDE}"):
        return None
    for heading in _text_columns(table):
        names, codes = labels(table, heading)
        is_key = pd.DataFrame({"stamp": seconds, "code": codes}).dropna().duplicated().mean() < 0.01
        are_names = all(own_name(name) and not stated_height_m(name) for name in names if name)
        if is_key and are_names and len(names) <= 2 * len(table) / len(np.unique(seconds)):
            notes.append(f"The column {heading!r} is taken to name stations.")
            return heading
    return None


def _text_columns(table: Table) -> Iterator[str]:
    return (heading for heading in table.columns if table.content_type(heading) == "text")


def _variable_heading(table: Table) -> str | None:
    """A column that is called the variable, unless another one's cells name the wind speed in words."""

    def names_speed(heading: str) -> bool:
        names = labels(table, heading)[0]
        guesses = map(describe_heading, names if len(names) <= _MAX_LAYERS else ())
        return any(g.kind == "speed" and not (g.weak and SPEED.isdisjoint(g.sensor.split())) for g in guesses)

    named = find_heading(table, _VARIABLE)
    if not _value_heading(table) or (named and names_speed(named)):
        return named
    return next(filter(names_speed, _text_columns(table)), named)


def _value_heading(table: Table) -> str | None:
    patterns = [_VALUE, rf"{_VALUE} ?(?:observ|medi|mesur|num)\w*|numer\w* ?{_VALUE}"]
    patterns += ["state"] * ("entity_id" in table.columns)  # Home Assistant's name for it.
    headings = (h for pattern in patterns for h in table.columns if re.fullmatch(pattern, bare_words(h)))
    return next((heading for heading in headings if "number" in map(cell_type, table.sample(heading))), None)


def _unit_heading(table: Table) -> str | None:
    return find_heading(table, rf"{_UNIT}(?: ?(?:de |of )?(?:medida|mesure|measure\w*|name|code))?")


def place_columns(table: Table) -> dict[str, Floats]:
    """The columns that give a station's place, by the name of the fact."""
    patterns = {"latitude": LATITUDE, "longitude": LONGITUDE, "elevation_m": ELEVATION}
    return {
        fact: lengths_m(table, h) for fact, pattern in patterns.items() if (h := find_heading(table, pattern))
    }


def place_of(columns: dict[str, Floats], rows: Any) -> StationInfo:
    def median(fact: str, low: float, high: float) -> float | None:
        values = columns[fact][rows] if fact in columns else np.empty(0)
        values = values[(values >= low) & (values <= high)]
        return float(np.median(values)) if len(values) else None

    longitude = median("longitude", -180, 360)
    return StationInfo(
        latitude=median("latitude", -90, 90),
        longitude=longitude - 360 if longitude and longitude > 180 else longitude,
        elevation_m=median("elevation_m", -450, 9000),
    )


def is_place_heading(heading: str) -> bool:
    return bool(re.fullmatch(f"{LATITUDE}|{LONGITUDE}|{ELEVATION}|{_STATION_ID}", bare_words(heading)))


def widen(table: Table, keep: set[str], is_long: bool) -> tuple[Table, Any]:
    """One column for each variable and height, and the layer that each row belongs to.

    `is_long` says that stamps repeat. If they do not, only a column that is plainly the height counts.
    """
    layers = np.zeros(len(table), dtype=int)
    variable, value = _variable_heading(table), _value_heading(table)
    height = find_heading(table, HEIGHT if is_long else rf"(?!z\b|level){HEIGHT}")
    if variable and (value or is_long) and len(labels(table, variable)[0]) <= _MAX_LAYERS:
        names, layers = labels(table, variable)
        table = _spread(table, variable, [*keep, height], names, layers, bare=value)
    if height and len(labels(table, height)[0]) <= (_MAX_LAYERS if is_long else 4):
        names, codes = _heights(table, height)
        if any(names):
            placed = [heading for heading in table.columns if _has_own_height(heading)]
            table, layers = (
                _spread(table, height, [*keep, *placed], names, codes),
                layers * len(names) + codes,
            )
    return table, layers


def _has_own_height(heading: str) -> bool:
    guess = describe_heading(heading)
    return guess.kind != "other" and bool(guess.height_m or guess.number in (10, 100))


def _heights(table: Table, heading: str) -> tuple[list[str], Any]:
    names, codes = labels(table, heading)
    units = [h for h in table.columns if fold(h).startswith(fold(heading)) and h != heading]
    stated = {fold(text) for h in units[:1] for text in table.sample(h)}
    in_feet = re.search(r"ft|feet", fold(heading)) or (stated and stated <= {"ft", "feet"})
    scale = FOOT_M if in_feet else 1.0
    numbers = (re.sub(r"^\{.*height_above_ground.*value\W+([\d.]+).*", r"\1", name) for name in names)
    heights_m = [stated_height_m(text) or (to_number(text, table.decimal) or 0) * scale for text in numbers]
    spelled = [f"{round(height_m, 3):g}m" if 1 <= height_m <= 1000 else "" for height_m in heights_m]
    merged, unique = pd.factorize(np.array(spelled, dtype=object))
    return list(unique), merged[codes]


def _spread(
    table: Table, key: str, keep: list[str | None], names: list[str], codes: Any, bare: str | None = None
) -> Table:
    """Each column split by the rows' `key`. The `bare` column's parts are named by the key alone."""
    unit = _unit_heading(table)
    moving = [heading for heading in table.columns if heading not in (*keep, key, unit)]
    if bare:  # Beside a column of values, the others hold codes, unless they name weather or a statistic.
        guesses = {heading: describe_heading(heading) for heading in moving}
        moving = [h for h, g in guesses.items() if h == bare or (g.kind, g.statistic) != ("other", "mean")]
    limits.check_shape(len(table), len(moving) * len(names))
    columns = {heading: cells for heading, cells in table.columns.items() if heading in keep}
    details = dict(table.details)
    for code, name in enumerate(names):
        rows = pa.array(codes == code)
        stated = distinct(table.columns[unit].filter(rows).slice(0, 1))[0].to_pylist() if unit else []
        for heading in moving if name or not bare else ():
            cells = pc.if_else(rows, table.columns[heading], None)
            if cells.null_count < len(cells):
                title = name if heading == bare else f"{heading} {name}".strip()
                columns[title], details[title] = cells, (*table.details.get(heading, ()), *stated)
    return replace(table, columns=columns, details=details)


def _grid_points(table: Table, seconds: Floats) -> tuple[list[str], Any]:
    place = place_columns(table)
    if {"latitude", "longitude"} <= place.keys() and mostly_repeat(seconds):
        codes, points = pd.factorize(
            np.nan_to_num(place["latitude"]) + 1j * np.nan_to_num(place["longitude"])
        )
        if len(points) > 1:
            return [point_name(point.real, point.imag) for point in points], codes
    return [""], np.zeros(len(table), dtype=int)


def point_name(latitude: float, longitude: float) -> str:
    return f"{abs(latitude):g}{'NS'[int(latitude < 0)]} {abs(longitude):g}{'EW'[int(longitude < 0)]}"
