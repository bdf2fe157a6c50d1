// The diagram of the grid, in one step at a time: buses coloured by price, and lines by load.
"use strict";

const [CHEAP, USUAL, DEAR] = [[5, 113, 176], [176, 186, 196], [230, 120, 0]];
const LINE_KINDS = {
  light: { name: "Line", color: "#c9d1d9", width: 1 },
  heavy: { name: "Over 90% of its limit", color: "#7b5ea7", width: 2 },
  link: { name: "Link", color: "#009e73", width: 2 },
  binding: { name: "At a limit, intact or after an outage", color: ALARM, width: 4 },
};
/** Names appear once the view holds no more buses than this. */
const MOST_NAMED_BUSES = 120;
const MOST_NAMED_LIMITS = 8;
const POINTER_PIXELS = 7;

/** The colours span all but the 2% at either end, so that a few extreme buses do not pale the rest. */
function priceScale(prices) {
  const sorted = Float64Array.from(prices).sort();
  const at = (share) => sorted[Math.round(share * (sorted.length - 1))];
  const middle = at(0.5);
  const [low, high] = [at(0.02) < middle ? at(0.02) : at(0), at(0.98) > middle ? at(0.98) : at(1)];
  const colorOf = (price) => {
    const [end, color] = price < middle ? [low, CHEAP] : [high, DEAR];
    return cssColor(blend(USUAL, color, Math.min(1, (price - middle) / (end - middle) || 0)));
  };
  return { low, middle, high, colorOf };
}

