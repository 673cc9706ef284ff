"""The chart of a finding: what it was seen in over time, with the break marked."""

from datetime import date

import numpy as np

from windsite.reports.charts.canvas import WIDE, Canvas
from windsite.reports.charts.palette import BLUE, INK, RUST, Pen
from windsite.reports.charts.plot import Axis, Plot, known
from windsite.reports.formats import MONTH_NAMES, day
from windsite.reports.selections import required
from windsite.results.findings import Finding

_COURSE, _BREAK = (INK, ()), (RUST, (3.0, 2.0))
_MOST_TICKS = 10


def over_time(finding: Finding) -> Canvas:
    trace = required(finding.trace)
    days = trace.first_day.toordinal() + trace.step_days * np.arange(len(trace.values))
    time = _time_axis(days[0] - trace.step_days, days[-1] + trace.step_days)
    scale = Axis.over([*trace.values, *trace.fitted], _fitting(trace.label), zero=False, count=4)
    span = "each day" if trace.step_days == 1 else f"{trace.step_days:g} days"
    legend: list[tuple[str, Pen | str]] = [(f"Mean of {span}, as read", BLUE), ("The change found", _COURSE)]
    plot = Plot.single(time, scale, legend, (WIDE, 135))
    plot.dots(days, trace.values, BLUE, 1.9)
    if trace.fitted:
        plot.line(days, trace.fitted, _COURSE, 1.1)
    for moment, word, inset in ((finding.start, "From", 0.06), (finding.end, "Until", 0.18)):
        if moment:
            at = float(np.clip(moment.toordinal(), time.low, time.high))
            beside = known(np.array(trace.values, float)[days < at if time.share(at) > 0.8 else days > at])
            crowded_above = beside and scale.share(np.median(beside)) > 0.5
            _mark(plot, at, f"{word} {day(moment)}", inset if crowded_above else 1 - inset)
    return plot.canvas


def _fitting(label: str) -> str:
    return label if len(label) <= 100 else f"{label[:99]}…"


def _mark(plot: Plot, at: float, text: str, height: float) -> None:
    plot.line([at, at], [plot.y.low, plot.y.high], _BREAK, 1.0)
    level = plot.y.low + height * (plot.y.high - plot.y.low)
    plot.label(at, level, text, "right" if plot.x.share(at) > 0.8 else "left", 0)


def _time_axis(first: float, last: float) -> Axis:
    """Ticks on the first of every month, quarter, year or so."""
    years = range(date.fromordinal(int(first)).year, date.fromordinal(int(last)).year + 1)
    months = [date(year, month, 1) for year in years for month in range(1, 13)]
    months = [month for month in months if first <= month.toordinal() <= last]
    every = next((n for n in (1, 2, 3, 6, 12, 24, 60, 120) if len(months) <= n * _MOST_TICKS), 600)
    ticks = [
        (
            float(each.toordinal()),
            f"{MONTH_NAMES[each.month - 1][:3]} {each.year}" if every < 12 else str(each.year),
        )
        for each in months
        if (12 * each.year + each.month - 1) % every == 0
    ]
    return Axis(first, last, ticks)
