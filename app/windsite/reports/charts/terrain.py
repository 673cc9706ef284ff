"""The map of a farm's wind over its ground."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from windsite.domain.farms import Parcel
from windsite.reports.charts import ground
from windsite.reports.charts.canvas import WIDE, Canvas, box, text_width
from windsite.reports.charts.farm import draw_scale
from windsite.reports.charts.palette import AXIS, INK, NAVY, WHITE
from windsite.reports.formats import brief, name
from windsite.results.farm import Farm
from windsite.results.terrain import TerrainMap, TerrainResult
from windsite.science.arrays import Floats, floats

_SIZE = (390.0, 330.0)
_LEAST_HEIGHT = 150.0
_KEY_LEFT = 405.0
_MOST_NAMED = 60

Placing = Callable[[ArrayLike], Floats]


def drawings(farms: Sequence[Farm]) -> dict[str, tuple[str, Callable[[], Canvas]]]:
    """By name, the description of each farm's map and what draws it."""
    return {
        f"farm-wind-{farm.slug}": (
            f"Mean wind speed at {brief(terrain.height_m)} m, over the ground's contours",
            partial(wind_map, terrain, terrain.map, farm.plan.area),
        )
        for farm in farms
        if farm.result and (terrain := farm.result.siting.terrain) and terrain.map
    }


def wind_map(terrain: TerrainResult, found: TerrainMap, area: Sequence[Parcel]) -> Canvas:
    low_m, high_m = ground.corners_m(found)
    scale = float((floats(_SIZE) / np.maximum(high_m - low_m, found.cell_m)).min())
    canvas, drawn = Canvas(WIDE, max((high_m - low_m)[1] * scale, _LEAST_HEIGHT) + 1), ground.layers(found)

    def at(points_m: ArrayLike) -> Floats:
        return floats((floats(points_m) - (low_m + high_m) / 2) * scale + (_SIZE[0] / 2, canvas.height / 2))

    for colour, rings in drawn.bands:
        canvas.shapes(map(at, rings), colour, colour, 0.2)
    canvas.shapes(map(at, drawn.steep), f"{ground.STEEP}70", ground.STEEP, 0.4)
    canvas.lines(map(at, drawn.contours), ground.CONTOUR, 0.35)
    canvas.shapes([box(*at(low_m), *at(high_m))], "none", AXIS)
    rings_m = [ring for parcel in area for ring in (parcel.outline, *parcel.holes)]
    canvas.shapes(map(at, rings_m), "none", INK, 0.8)
    _draw_spots(canvas, terrain, at)
    _draw_key(canvas, terrain, drawn)
    draw_scale(canvas, scale)
    return canvas


def _draw_spots(canvas: Canvas, terrain: TerrainResult, at: Placing) -> None:
    points = at([(each.x_m, each.y_m) for each in terrain.turbines])
    gaps = np.hypot(*(points[:, np.newaxis] - points).T) + np.diag(np.full(len(points), np.inf))
    gap, labels = float(np.median(gaps.min(axis=0))), [name(each.name, 12) for each in terrain.turbines]
    canvas.dots(points, WHITE, float(np.clip(gap / 4, 1.3, 3)), INK)
    if len(labels) <= _MOST_NAMED and gap > max(13, *(text_width(label, 6) for label in labels)):
        for (x, y), label in zip(points, labels, strict=True):
            canvas.text(x, y - 7.5, label, "center", INK, 6, bold=True)
    if terrain.mast:
        _draw_mast(canvas, at((terrain.mast.x_m, terrain.mast.y_m)))
    if terrain.steep and terrain.next_mast:
        canvas.dots(at((terrain.next_mast.x_m, terrain.next_mast.y_m)), "none", 5.5, INK)


def _draw_mast(canvas: Canvas, point: ArrayLike) -> None:
    canvas.shapes([floats(point) + floats([(-4, -3), (4, -3), (0, 5)])], NAVY, WHITE, 0.7)


def _draw_key(canvas: Canvas, terrain: TerrainResult, drawn: ground.Layers) -> None:
    x, y = _KEY_LEFT + 5, canvas.height - 5
    if drawn.bands:
        canvas.text(_KEY_LEFT, y, "Mean speed, m/s", colour=INK)
        every = 1 + (max(len(brief(edge)) for edge in drawn.edges) > 3)
        edges = [brief(edge) if index % every == 0 else "" for index, edge in enumerate(drawn.edges)]
        canvas.colour_key(_KEY_LEFT, y - 12, 98, [colour for colour, _ in drawn.bands], edges)
    y -= 22

    def entry(label: str) -> float:
        nonlocal y
        y -= 14
        canvas.text(x + 11, y, label, colour=INK)
        return y

    canvas.dots((x, entry("Turbine")), WHITE, 3, INK)
    if terrain.mast:
        _draw_mast(canvas, (x, entry("Mast") - 1))
    if terrain.steep and terrain.next_mast:
        canvas.dots((x, entry("Best for another mast")), "none", 5.5, INK)
    if drawn.steep:
        entry("Steeper than 0.3")
        canvas.shapes([box(x - 5, y - 3, x + 5, y + 3)], f"{ground.STEEP}70", ground.STEEP, 0.4)
    if drawn.interval_m:
        entry(f"Contours every {brief(drawn.interval_m)} m")
        canvas.lines([[(x - 5, y), (x + 5, y)]], ground.CONTOUR, 0.5)
