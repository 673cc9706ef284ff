"""The plain files inside an upload about the ground, and their numbers."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from windsite.domain.errors import InputError
from windsite.readers import limits
from windsite.readers.files.source import Source
from windsite.readers.files.unpacking import Unpacker, is_zip, member_names
from windsite.science.arrays import Floats

MAX_GROUND_BYTES = 500_000_000
MAX_TEXT_BYTES = 200_000_000
_MAX_MEMBERS = 100


def members(data: bytes, name: str, suffixes: tuple[str, ...]) -> Iterator[Source]:
    """The file itself, unpacked; or, of a zip, the members with one of these suffixes."""
    if not data.strip():
        raise InputError("it is empty. Download or export it again.")
    check_size(data, MAX_GROUND_BYTES)
    unpacker = Unpacker(len(data))
    if not is_zip(data):
        yield Source(unpacker.decompress(data) or data, re.sub(r"\.(gz|bz2|xz)$", "", name))
        return
    archive = unpacker.open_zip(data)
    held = {member: partial(unpacker.member, archive, member) for member in member_names(archive)}
    wanted = [member for member in held if member.lower().endswith(suffixes)]
    if not wanted:
        raise InputError(f"it holds no {', '.join(suffixes)} file. Check that it is the right archive.")
    limits.check_count(len(wanted), _MAX_MEMBERS, "files")
    for member in wanted:
        yield Source(held[member](), member, siblings=held)


def check_size(data: bytes, limit_bytes: int) -> None:
    if len(data) > limit_bytes:
        raise InputError(
            f"it has {len(data) / 1e6:,.0f} MB and the limit is {limit_bytes / 1e6:,.0f} MB. "
            "Cut it to the farm and 5 km around it."
        )


def text_lines(source: Source) -> list[tuple[int, str]]:
    """The lines that hold anything, with their numbers."""
    check_size(source.data, MAX_TEXT_BYTES)
    lines = source.utf8.decode(errors="replace").replace("\x1a", "").split("\n")
    return [(number, line) for number, line in enumerate(lines, 1) if line.strip()]


def numbers(number: int, line: str) -> Floats:
    """A line's figures. They stand apart by blanks, so a comma within one is a decimal comma."""
    cells = line.replace(",", ".").split()
    try:
        return np.array(cells, dtype=np.float64)
    except ValueError:
        odd = next((cell for cell in line.split() if not is_number(cell)), line)
        raise InputError(f"line {number}: {odd[:30]!r} is not a number. Export the file again.") from None


def is_number(cell: str) -> bool:
    return re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", cell) is not None
