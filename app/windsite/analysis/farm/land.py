"""The land on which turbines may stand. This is the only module that imports shapely."""

import re
from collections.abc import Iterator, Sequence
from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windsite.domain.errors import InputError
from windsite.domain.farms import Parcel, Ring
from windsite.science.arrays import Floats, floats

# A point this near to the edge is on it.
EDGE_M = 1e-6
_EDGE_SHARE = 0.25
_MOST_LATTICE_POINTS = 1_000_000


class Land:
    """Parcels less their holes. The edge belongs to the land. Points are rows of x and y."""

    def __init__(self, parcels: Sequence[Parcel]) -> None:
        import shapely

        self._shapely = shapely
        self._shape = shapely.union_all([self._without(p.outline, p.holes) for p in parcels])
        if self._shape.area < 1:
            raise InputError("The area encloses no land. Check its corners, and that they are in metres.")
        self._with_edge = self._shape.buffer(EDGE_M, join_style="mitre")
        shapely.prepare(self._with_edge)

    def _without(self, outline: Ring, holes: Sequence[Ring]) -> Any:
        return self._polygon(outline).difference(self._shapely.union_all(list(map(self._polygon, holes))))

    def _polygon(self, ring: Ring) -> Any:
        if len(set(ring)) < 3:
            raise InputError(f"An area needs three corners or more, and this has {len(set(ring))}.")
        polygon = self._shapely.Polygon(ring)
        if polygon.convex_hull.area == 0:
            raise InputError("The area's corners lie on one line, so it encloses no land. Check them.")
        if not polygon.is_valid:
            place = re.findall(r"-?[\d.]+(?:e[+-]?\d+)?", self._shapely.is_valid_reason(polygon))[-2:]
            nearest = int(np.hypot(*(floats(ring) - floats(list(map(float, place)))).T).argmin())
            raise InputError(
                f"The area's outline crosses itself near corner {nearest + 1}. List the corners in their "
                "order around the edge."
            )
        return polygon

    @property
    def area_m2(self) -> float:
        return float(self._shape.area)

    def surrounds(self, other: "Land") -> bool:
        return bool(other.area_m2 < self.area_m2 and self._with_edge.covers(other._shape))

    def holds(self, points_m: Floats) -> NDArray[np.bool_]:
        return np.asarray(self._shapely.intersects_xy(self._with_edge, *points_m.T), dtype=bool)

    def nearest(self, points_m: Floats) -> Floats:
        """Each point, or if it lies outside, the nearest one on the edge."""
        outside, moved = ~self.holds(points_m), points_m.copy()
        lines = self._shapely.shortest_line(self._shape, self._shapely.points(points_m[outside]))
        moved[outside] = self._shapely.get_coordinates(lines)[::2]
        return moved

    def spots(self, count: int) -> Floats:
        """About `count` points: evenly over the land, and closer along its edges, where turbines do best."""
        edge = self._shape.boundary
        along = np.linspace(0, 1, int(count * _EDGE_SHARE), endpoint=False)
        on_edge = self._shapely.get_coordinates(
            self._shapely.line_interpolate_point(edge, along, normalized=True)
        )
        corners = self._shapely.get_coordinates(edge.simplify(sqrt(self.area_m2) / 200))[: count // 10]
        step_m = sqrt(self.area_m2 / (count * (1 - _EDGE_SHARE)) * 2 / sqrt(3))
        points_m = np.concatenate([corners, on_edge, self._lattice(step_m, True, corners[0], 0.1)])
        return floats(points_m[self.holds(points_m)])

    def lattices(self, step_m: float) -> Iterator[Floats]:
        """Square and staggered grids, each along one of the longest edges from the corner at its start."""
        largest = max(self._shapely.get_parts(self._shape), key=lambda part: part.area)
        corners = floats(largest.exterior.coords)
        sides = np.diff(corners, axis=0)
        for index in np.argsort(-np.hypot(*sides.T), kind="stable")[:6]:
            for staggered in (False, True):
                yield self._lattice(step_m, staggered, corners[index], np.arctan2(*sides[index, ::-1]))

    def _lattice(self, step_m: float, staggered: bool, origin: Floats, angle: float) -> Floats:
        cos, sin = np.cos(angle), np.sin(angle)
        basis = floats([[1, 0], [0.5, sqrt(3) / 2] if staggered else [0, 1]]) @ [[cos, sin], [-sin, cos]]
        reach = (self._shapely.get_coordinates(self._shape) - origin) @ np.linalg.inv(basis * step_m)
        low, high = np.floor(reach.min(axis=0)), np.ceil(reach.max(axis=0)) + 1
        stride = max(np.ceil(sqrt(np.prod(high - low) / _MOST_LATTICE_POINTS)), 1)
        nodes = np.meshgrid(*(np.arange(*ends, stride) for ends in zip(low, high, strict=True)))
        points_m = origin + np.stack(nodes, axis=-1).reshape(-1, 2) @ (basis * step_m)
        return floats(points_m[self.holds(points_m)])
