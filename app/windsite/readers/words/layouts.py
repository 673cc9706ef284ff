"""The legends in `layouts.toml`, for a service's columns that come without their own."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from windsite.readers.words.units import fold


@dataclass(frozen=True)
class Layout:
    """An empty text in the `legend` sets its column aside."""

    service: str = ""
    signs: tuple[str, ...] = ()
    legend: Mapping[str, str] = field(default_factory=dict)
    unit: str | None = None
    ask: str | None = None


@cache
def _layouts() -> list[Layout]:
    text = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
    return [Layout(**entry) for entry in tomllib.loads(text)["layout"]]


def known_layout(headings: Iterable[str]) -> Layout:
    names = "\n".join(map(fold, headings))
    fitting = (known for known in _layouts() if all(re.search(f"(?m)^(?:{s})$", names) for s in known.signs))
    return next(fitting, Layout())
