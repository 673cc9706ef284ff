"""The charts that only web pages have, in the reports' style."""

from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num, num2date

from windsite.reports import selections
from windsite.reports.charts.canvas import WIDE, Canvas
from windsite.reports.charts.palette import NAVY, RUST, Pen, pen
from windsite.reports.charts.plot import Axis, Plot
from windsite.reports.formats import MONTH_NAMES
from windsite.reports.wording.terms import site_label
from windsite.results.site import Site
from windsite.science.arrays import Floats
from windsite.science.periods import MONTHS
from windsite.services.outputs.series import Trace

_LEFT, _RIGHT, _HEIGHT = 26.0, WIDE - 14, 92.0
_COLUMNS = 700
_FLAGGED_WASH = "#f8e1d7"
SHADOW, SHADOW_WASH = "#a3a09a", "#efedea"
COMPASS = Axis(0, 360, [(90.0 * quarter, point) for quarter, point in enumerate("NESWN")])


def trace_chart(trace: Trace, start: datetime, end: datetime) -> str:
    """Tower shadow is grey. Faults are red, and do not set the scale: one spike would flatten the rest."""
    good = trace.usable
    y = (
        COMPASS
        if trace.circular
        else _scale(good if np.isfinite(good).any() else trace.values, trace.channel.kind)
    )
    plot = Plot(Canvas(WIDE, _HEIGHT), time_axis(start, end), y, (_LEFT, 13, _RIGHT, _HEIGHT - 5))
    plot.blocks(
        [(first, y.low, last, y.high) for first, last in _flagged_spans(trace, plot.x)], _FLAGGED_WASH
    )
    plot.draw_axes()
    for chosen, colour in ((trace.shadowed, SHADOW), (trace.codes == 0, NAVY), (trace.flagged, RUST)):
        shown = np.clip(np.where(chosen, trace.values, np.nan), y.low, y.high)
        if np.isfinite(shown).any():
            (_scatter if trace.circular else _line)(plot, trace, shown, colour)
    if not np.isfinite(trace.values).any():
        plot.canvas.text(WIDE / 2, _HEIGHT / 2 + 10, "No records in this period", "center")
    return plot.canvas.svg(f"Records of {trace.channel.name}")


def _scale(values: Floats, kind: str) -> Axis:
    known = values[np.isfinite(values)]
    return Axis.over([known.min(), known.max()] if known.size else [], "", zero=kind == "speed", count=4)


def time_axis(start: datetime, end: datetime) -> Axis:
    locator = AutoDateLocator(UTC, minticks=4, maxticks=10)  # type: ignore[no-untyped-call]
    low, high = date2num([start, end])  # type: ignore[no-untyped-call]
    days = [day for day in locator.tick_values(start, end) if low <= day <= high]  # type: ignore[no-untyped-call]
    formats = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%H:%M"]
    firsts = ["", "%Y", "%d %b", "%d %b", "%H:%M", "%H:%M"]
    labels = ConciseDateFormatter(locator, UTC, formats, None, firsts).format_ticks(days)  # type: ignore[no-untyped-call]
    times_s = [moment.timestamp() for moment in num2date(days, UTC)]  # type: ignore[no-untyped-call]
    return Axis(start.timestamp(), end.timestamp(), list(zip(times_s, labels, strict=True)))


def _columns(x: Axis, times_s: Floats) -> Floats:
    return np.floor(x.share(times_s) * _COLUMNS)


def _flagged_spans(trace: Trace, x: Axis) -> list[tuple[float, float]]:
    """Whole columns, so that one flagged record shows and thousands stay a small image."""
    covered = np.zeros(_COLUMNS + 2, int)
    covered[1 + _columns(x, trace.times_s[trace.flagged]).astype(int)] = 1
    edges = x.low + np.flatnonzero(np.diff(covered)) * (x.high - x.low) / _COLUMNS
    return list(zip(edges[::2], np.minimum(edges[1::2] + trace.step_s, x.high), strict=True))


def _line(plot: Plot, trace: Trace, values: Floats, colour: str) -> None:
    """Through the lowest and highest record of each column, which keeps every peak. Gaps break it."""
    starts = np.flatnonzero(np.diff(_columns(plot.x, trace.times_s), prepend=-1))
    ends = np.column_stack([np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)])
    points = plot.at(np.repeat(trace.times_s[starts], 2), ends.ravel())
    points[1::2, 0] += 0.4
    longest_s = max(2.5 * trace.step_s, 2 * (plot.x.high - plot.x.low) / _COLUMNS)
    gaps = 2 + 2 * np.flatnonzero(np.diff(trace.times_s[starts]) > longest_s)
    plot.canvas.lines([np.insert(points, gaps, np.nan, axis=0)], colour, 0.55)


def _scatter(plot: Plot, trace: Trace, values: Floats, colour: str) -> None:
    """A line would cross the chart each time that the wind passes north."""
    points = plot.at(trace.times_s, values)[np.isfinite(values)]
    grid = 1.0 if len(points) < 5000 else 2.0
    places = np.unique(np.round(points / grid), axis=0) * grid
    dashes = np.stack([places - (0.5, 0), places + np.array([0.5, 0]), np.full_like(places, np.nan)], axis=1)
    plot.canvas.lines([dashes.reshape(-1, 2)], colour, 1.0)


def monthly_comparison(sites: Sequence[Site]) -> str:
    """Each site at its comparison height. One without monthly figures is left out."""
    speeds = [
        [getattr(rows.get(month), "mean_speed_ms", None) for month in MONTHS]
        for rows in map(selections.resource_at, sites)
    ]
    shown = [index for index, own in enumerate(speeds) if any(own)]
    y = Axis.over((speed for own in speeds for speed in own), "Mean speed, m/s")
    plot = Plot.single(Axis.of([name[0] for name in MONTH_NAMES]), y, _legend(sites, shown))
    for index in shown:
        plot.line(range(12), speeds[index], pen(index))
        plot.dots(range(12), speeds[index], pen(index)[0], 1.6)
    return plot.canvas.svg("Mean speed through the year")


def profile_comparison(sites: Sequence[Site]) -> str:
    points = [point for site in sites for point in site.resource.profile]
    x = Axis.over((point.mean_speed_ms for point in points), "Mean speed, m/s; a dot marks a measured height")
    y = Axis.over((point.height_m for point in points), "Height, m")
    plot = Plot.single(x, y, _legend(sites, range(len(sites))))
    for index, site in enumerate(sites):
        own, measured = site.resource.profile, [point for point in site.resource.profile if point.measured]
        plot.line([point.mean_speed_ms for point in own], [point.height_m for point in own], pen(index))
        plot.dots(
            [point.mean_speed_ms for point in measured], [point.height_m for point in measured], pen(index)[0]
        )
    return plot.canvas.svg("Mean speed against height")


def _legend(sites: Sequence[Site], shown: Sequence[int]) -> list[tuple[str, Pen | str]]:
    return [(site_label(sites[index].standing, 24), pen(index)) for index in shown]