function distanceToSegment([px, py], [ax, ay], [bx, by]) {
  const [dx, dy] = [bx - ax, by - ay];
  const along = Math.min(1, Math.max(0, ((px - ax) * dx + (py - ay) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(px - ax - along * dx, py - ay - along * dy);
}

class NetworkView {
  constructor(grid, width) {
    this.grid = grid;
    this.places = placeBuses(grid.buses.length, [...grid.lines, ...grid.links]);
    this.size = [width, Math.round(Math.min(720, 260 + 24 * Math.sqrt(grid.buses.length)))];
    [this.canvas, this.context] = sharpCanvas("network", ...this.size);
    this.fit();
  }

  /** The page is wider than high, so the drawing may be stretched a little. */
  fit() {
    const [across, down] = [(this.size[0] - 80) / this.places.width, (this.size[1] - 20) / this.places.height];
    this.scale = [Math.min(across, 1.8 * down), Math.min(down, across)];
    this.shift = [this.places.width, this.places.height].map((span, k) => (this.size[k] - span * this.scale[k]) / 2);
  }

  zoom(factor, around) {
    this.scale = this.scale.map((scale) => scale * factor);
    this.shift = this.shift.map((shift, k) => around[k] + factor * (shift - around[k]));
  }

  centreOn(bus) {
    this.fit();
    this.zoom(Math.max(1, Math.sqrt(this.grid.buses.length) / 6), [0, 0]);
    this.shift = this.pointOf(bus).map((at, k) => this.shift[k] + this.size[k] / 2 - at);
  }

  pointOf(bus) {
    return [this.shift[0] + this.scale[0] * this.places.x[bus], this.shift[1] + this.scale[1] * this.places.y[bus]];
  }

  /** `state` is one of the grid's steps. */
  setState(state) {
    const limits = groupBy(state.limits, (limit) => limit.line);
    const lines = this.grid.lines.map((line, k) => {
      const [flow, limit] = [state.flows[k], line.limit[state.step] ?? line.limit[0]];
      const kind = limits.has(k) ? "binding" : limit != null && Math.abs(flow) > 0.9 * limit ? "heavy" : "light";
      return { ...line, flow, limit, kind, limits: limits.get(k) ?? [] };
    });
    const links = this.grid.links.map((link) => ({ ...link, flow: link.flow[state.step], kind: "link", limits: [] }));
    this.edges = [...lines, ...links];
    this.prices = state.prices;
    this.priceScale = priceScale(state.prices);
    this.colors = this.grid.buses.map((_, bus) => this.priceScale.colorOf(state.prices[bus]));
  }

  drawEdges(kind) {
    const { context } = this;
    Object.assign(context, { strokeStyle: LINE_KINDS[kind].color, lineWidth: LINE_KINDS[kind].width, lineCap: "round" });
    for (const edge of this.edges.filter((edge) => edge.kind === kind)) {
      context.beginPath();
      context.moveTo(...this.pointOf(edge.from));
      context.lineTo(...this.pointOf(edge.to));
      context.stroke();
    }
  }

  /** Each label is [text, color, point]. One that would cover an earlier one is left out. */
  drawLabels(labels) {
    const { context } = this;
    const taken = [];
    Object.assign(context, { font: "11px system-ui, sans-serif", strokeStyle: "white", lineWidth: 3, lineJoin: "round" });
    for (const [text, color, [x, y]] of labels) {
      const width = Math.min(context.measureText(text).width, 160);
      if (taken.some(([left, top, span]) => Math.abs(top - y) < 12 && x < left + span && left < x + width)) continue;
      taken.push([x, y, width]);
      context.fillStyle = color;
      context.strokeText(text, x + 7, y - 5, width);
      context.fillText(text, x + 7, y - 5, width);
    }
  }

  draw() {
    const { context, grid } = this;
    const inView = (bus) => this.pointOf(bus).every((at, k) => at >= 0 && at <= this.size[k]);
    const visible = [...grid.buses.keys()].filter(inView);
    const radius = Math.min(6, Math.max(1.6, 110 / Math.sqrt(visible.length)));
    context.clearRect(0, 0, ...this.size);
    this.drawEdges("light");
    for (const bus of visible) {
      context.fillStyle = this.colors[bus];
      context.beginPath();
      context.arc(...this.pointOf(bus), radius, 0, 2 * Math.PI);
      context.fill();
    }
    ["heavy", "link", "binding"].forEach((kind) => this.drawEdges(kind));
    const price = (edge) => sum(edge.limits.map((limit) => limit.price));
    const dearest = this.edges.filter(price).sort((a, b) => price(b) - price(a));
    const middle = (edge) => this.pointOf(edge.from).map((at, k) => (at + this.pointOf(edge.to)[k]) / 2);
    const named = visible.length <= MOST_NAMED_BUSES ? visible : [];
    this.drawLabels([
      ...dearest.slice(0, MOST_NAMED_LIMITS).map((edge) => [edge.name, ALARM, middle(edge)]),
      ...named.map((bus) => [grid.buses[bus].name, INK, this.pointOf(bus)]),
    ]);
  }

  /** The tooltip's title and entries for the bus, or else the line, at a point. */
  describe(point) {
    const { buses, lines } = this.grid;
    const nearest = (items, distanceOf) => {
      let [best, least] = [null, POINTER_PIXELS];
      for (const item of items) {
        const distance = distanceOf(item);
        if (distance < least) [best, least] = [item, distance];
      }
      return best;
    };
    const toEdge = (edge) => distanceToSegment(point, this.pointOf(edge.from), this.pointOf(edge.to));
    const bus = nearest(buses.keys(), (k) => toEdge({ from: k, to: k }));
    // In a crowd of buses, a line at its limit must still be within reach.
    const binding = nearest(this.edges.filter((edge) => edge.limits.length), toEdge);
    if (bus != null && !(binding && toEdge(binding) < toEdge({ from: bus, to: bus }))) {
      return [`Bus ${buses[bus].name}`, this.prices.length ? [[this.colors[bus], "Price", `${cents(this.prices[bus])} $/MWh`]] : []];
    }
    const edge = binding ?? nearest(this.edges, toEdge);
    if (!edge) return null;
    const [from, to] = (edge.flow < 0 ? [edge.to, edge.from] : [edge.from, edge.to]).map((k) => buses[k].name);
    const load = `${amount(Math.abs(edge.flow))}${edge.limit == null ? "" : ` of ${amount(edge.limit)}`} MW`;
    const states = edge.limits.map(({ outage, flow, price }) => [
      ALARM,
      outage < 0 ? "Intact" : `Without ${lines[outage].name}`,
      `${amount(Math.abs(flow))} MW, ${cents(price)} $/MWh`,
    ]);
    return [edge.name, [[LINE_KINDS[edge.kind].color, `${from} to ${to}`, load], ...states]];
  }
}

function addNavigation(view) {
  const { canvas } = view;
  let isDue = false;
  const redraw = () => {
    if (isDue) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      view.draw();
    });
  };
  onHover(canvas, (event, ...point) => {
    const found = event.buttons ? null : view.describe(point);
    if (found) showTooltip(event, ...found);
    else tooltip.hidden = true;
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!event.buttons) return;
    view.shift = [view.shift[0] + event.movementX, view.shift[1] + event.movementY];
    redraw();
  });
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    view.zoom(event.deltaY < 0 ? 1.25 : 0.8, [event.offsetX, event.offsetY]);
    redraw();
  });
  canvas.addEventListener("dblclick", () => {
    view.fit();
    redraw();
  });
}

