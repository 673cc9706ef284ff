"""One unpacked file, with the views of it that readers share, and what a format consists of."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence
from windsite.domain.reading import ReadOptions
from windsite.readers import limits
from windsite.readers.files import decoding
from windsite.readers.files.cells import find_separator, split_line, tab_separated
from windsite.science.turbines import Turbine

_HEAD_LINES = 3000
_SAMPLE_ROWS = 400
_HEAD_BYTES = 1 << 18


@dataclass(frozen=True)
class Source:
    """A file's bytes.

    `remarks` are lines that describe it from outside, such as a sheet of notes, and `siblings`
    load the members of the archive that it came in.
    """

    data: bytes
    name: str
    options: ReadOptions = field(default_factory=ReadOptions)
    remarks: tuple[str, ...] = ()
    siblings: Mapping[str, Callable[[], bytes]] = field(default_factory=dict)

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name.replace("\\", "/")).stem

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @cached_property
    def utf8(self) -> bytes:
        """The whole text, with line feeds."""
        text = decoding.to_utf8(self.data)
        if len(text) > limits.LARGE_BYTES:
            vars(self)["data"] = text  # One copy is enough.
        return text

    @cached_property
    def lines(self) -> list[str]:
        """The first few thousand lines. A binary file has none."""
        if decoding.is_binary(self.data):
            return []
        end = self.utf8.find(b"\n", _HEAD_BYTES, _HEAD_BYTES + limits.MAX_LINE_BYTES)
        head = self.utf8[: end if end > 0 else _HEAD_BYTES + limits.MAX_LINE_BYTES]
        return head.decode(errors="replace").split("\n", _HEAD_LINES)[:_HEAD_LINES]

    @cached_property
    def head(self) -> str:
        """The first hundred lines as one text, in which a format looks for its signature."""
        return "\n".join(self.lines[:100])

    @cached_property
    def separator(self) -> str:
        return find_separator(self.lines)

    @cached_property
    def rows(self) -> list[list[str]]:
        """`lines` as trimmed cells, without empty ones at the end, until well into the values."""
        numeric = [i for i, line in enumerate(self.lines) if line.lstrip('" ')[:1].isdigit()]
        end = numeric[_SAMPLE_ROWS] if len(numeric) > _SAMPLE_ROWS else None
        return [split_line(line, self.separator) for line in self.lines[:end]]

    @cached_property
    def json(self) -> Any:
        """The parsed document, or None if the file is not JSON."""
        start = self.head.lstrip()
        if not start.startswith(("{", "[")) or start[1:].lstrip()[:1] not in ('"', "{", "[", "]", "}"):
            return None
        limits.check_count(len(self.utf8), limits.MAX_DOCUMENT_BYTES, "bytes of JSON")
        is_one_a_line = re.match(r"\{.*\},?\s*\n\s*\{", start)
        try:
            if is_one_a_line:
                return [json.loads(line.rstrip(b", ")) for line in self.utf8.splitlines() if line.strip()]
            return json.loads(self.utf8)
        except (ValueError, RecursionError) as error:
            raise InputError(f"its JSON is damaged ({error}). Download or export it again.") from error

    def release(self) -> None:
        """Let go of a large file's bytes once its table is cut out, to make room for the numbers."""
        if len(self.data) > limits.LARGE_BYTES:
            vars(self).update(data=b"", utf8=b"")

    def with_rows(self, rows: Iterable[Sequence[str]]) -> Source:
        """This file with other content, which is how a layout is rewritten as a plainer one."""
        return replace(self, data=tab_separated(rows))

    def find_row(self, is_wanted: Callable[[list[str]], object], within: int = _HEAD_LINES) -> int | None:
        """The index of the first row that is not empty and passes a test."""
        return next((i for i, row in enumerate(self.rows[:within]) if row and is_wanted(row)), None)


@dataclass(frozen=True)
class Format:
    """A named format. `matches` must be quick, and is also asked about binary files.

    `read` gives stations, turbines and, as texts, assumptions that belong to no station.
    """

    name: str
    matches: Callable[[Source], object]
    read: Callable[[Source], Sequence[Evidence | Turbine | str]]
