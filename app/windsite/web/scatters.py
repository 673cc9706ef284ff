"""The charts of two channels. Darker blue is more records, grey is tower shadow, and red is flagged."""

import numpy as np

from windsite.reports.charts.canvas import HALF, WIDE
from windsite.reports.charts.palette import AMBER, BLUE, NAVY, RUST, Pen
from windsite.reports.charts.plot import Axis, Plot
from windsite.reports.formats import name
from windsite.science.arrays import Floats
from windsite.science.runs import Mask
from windsite.services.outputs.pairs import SECTOR_DEG, Comparison, Pairs
from windsite.services.outputs.series import Column
from windsite.web.drawings import COMPASS, SHADOW, SHADOW_WASH, time_axis
from windsite.web.periods import Pairing

_SIZE = HALF, 205.0
_CELL = 1.25
_SPARSE = "#8fc1d6"
_LINE: Pen = AMBER, ()


def values(pairing: Pairing, pairs: Pairs, found: Comparison) -> str:
    sound = ~pairs.flagged if not pairs.flagged.all() else pairs.flagged
    x, y = _axis(pairing.x, pairs.x[sound]), _axis(pairing.y, pairs.y[sound])
    fit = [] if found.slope is None else [("Least squares", _LINE)]
    plot = Plot.single(x, y, [*_legend(pairs, pairs.flagged.any()), *fit], _SIZE)
    _cloud(plot, pairs.x, pairs.y, pairs.flagged, (RUST,))
    _cloud(plot, pairs.x, pairs.y, pairs.shadowed, (SHADOW,))
    _cloud(plot, pairs.x, pairs.y, pairs.good)
    if found.slope is not None and found.offset is not None:
        across = np.linspace(pairs.x[pairs.good].min(), pairs.x[pairs.good].max())
        up = found.slope * across + found.offset
        plot.line(across, np.where((up >= y.low) & (up <= y.high), up, np.nan), _LINE, 0.9)
    return plot.canvas.svg(f"{pairing.y.label} against {pairing.x.label}")


def by_direction(pairing: Pairing, pairs: Pairs, found: Comparison) -> str:
    measures, medians = pairs.measures(), [sector.median for sector in found.by_direction]
    known = measures[~pairs.flagged & ~np.isnan(measures)]
    spread = np.percentile(known, [0.5, 99.5]).tolist() if known.size else []
    y = Axis.over([*spread, *medians], _title(pairing, found), zero=False)
    x = Axis(0, 360, COMPASS.ticks, f"Direction of {name(pairing.vane.label, 40)}" if pairing.vane else "")
    plot = Plot.single(x, y, [*_legend(pairs, False), ("Median", _LINE)], _SIZE)
    behind = [sector.direction_deg for sector in found.by_direction if sector.shadow_share > 0.5]
    half = SECTOR_DEG / 2
    plot.blocks([(max(at - half, 0), y.low, min(at + half, 360), y.high) for at in behind], SHADOW_WASH)
    _cloud(plot, pairs.directions_deg, measures, pairs.shadowed, (SHADOW,))
    _cloud(plot, pairs.directions_deg, measures, pairs.good)
    line, centres = (
        {each.direction_deg: each.median for each in found.by_direction},
        range(0, 361, SECTOR_DEG),
    )
    plot.line(centres, [line.get(at % 360) for at in centres], _LINE, 1.1)
    return plot.canvas.svg(f"{y.title} by direction")


def over_time(pairing: Pairing, _: Pairs, found: Comparison) -> str:
    medians = [each.median for each in found.over_time]
    least = [found.median * 0.98, found.median * 1.02] if found.median and found.measure == "ratio" else []
    y = Axis.over([*medians, *least], _title(pairing, found), zero=False, count=5)
    plot = Plot.single(time_axis(pairing.period.start, pairing.period.end), y, size=(WIDE, 130.0))
    if found.median is not None:
        plot.line([plot.x.low, plot.x.high], [found.median] * 2, _LINE, 0.9)
    middles_s = [each.start.timestamp() + found.interval_s / 2 for each in found.over_time]
    plot.dots(np.clip(middles_s, plot.x.low, plot.x.high), medians, NAVY, 1.8)
    return plot.canvas.svg(f"{y.title} over time")


def _title(pairing: Pairing, found: Comparison) -> str:
    y, x = name(pairing.y.label, 26), name(pairing.x.label, 26)
    return f"{y} / {x}" if found.measure == "ratio" else f"{y} − {x}, {pairing.y.unit}".rstrip(", ")


def _axis(column: Column, shown: Floats) -> Axis:
    title = f"{name(column.label, 50)}, {column.unit}".rstrip(", ")
    if column.channel.kind == "direction" and column.channel.statistic != "std":
        return Axis(0, 360, COMPASS.ticks, title)
    return Axis.over([shown.min(), shown.max()] if shown.size else [], title, column.channel.kind == "speed")


def _legend(pairs: Pairs, flagged: object) -> list[tuple[str, Pen | str]]:
    keys = ("Used", BLUE, True), ("Tower shadow", SHADOW, pairs.shadowed.any()), ("Flagged", RUST, flagged)
    return [(label, colour) for label, colour, present in keys if present]


def _cloud(
    plot: Plot, x: Floats, y: Floats, chosen: Mask, shades: tuple[str, ...] = (_SPARSE, BLUE, NAVY)
) -> None:
    """One mark for each cell that holds a record, so that a million stay a small image."""
    inside = chosen & (x >= plot.x.low) & (x <= plot.x.high) & (y >= plot.y.low) & (y <= plot.y.high)
    if not inside.any():
        return
    cells = np.round(plot.at(x[inside], y[inside]) / _CELL).astype(np.intp)
    rows = int(plot.canvas.height / _CELL) + 1
    counts = np.bincount(cells[:, 0] * rows + cells[:, 1])
    held = np.flatnonzero(counts)
    points = np.column_stack(np.divmod(held, rows)) * _CELL
    depth = np.log(counts[held]) / np.log(counts.max() + 1) if counts.max() > 3 else np.full(held.size, 0.5)
    half = np.array([_CELL / 2, 0])
    for level, shade in enumerate(shades):
        own = points[(depth * len(shades)).astype(int) == level]
        if own.size:
            dashes = np.stack([own - half, own + half, np.full_like(own, np.nan)], axis=1)
            plot.canvas.lines([dashes.reshape(-1, 2)], shade, _CELL)