function priceKey({ low, middle, high }) {
  if (middle == null) return [];
  if (low === high) return [`${cents(middle)} $/MWh at every bus`];
  const bar = (from, to) => {
    const node = element("span", "scale");
    node.style.background = `linear-gradient(to right, ${cssColor(from)}, ${cssColor(to)})`;
    return node;
  };
  const below = low < middle ? [cents(low), bar(CHEAP, USUAL)] : [];
  const above = high > middle ? [bar(USUAL, DEAR), cents(high)] : [];
  return [...below, cents(middle), ...above, " $/MWh"];
}

function networkSection(grid) {
  const some = grid.steps.length < steps ? ` It holds the ${grid.steps.length} most congested ${stepWord}s.` : "";
  const parent = section(
    "Network",
    `${whole(grid.buses.length)} ${grid.buses.length === 1 ? "bus" : "buses"}, ${count(grid.lines.length, "line")} and ` +
      `${count(grid.islands, "island")}. Places follow the lines, not the map. It opens at the most congested ` +
      `${stepWord}.${some} Drag to move, and hold Ctrl with the wheel to zoom.`,
  );
  const view = new NetworkView(grid, parent.clientWidth - 34);
  const states = [...grid.steps].sort((a, b) => a.step - b.step);
  const slider = Object.assign(element("input"), { type: "range", min: 0, max: states.length - 1, ariaLabel: stepWord });
  const search = Object.assign(element("input"), { type: "search", placeholder: "Find a bus or line" });
  const [time, key] = [element("span"), element("span")];
  const show = () => {
    view.setState(states[slider.value]);
    time.textContent = timeAxis.describe(states[slider.value].step);
    key.replaceChildren(...priceKey(view.priceScale));
    view.draw();
  };
  const zoomButton = (text, factor) =>
    button(text, () => {
      view.zoom(factor, view.size.map((span) => span / 2));
      view.draw();
    });
  slider.addEventListener("input", show);
  search.addEventListener("input", () => {
    const isWanted = ({ name }) => name.toLowerCase() === search.value.trim().toLowerCase();
    const bus = view.edges.find(isWanted)?.from ?? grid.buses.findIndex(isWanted);
    if (bus < 0) view.fit();
    else view.centreOn(bus);
    view.draw();
  });
  const kinds = legend(Object.values(LINE_KINDS).map((kind) => ({ ...kind, style: "line" })));
  kinds.append(key);
  parent.append(element("div", "controls", search, zoomButton("+", 2), zoomButton("−", 0.5), slider, time), kinds, view.canvas);
  slider.value = states.indexOf(grid.steps[0]);
  addNavigation(view);
  show();
}
