// The live chart. The address holds its period and channels, so that Back undoes a zoom and a link shares one.
import { drawPanes, pictureOf, stamp } from "./panes.js";

const SHORTEST_S = 600;
const LEAST_DRAG_PX = 4;
const SETTLE_MS = 500;
const bench = document.getElementById("bench");
const charts = bench.querySelector(".panes");
const status = bench.querySelector(".status");
const controls = document.getElementById("view-form");
const editor = document.getElementById("flag-form");
const boxes = [...document.querySelectorAll("input[name=sensor][type=checkbox]")];
const seconds = (text) => Date.parse(`${text}Z`) / 1000;
const whole = [bench.dataset.from, bench.dataset.until].map(seconds);
const breaks = bench.dataset.breaks.split(",").filter(Boolean).map((text) => Date.parse(text.replace(" ", "T")) / 1000);
let [period, panes, traces, cursorS, request, settling] = [null, [], [], null, null, null];

function address(path, more = {}) {
  const query = new URLSearchParams(location.search);
  for (const key of ["first", "last", "sensor", "stored", "done"]) query.delete(key);
  for (const box of boxes.filter((each) => each.checked)) query.append("sensor", box.value);
  if (controls.elements.stored.checked) query.set("stored", "true");
  const values = { from: stamp(period[0]), until: stamp(period[1]), ...more };
  for (const [key, value] of Object.entries(values)) query.set(key, value);
  return `${path}?${query}`;
}

function length(spanS) {
  const [size, unit] = [[86400, "day"], [3600, "hour"], [60, "minute"], [1, "second"]].find(([each]) => spanS >= each) ?? [1, "second"];
  return `${+(spanS / size).toFixed(1)}-${unit}`;
}

function tell(timeS) {
  cursorS = timeS;
  const [{ width_s: widthS, step_s: stepS }] = traces;
  const what = widthS > stepS ? `${length(widthS)} means, with the lowest and highest record as a band` : `${length(stepS)} records`;
  status.textContent = timeS == null ? what : `${stamp(timeS).replace("T", " ")} UTC · ${what}`;
}

function draw() {
  charts.style.minHeight = `${charts.clientHeight}px`;
  for (const pane of panes) pane.plot.destroy();
  charts.replaceChildren();
  panes = drawPanes(charts, traces, { period, breaks, onCursor: tell });
  charts.style.minHeight = "";
  panes.forEach(followDrags);
  showSelection();
}

async function load() {
  request?.abort();
  const { signal } = (request = new AbortController());
  bench.ariaBusy = "true";
  try {
    const points = Math.min(Math.max(charts.clientWidth, 300), 2000);
    const response = await fetch(address(bench.dataset.traces, { points }), { signal });
    const answer = await response.json();
    if (!response.ok) throw new Error(response.status === 401 ? "You are no longer logged in." : answer.detail);
    traces = answer.traces;
    draw();
  } catch (error) {
    if (signal.aborted) return;
    status.textContent = `The chart could not be renewed. ${error.message}`;
  }
  bench.ariaBusy = "false";
}

function show([from, until], remember = true) {
  const missing = Math.max(SHORTEST_S - (until - from), 0) / 2;
  const start = 60 * Math.round((from - missing) / 60);
  period = [start, Math.max(60 * Math.round((until + missing) / 60), start + SHORTEST_S)];
  [controls.elements.from.value, controls.elements.until.value] = period.map(stamp);
  if (remember) history.pushState(null, "", address(location.pathname));
  if (editor) editor.action = address(new URL(editor.action).pathname);
  for (const link of document.querySelectorAll("a[data-follows]")) link.href = address(link.pathname);
  clearTimeout(settling);
  if (remember !== null) settling = setTimeout(() => document.dispatchEvent(new Event("renew")), SETTLE_MS);
  load();
}

// Each end moves by so many lengths of the period. Zooming out stops at the whole record, or at what is shown.
function move(start, end) {
  const spanS = period[1] - period[0];
  const moved = [period[0] + start * spanS, period[1] + end * spanS];
  const limits = [Math.min(whole[0], period[0]), Math.max(whole[1], period[1])];
  show(start < 0 && end > 0 ? [Math.max(moved[0], limits[0]), Math.min(moved[1], limits[1])] : moved);
}

function showSelection() {
  const [start, end] = [editor?.elements.start.value, editor?.elements.end.value];
  for (const pane of panes) pane.select(start ? [seconds(start), end ? seconds(end) : Infinity] : null);
}

// Just the records whose points lie within the selection.
function choose(pane, times) {
  const [{ width_s: widthS, step_s: stepS }] = pane.traces;
  const [gridS, round] = [Math.max(widthS, 60), widthS > stepS ? Math.round : Math.ceil];
  const [from, until] = times.map((time) => gridS * round(time / gridS));
  const own = pane.traces.map((trace) => trace.key).filter((key) => !key.startsWith("@"));
  if (own.length && !own.includes(editor.elements.sensor.value)) editor.elements.sensor.value = own[0];
  editor.elements.start.value = stamp(from);
  editor.elements.end.value = stamp(Math.max(until, from + gridS));
  editor.dispatchEvent(new Event("input", { bubbles: true }));
  editor.elements.reason.focus({ preventScroll: true });
}

