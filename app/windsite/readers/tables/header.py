"""Finding where a table's rows begin, and which of the lines above them name its columns."""

import re
from bisect import bisect
from collections import Counter
from dataclasses import dataclass
from itertools import takewhile

from windsite.domain.errors import InputError
from windsite.readers import limits
from windsite.readers.files.cells import SPACES, cell_type, is_value, numbered_field, split_line
from windsite.readers.files.decoding import UNKNOWN_BINARY
from windsite.readers.files.source import Source
from windsite.readers.words.headings import describe_heading, stated_height_m
from windsite.readers.words.units import parse_unit
from windsite.readers.words.vocabulary import time_part

CHANGED_COLUMNS = "line {line}: a second header changes the columns. Split the file at that line."
_MAX_HEADER_ROWS = 6
_SAMPLE_ROWS = 40
_LONGEST_LABEL = 60
_GAPS = ("nan", "na", "n/a", "null")
_Rows = list[list[str]]


@dataclass(frozen=True)
class Header:
    """`top_row` ends the preamble, and `first_row` begins the values."""

    headings: list[str]
    details: _Rows
    top_row: int
    first_row: int
    heading_row: int = 0


def find_header(source: Source) -> Header:
    rows = source.rows
    if not rows:
        raise InputError(UNKNOWN_BINARY)
    if source.json is not None or re.match(r"(?i)\s*<(?:!doctype|html|\?xml)", source.head):
        raise InputError("it is a web page, XML or JSON in which no table was found. Export it as CSV.")
    first = _first_data_row(rows)
    width = Counter(len(row) for row in rows[first : first + _SAMPLE_ROWS] if row).most_common(1)[0][0]
    above = [i for i in range(first) if any(re.search(r"[^\W_]|[°%]", cell) for cell in rows[i])]
    block = [i for i in above[-_MAX_HEADER_ROWS:] if _could_be_header(rows[i], width)]
    if not block and (listed := _listed_headings(source, first, width)):
        return Header(listed, [], first, first)
    if not block or _is_field_list(source.lines[:first], block[-1], width):
        return Header([""] * max(map(len, rows[first : first + _SAMPLE_ROWS])), [], first, first)
    main = max(block, key=lambda i: (_header_score(rows[i], width), i))
    if _has_table_above(rows, main):
        raise InputError(CHANGED_COLUMNS.format(line=main + 1))
    header = header_at(source, main, first)
    upper = list(takewhile(rows.__getitem__, range(main - 1, max(main - 3, -1), -1)))[::-1]
    groups = [i for i in upper if _names_groups(rows[i], header.headings)]
    above_headings = [
        _lined_up(source, i, main, header.headings) or _spread(rows[i], len(header.headings)) for i in groups
    ]
    return Header(header.headings, above_headings + header.details, min([main, *groups]), first, main)


def header_at(source: Source, row: int, first_row: int) -> Header:
    sample = [cells for cells in source.rows[first_row : first_row + _SAMPLE_ROWS] if cells]
    limits.check_shape(0, len(source.rows[row]))
    headings = _aligned(source, row, sample)
    below = [i for i in range(row + 1, first_row) if not _is_remark(source.rows[i])]
    details = [_lined_up(source, i, row, headings) or _detail_row(source, i, sample, headings) for i in below]
    return Header(headings, details, row, first_row, row)


def words_under(line: str, headings: str) -> list[str]:
    """A line's words, each in the place of the heading whose middle is nearest its own."""
    middles = [sum(word.span()) for word in re.finditer(r"\S+", headings)]
    cells = [""] * len(middles)
    for word in re.finditer(r"[(\[][^()\[\]]*[)\]]|\S+", line):
        middle = sum(word.span())
        after = min(bisect(middles, middle), len(middles) - 1)
        nearest = after - (after > 0 and middle - middles[after - 1] < middles[after] - middle)
        cells[nearest] = f"{cells[nearest]} {word[0]}".strip()
    return cells


def _lined_up(source: Source, row: int, heading_row: int, headings: list[str]) -> list[str] | None:
    """A header row that is padded with spaces, and has no word for some of the columns."""
    line, heading_line = source.lines[row], source.lines[heading_row]
    is_padded = source.separator == SPACES and "  " in line and "\t" not in line + heading_line
    if is_padded and len(source.rows[row]) != len(headings) == len(heading_line.split()):
        cells = words_under(line, heading_line)
        # A height or a unit under the time, or two under one heading, show a row that is only indented.
        labels = [sum(bool(parse_unit(w) or stated_height_m(w)) for w in cell.split()) for cell in cells]
        return cells if not labels[0] and max(labels) <= 1 else None
    return None


