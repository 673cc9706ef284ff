"""WAsP's .map files: height contours, which become a raster by triangulation."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from windsite.domain.errors import InputError
from windsite.readers.files.source import Source
from windsite.readers.terrain.members import is_number, numbers, text_lines
from windsite.readers.terrain.rasters import Raster
from windsite.science.arrays import Floats, floats

MAX_CONTOUR_POINTS = 2_000_000
_CELL_M = 20.0
_LEAST_CELLS = 200
_MOST_CELLS = 3000
_ROUGHNESS = "The map's roughness lines are not used: the site's one roughness holds everywhere."


def is_map(source: Source) -> bool:
    """A title, two fixed points of four figures each, and the heights' scale and offset."""
    rows = [line.split() for line in source.lines[1:4]]
    return list(map(len, rows)) == [4, 4, 2] and all(is_number(cell) for row in rows for cell in row)


def read_map(source: Source) -> Raster:
    lines = [line for line in text_lines(source) if line[0] > 1]
    first, second, (scale, offset) = (numbers(*line) for line in lines[:3])
    curves = list(_curves(iter(lines[3:])))
    contours = [(head[-2], points) for head, points in curves if len(head) in (2, 4) and len(points)]
    if not contours:
        raise InputError("it has no height contours, only roughness lines or none. Give the elevation map.")
    places = [_metric(points, first, second) for _, points in contours]
    low, high = np.vstack(places).min(axis=0), np.vstack(places).max(axis=0)
    size = float((high - low).max())
    if not (high > low).all():
        raise InputError("its contours enclose no ground. Export the map again.")
    cell = min(max(_CELL_M, size / _MOST_CELLS), size / _LEAST_CELLS)
    columns, rows = ((high - low) // cell).astype(int) + 1
    heights = [scale * (height + offset) for height, _ in contours]
    surface = cache(lambda: _surface([(each - low) / cell for each in places], heights))

    def read(j: slice, i: slice) -> Floats:
        return floats(surface()(*np.meshgrid(np.arange(i.start, i.stop), np.arange(j.start, j.stop))))

    affine = floats([[cell, 0, low[0]], [0, cell, low[1]]])
    notes = (_ROUGHNESS,) if any(len(head) > 2 for head, _ in curves) else ()
    return Raster(source.name, int(rows), int(columns), affine, read, notes=notes, blanks_may_be_sea=False)


def _curves(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[Floats, Floats]]:
    """A line's head is its height, or two roughnesses, or all three, and then the count of its points."""
    for number, line in lines:
        head, figures = numbers(number, line), list[float]()
        if not 2 <= len(head) <= 4 or head[-1] < 0 or head[-1] % 1:
            raise InputError(f"line {number} should give a height and a count of points. Export it again.")
        while len(figures) < 2 * head[-1] and (following := next(lines, None)):
            figures.extend(numbers(*following))
        if len(figures) != 2 * head[-1] or not np.isfinite([*head, *figures]).all():
            raise InputError(
                f"the contour at line {number} does not have its {head[-1]:g} points. "
                "The file may be cut short: copy it again."
            )
        yield head, floats(figures).reshape(-1, 2)


def _metric(points: Floats, first: Floats, second: Floats) -> Floats:
    """Each fixed point is given in the map's own units and then in metres."""
    (own, metric), (own_2, metric_2) = (each[::2] + 1j * each[1::2] for each in (first, second))
    turn = (metric_2 - metric) / (own_2 - own) if own_2 != own else 1
    places = metric + (points @ [1, 1j] - own) * turn
    return np.column_stack([places.real, places.imag])


def _surface(contours: list[Floats], heights: list[float]) -> Callable[..., Floats]:
    """Points a cell apart along each contour, so that no triangle reaches across one."""
    from scipy.interpolate import LinearNDInterpolator
    from scipy.spatial import QhullError

    runs = [np.append(0, np.hypot(*np.diff(each, axis=0).T).cumsum()) for each in contours]
    if sum(run[-1] + 2 for run in runs) > MAX_CONTOUR_POINTS:
        raise InputError("its contours are too many to triangulate. Cut it to the farm and 5 km around it.")
    points = [
        np.column_stack([np.interp(np.linspace(0, run[-1], int(run[-1]) + 2), run, axis) for axis in each.T])
        for each, run in zip(contours, runs, strict=True)
    ]
    try:
        return LinearNDInterpolator(np.vstack(points), np.repeat(heights, [len(each) for each in points]))
    except QhullError:
        raise InputError("its contours enclose no ground. Export the map again.") from None
