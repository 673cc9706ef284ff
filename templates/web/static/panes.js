// One uPlot chart for each kind of channel: means as lines, extremes as a band, and what is left out as marks.
const COLOURS = ["#0b3c5d", "#d9961c", "#1b8a6b", "#8e5ba6", "#1f9fd0", "#6b7a1f", "#c2569b", "#4a4fc4", "#7a5230", "#0f7f86", "#333333", "#7fae3a"];
const FAULT = "#c8401a";
const SHADOW = "#a3a09a";
const LANE_PX = 6;
const TITLES = { speed: "Speed", direction: "Direction", temperature: "Temperature", pressure: "Pressure", humidity: "Humidity" };
const AXIS = { stroke: "#5b6b77", font: '12px "IBM Plex Sans", sans-serif', grid: { stroke: "#e9edf0", width: 1 }, ticks: { show: false } };
// For each spacing in seconds: the label, then what is added at a new year, month and day.
const TIME_LABELS = [
  [365 * 86400, "{YYYY}", null, null, null, null, null, null, 1],
  [28 * 86400, "{MMM}", "\n{YYYY}", null, null, null, null, null, 1],
  [86400, "{D} {MMM}", "\n{YYYY}", null, null, null, null, null, 1],
  [60, "{HH}:{mm}", "\n{D} {MMM} {YYYY}", null, "\n{D} {MMM}", null, null, null, 1],
  [0.001, "{HH}:{mm}:{ss}", "\n{D} {MMM} {YYYY}", null, "\n{D} {MMM}", null, null, null, 1],
];

export const stamp = (timeS) => new Date(1000 * timeS).toISOString().slice(0, 16);
const figure = (value) => (value == null ? "–" : value.toFixed(Math.abs(value) < 100 ? 2 : 1));
const isCompass = (trace) => trace.kind === "direction" && trace.statistic !== "std";
const isSingle = (trace) => trace.width_s === trace.step_s && !trace.low;
const placeOf = (trace, index) => trace.times_s[index] + (isSingle(trace) ? 0 : trace.width_s / 2);

function element(tag, className, parent, textContent = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent }));
}

function titleOf(trace) {
  const name = TITLES[trace.kind] ?? trace.label;
  const spread = trace.statistic === "std" && trace.kind in TITLES ? " deviation" : "";
  return `${name}${spread}${trace.unit && !isCompass(trace) ? `, ${trace.unit}` : ""}`;
}

// A null breaks the line at a gap in the records.
function tableOf(trace) {
  const [times, values] = [[], []];
  trace.values.forEach((value, index) => {
    const time = placeOf(trace, index);
    if (time - times.at(-1) > Math.max(1.5 * trace.width_s, 2.5 * trace.step_s)) {
      times.push(times.at(-1) + trace.width_s);
      values.push(null);
    }
    times.push(time);
    values.push(value);
  });
  return [times, values];
}

// Faults set the scale only where nothing else does, since one spike would flatten the rest.
function rangeOf(traces) {
  if (isCompass(traces[0])) return [0, 360];
  const known = (lists) => lists.flat(2).filter((value) => value != null);
  let values = known(traces.map((t) => [t.low ?? t.values, t.high ?? [], t.shadowed.low, t.shadowed.high]));
  if (!values.length) values = known(traces.map((t) => [t.flagged.low, t.flagged.high]));
  const low = values.reduce((a, b) => Math.min(a, b), traces[0].kind === "speed" ? 0 : Infinity);
  return values.length ? uPlot.rangeNum(low, values.reduce((a, b) => Math.max(a, b)), 0.05, true) : [0, 1];
}

function indexAt(trace, timeS) {
  const wanted = timeS + (isSingle(trace) ? trace.step_s / 2 : 0);
  const index = trace.times_s.findLastIndex((time) => time <= wanted);
  return index >= 0 && wanted < trace.times_s[index] + trace.width_s ? index : -1;
}

function summaryOf(trace) {
  const share = (count) => `${((100 * count) / trace.records).toFixed(1)}%`;
  const parts = [
    trace.mean != null && `mean ${figure(trace.mean)}`,
    trace.flagged_records && `${share(trace.flagged_records)} flagged`,
    trace.shadowed_records && `${share(trace.shadowed_records)} in shadow`,
  ];
  return trace.records ? parts.filter(Boolean).join(", ") : "no records";
}