def _listed_headings(source: Source, first_row: int, width: int) -> list[str] | None:
    """A line above the values that names as many columns as they have, but parts them in its own way."""
    for line in source.lines[:first_row][: -_MAX_HEADER_ROWS - 1 : -1]:
        for separator in (",", ";", "\t", "|", SPACES):
            cells = split_line(re.sub(r"^[#%!\s]*(?:\w+ ?[:=])?", "", line), separator)
            if len(cells) == width and any(map(time_part, cells)) and not any(map(is_value, cells)):
                return cells
    return None


def _is_field_list(lines: list[str], last_row: int, width: int) -> bool:
    """Whether the lines list the columns by number, and the last that might be a header is one of them."""
    listed = {field[0]: i for i, line in enumerate(lines) if (field := numbered_field(line))}
    is_listed = listed.keys() >= set(range(1, width + 1))
    return is_listed and (last_row <= max(listed.values()) or lines[last_row].startswith("*"))


def _has_table_above(rows: _Rows, header_row: int) -> bool:
    """Whether dated rows stand under an earlier header that begins as this one does."""
    earlier = (i for i in range(header_row - 1) if rows[i][:1] == rows[header_row][:1] and len(rows[i]) > 1)
    return any("date" in map(cell_type, rows[i + 1][:1]) for i in earlier)


def _first_data_row(rows: _Rows) -> int:
    """The top of the largest block of values, reached across remarks and repeated headers."""
    block = _largest_block(rows)
    types = _column_types([rows[i] for i in block[-_SAMPLE_ROWS:]])
    first = next((i for i in block if _fits(rows[i], types)), block[0])
    skipped: _Rows = []
    for i in range(first - 1, -1, -1):
        if _fits(rows[i], types) and all(_is_remark(row) or row in rows[:i] for row in skipped):
            first, skipped = i, []
        elif rows[i]:
            skipped.append(rows[i])
            if len(skipped) > 100:
                break
    return first


def _largest_block(rows: _Rows) -> list[int]:
    blocks: list[list[int]] = [[]]
    weights = [0]
    for i, row in enumerate(rows):
        values = sum(map(is_value, row[:12]))
        is_record = len(row) > 1 or "date" in map(cell_type, row)  # An outage leaves only the stamps.
        if values and is_record and not row[0].endswith((":", "=")) and not row[0].startswith("#"):
            blocks[-1].append(i)
            weights[-1] += values * (5 if "date" in map(cell_type, row[:3]) else 1)
            if len(blocks[-1]) > 300:
                break
        elif row and blocks[-1]:
            blocks.append([])
            weights.append(0)
    if not max(weights):
        raise InputError("it has no rows of values. If it holds only a header or a notice, leave it out.")
    return blocks[weights.index(max(weights))]


def _column_types(sample: _Rows) -> dict[int, str]:
    """The type of each of the first columns that nearly always hold a value."""
    types = {}
    for column in range(min(12, max(map(len, sample)))):
        found = Counter(cell_type(row[column]) if row[column:] else "" for row in sample)
        kind, count = found.most_common(1)[0]
        if kind not in ("", "text") and count >= 0.5 * len(sample):
            types[column] = kind
    return types


def _fits(row: list[str], types: dict[int, str]) -> bool:
    dates = [column for column, kind in types.items() if kind == "date"]
    keys = dates[:1] or list(types)[:3]
    if row[1:] and row[0].endswith(".") and cell_type(row[1]) == "text":  # An item of a list.
        return False
    cells = {k: row[k] if row[k:] else "" for k in keys}
    # A row whose speed is missing is still a row, if a word for a gap or a run-together date shows it.
    typed = [k for k in keys if cell_type(cells[k]) == types[k]]
    is_stamped = _is_stamp(row) or [*map(cell_type, row[:2])] == ["date", "time"]
    gaps = [k for k in keys[1:] if k not in typed and (cells[k].lower() in _GAPS or (k > 1 and is_stamped))]
    return bool(dates or (keys and row[1:])) and len(typed) + len(gaps) == len(keys)


def _is_stamp(row: list[str]) -> bool:
    return bool(row) and len(row[0]) >= 8 and row[0].isdigit()


def _is_remark(row: list[str]) -> bool:
    return len(row) < 2 or (row[0].startswith("#") and not any(map(parse_unit, row)))


def _could_be_header(row: list[str], width: int) -> bool:
    return len(row) >= max(2, width / 2) and not all(is_value(cell) for cell in row if cell)


