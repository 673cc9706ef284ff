"""Text in any common encoding and line end, as UTF-8 with line feeds."""

import codecs
import io
import re

from windsite.domain.errors import InputError
from windsite.readers import limits
from windsite.readers.words.lexicon import known_words_in

UNKNOWN_BINARY = "it is a binary file of a kind that is not known. Export it as text, CSV or xlsx."
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 1 << 16
_PART_BYTES = 1 << 22
_WESTERN_PAGES = ("cp1252", "cp850", "mac_roman")
_OTHER_PAGES = ("cp1256", "cp1251", "cp1253", "gbk", "cp932", "cp949")
_FURTHER_PAGES = ("cp1250", "cp1254", "cp1257", "big5", "koi8_r", "cp866")
_USUAL_LETTERS = frozenset("°º²³µéèêàâçîïôûùëäöüßñáíóúãõÉÇÃÁÍÓÄÖÜ")
_CONTROLS = bytes(set(range(1, 32)) - set(b"\t\n\r\x0c\x1a"))
_WRAPPED_CELL = re.compile(rb'(?<![^,;\t\n])"[^"\n,;\t][^"\n]*(?:\n[^"\n]{0,60}){1,2}"(?=[,;\t\n])')
_QUOTED_LINE = re.compile(rb'(?m)^"((?:[^"\n]|"")*+)"[,;\t]*$')
_TEXT_FORMULA = re.compile(rb'(?<![^,;\t\n])=(?=")')


def is_binary(data: bytes) -> bool:
    sample = data[:4096]
    controls = len(sample) - len(sample.translate(None, _CONTROLS))
    return _wide_encoding(data) is None and controls > 0.02 * len(sample)


def to_utf8(data: bytes) -> bytes:
    if is_binary(data):
        raise InputError(UNKNOWN_BINARY)
    if wide := _wide_encoding(data):
        data = data.decode(wide, "replace").encode()
    if len(data) <= limits.LARGE_BYTES or (data.isascii() and b"\r" not in data):
        return _unwrap_cells(_unquoted(_tidied(data)))
    # Each step of tidying makes a copy, so a large file goes through it in parts.
    parts, tidy = io.BytesIO(data), io.BytesIO()
    while part := parts.read(_PART_BYTES) + parts.readline():
        tidy.write(_tidied(part) if tidy.tell() else _unwrap_cells(_tidied(part)))
    return tidy.getvalue()


def _tidied(data: bytes) -> bytes:
    if not data.removeprefix(codecs.BOM_UTF8).isascii():
        data = _from_narrow(data)
    # Byte-order marks stay inside files that were joined, and loggers leave NULs after a power cut.
    for debris in (codecs.BOM_UTF8, b"\x00", b"\x1a"):
        if debris[:1] in data:
            data = data.replace(debris, b"")
    if b"\r" in data:
        has_bare = re.search(rb"\r(?!\n)", data)
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if has_bare else data.replace(b"\r", b"")
    return data


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > 0.35 * len(data[:2000]) and min(even, odd) < 0.1 * max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def doubts(data: bytes) -> list[str]:
    """An assumption for text in a legacy code page of another script, which a few names cannot prove."""
    page = None if is_binary(data) or _wide_encoding(data) else _code_page(data[:_SAMPLE_BYTES])
    return [f"The text was read as {page}; save it as UTF-8 if names look wrong."] * (
        page in _OTHER_PAGES + _FURTHER_PAGES
    )


def _from_narrow(data: bytes) -> bytes:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        start = data.rfind(b"\n", 0, max(0, error.start - _SAMPLE_BYTES // 2)) + 1
        page = _code_page(data[start : start + _SAMPLE_BYTES])
        if page != "utf-8":
            return data.decode(page, "replace").encode()
        # Stray bytes in UTF-8 are nearly always Western letters.
        text = data.decode(errors="surrogateescape")
        return re.sub("[\udc80-\udcff]", lambda stray: chr(ord(stray[0]) - 0xDC00), text).encode()
    return data


def _code_page(sample: bytes) -> str:
    as_utf8 = re.findall(r"[^\x00-\x7f]", sample.decode(errors="replace"))
    if 3 * as_utf8.count("\ufffd") <= len(as_utf8):
        return "utf-8"
    likely = _likely_page(sample)
    # Headings that turn into words of the vocabulary are better evidence than letters.
    pages = dict.fromkeys((likely, *_WESTERN_PAGES, *_FURTHER_PAGES, *_OTHER_PAGES))
    lines = b"\n".join([line for line in sample[:8192].splitlines() if not line.isascii()][:20])
    if not re.search(rb"[A-Za-z\x80-\xff][\x80-\xff][A-Za-z\x80-\xff]", lines):
        return likely
    return max(pages, key=lambda page: known_words_in(lines.decode(page, "replace")))


def _likely_page(sample: bytes) -> str:
    """A few accents are too little for statistics, so Western pages are told apart by their letters."""
    if words := re.findall(rb"[A-Za-z\x80-\xff]*[\x80-\xff]{4}[@-\xff]*", sample[:8192]):
        from charset_normalizer import from_bytes

        if guess := from_bytes(b" ".join(words), cp_isolation=list(_OTHER_PAGES)).best():
            return guess.encoding
    return max(
        _WESTERN_PAGES, key=lambda page: sum(map(sample.decode(page, "replace").count, _USUAL_LETTERS))
    )


def _unquoted(data: bytes) -> bytes:
    """Undo what spreadsheets do: whole lines saved as one quoted cell, and cells written as ="12.5"."""
    sample = data[:_SAMPLE_BYTES]
    lines = sample.split(b"\n")[-4:-1]
    are_rows = all(
        _QUOTED_LINE.fullmatch(line) and re.search(rb"\d.?[,;\t].*\d", line[:500]) for line in lines
    )
    if lines and are_rows and not re.search(rb'(?m)^"[^"\n]*"[,;\t]+[^,;\t\n]', sample):
        return _QUOTED_LINE.sub(lambda line: line[1].replace(b'""', b'"'), data)
    return _TEXT_FORMULA.sub(b"", data) if any(map(_TEXT_FORMULA.search, lines)) else data


def _unwrap_cells(data: bytes) -> bytes:
    """Put quoted headings that a spreadsheet wrapped back on one line."""
    head = data[:_SAMPLE_BYTES]
    joined = _WRAPPED_CELL.sub(lambda cell: cell[0].replace(b"\n", b" "), head)
    return data if joined == head else joined + data[_SAMPLE_BYTES:]