function readingOf(trace, index) {
  if (index < 0) return "–";
  const marks = [trace.flagged, trace.shadowed].find((each) => each.at.includes(index));
  const place = marks?.at.indexOf(index);
  if (marks && isSingle(trace)) return `${figure(marks.low[place])} (${marks.reason[place]})`;
  const range = trace.low?.[index] == null ? "" : ` (${figure(trace.low[index])} to ${figure(trace.high[index])})`;
  return `${figure(trace.values[index])}${range}${marks ? `, ${Math.ceil(100 * marks.share[place])}% ${marks.reason[place]}` : ""}`;
}

class Pane {
  constructor(parent, title, traces, view) {
    Object.assign(this, { title, traces, view, root: element("div", "pane", parent) });
    const legend = element("div", "legend", this.root);
    element("strong", "", legend, title);
    this.readings = traces.map((trace) => {
      const entry = element("span", "entry", legend);
      element("i", "", entry).style.background = trace.colour;
      element("b", "", entry, trace.label);
      return element("span", "reading", entry);
    });
    const data = uPlot.join(traces.map(tableOf));
    this.plotted = data[0].length;
    this.plot = new uPlot(this.options(parent.clientWidth), data, this.root);
    this.selection = element("div", "selection", this.plot.over);
    this.read(null);
  }

  options(width) {
    const compass = isCompass(this.traces[0]);
    const lanes = LANE_PX * this.traces.length + 3;
    const points = compass ? { splits: () => [0, 90, 180, 270, 360], values: () => [..."NESWN"] } : { space: 26 };
    return {
      width,
      height: (this.view.first ? 250 : 125) + lanes + 36,
      padding: [8, 14, 0, 0],
      legend: { show: false },
      tzDate: (timeS) => uPlot.tzDate(new Date(1000 * timeS), "Etc/UTC"),
      cursor: { y: false, sync: { key: "series" }, points: { show: false }, bind: { mousedown: () => null, dblclick: () => null } },
      scales: { x: { range: () => this.view.period }, y: { range: () => rangeOf(this.traces) } },
      axes: [{ ...AXIS, values: TIME_LABELS, space: 70, gap: lanes, size: lanes + 34 }, { ...AXIS, size: 48, gap: 13, ...points }],
      series: [{}, ...this.traces.map(({ colour }) => ({
        stroke: colour,
        width: 1.25,
        ...(compass ? { paths: () => null, points: { show: true, size: this.plotted < 150 ? 5 : 3, width: 0, fill: colour } } : { points: { size: 5, fill: colour } }),
      }))],
      hooks: {
        drawAxes: [(plot) => this.drawExtremes(plot), (plot) => this.drawMarks(plot)],
        draw: [(plot) => this.drawBreaks(plot)],
        setCursor: [(plot) => this.plot && this.read(plot.cursor.left >= 0 ? plot.posToVal(plot.cursor.left, "x") : null)],
      },
    };
  }

  // The left edge and width of a point in canvas pixels, cut to the plot, and at least `least` wide.
  column(plot, trace, index, least) {
    const [middle, half] = [placeOf(trace, index), trace.width_s / 2];
    const [left, right] = [middle - half, middle + half].map((time) => Math.round(plot.valToPos(time, "x", true)));
    const from = Math.max(left, plot.bbox.left);
    const to = Math.min(Math.max(right, left + least), plot.bbox.left + plot.bbox.width);
    return [from, Math.max(to - from, 0)];
  }

  level(plot, value) {
    return Math.min(Math.max(plot.valToPos(value, "y", true), plot.bbox.top), plot.bbox.top + plot.bbox.height);
  }

  drawExtremes(plot) {
    plot.ctx.save();
    for (const trace of this.traces.filter((each) => each.low)) {
      plot.ctx.fillStyle = `${trace.colour}26`;
      trace.low.forEach((low, index) => {
        const [[left, width], top] = [this.column(plot, trace, index, 0), this.level(plot, trace.high[index])];
        if (low != null) plot.ctx.fillRect(left, top, width, this.level(plot, low) - top);
      });
    }
    plot.ctx.restore();
  }

  // Each trace has a lane under the plot, with a dot of its colour, that shows where records are left out.
  drawMarks(plot) {
    const [{ ctx, bbox }, unit] = [plot, devicePixelRatio];
    ctx.save();
    this.traces.forEach((trace, lane) => {
      const [top, height] = [bbox.top + bbox.height + (3 + lane * LANE_PX) * unit, (LANE_PX - 2) * unit];
      Object.assign(ctx, { globalAlpha: 1, fillStyle: trace.colour });
      ctx.fillRect(bbox.left - 10 * unit, top, 7 * unit, height);
      for (const [marks, fillStyle] of [[trace.shadowed, SHADOW], [trace.flagged, FAULT]]) {
        marks.at.forEach((index, place) => {
          const [left, width] = this.column(plot, trace, index, unit);
          Object.assign(ctx, { fillStyle, globalAlpha: 0.3 + 0.7 * marks.share[place] });
          ctx.fillRect(left, top, width, height);
          if (width && (isSingle(trace) || fillStyle === FAULT)) this.drawValues(plot, trace, marks, place);
        });
      }
    });
    ctx.restore();
  }