function followDrags(pane) {
  const { over } = pane.plot;
  const timeOf = (event) => {
    const box = over.getBoundingClientRect();
    return pane.plot.posToVal(Math.min(Math.max(event.clientX - box.left, 0), box.width), "x");
  };
  over.ondblclick = () => move(-1.5, 1.5);
  over.onpointerdown = (down) => {
    if (down.button !== 0) return;
    const span = (event) => [timeOf(down), timeOf(event)].sort((a, b) => a - b);
    over.setPointerCapture(down.pointerId);
    over.onpointermove = (event) => panes.forEach((each) => each.select(span(event)));
    over.onpointerup = over.onpointercancel = (up) => {
      over.onpointermove = over.onpointerup = over.onpointercancel = null;
      if (up.type === "pointercancel" || Math.abs(up.clientX - down.clientX) < LEAST_DRAG_PX) return showSelection();
      if (editor && (up.shiftKey || bench.querySelector("[value=select]").checked)) return choose(pane, span(up));
      show(span(up));
    };
  };
}

function stepCursor(steps) {
  const widthS = traces[0].width_s;
  const middleS = widthS * Math.round((period[0] + period[1]) / 2 / widthS);
  const timeS = (cursorS ?? middleS - steps * widthS) + steps * widthS + (widthS > traces[0].step_s ? widthS / 2 : 0);
  const kept = Math.min(Math.max(timeS, period[0]), period[1]);
  for (const { plot } of panes) plot.setCursor({ left: plot.valToPos(kept, "x"), top: 1 });
  bench.querySelector("[aria-live]").textContent = [status, ...charts.querySelectorAll(".entry")].map((each) => each.innerText).join(". ");
}

function mark(field, afterS) {
  if (!editor || cursorS == null) return;
  editor.elements[field].value = stamp(cursorS + afterS);
  editor.dispatchEvent(new Event("input", { bubbles: true }));
}

const KEYS = {
  ArrowLeft: () => move(-0.5, -0.5),
  ArrowRight: () => move(0.5, 0.5),
  "+": () => move(0.25, -0.25),
  "=": () => move(0.25, -0.25),
  "-": () => move(-0.5, 0.5),
  Home: () => show(whole),
  ",": () => stepCursor(-1),
  ".": () => stepCursor(1),
  "<": () => stepCursor(-20),
  ">": () => stepCursor(20),
  "[": () => mark("start", 0),
  "]": () => mark("end", traces[0].width_s),
};

function showMarkFields() {
  for (const field of editor.querySelectorAll(".field:has([name=slope], [name=offset])")) {
    field.hidden = editor.elements.mark.value !== "recalibrate";
  }
}

function restore() {
  const query = new URLSearchParams(location.search);
  for (const box of boxes) box.checked = query.has("sensor") ? query.getAll("sensor").includes(box.value) : box.defaultChecked;
  controls.elements.stored.checked = query.has("stored");
  show(["from", "until"].map((key) => seconds(query.get(key) ?? controls.elements[key].defaultValue)), false);
}

const typed = () => [controls.elements.from, controls.elements.until].map((field) => seconds(field.value)).sort((a, b) => a - b);

charts.addEventListener("keydown", (event) => {
  if (!(event.key in KEYS) || event.metaKey || event.ctrlKey !== event.altKey || !traces.length) return;
  event.preventDefault();
  KEYS[event.key]();
});
controls.addEventListener("submit", (event) => {
  event.preventDefault();
  show(typed());
});
controls.elements.stored.addEventListener("change", () => show(period));
for (const box of boxes) {
  box.addEventListener("change", () => {
    const count = boxes.filter((each) => each.checked).length;
    if (count && count <= bench.dataset.most) return show(period);
    box.checked = !box.checked;
    status.textContent = `Choose 1 to ${bench.dataset.most} channels.`;
  });
}
for (const link of document.querySelectorAll("a[data-move]")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    link.dataset.move ? move(...link.dataset.move.split(" ").map(Number)) : show(whole);
  });
}
bench.querySelector("button.save").addEventListener("click", () => {
  pictureOf(panes).toBlob((blob) => document.dispatchEvent(new CustomEvent("save", { detail: [blob, "series.png"] })));
});
if (editor) {
  editor.addEventListener("input", () => (showSelection(), showMarkFields()));
  showMarkFields();
}
addEventListener("popstate", restore);
new ResizeObserver(() => {
  if (panes.length && panes[0].plot.width !== charts.clientWidth) requestAnimationFrame(draw);
}).observe(charts);
bench.hidden = false;
show(typed(), null);
