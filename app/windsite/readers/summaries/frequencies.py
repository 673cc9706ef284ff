"""Frequency tables as CSV: plain or cumulative, in counts, percent or fractions, with or without sectors.

A row is a speed class. Sectors, periods and stations may each be a column of labels or a column apiece.
"""

import re
from collections.abc import Iterator, Set
from dataclasses import dataclass, field, replace

import numpy as np

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, FrequencyTable
from windsite.readers.files.cells import cell_type, is_value
from windsite.readers.files.source import Format, Source
from windsite.readers.series import grouping
from windsite.readers.series.reader import merge_info
from windsite.readers.summaries.records import (
    SPEED,
    SPEED_UNIT,
    Record,
    Records,
    fields_in,
    is_timed,
    period_named,
)
from windsite.readers.summaries.speed_classes import Span, SpeedClasses, parse_span
from windsite.readers.summaries.statistics import PERIOD, PLACE_FIELDS, place_in
from windsite.readers.words.headings import stated_height_m
from windsite.readers.words.lexicon import pattern as spellings
from windsite.readers.words.units import ASSUMED_UNIT, fold
from windsite.readers.words.vocabulary import COMPASS_DEG, bare_words
from windsite.science.arrays import Floats, floats

SECTOR = rf"(?:wind ?)?(?:sector|secteur|sektor|{spellings('direction')})(?: cent\w+| bin)?(?: deg)?"
_CUMULATIVE = r".*(?:cum|speed above|kumul|exceed|at least|duration|depass|summen|survival|cdf).*"
_BOUND = r"(?:(?:wind )?speed |bin |class |v ?)?(?:{0})(?: (?:wind )?speed| edge| bound| limit)?" + SPEED_UNIT
_FIELDS = PLACE_FIELDS | {
    "height_m": grouping.HEIGHT,
    "period": PERIOD,
    "statistic": r"(?:weibull )?[kc](?: m ?s)?|.*power density.*|mean.*speed.*",
    "lower": _BOUND.format("lower|low|from|min|start"),
    "upper": _BOUND.format("upper|high|to|max|end"),
    "speed": SPEED,
    "sector": SECTOR,
    "cumulative": _CUMULATIVE,
    "plain": r".*(?:freq|frecuen|ha?e?ufig|occurr|ocorr|probab|percent|share|fraction|count"
    r"|hours|heures|stunden|horas|records|observations|per ?mille).*|f|n|pct|prob|weights?",
}
_TOTALS = r"total|totals|sum|all|somme|summe|gesamt|omni|all sectors|mean|average"
_OF_SECTOR = r"freq|share|total|sum|all|%"
_WHOLES = (1.0, 100.0, 1000.0)
_Key = tuple[str, float | None, str]


@dataclass
class _Tally:
    """One table's cells by sector and class. `sector_weights` is a row that gives each sector's share."""

    first: Record
    cells: dict[float | None, dict[Span, float]] = field(default_factory=dict)
    sector_weights: dict[float | None, float] = field(default_factory=dict)
    blanks: set[Span] = field(default_factory=set)


def _sector_deg(label: str) -> float | None:
    text = re.sub(r"^(?:sector|sec|dir|s(?=\d))[ _]?|[ _]?(?:°|deg)|\(.*\)|%", "", fold(label)).strip()
    if text in COMPASS_DEG:
        return COMPASS_DEG[text]
    span = parse_span(text)
    return (span[0] + (span[1] - span[0]) % 360 / 2) % 360 if span and max(span) <= 360 else None


def _is_enough(fields: Set[str], row: list[str], titled: bool) -> bool:
    has_sectors = sum(_sector_deg(cell) is not None for cell in row[:80]) >= 4
    if "statistic" in fields:
        return False
    if not fields & {"speed", "lower", "upper"}:
        return has_sectors and not row[0]
    has_periods = sum(period_named(cell) not in (None, "annual") for cell in row[:80]) >= 4
    return bool(
        fields & {"plain", "cumulative"} or has_sectors or has_periods or "%" in "".join(row) or titled
    )


