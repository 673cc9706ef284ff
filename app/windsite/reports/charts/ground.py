"""A terrain map as layers of lines and areas in the farm's frame, for any drawing to place."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, cast

import numpy as np
from contourpy import contour_generator

from windsite.reports.charts.palette import RUST, SHADES
from windsite.reports.charts.plot import nice_steps, ramp
from windsite.results.terrain import TerrainMap
from windsite.science.arrays import Floats, floats

CONTOUR = "#6b7780"
STEEP = RUST
_HEIGHT_SHADES = ("#e6efdc", "#e9ecd0", "#ebe5c3", "#e6d9b4", "#dcc8a3", "#cfb593", "#c0a286")
# Without the darkest, on which names could not be read.
_SPEED_SHADES = SHADES[:-1]
_CONTOURS = 12
_LEAST_SPAN = {"speeds": 0.2, "elevations": 5.0}


@dataclass(frozen=True)
class Layers:
    """`bands` are colours with their rings, between `edges`: of the speed if it is known, else the height."""

    edges: list[float]
    bands: list[tuple[str, list[Floats]]]
    contours: list[Floats]
    interval_m: float | None
    steep: list[Floats]


def _shaded(found: TerrainMap) -> Floats:
    return np.array(found.speeds_ms or found.elevations_m, float)


def corners_m(found: TerrainMap) -> Floats:
    """The south-western and north-eastern nodes."""
    rows, columns = _shaded(found).shape
    return floats([found.west_m, found.south_m]) + found.cell_m * floats([(0, 0), (columns - 1, rows - 1)])


def layers(found: TerrainMap) -> Layers:
    shaded = _shaded(found)
    if min(shaded.shape) < 2 or np.isnan(shaded).all():
        return Layers([], [], [], None, [])
    least = _LEAST_SPAN["speeds" if found.speeds_ms else "elevations"]
    low, high = np.nanpercentile(shaded, [0.5, 99.5])
    edges = nice_steps(low, max(high, low + least), 5)
    colours = ramp(len(edges) - 1, _SPEED_SHADES if found.speeds_ms else _HEIGHT_SHADES)
    spans = pairwise([-np.inf, *edges[1:-1], np.inf])
    bands = [(colour, _rings(found, shaded, *span)) for colour, span in zip(colours, spans, strict=True)]
    steep = _rings(found, floats(found.steep) + 0 * shaded, 0.5, np.inf) if found.steep else []
    return Layers(edges, bands, *_contours(found), steep)


def _generator(found: TerrainMap, values: Floats) -> Any:
    x, y = (
        start + found.cell_m * np.arange(n)
        for start, n in zip(corners_m(found)[0], values.T.shape, strict=True)
    )
    return contour_generator(x, y, values, fill_type="OuterOffset", line_type="Separate")


def _rings(found: TerrainMap, values: Floats, lower: float, upper: float) -> list[Floats]:
    outlines, offsets = _generator(found, values).filled(lower, upper)
    return [ring for line, cuts in zip(outlines, offsets, strict=True) for ring in np.split(line, cuts[1:-1])]


def _contours(found: TerrainMap) -> tuple[list[Floats], float | None]:
    heights_m = np.array(found.elevations_m, float)
    if not np.isfinite(heights_m).any() or np.nanmax(heights_m) - np.nanmin(heights_m) < 1:
        return [], None
    levels_m = nice_steps(np.nanmin(heights_m), np.nanmax(heights_m), _CONTOURS)
    generator = _generator(found, heights_m)
    lines = [line for level_m in levels_m[1:] for line in generator.lines(level_m) if len(line) > 4]
    return cast("list[Floats]", lines), levels_m[1] - levels_m[0]
