"""A JSON or XML document of records as a table, so that every reader of text serves it too."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from windsite.readers import limits
from windsite.readers.files.cells import cell_type, is_value
from windsite.readers.words import lexicon
from windsite.readers.words.headings import describe_heading, own_name
from windsite.readers.words.units import parse_unit
from windsite.readers.words.vocabulary import COMPASS_DEG, time_part

_MAX_DEPTH, _MAX_NESTED, _MAX_AROUND = 6, 10, 20
_VALUES = lexicon.words("value")
_Rows = list[list[str]]
_Record = dict[str, Any]


def as_rows(document: Any) -> _Rows:
    """The longest table that names a wind speed, or else any, under lines for the facts around it."""
    table = max(_tables(document, 0), key=lambda rows: (_names_speed(rows), len(rows)), default=[])
    facts = _flat(document) if isinstance(document, dict) else {}
    lines = ([f"{key}: {text}"] for key, value in facts.items() if (text := _text(value)))
    return [*lines, *table] if table[1:] else []


def _names_speed(rows: _Rows) -> bool:
    guesses = map(describe_heading, {cell for row in rows[:30] for cell in row if not is_value(cell)})
    return bool(rows[2:]) and any(
        (g.kind, g.statistic) == ("speed", "mean") and (g.unit or not g.weak) for g in guesses
    )


def _tables(node: Any, depth: int) -> Iterator[_Rows]:
    if depth > _MAX_DEPTH:
        return
    if _is_keyed(node):
        node = [_key_cell(key) | item for key, item in node.items() if isinstance(item, dict)]
    if _is_list_of(node, dict):
        records = [_flat(item) for item in node]
        yield _of_records(records)
        nested = dict.fromkeys(k for record in records for k in record if _is_list_of(record[k], dict))
        for name in list(nested)[:_MAX_NESTED]:
            yield from _tables(_inner_records(records, name), depth + 1)
    elif _is_list_of(node, list) and _are_headings(node[0]):
        yield [[*map(_text, row)] for row in node]
    elif isinstance(node, dict):
        yield from _of_columns(node)
        yield from _of_rows(node)
        yield from _tables(_grouped(node), depth + 1)
    is_wrapper = isinstance(node, list) and len(node) == 1
    for child in node.values() if isinstance(node, dict) else node if is_wrapper else ():
        yield from _tables(child, depth + 1)


def _of_records(records: list[_Record]) -> _Rows:
    headings = [*dict.fromkeys(key for record in records for key in record if _is_scalar(record[key]))]
    _check_shape(len(records), len(headings))
    return [headings, *([_text(record.get(key)) for key in headings] for record in records)]


def _inner_records(records: list[_Record], name: str) -> list[_Record]:
    """Each with the time, place and name of the record around it, but not that one's own weather."""
    holders = [record for record in records if _is_list_of(record.get(name), dict)]
    inner: list[_Record] = []
    for number, outer in enumerate(holders, 1):
        facts = ((k, v) for k, v in outer.items() if _is_scalar(v) and describe_heading(k).kind == "other")
        around, items = dict(islice(facts, _MAX_AROUND)), outer[name]
        if any(
            time_part(key) in ("stamp", "date", "time") and ":" not in _text(v)[:3]
            for key, v in items[0].items()
        ):
            around = _apart_from(around, items[0], number if holders[1:] and items[1:] else None)
        _check_shape(len(inner) + len(items), len(around))
        inner += ({f"outer {k}" if k in item else k: v for k, v in around.items()} | item for item in items)
    return inner


def _apart_from(around: _Record, own: _Record, number: int | None) -> _Record:
    """The facts around a series with its own dates. Of several, each is a day's, height's or station's."""
    is_placed = any(key.lower().startswith("lat") for key in around)
    kept = {
        k: v for k, v in around.items() if cell_type(_text(v)) != "date" and not (is_placed and k == "height")
    }
    is_of_a_day = any(time_part(key) in ("date", "day") for key in around)
    is_of_a_day |= len(kept) < len(around) and "text" not in map(cell_type, map(_text, kept.values()))
    if number is None or is_of_a_day or "height" in kept:
        return kept
    label = next((text for text in map(_text, kept.values()) if cell_type(text) == "text"), str(number))
    return kept | {"variable" if _VALUES & set(map(str.lower, own)) else "station": label}