def _header_row(source: Source) -> int | None:
    titled = bool(re.search(r"freq|cumul", fold(f"{source.name} {source.head[:300]}")))
    for i, row in enumerate(source.rows[:80]):
        if len(row) > 1 and not is_value(row[0]) and "date" not in map(cell_type, row[:3]):
            fields = fields_in(row, _FIELDS)
            if _is_enough(fields.keys(), row, titled) and _has_classes(source, i, fields):
                return i
    return None


def _has_classes(source: Source, row: int, fields: dict[str, int]) -> bool:
    """Beside columns that are not called frequencies, speeds are classes only if they are in order."""
    column = fields.get("speed", fields.get("lower", fields.get("upper", 0)))
    below = [cells[column] for cells in source.rows[row + 1 : row + 12] if cells[column:]]
    spans = list(filter(None, map(parse_span, below)))
    is_classed = bool(fields.keys() & {"plain", "cumulative"}) or sorted(spans) in (spans, spans[::-1])
    return len(spans) >= 3 and is_classed and not is_timed(source, row)


def read_frequencies(source: Source) -> list[Evidence]:
    records = Records.read(source, _header_row(source) or 0, _FIELDS)
    if not records.headings.keys() & {"speed", "lower", "upper"}:
        records = replace(records, headings={**records.headings, "speed": next(iter(records.table.columns))})
    factors = [
        records.speed_factor(name, source.options.unit)
        for name in ("speed", "lower", "upper")
        if name in records.headings
    ]
    factor = next(filter(None, factors), None)
    height_m = (
        stated_height_m(records.header_of("speed")) or records.preamble.height_m() or source.options.height_m
    )
    stations: dict[str, Evidence] = {}
    for (name, own_height_m, period), tally in _tallies(records).items():
        notes = [*records.table.notes, *([] if factor else [ASSUMED_UNIT])]
        table = replace(_table(tally, factor or 1.0, notes), height_m=own_height_m or height_m, period=period)
        info = merge_info(replace(place_in(tally.first), name=name or None), records.preamble.info())
        station = stations.get(name) or Evidence(info)
        assumptions = tuple(dict.fromkeys((*station.assumptions, *notes)))
        stations[name] = replace(station, tables=(*station.tables, table), assumptions=assumptions)
    if not stations:
        raise InputError("it has the header of a frequency table, but no figures. Add them, or leave it out.")
    return list(stations.values())


def _value_columns(records: Records) -> Iterator[tuple[str, str, float | None, str]]:
    """Each column of frequencies, with the station, the sector and the period that its heading names."""
    labels = {heading for name, heading in records.headings.items() if name not in ("plain", "cumulative")}
    rest = [
        h for h in records.table.columns if h not in labels and np.isfinite(records.table.numbers(h)).any()
    ]
    rest = [h for h in rest if not re.fullmatch(_TOTALS, bare_words(h))] or rest
    sectors = {h: degrees for h in rest if (degrees := _sector_deg(h)) is not None}
    periods = {h: period for h in rest if not h.isdigit() and (period := period_named(h))}
    if len(sectors) >= 4:
        is_numbered = sorted(sectors.values()) == list(range(1, len(sectors) + 1))
        yield from (
            (h, "", (d - 1) * 360 / len(sectors) if is_numbered else d, "") for h, d in sectors.items()
        )
    elif len(periods) >= 2:
        yield from ((heading, "", None, period) for heading, period in periods.items())
    elif heading := records.headings.get("plain") or records.headings.get("cumulative"):
        yield heading, "", None, ""
    else:
        yield from ((heading, heading if len(rest) > 1 else "", None, "") for heading in rest)


