"""Files that were cut in mid-line, and the whole ones that mend them, under any name and in any order."""

import hashlib
from collections.abc import Iterator, Sequence
from datetime import datetime

from windsite.domain.errors import InputError
from windsite.services.intake.amending import Amendment
from windsite.services.intake.routing import Readings
from windsite.store import files
from windsite.store.database import Store
from windsite.store.spooling import Spool

_PACKED = (b"\x1f\x8b", b"PK")
_DOCUMENTS = (b"{", b"<")
_LINE_ENDS = (b"\n", b"\r", b"\n\0", b"\r\0", b"\0\n", b"\0\r")
_NEIGHBOURS = 8
_PART_BYTES = 1 << 24


def whole_lines(data: bytes) -> bytes:
    """Nothing, unless the file is plain text of which the first lines mean something alone."""
    if data[:100].lstrip().startswith(_PACKED + _DOCUMENTS) or b"\0" in data[:4096]:
        return b""
    return data[: max(data.rfind(b"\n"), data.rfind(b"\r")) + 1]


def _splits_a_line(whole: bytes | Spool, size: int) -> bool:
    before, after = whole[max(size - 2, 0) : size], whole[size : size + 2]
    return not (before.endswith(_LINE_ENDS) or after.startswith(_LINE_ENDS) or whole[:2] in _PACKED)


def cut_versions(data: Spool, links: Sequence[files.Link]) -> Iterator[files.Link]:
    """Those of a station's files that are the start of this one and stop inside a line. Shortest first."""
    unended = [link for link in links if not link.file.ends_line and link.file.size_bytes < len(data)]
    running, done = hashlib.sha256(), 0
    for link in sorted(unended, key=lambda link: link.file.size_bytes):
        for start in range(done, link.file.size_bytes, _PART_BYTES):
            running.update(data[start : min(start + _PART_BYTES, link.file.size_bytes)])
        done = link.file.size_bytes
        if running.hexdigest() == link.file.sha256 and _splits_a_line(data, done):
            yield link


def rebuild_uncut(store: Store, amendment: Amendment, data: Spool, cuts: Sequence[files.Link]) -> None:
    """Rebuild a station with only the whole lines of its cut files, so that no trace of the rest stays."""
    lines = {link.file.id: _readable_lines(data, link, amendment) for link in cuts}
    amendment.rebuild(store, without=[number for number in lines if not lines[number]], instead=lines)


def _readable_lines(data: Spool, cut: files.Link, amendment: Amendment) -> bytes:
    lines = whole_lines(data[: cut.file.size_bytes])
    try:
        Readings(lines, cut.use.name).parts(amendment.options, cut.use.parts)
    except InputError:
        return b""
    return lines


def whole_version(
    store: Store, data: Spool, first: datetime, links: Sequence[files.Link]
) -> files.Link | None:
    """The stored file of which this one, with its `first` record, is a cut copy."""
    if not _splits_a_line(data, len(data)):
        return None
    longer = [link for link in links if link.file.size_bytes > len(data) and files.may_start(data, link.file)]
    later = [link for link in longer if (link.use.last_record or first) >= first]
    for link in sorted(later, key=lambda link: link.use.last_record or first)[:_NEIGHBOURS]:
        whole = files.load(store, link.file.id)
        if whole.startswith(data[:]) and _splits_a_line(whole, len(data)):
            return link
    return None