def _grouped(node: _Record) -> list[_Record]:
    """Lists of like records, one for each quantity or each named station, as one list."""
    lists = {key: items for key, items in node.items() if _is_list_of(items, dict)}
    if len(lists) < 2 or len({tuple(items[0]) for items in lists.values()}) > 1:
        return []
    if any(describe_heading(key).kind == "speed" for key in lists):
        heading = "variable"
    elif all(own_name(key) or key.lower() in COMPASS_DEG for key in lists):
        heading = "station"
    else:  # Such as hourly and daily, or history and forecast.
        return []
    return [{heading: key} | item for key, items in lists.items() for item in items]


def _of_columns(node: _Record) -> Iterator[_Rows]:
    """Equally long lists, or values by stamp or row number."""
    lists = {k: v for k, v in node.items() if isinstance(v, list) and v and _is_scalar(v[0])}
    if len(lists) > 1 and len(set(map(len, lists.values()))) == 1:
        yield [list(lists), *([*map(_text, row)] for row in zip(*lists.values(), strict=True))]
    if keyed := {name: column for name, column in node.items() if _is_keyed(column)}:
        keys = dict.fromkeys(key for column in keyed.values() for key in column)
        _check_shape(len(keys), len(keyed))
        yield _of_records([_key_cell(key) | {name: c.get(key) for name, c in keyed.items()} for key in keys])


def _of_rows(node: _Record) -> Iterator[_Rows]:
    """A list of rows, beside lists of their headings and units, and perhaps of their stamps."""
    for rows in (items for items in node.values() if _is_list_of(items, list)):
        names = [items for items in node.values() if _are_headings(items) and len(items) == len(rows[0])]
        units = [items for items in names[1:] if any(parse_unit(item or "") for item in items)]
        if names:
            table, index = [names[0], *units, *rows], node.get("index")
            if isinstance(index, list) and len(index) == len(rows):
                firsts = ["time", *[""] * len(units), *index]
                table = [[first, *row] for first, row in zip(firsts, table, strict=True)]
            yield [[*map(_text, row)] for row in table]


def _flat(record: _Record, above: str = "", depth: int = 0) -> _Record:
    """Nested keys are joined, as in "wind speed". GeoJSON's wrapper adds nothing to a name."""
    flat: _Record = {}
    for key, value in record.items() if not _is_keyed(record) else ():
        name = above if key == "properties" else f"{above} {key}".strip()
        flat |= (
            _flat(value, name, depth + 1) if isinstance(value, dict) and depth < _MAX_DEPTH else {name: value}
        )
    return flat


def _check_shape(rows: int, columns: int) -> None:
    limits.check_shape(rows, columns)
    limits.check_count(rows * columns, limits.MAX_DOCUMENT_CELLS, "cells")


def _is_keyed(node: Any) -> bool:
    """Whether its keys are stamps or row numbers, and not heights."""
    first = next(iter(node)) if isinstance(node, dict) and len(node) > 1 else ""
    return is_value(first) and is_value(next(reversed(node))) and (first == "0" or _is_stamp(first))


def _is_stamp(key: str) -> bool:
    return cell_type(key) == "date" or len(key) >= 8


def _key_cell(key: str) -> _Record:
    return {"time" if _is_stamp(key) else "row": key}


def _is_list_of(node: Any, kind: type) -> bool:
    return isinstance(node, list) and bool(node) and all(isinstance(item, kind) for item in node)


def _are_headings(node: Any) -> bool:
    return isinstance(node, list) and all(isinstance(n, str | None) and not is_value(n or "") for n in node)


def _is_scalar(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _text(value: Any) -> str:
    return " ".join(str(value).split()) if value is not None and _is_scalar(value) else ""
