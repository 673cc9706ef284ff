"""What every format of layouts and areas comes down to: named points and polygons."""

import re
from collections import Counter
from dataclasses import dataclass, field
from math import isfinite
from typing import Any, Literal

from windsite.domain.errors import InputError
from windsite.domain.farms import MOST_CORNERS, MOST_TURBINES, Drawing, Parcel, Point, Position, Ring

Wanted = Literal["layout", "area"]

_EXCLUSION = re.compile(r"(?i)(?:^|[\W_])(?:holes?(?![a-z])|exclu|no[ _-]?go|keep[ _-]?out)")
_MAST = re.compile(r"(?i)(?:^|[\W_])(?:(?:met)?mast|lidar|sodar|substation)(?![a-z])")
_FARTHEST = 1e8


def point(values: Any, where: str) -> Point:
    """The first two of some coordinates."""
    try:
        x, y = map(float, values[:2] if isinstance(values, list | tuple) else ())
    except (TypeError, ValueError, OverflowError):
        x = y = float("nan")
    if not (isfinite(x + y) and max(abs(x), abs(y)) < _FARTHEST):
        raise InputError(f"{where} has {str(values)[:40]} for a position. Give two numbers, east then north.")
    return x, y


@dataclass
class Shapes:
    """A polygon is its outline, then its holes."""

    crs: str | None = None
    points: list[tuple[str, Point]] = field(default_factory=list)
    polygons: list[tuple[str, list[Ring]]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add_line(self, name: str, line: Ring) -> None:
        """A line that ends where it began is an outline. Others, such as roads, say nothing of a farm."""
        if len(line) > 3 and line[0] == line[-1]:
            self.polygons.append((name, [line]))

    def drawing(self, wanted: Wanted) -> Drawing:
        return self._layout() if wanted == "layout" else self._area()

    def _layout(self) -> Drawing:
        others = [name for name, _ in self.points if _MAST.search(name)]
        turbines = [(name, place) for name, place in self.points if not _MAST.search(name)]
        if not turbines:
            remedy = "Give it as an area." if self.polygons else "Give a point for each turbine."
            raise InputError(f"it has no turbines. {remedy}")
        if len(turbines) > MOST_TURBINES:
            raise InputError(
                f"it has {len(turbines):,} turbines and the limit is {MOST_TURBINES:,}. Split it."
            )
        names = _unique([" ".join(name.split())[:60] for name, _ in turbines])
        layout = [
            Position(name=name, x_m=x, y_m=y) for name, (_, (x, y)) in zip(names, turbines, strict=True)
        ]
        notes = [f"By its name, the point {name[:60]!r} is no turbine, and is left out." for name in others]
        return Drawing(layout=tuple(layout), crs=self.crs, notes=(*self.notes, *notes))

    def _area(self) -> Drawing:
        polygons = [(bool(_EXCLUSION.search(name)), rings) for name, rings in self.polygons if rings]
        if all(excluded for excluded, _ in polygons):
            remedy = "Give it as a layout." if self.points else "Draw the land as a polygon."
            raise InputError(f"it has no area. {remedy}")
        if (corners := sum(len(ring) for _, rings in polygons for ring in rings)) > MOST_CORNERS:
            raise InputError(f"it has {corners:,} corners and the limit is {MOST_CORNERS:,}. Simplify it.")
        return Drawing(
            area=tuple(Parcel(outline=r[0], holes=tuple(r[1:])) for excluded, r in polygons if not excluded),
            exclusions=tuple(rings[0] for excluded, rings in polygons if excluded),
            crs=self.crs,
            notes=tuple(self.notes),
        )


def _unique(names: list[str]) -> list[str]:
    """A name that is missing or shared gets the turbine's number."""
    printable = ["".join(filter(str.isprintable, name)) for name in names]
    counts = Counter(printable)
    found = [
        name if name and counts[name] == 1 else f"{name} {number}" if name else f"T{number}"
        for number, name in enumerate(printable, 1)
    ]
    return found if len(set(found)) == len(found) else [f"{n}: {name}" for n, name in enumerate(found, 1)]