  // Where a finding starts and ends.
  drawBreaks(plot) {
    const [{ ctx, bbox }, [from, until]] = [plot, this.view.period];
    ctx.save();
    ctx.fillStyle = "#1c2b36";
    for (const time of this.view.breaks.filter((each) => each >= from && each <= until)) {
      for (let top = bbox.top; top < bbox.top + bbox.height - 4; top += 8 * devicePixelRatio) {
        ctx.fillRect(plot.valToPos(time, "x", true) - devicePixelRatio, top, 2 * devicePixelRatio, 5 * devicePixelRatio);
      }
    }
    ctx.restore();
  }

  drawValues(plot, trace, marks, place) {
    const [{ ctx, bbox }, size] = [plot, (isSingle(trace) ? 3.5 : 1.5) * devicePixelRatio];
    const middle = plot.valToPos(placeOf(trace, marks.at[place]), "x", true);
    const [top, bottom] = [marks.high[place], marks.low[place]].map((value) => this.level(plot, value));
    if (middle < bbox.left || middle > bbox.left + bbox.width) return;
    ctx.globalAlpha = isSingle(trace) ? 1 : 0.55 - 0.3 * marks.share[place];
    const pieces = isCompass(trace) ? [[top, top], [bottom, bottom]] : [[top, bottom]];
    for (const [from, to] of pieces) ctx.fillRect(middle - size / 2, from - size / 2, size, to - from + size);
  }

  // The values at a time or, without one, what holds for the whole period.
  read(timeS) {
    this.traces.forEach((trace, place) => {
      this.readings[place].textContent = timeS == null ? summaryOf(trace) : readingOf(trace, indexAt(trace, timeS));
    });
    const index = timeS == null ? -1 : indexAt(this.traces[0], timeS);
    if (this.view.first) this.view.onCursor(index < 0 ? timeS : this.traces[0].times_s[index]);
  }

  select(period) {
    const [from, until] = this.view.period;
    const [left, right] = (period ?? [0, 0]).map((time) => Math.min(Math.max((time - from) / (until - from), 0), 1));
    this.selection.hidden = !(right > left);
    Object.assign(this.selection.style, { left: `${100 * left}%`, width: `${100 * (right - left)}%` });
  }
}

// A channel keeps its colour for as long as it is shown.
const colours = new Map();

export function drawPanes(parent, traces, view) {
  for (const key of colours.keys()) if (!traces.some((trace) => trace.key === key)) colours.delete(key);
  const groups = new Map();
  for (const trace of traces) {
    trace.colour = colours.get(trace.key) ?? COLOURS.find((colour) => ![...colours.values()].includes(colour));
    colours.set(trace.key, trace.colour);
    groups.set(titleOf(trace), [...(groups.get(titleOf(trace)) ?? []), trace]);
  }
  return [...groups].map(([title, own], place) => new Pane(parent, title, own, { ...view, first: !place }));
}

// The panes one under another, each with its title and legend.
export function pictureOf(panes) {
  const [unit, heading] = [devicePixelRatio, 26 * devicePixelRatio];
  const sources = panes.map((pane) => pane.plot.ctx.canvas);
  const height = sources.reduce((sum, source) => sum + source.height + heading, 0);
  const canvas = Object.assign(document.createElement("canvas"), { width: sources[0].width, height });
  const ctx = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff", font: `600 ${13 * unit}px "IBM Plex Sans", sans-serif` });
  ctx.fillRect(0, 0, canvas.width, height);
  panes.forEach((pane, place) => {
    let left = 8 * unit;
    for (const { label, colour } of [{ label: pane.title, colour: "#5b6b77" }, ...pane.traces]) {
      Object.assign(ctx, { fillStyle: colour }).fillText(label, left, 19 * unit);
      left += ctx.measureText(label).width + 16 * unit;
    }
    ctx.drawImage(sources[place], 0, heading);
    ctx.translate(0, heading + sources[place].height);
  });
  return canvas;
}
