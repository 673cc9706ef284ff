"""Wind resource files from WAsP or a CFD run: a grid (.wrg) or a list of points (.rsf)."""

import re
from itertools import accumulate, pairwise

import numpy as np

from windsite.domain.errors import InputError
from windsite.domain.terrain import Resource
from windsite.readers.files.source import Source
from windsite.readers.terrain.members import is_number, members, numbers, text_lines
from windsite.science.arrays import Floats, floats

# After the name: x, y, ground, height, A, k, power density and the count of sectors. Then three a sector.
_WIDTHS = (10, 10, 8, 5, 5, 6, 15, 3)
_SECTOR_WIDTHS = (4, 4, 5)
_NAME_WIDTH = 10
_MOST_SECTORS = 72
_LEAST_LATTICE_FILL = 0.2


def read_resources(data: bytes, name: str) -> list[Resource]:
    """One for each height in each file."""
    return [each for source in members(data, name, (".wrg", ".rsf")) for each in _read(source)]


def _read(source: Source) -> list[Resource]:
    lines = text_lines(source) if source.lines else []
    first = lines[0][1].split() if lines else []
    header = numbers(*lines.pop(0)) if len(first) == 5 and all(map(is_number, first)) else None
    if not lines:
        raise InputError("it holds no rows of a .wrg or .rsf file. Export it again in one of those formats.")
    rows = [_row(number, line) for number, line in lines]
    for (number, _), row in zip(lines, rows, strict=True):
        if len(row) != len(rows[0]):
            raise InputError(f"line {number} has other sectors than the first row. Export the file again.")
    table = floats(rows)
    _check_values(table, [number for number, _ in lines])
    if header is not None and len(table) < header[0] * header[1]:
        raise InputError(
            f"its first line promises {header[0]:g} × {header[1]:g} points, and it has {len(table):,}. "
            "It may be cut short: copy it again."
        )
    levels = [table[table[:, 3] == height_m] for height_m in np.unique(table[:, 3])]
    return [_resource(source.name, level, None if header is None else header[4]) for level in levels]


def _row(number: int, line: str) -> Floats:
    """Read from the right, since a name may be blank or hold numbers; by columns where figures touch."""
    for cells in (line.split(), line[_NAME_WIDTH:].split(), None):
        cells = _by_columns(line) if cells is None else cells
        for count in range(min((len(cells) - len(_WIDTHS)) // 3, _MOST_SECTORS), 0, -1):
            figures = cells[-3 * count - len(_WIDTHS) :]
            named = " ".join(cells[: -len(figures)])
            fits = figures[7] == str(count) and len(named) <= 3 * _NAME_WIDTH
            if fits and re.fullmatch(r"[-+.,\deE ]+", joined := " ".join(figures)) and _is_whole(figures):
                return numbers(number, joined)
    raise InputError(
        f"line {number} is not a row of a .wrg or .rsf file: a name, x, y, ground, height, A, k, power "
        "density, the count of sectors, and three figures for each. Export the file again."
    )


def _is_whole(figures: list[str]) -> bool:
    """A row that has lost or joined a figure can still show a count in its place, but not these too."""
    if not all(map(is_number, figures[:8])):
        return False
    height_m, _, shape = (float(each.replace(",", ".")) for each in figures[3:6])
    return 0 < height_m <= 1000 and shape < 20


def _by_columns(line: str) -> list[str]:
    count = (len(line.rstrip()) - _NAME_WIDTH - sum(_WIDTHS)) // sum(_SECTOR_WIDTHS)
    edges = accumulate([_NAME_WIDTH, *_WIDTHS, *_SECTOR_WIDTHS * min(max(count, 0), _MOST_SECTORS)])
    return [line[start:end].strip() for start, end in pairwise(edges)]


def _check_values(table: Floats, line_numbers: list[int]) -> None:
    """A row of zeros is a point without a result, and is no fault."""
    per_mille, scales, shapes = (table[:, 8 + part :: 3] for part in range(3))
    total = per_mille.sum(axis=1)
    odd = (table[:, 8:] < 0).any(axis=1) | ((total > 0) & (np.abs(total - 1000) > 50))
    odd |= ((per_mille > 0) & (scales > 0) & ((scales > 500) | (shapes < 30) | (shapes > 2000))).any(axis=1)
    if odd.any():
        raise InputError(
            f"line {line_numbers[int(odd.argmax())]}: the sectors need shares that add up to 1000, A × 10 "
            "and k × 100. Export the file again."
        )


def _resource(name: str, table: Floats, cell_m: float | None) -> Resource:
    per_mille = table[:, 8::3]
    blows = (per_mille.sum(axis=1, keepdims=True) > 0) & (table[:, 9::3] > 0) & (table[:, 10::3] > 0)
    return Resource(
        name=name,
        height_m=float(table[0, 3]),
        points_m=table[:, :2],
        elevations_m=table[:, 2],
        cell_m=_lattice_m(table[:, :2], cell_m),
        frequencies=per_mille / np.maximum(per_mille.sum(axis=1, keepdims=True), 1),
        scales_ms=np.where(blows, table[:, 9::3] / 10, np.nan),
        shapes=np.where(blows, table[:, 10::3] / 100, np.nan),
    )


def _lattice_m(points_m: Floats, stated_m: float | None) -> float | None:
    """An .rsf may hold a grid too, or the part of one that lies in a boundary."""
    steps = [np.diff(np.unique(axis)) for axis in points_m.T]
    if not all(map(len, steps)):
        return stated_m if stated_m and stated_m > 0 else None
    cell_m = stated_m if stated_m and stated_m > 0 else float(min(map(np.median, steps)))
    nodes = (points_m - points_m.min(axis=0)) / cell_m
    on_nodes = np.abs(nodes - np.round(nodes)).max() < 0.1
    is_grid = on_nodes and len(nodes) >= _LEAST_LATTICE_FILL * np.prod(nodes.max(axis=0) + 1)
    if stated_m is not None and not is_grid:
        raise InputError(
            f"its points do not lie {stated_m:g} m apart, as its first line says. Export it again."
        )
    return cell_m if is_grid else None
