"""A resource grid in WAsP's fixed columns (.wrg)."""

import numpy as np

from windsite.domain.terrain import Resource
from windsite.science.arrays import Floats
from windsite.science.distributions import STANDARD_AIR_DENSITY_KG_M3
from windsite.science.sector_weibulls import mean_speeds_ms

_SHAPES = np.linspace(10, 0.5, 400)


def wrg_text(grid: Resource) -> str:
    """A point without a result is a row of zeros. Every figure has a blank before it, where it fits."""
    columns, rows = (len(np.unique(axis)) for axis in grid.points_m.T)
    west_m, south_m = grid.points_m.min(axis=0)
    known = np.asarray(np.isfinite(grid.scales_ms).all(axis=1, keepdims=True))
    frequencies, scales_ms = grid.frequencies * known, np.nan_to_num(grid.scales_ms)
    sectors = np.stack([1000 * frequencies, 10 * scales_ms, 100 * grid.shapes * known], axis=-1)
    overall = _overall(frequencies, scales_ms, grid.shapes) * known[:, 0]
    table = np.column_stack([grid.points_m, grid.elevations_m, *overall, sectors.reshape(len(known), -1)])
    height = f"{grid.height_m:5.1f}" if grid.height_m < 100 else f"{grid.height_m:5.0f}"
    row = f"{grid.name:10}%10.1f%10.1f%8.1f{height}%5.1f%6.3f%15.4f{sectors.shape[1]:3}"
    row += "%4.0f%4.0f%5.0f" * sectors.shape[1]
    lines = [f"{columns} {rows} {west_m:.1f} {south_m:.1f} {grid.cell_m:.8g}"]
    return "\r\n".join([*lines, *(row % tuple(figures) for figures in table), ""])


def _overall(frequencies: Floats, scales_ms: Floats, shapes: Floats) -> Floats:
    """A and k of the one Weibull with all the sectors' mean speed and power, and that power in W/m²."""
    means_ms = (frequencies * mean_speeds_ms(scales_ms, shapes)).sum(axis=1)
    cubes = (frequencies * mean_speeds_ms(scales_ms**3, shapes / 3)).sum(axis=1)
    patterns = mean_speeds_ms(1.0, _SHAPES / 3) / mean_speeds_ms(1.0, _SHAPES) ** 3
    shape = np.interp(cubes / np.maximum(means_ms, 1e-6) ** 3, patterns, _SHAPES)
    return np.array([means_ms / mean_speeds_ms(1.0, shape), shape, 0.5 * STANDARD_AIR_DENSITY_KG_M3 * cubes])