def _tallies(records: Records) -> dict[_Key, _Tally]:
    tallies: dict[_Key, _Tally] = {}
    names: dict[str, str] = {}
    for heading, name, sector_deg, period in _value_columns(records):
        for record in Records(records.table, {**records.headings, "value": heading}).with_totals():
            sector = _sector_deg(record.text("sector")) if record.text("sector") else sector_deg
            if record.text("sector") and sector is None:
                if re.fullmatch(_TOTALS, fold(record.text("sector"))):
                    continue
                raise record.refusal(f"{record.text('sector')[:40]!r} is not a direction")
            if re.fullmatch(_TOTALS, fold(record.text("name"))):
                continue
            span = _span(record)
            if span or (sector_deg is not None and re.search(_OF_SECTOR, fold(record.text("speed")))):
                key = (
                    names.setdefault(fold(record.text("name")).rstrip("."), record.text("name")) or name,
                    record.number("height_m", 0.5, 1000),
                    period or record.period(),
                )
                _count(tallies.setdefault(key, _Tally(record)), record, sector, span)
    return tallies


def _span(record: Record) -> Span | None:
    if {"lower", "upper"} <= record.records.headings.keys() and parse_span(record.text("lower")):
        upper = np.inf if "inf" in record.text("upper").lower() else record.number("upper")
        return record.number("lower") or 0.0, np.inf if upper is None else upper
    label = record.text("speed") or record.text("lower") or record.text("upper")
    span = parse_span(label)
    is_of_a_cell = _sector_deg(record.text("sector")) is not None and not re.search(
        f"{_OF_SECTOR}|{_TOTALS}", fold(label)
    )
    if span is None and (is_of_a_cell or re.match(r"\W*\d", label)):
        raise record.refusal(f"{label[:40]!r} is not a speed, or a class such as 3-4")
    return span


def _count(tally: _Tally, record: Record, sector: float | None, span: Span | None) -> None:
    value = record.number("value", 0)
    if span is None:
        if not tally.sector_weights.get(sector) or "freq" in fold(record.text("speed")):
            tally.sector_weights[sector] = value or 0.0
    elif value is None:
        tally.blanks.add(span)
    elif tally.cells.setdefault(sector, {}).setdefault(span, value) != value:
        raise record.refusal("it gives a second frequency for the same speed class")


def _table(tally: _Tally, factor: float, notes: list[str]) -> FrequencyTable:
    sectors = sorted(tally.cells, key=lambda sector: sector or 0.0)
    spans = sorted({span for cells in tally.cells.values() for span in cells})
    if len(spans) < 3:
        raise tally.first.refusal("a frequency table needs three speed classes or more")
    values = np.array([[tally.cells[sector].get(span, 0.0) for span in spans] for sector in sectors])
    records = tally.first.records
    if _is_cumulative(values, records, notes):
        classes, values = _from_cumulative(
            [(low * factor, high * factor) for low, high in spans], values, notes
        )
        notes += ["Classes with a blank cumulative frequency were left out."] * bool(tally.blanks)
    else:
        if tally.blanks:
            notes.append(
                f"Blank frequencies are taken as zero, the first in the class at {min(tally.blanks)[0]:g}."
            )
            spans = sorted({*spans, *(span for span in tally.blanks if span < spans[-1])})
            values = np.array([[tally.cells[sector].get(span, 0.0) for span in spans] for sector in sectors])
        classes = _plain_classes([(low * factor, high * factor) for low, high in spans], records)
        _check_total(values, records, notes)
    if len(sectors) > 1 and any(
        np.allclose(values.sum(axis=1)[values.any(axis=1)], whole, rtol=0.02) for whole in _WHOLES
    ):
        values = _weighted_by_sector(values, [tally.sector_weights.get(sector, 0.0) for sector in sectors])
    return classes.table(values, None, tuple(sector for sector in sectors if sector is not None))


def _plain_classes(spans: list[Span], records: Records) -> SpeedClasses:
    speeds = [low for low, _ in spans]
    bounds = records.headings.keys() & {"speed", "lower", "upper"}
    if bounds == {"upper"}:
        return SpeedClasses.from_edges([0.0, *speeds])
    if bounds == {"lower"}:
        return SpeedClasses.from_edges([*speeds, 2 * speeds[-1] - speeds[-2]])
    return SpeedClasses.from_spans(spans)


