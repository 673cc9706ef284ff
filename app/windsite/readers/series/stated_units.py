"""The unit of speeds whose headings state none, from wherever else the file, its service or the user does."""

import re
from collections.abc import Mapping
from dataclasses import replace

from windsite.domain.errors import InputError
from windsite.readers.files.source import Source
from windsite.readers.hints import Column, Hints
from windsite.readers.tables.numbers import distinct
from windsite.readers.tables.preamble import Preamble
from windsite.readers.tables.table import Table
from windsite.readers.words import lexicon
from windsite.readers.words.headings import words_of
from windsite.readers.words.layouts import Layout
from windsite.readers.words.units import SPEED_UNITS, find_unit, parse_unit
from windsite.readers.words.vocabulary import NOT_WIND

_UNIT_WORDS = lexicon.words("unit")
_Columns = Mapping[str, Column]


def with_stated_units(
    columns: _Columns, table: Table, hints: Hints, source: Source, layout: Layout, notes: list[str]
) -> dict[str, Column]:
    preamble = Preamble(table.preamble)
    defaults = {kind: preamble.unit(kind) for kind in {c.kind for c in columns.values() if not c.unit}}
    if hints.speed_unit:
        defaults["speed"] = hints.speed_unit
    elif "speed" in defaults:
        defaults["speed"], reason = _speed_unit(columns, table, defaults["speed"], source, layout)
        if reason:
            notes.append(f"Speeds with no unit are taken to be in {defaults['speed']}, {reason}.")
    return {heading: replace(c, unit=c.unit or defaults[c.kind]) for heading, c in columns.items()}


def _speed_unit(
    columns: _Columns, table: Table, around: str | None, source: Source, layout: Layout
) -> tuple[str | None, str]:
    """The unit, and where it comes from if that needs saying."""
    bare = next(heading for heading, c in columns.items() if c.kind == "speed" and not c.unit)
    if unit := _unit_in_rows(table):
        return unit, "as its rows say" * (unit != "m/s")
    if around:
        return around, "as the text around the table says" * (around != "m/s")
    if source.options.unit:
        return source.options.unit, ""
    if len(stated := {c.unit for c in columns.values() if c.kind == "speed" and c.unit}) == 1:
        return stated.pop(), "like the others"
    if layout.ask:
        raise InputError(f"{layout.service} gives speeds in {layout.ask}, without saying which. Add --unit.")
    # Tenths are whole numbers, so a copy with decimals has been converted.
    if layout.unit and not (layout.unit.startswith("0.1") and (table.numbers(bare) % 1 > 0).any()):
        return layout.unit, f"as {layout.service} writes such columns (see --unit)"
    if not any(find_unit(text, "speed") for text in table.sample(bare)[:5]):
        _refuse_other_mentions(bare, columns, table)
    named = re.search(r"(?i)(?<![a-z])(?:km_?h|km?ph|mph|knots)(?=[^a-z]*$)", source.stem)
    in_name = parse_unit(named[0]) if named else None
    return (in_name.label, "as the file's name says") if in_name else (None, "")


def _unit_in_rows(table: Table) -> str | None:
    """What a column that repeats the unit in every row says, unless it is that of a current or the like."""
    labels = set()
    for heading in table.columns:
        words = words_of(heading) if table.content_type(heading) == "text" else frozenset()
        if words & _UNIT_WORDS and words.isdisjoint(NOT_WIND):
            texts = distinct(table.columns[heading])[0].to_pylist()[:100]
            labels |= {unit.label for text in texts if (unit := parse_unit(text, "speed"))}
    if len(labels) > 1:
        raise InputError(f"its rows mix the units {' and '.join(sorted(labels))}. Split it by unit.")
    return labels.pop() if labels else None


def _refuse_other_mentions(bare: str, columns: _Columns, table: Table) -> None:
    """An unknown unit forbids assuming m/s, as does one that has slipped to another column."""
    if unknown := re.search(r"[(\[] ?([^\W\d]{1,12} ?/ ?[^\W\d]{1,12}) ?[)\]]", table.header(bare)):
        raise InputError(
            f"the unit {unknown[1]!r} of {bare!r} is not known. Add --unit, with one of {SPEED_UNITS}."
        )
    for heading in columns:
        header = table.header(heading)
        unit = find_unit(header, "speed")
        if unit and unit.label != "m/s" and words_of(header).isdisjoint(NOT_WIND):
            raise InputError(
                f"{bare!r} has no unit, but the header has {unit.label} at {heading!r}. "
                f'Add --unit "{unit.label}", or --unit m/s.'
            )
