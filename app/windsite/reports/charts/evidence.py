"""The evidence that an analyst looks for first: the reference, and the agreement of twin cups."""

from datetime import datetime

import numpy as np

from windsite.reports.charts.canvas import HALF, WIDE, Canvas
from windsite.reports.charts.palette import BLUE, GRID, NAVY, PENS, Pen
from windsite.reports.charts.plot import Axis, Plot, nice_steps
from windsite.reports.formats import brief, compass, name
from windsite.reports.selections import required
from windsite.results.site import Site


def scatter(site: Site) -> Canvas:
    term = required(site.fit.long_term)
    days = required(term.scatter)
    x = Axis.over(days.reference_ms, "Reference, m/s")
    y = Axis.over(days.site_ms, f"Site at {brief(term.height_m)} m, m/s")
    line = f"{days.slope:.2f} × reference {'−' if days.offset_ms < 0 else '+'} {abs(days.offset_ms):.2f}"
    plot = Plot.single(x, y, [("A day", BLUE), (line, PENS[1])], (HALF, 170))
    plot.canvas.dots(plot.at(days.reference_ms, days.site_ms), BLUE, 1.0)
    ends_ms = np.array([min(days.reference_ms), max(days.reference_ms)])
    fitted_ms = np.clip(days.slope * ends_ms + days.offset_ms, y.low, y.high)
    plot.line((fitted_ms - days.offset_ms) / days.slope, fitted_ms, PENS[1])
    return plot.canvas


def reference_years(site: Site) -> Canvas:
    term, record = required(site.fit.long_term), site.fit.record
    years = list(range(min(term.reference_yearly_ms), max(term.reference_yearly_ms) + 1))
    speeds_ms = [term.reference_yearly_ms.get(year) for year in years]
    start, end = (_year(required(each)) for each in (record.first, record.last))
    low, high = min(years[0], int(start)), max(years[-1], int(end)) + 1
    ticks = [
        (year + 0.5, f"{year:.0f}")
        for year in nice_steps(low, high, 6)
        if low <= year < high and year % 1 == 0
    ]
    y = Axis.over(speeds_ms, "Mean speed, m/s", zero=False, count=5)
    legend: list[tuple[str, Pen | str]] = [("Year", PENS[0]), ("Long term", PENS[1]), ("Campaign", GRID)]
    plot = Plot.single(Axis(low, high, ticks, "Year"), y, legend, (HALF, 170))
    plot.blocks([(start, y.low, end, y.high)], GRID)
    plot.line([low, high], required(term.reference_mean_ms), PENS[1], 1.0)
    plot.line(np.add(years, 0.5), speeds_ms, PENS[0])
    plot.dots(np.add(years, 0.5), speeds_ms, NAVY, 2.0)
    return plot.canvas


def twin_ratios(site: Site) -> Canvas:
    """The highest pairs. A dip or a peak marks the direction in which the tower shades one cup."""
    pairs = sorted(required(site.fit.quality).twin_ratios, key=lambda pair: -pair.height_m)[: len(PENS)]
    x = Axis(0, 360, [(angle, compass(angle)) for angle in range(0, 361, 45)], "Wind direction")
    ratios = [ratio for pair in pairs for ratio in pair.by_sector]
    y = Axis.over([*ratios, 0.98, 1.02], "Ratio of speeds", zero=False, count=5)
    names = (" / ".join(name(each, 20) for each in pair.sensors) for pair in pairs)
    plot = Plot.single(x, y, list(zip(names, PENS, strict=False)), (WIDE, 150))
    for pair, pen in zip(pairs, PENS, strict=False):
        plot.line(np.linspace(0, 360, len(pair.by_sector) + 1), [*pair.by_sector, pair.by_sector[0]], pen)
    return plot.canvas


def _year(time: datetime) -> float:
    return time.year + (time.timetuple().tm_yday - 1) / 366
