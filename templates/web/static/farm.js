// Drawing an area and dragging a turbine. Each only fills in a form that also works by itself.
(() => {
  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  const byId = (id) => document.getElementById(id);

  // Between the map's own units, the farm's metres and the pointer.
  function frameOf(map) {
    const [west, north, scale] = ["west", "north", "scale"].map((key) => Number(map.dataset[key]));
    const { width, height } = map.viewBox.baseVal;
    const within = (value, most) => Math.min(Math.max(value, 0), most);
    const units = ([x, y]) => [(x - west) / scale, (north - y) / scale];
    const metres = ([x, y]) => [west + within(x, width) * scale, north - within(y, height) * scale].map(Math.round);
    return {
      units,
      middle: metres([width / 2, height / 2]),
      under(event) {
        const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
        return metres([x, y]);
      },
      stepped(point, event, stepM) {
        const by = event.shiftKey ? 10 * stepM : stepM;
        return metres(units(point.map((value, axis) => value + by * ARROWS[event.key][axis])));
      },
    };
  }

  function shape(parent, tag, attributes) {
    const element = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return element;
  }

  function say(place, kind, text) {
    const notice = Object.assign(document.createElement("p"), { className: `notice ${kind}`, textContent: text });
    notice.setAttribute("role", kind === "bad" ? "alert" : "status");
    place.replaceChildren(notice);
  }

  const corners = () =>
    byId("f-corners")
      .value.split("\n")
      .map((line) => line.trim().split(/\s*[,;]\s*|\s+/).map(Number))
      .filter((point) => point.length === 2 && point.every(Number.isFinite));

  function setCorners(points) {
    byId("f-corners").value = points.map((point) => point.join(",")).join("\n");
    byId("f-corners").dispatchEvent(new Event("input", { bubbles: true }));
  }

  function areaKm2(points) {
    const [x0, y0] = points[0];
    const twice = points.reduce((sum, [x, y], i) => {
      const [nextX, nextY] = points[(i + 1) % points.length];
      return sum + (x - x0) * (nextY - y0) - (nextX - x0) * (y - y0);
    }, 0);
    return Math.abs(twice) / 2e6;
  }

  function drawOn(map) {
    const frame = frameOf(map);
    const drawn = shape(map, "g", {});
    const cross = shape(map, "path", { class: "cross", d: "M-16 0H16M0-16V16" });
    let aim = frame.middle;
    function show() {
      const points = corners();
      drawn.replaceChildren();
      shape(drawn, "polygon", { class: "area", points: points.map(frame.units).join(" ") });
      for (const [cx, cy] of points.map(frame.units)) shape(drawn, "circle", { class: "corner", cx, cy, r: 7 });
      cross.setAttribute("transform", `translate(${frame.units(aim)})`);
      const size = points.length > 2 ? `${points.length} corners, ${areaKm2(points).toFixed(2)} km².` : "Set three corners or more.";
      byId("drawing-state").textContent = map.matches(":focus-visible") ? `${size} The cross is at ${aim.join(", ")}.` : size;
    }
    Object.assign(map, { tabIndex: 0, role: "application" });
    map.setAttribute("aria-describedby", "drawing-help");
    map.addEventListener("click", (event) => setCorners([...corners(), (aim = frame.under(event))]));
    map.addEventListener("keydown", (event) => {
      if (event.key in ARROWS) aim = frame.stepped(aim, event, 50);
      else if (event.key === "Enter" || event.key === " ") setCorners([...corners(), aim]);
      else if (event.key === "Backspace") setCorners(corners().slice(0, -1));
      else return;
      event.preventDefault();
      show();
    });
    byId("f-corners").oninput = show;
    show();
  }

  // Sent from here, a refused form keeps its files. Gives the answer's page, or nothing after saying why.
  async function send(form, address, body, place, doing) {
    const bytes = [...body.values()].reduce((sum, value) => sum + (value.size ?? 0), 0);
    if (bytes > Number(form.dataset.limit)) {
      return say(place, "bad", `This is more than the limit of ${form.dataset.limit / 1e6} MB. Cut the terrain to the farm.`);
    }
    say(place, "busy", doing);
    const response = await fetch(address, { method: "POST", body, headers: { Accept: "text/html" } }).catch(() => null);
    if (!response) return say(place, "bad", "The server did not answer. Try again.");
    if (response.redirected) return location.assign(response.url);
    const answer = new DOMParser().parseFromString(await response.text(), "text/html");
    if (response.ok) return place.replaceChildren(), answer;
    say(place, "bad", (answer.querySelector("[role=alert]") ?? answer.querySelector("main p") ?? answer.body).textContent);
    place.scrollIntoView({ block: "center" });
  }

  function offerDrawing(form) {
    let asked = Promise.resolve();
    async function renew() {
      const body = new FormData(form);
      for (const name of ["area", "layout", "resource"]) body.delete(name);
      const answer = await send(form, form.dataset.backdrop, body, byId("backdrop-problem"), "Drawing the ground…");
      const [old, fresh] = [byId("backdrop"), answer?.getElementById("backdrop")];
      if (!fresh) return;
      old.replaceWith(fresh);
      if (old.dataset.frame !== fresh.dataset.frame) byId("f-corners").value = "";
      drawOn(fresh.querySelector(".farm-map"));
    }
    const shaping = ["terrain", "mast_xy", "crs", "width_km", "terrain_unit", "terrain_crs"];
    form.addEventListener("change", (event) => {
      if (shaping.includes(event.target.name)) asked = asked.then(renew);
    });
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      if (form.ariaBusy === "true") return;
      form.ariaBusy = "true";
      await asked;
      await send(form, form.getAttribute("action"), new FormData(form), byId("farm-problem"), "Checking the farm…");
      form.ariaBusy = "false";
    });
    byId("corner-back").addEventListener("click", () => setCorners(corners().slice(0, -1)));
    byId("corners-clear").addEventListener("click", () => setCorners([]));
    byId("drawing-help").hidden = byId("drawing-tools").hidden = false;
    drawOn(form.querySelector(".farm-map"));
  }

  function offerMoving(map, form) {
    const frame = frameOf(map);
    const turbines = [...map.querySelectorAll(".turbine")];
    const home = (turbine) => [Number(turbine.dataset.x), Number(turbine.dataset.y)];
    const { turbine: chosen, x_m: east, y_m: north } = form.elements;
    const aim = () => [Number(east.value), Number(north.value)];
    function put(turbine, point) {
      turbine.setAttribute("transform", `translate(${frame.units(point)})`);
      turbine.classList.toggle("held", String(point) !== String(home(turbine)));
      turbine.ariaLabel = `${turbine.dataset.name}, at ${point.map(Math.round).join(", ")}`;
      [chosen.value, east.value, north.value] = [turbine.dataset.name, ...point];
    }
    function keep(turbine) {
      if (!turbine.classList.contains("held")) return;
      map.ariaBusy = "true";
      form.submit();
    }
    function drag(turbine, down) {
      if (down.button !== 0) return;
      const [start, grip] = [home(turbine), frame.under(down)];
      turbine.setPointerCapture(down.pointerId);
      turbine.onpointermove = (move) => {
        const still = Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) < 4;
        put(turbine, still ? start : frame.under(move).map((value, axis) => Math.round(start[axis] + value - grip[axis])));
      };
      turbine.onpointerup = turbine.onpointercancel = (end) => {
        turbine.onpointermove = turbine.onpointerup = turbine.onpointercancel = null;
        end.type === "pointerup" ? keep(turbine) : put(turbine, start);
      };
    }
    function press(turbine, event) {
      const step = { PageDown: 1, PageUp: -1 }[event.key];
      if (event.key in ARROWS) put(turbine, frame.stepped(aim(), event, 10));
      else if (event.key === "Enter" || event.key === " ") keep(turbine);
      else if (event.key === "Escape") put(turbine, home(turbine));
      else if (step) turbines.at((turbines.indexOf(turbine) + step) % turbines.length).focus();
      else return;
      event.preventDefault();
    }
    // One turbine at a time is in the order of Tab, or a large farm would bar the way.
    for (const turbine of turbines.toReversed()) {
      Object.assign(turbine, { tabIndex: turbine === turbines[0] ? 0 : -1, role: "application" });
      turbine.setAttribute("aria-describedby", "moving-help");
      turbine.addEventListener("pointerdown", (event) => drag(turbine, event));
      turbine.addEventListener("keydown", (event) => press(turbine, event));
      turbine.addEventListener("focus", () => put(turbine, home(turbine)));
      turbine.addEventListener("blur", () => map.ariaBusy === "true" || put(turbine, home(turbine)));
      put(turbine, home(turbine));
    }
    const named = (name) => turbines.find((turbine) => turbine.dataset.name === name);
    chosen.addEventListener("change", () => put(named(chosen.value), home(named(chosen.value))));
    window.addEventListener("pageshow", (event) => event.persisted && location.reload());
    byId("moving-help").hidden = false;
    named(document.querySelector("[data-moved]")?.dataset.moved)?.focus();
  }

  if (byId("farm-form")) offerDrawing(byId("farm-form"));
  for (const map of document.querySelectorAll(".farm-map[data-moves]")) offerMoving(map, byId(map.dataset.moves));
})();
