// Charts with a named row for each thing, and a colour for each step.
"use strict";

const BLANK = [255, 255, 255];
const NAMED_ROW_PIXELS = 12;

const cssColor = (rgb) => `rgb(${rgb.join()})`;
const blend = (from, to, share) => from.map((part, k) => Math.round(part + share * (to[k] - part)));

/** Row 0 is at the top, and spans [-1, 0] of the y-axis. */
const rowAt = (y) => Math.floor(-y);

/** A pixel that spans several steps gets the mean of their colours, so that short events leave a trace. */
function paintRows(context, box, graph, rows, colorOf) {
  const [width, height] = [Math.floor(box.w), Math.floor(box.h)];
  if (width < 1 || height < 1) return;
  const image = new ImageData(width, height);
  const columns = Array.from({ length: width + 1 }, (_, x) => timeAxis.indexAt(graph.toDataXCoord(box.x + x + 0.5)));
  const line = new Uint8ClampedArray(4 * width);
  let painted;
  for (let y = 0; y < height; y++) {
    const row = rows[rowAt(graph.toDataYCoord(box.y + y + 0.5))];
    if (!row) continue;
    for (let x = 0; row !== painted && x < width; x++) {
      let color = colorOf(row, columns[x]);
      for (let t = columns[x] + 1; t < columns[x + 1]; t++) color = blend(color, colorOf(row, t), 1 / (t - columns[x] + 1));
      line.set([...color, 255], 4 * x);
    }
    painted = row;
    image.data.set(line, 4 * y * width);
  }
  const canvas = Object.assign(element("canvas"), { width, height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  context.drawImage(canvas, box.x, box.y);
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

/** `key` has the legend's [name, rgb] pairs. `colorOf` and `describe` take a row and a step. */
function heatmap({ title, note, key, rows, colorOf, describe }) {
  const parent = section(title, note);
  parent.append(legend(key.map(([name, rgb]) => ({ name, color: cssColor(rgb) }))));
  const options = {
    labels: ["x", "extent"],
    plotter: () => {},
    valueRange: [-rows.length, 0],
    drawGrid: false,
    plotHeight: 50 + Math.min(Math.max(rows.length * (NAMED_ROW_PIXELS + 2), 60), 620),
    yAxis: { ticker: nameTicker(rows) },
    underlayCallback: (context, box, graph) => paintRows(context, box, graph, rows, colorOf),
  };
  const corners = [[0, -rows.length], [steps, 0]];
  addGraph(parent, timeAxis, corners, options, (step, y) => {
    const row = rows[rowAt(y)];
    return row ? [[cssColor(colorOf(row, step)), row.name, describe(row, step)]] : [];
  });
  return parent;
}