def _header_score(row: list[str], width: int) -> float:
    """Headings are many, name time and wind, and are not just units."""
    named = [cell for cell in row[:60] if cell and not is_value(cell) and not parse_unit(cell)]
    has_time = any(map(time_part, named))
    has_wind = any(describe_heading(cell).kind in ("speed", "direction") for cell in named)
    is_pair = row[0].endswith((":", "=")) or "=" in row
    fullness = min(sum(map(bool, row)), width) / width
    return has_time + 1.5 * has_wind + fullness + len(set(named)) / max(len(row[:60]), 1) - 2 * is_pair


def _names_groups(row: list[str], headings: list[str]) -> bool:
    """Whether a row above the headings tells them apart, or gives them heights or quantities."""
    cells = [cell for cell in row[1:] if cell]
    is_pair = (row[0] not in ("", headings[0]) and len(cells) < 2) or row[0].endswith(":")
    if not cells or len(row) > len(headings) or is_pair:
        return False
    if len(set(filter(None, headings))) < sum(map(bool, headings)) and not any(map(is_value, cells)):
        return True
    labels = (stated_height_m(cell) or describe_heading(cell).kind != "other" for cell in cells)
    return max(map(len, cells)) <= _LONGEST_LABEL and all(labels)


def _spread(row: list[str], width: int) -> list[str]:
    """Repeat each merged cell over the columns that it spans."""
    cells = ["", *row[1:], *[""] * (width - len(row))]
    for i in range(1, len(cells)):
        cells[i] = cells[i] or cells[i - 1]
    return cells


def _detail_row(source: Source, row: int, sample: _Rows, headings: list[str]) -> list[str]:
    cells = _aligned(source, row, sample) if source.separator == SPACES else source.rows[row]
    if source.separator == SPACES and len(cells) < len(headings):
        cells = [""] * (len(headings) - len(cells)) + cells
    label = re.match(r"(?i).*(?:height|hauteur|h[öo]e?he|altura)(?:.*(ft|feet))?", "".join(cells[:1]))
    if label:
        return ["", *(f"{cell} {label[1] or 'm'}" if is_value(cell) else cell for cell in cells[1:])]
    return cells


def _aligned(source: Source, row: int, sample: _Rows) -> list[str]:
    """A header row's cells, made to match rows that have a time of day or a row number more."""
    line = source.lines[row].lstrip("#% ") if source.separator == SPACES else source.lines[row]
    cells = split_line(line, source.separator)
    cells[:1] = [cell.lstrip("# ") for cell in cells[:1]]
    if not sample:
        return cells
    width = Counter(map(len, sample)).most_common(1)[0][0]
    typical = next(values for values in sample if len(values) == width)
    clock = next((i for i, cell in enumerate(typical) if cell_type(cell) == "time"), None)
    if source.separator == SPACES and len(cells) != width:
        cells = _join_words(line, cells, (width, width - (clock is not None)))
    if (
        len(cells) == width - 1
        and clock
        and (source.separator == SPACES or _lacks_clock(cells, typical, clock))
    ):
        return [*cells[:clock], "time of day", *cells[clock:]]
    if len(cells) == width - 1 and _lacks_row_number(cells[0], sample):
        return ["", *cells]
    unnamed = source.lines[row].count(source.separator) + 1 - len(cells) if source.separator != SPACES else 0
    return cells + [""] * min(unnamed, max(map(len, sample)) - len(cells))


def _lacks_clock(headings: list[str], row: list[str], clock: int) -> bool:
    """Whether a time of day follows the date, under what is plainly the heading of the weather."""
    return (
        cell_type(row[clock - 1]) == "date"
        and describe_heading("".join(headings[clock:][:1])).kind != "other"
    )


def _lacks_row_number(heading: str, sample: _Rows) -> bool:
    """Whether the rows are numbered, as R writes them, under what is plainly another column's heading."""
    firsts = [row[0] for row in sample]
    if all(map(str.isdigit, firsts)) and "date" in map(cell_type, sample[0][1:2]):
        return time_part(heading) in ("date", "stamp", "time")
    is_counted = len(firsts) > 31 and firsts in (
        [str(i + start) for i in range(len(firsts))] for start in (0, 1)
    )
    return is_counted and (
        time_part(heading) in ("date", "stamp", "year") or describe_heading(heading).kind != "other"
    )


def _join_words(line: str, words: list[str], widths: tuple[int, int]) -> list[str]:
    """Headings that contain spaces are told apart by wider gaps, or by their brackets."""
    by_gaps = re.split(r"\s{2,}|\t", line.strip())
    by_brackets = re.findall(r"\S+(?: \d+ ?m\b)?(?: [(\[][^)\]]*[)\]])?", line)
    return next((cells for cells in (by_gaps, by_brackets) if len(cells) in widths), words)
