"""Each sheet of a workbook as tab-separated text, so that every reader of text serves it too."""

import io
import re
import zipfile
from datetime import datetime, timedelta
from itertools import accumulate

from windsite.domain.errors import InputError
from windsite.readers import limits
from windsite.readers.files.cells import tab_separated
from windsite.readers.files.unpacking import Unpacker

OLD_EXCEL_MAGIC = b"\xd0\xcf\x11\xe0"
_MAX_SHEET_CELLS = limits.MAX_CELLS // 2


def is_workbook(archive: zipfile.ZipFile) -> bool:
    names = set(archive.namelist())
    if "xl/workbook.bin" in names:
        raise InputError("it is a binary Excel workbook (.xlsb). Save it as xlsx or CSV.")
    return "xl/workbook.xml" in names or {"mimetype", "content.xml"} <= names


def check_extent(archive: zipfile.ZipFile, unpacker: Unpacker) -> None:
    """A sheet is loaded as a full rectangle, with each shared text copied, so both are measured first."""
    longest_text = shared_cells = 0
    for name in archive.namelist():
        content = unpacker.member(archive, name)
        if "sharedstrings" in name.lower():
            longest_text = max(map(len, content.split(b"si>")))
        elif name == "content.xml":
            _check_open_document(content)
        elif b"sheetData" in content:
            _check_rectangle(content)
            shared_cells += content.count(b't="s"') + content.count(b"t='s'")
    limits.check_count(longest_text * shared_cells, limits.MAX_UNPACKED_BYTES, "bytes of repeated text")


def _check_rectangle(sheet: bytes) -> None:
    letters = {cell[1] for cell in re.finditer(rb""" r=["']([A-Z]{1,7})\d""", sheet)}
    columns = max(map(_column_number, letters), default=0)
    rows = max((int(cell[1]) for cell in re.finditer(rb""" r=["'][A-Z]*(\d{1,12})""", sheet)), default=0)
    _check_size(rows, columns)


def _check_open_document(content: bytes) -> None:
    """Rows and cells carry a count of repeats, which matters up to the last one that is filled."""
    rows = columns = row = text_bytes = 0
    for row_xml in re.split(rb"<(?:table:)?table-row\b", content)[1:]:
        row_tag, *cells = re.split(rb"<(?:table:)?(?:covered-)?table-cell\b", row_xml)
        row += _repeats(row_tag)
        for end, cell in zip(accumulate(map(_repeats, cells)), cells, strict=True):
            if b"value" in cell:
                rows, columns = row, max(columns, end)
                text_bytes += len(cell) * _repeats(cell) * _repeats(row_tag)
    _check_size(rows, columns)
    limits.check_count(text_bytes, limits.MAX_UNPACKED_BYTES, "bytes of repeated text")


def _repeats(xml: bytes) -> int:
    count = re.search(rb"""-repeated\s*=\s*["'](\d{1,12})""", xml)
    return int(count[1]) if count else 1


def _check_size(rows: int, columns: int) -> None:
    limits.check_shape(rows, columns)
    limits.check_count(rows * columns, _MAX_SHEET_CELLS, "cells in one sheet")


def repacked(archive: zipfile.ZipFile) -> bytes:
    """Document servers leave stray members and headers that disagree, which the library refuses."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name.replace("\\", "/"), archive.read(name))
    return packed.getvalue()


def sheets_as_text(data: bytes) -> dict[str, bytes]:
    from python_calamine import CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the library's Rust core is not an Exception.
        raise InputError(f"the workbook cannot be opened ({error}). Save it again as xlsx or CSV.") from error
    return {
        name: _as_text([list(map(_cell_text, row)) for row in rows]) for name, rows in sheets.items() if rows
    }


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * int(26**place) for place, letter in enumerate(reversed(letters)))


def _as_text(rows: list[list[str]]) -> bytes:
    if all(len(row) == 1 for row in rows):  # Delimited text that was pasted into one column.
        return "".join(f"{row[0]}\n" for row in rows).encode()
    return tab_separated(rows)


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return " ".join(str(value).split())
