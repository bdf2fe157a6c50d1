// The commitment chart: a row for each thermal unit, coloured by its share of capacity.
"use strict";

const OFF = [255, 255, 255];
const IDLE = [190, 220, 240];
const FULL = [8, 64, 129];
const NAMED_ROW_PIXELS = 12;

const cssColor = (rgb) => `rgb(${rgb.join()})`;

function loadColor(mw, capacity) {
  if (mw == null) return OFF;
  const share = capacity > 0 ? mw / capacity : 0;
  return IDLE.map((idle, k) => Math.round(idle + share * (FULL[k] - idle)));
}

/** Row 0 is at the top, and spans [-1, 0] of the y-axis. */
const rowAt = (y) => Math.floor(-y);

/** Paints by pixel, so the time taken does not grow with units or hours. */
function paintCommitment(context, area, graph, rows, axis) {
  const [width, height] = [Math.floor(area.w), Math.floor(area.h)];
  if (width < 1 || height < 1) return;
  const image = new ImageData(width, height);
  const hours = Array.from({ length: width }, (_, x) => axis.indexAt(graph.toDataXCoord(area.x + x + 0.5)));
  for (let y = 0; y < height; y++) {
    const row = rows[rowAt(graph.toDataYCoord(area.y + y + 0.5))];
    let color = OFF;
    for (let x = 0; row && x < width; x++) {
      if (hours[x] !== hours[x - 1]) color = loadColor(row.power[hours[x]], row.capacity);
      const at = 4 * (y * width + x);
      image.data[at] = color[0];
      image.data[at + 1] = color[1];
      image.data[at + 2] = color[2];
      image.data[at + 3] = 255;
    }
  }
  const canvas = Object.assign(element("canvas"), { width, height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  context.drawImage(canvas, area.x, area.y);
}

function nameTicker(rows) {
  return (bottom, top, pixels) => {
    const step = Math.ceil(((top - bottom) * NAMED_ROW_PIXELS) / pixels);
    const ticks = [];
    const first = Math.max(0, Math.ceil(-top - 0.5)) + Math.floor(step / 2);
    for (let k = first; k < rows.length && k + 0.5 < -bottom; k += step) {
      ticks.push({ v: -k - 0.5, label: asHtml(rows[k].name) });
    }
    return ticks;
  };
}

/** Each unit has a name, capacity, hoursOn, energy, and a power that is null while it is off. */
function commitmentChart(units, axis) {
  const rows = units.filter((unit) => unit.hoursOn > 0);
  if (!rows.length) return;
  const load = (unit) => unit.energy / (unit.capacity || 1);
  rows.sort((a, b) => b.hoursOn - a.hoursOn || load(b) - load(a));
  const parent = section(
    "Commitment",
    `${whole(rows.length)} of ${count(units.length, "thermal unit")} run, the busiest at the top. ` +
      "Drag up or down to zoom in on units.",
  );
  parent.append(
    legend([
      { name: "On at 0 MW", color: cssColor(IDLE) },
      { name: "At half capacity", color: cssColor(loadColor(1, 2)) },
      { name: "At capacity", color: cssColor(FULL) },
    ]),
  );
  const options = {
    labels: ["x", "extent"],
    plotter: () => {},
    valueRange: [-rows.length, 0],
    drawGrid: false,
    plotHeight: 50 + Math.min(Math.max(rows.length * (NAMED_ROW_PIXELS + 2), 60), 620),
    yAxis: { ticker: nameTicker(rows) },
    underlayCallback: (context, area, graph) => paintCommitment(context, area, graph, rows, axis),
  };
  const corners = [[0, -rows.length], [axis.positions.at(-1), 0]];
  addGraph(parent, axis, corners, options, (hour, y) => {
    const row = rows[rowAt(y)];
    if (!row) return [];
    const mw = row.power[hour];
    const text = mw == null ? "off" : `${amount(mw)} of ${amount(row.capacity)} MW`;
    return [[cssColor(loadColor(mw, row.capacity)), row.name, text]];
  });
}