def _is_cumulative(values: Floats, records: Records, notes: list[str]) -> bool:
    """By its heading, or by running one way from, or to, the whole."""
    total = values.sum(axis=0)
    is_monotonic = bool((np.diff(total) <= 0).all() or (np.diff(total) >= 0).all())
    if re.fullmatch(rf"{_CUMULATIVE}|.*[>≥].*", fold(records.header_of("value"))):
        if not is_monotonic:
            raise InputError("its cumulative frequencies both rise and fall. Check them.")
        return True
    is_titled = re.search(_CUMULATIVE, fold(" ".join((*records.table.preamble, records.header_of("speed")))))
    adds_up = any(abs(total.sum() / whole - 1) < 0.03 for whole in (*_WHOLES[:2], 8760.0))
    least = 0.99 if re.search(r"count|records|\bn\b", fold(records.header_of("value"))) else 0.6
    reaches_whole = any(least < total.max() / whole < 1.01 for whole in (*_WHOLES, 8760.0))
    if is_monotonic and not adds_up and not (is_titled or reaches_whole):
        notes.append("The frequencies run one way but are taken as plain; if not, head them cumulative.")
    return is_monotonic and not adds_up and bool(is_titled or reaches_whole)


def _from_cumulative(spans: list[Span], values: Floats, notes: list[str]) -> tuple[SpeedClasses, Floats]:
    """Falling values are "at least v", so f(v) = F(v) − F(v + 1). Rising ones are "up to v"."""
    is_ranged = all(low < high < np.inf for low, high in spans[1:-1]) and spans[1][0] > 0
    if values[:, 0].sum() < values[:, -1].sum():
        notes.append("The table is cumulative: each row gives the time up to its speed.")
        shares, tops = np.diff(values, axis=1, prepend=0.0), [high for _, high in spans]
        pairs = list(zip([0.0, *tops], tops, strict=False))
        return SpeedClasses.from_spans(spans if is_ranged else pairs), shares
    notes.append("The table is cumulative: each row gives the time at its speed or more.")
    shares, speeds = -np.diff(values, axis=1, append=0.0), [low for low, _ in spans]
    first = values[:, 0].sum()
    rest = next((whole - first for whole in _WHOLES[:2] if 0.3 * whole < first < 0.9999 * whole), 0.0)
    if rest and speeds[0] > 0 and not is_ranged:
        notes.append("The time below the table's first speed is put in the class beneath it.")
        speeds = [max(0.0, 2 * speeds[0] - speeds[1]), *speeds]
        shares = np.hstack([values[:, :1] * rest / first, shares])
    return SpeedClasses.from_spans(spans) if is_ranged else SpeedClasses.from_labels(speeds), shares + 0.0


def _check_total(values: Floats, records: Records, notes: list[str]) -> None:
    if len(values) == 1 and re.search(r"%|percent|pct", fold(records.header_of("value"))):
        total = values.sum() * (100 if values.sum() < 1.1 else 1)
        if abs(total - 100) > 20:
            raise InputError(f"its percentages add up to {total:.0f}. Check for missing or repeated rows.")
        if abs(total - 100) > 1:
            notes.append(f"The percentages add up to {total:.1f} and were scaled to 100.")


def _weighted_by_sector(values: Floats, weights: list[float]) -> Floats:
    if not any(weights) or any(np.allclose(weights, whole, rtol=0.02) for whole in _WHOLES):
        raise InputError(
            "each sector adds up to the whole, so the sectors' shares are unknown. Add a row named frequency."
        )
    totals = values.sum(axis=1, keepdims=True)
    return floats(values * np.array(weights)[:, None] / np.where(totals > 0, totals, 1))


FORMAT = Format("frequency table", lambda source: _header_row(source) is not None, read_frequencies)
