// Charts, drawn by dygraphs. Those that share an x-axis object zoom together.
"use strict";

const INK = "#1d2733";
const ALARM = "#b3261e";
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b5ea7", "#8c6d46"];
const MOST_LISTED = 18;
const Y_AXIS_WIDTH = 104;
/** A chart over more steps than this shows the means of blocks of them, until it is zoomed in. */
const MOST_DRAWN_STEPS = 800;

const tooltip = Object.assign(element("div", "tooltip"), { hidden: true });
document.body.append(tooltip);

/** Ticks at whole multiples of the first step that leaves each label its room. */
function wholeTicker(steps, pixelsPerLabel, labelOf) {
  return (from, to, pixels) => {
    const least = ((to - from) * pixelsPerLabel) / pixels;
    const step = steps.find((size) => size >= least) ?? steps.at(-1) * Math.ceil(least / steps.at(-1));
    const ticks = [];
    for (let v = Math.ceil(from / step) * step; v <= to; v += step) {
      const label = labelOf(v);
      if (label != null) ticks.push({ v, label: asHtml(label) });
    }
    return ticks;
  };
}

/** Step k, counted from 0, spans [k, k + 1]. */
function stepAxis(steps, start, minutes) {
  const clock = (k) => new Date(Date.parse(`${start}Z`) + Math.round(k * minutes) * 60e3).toISOString();
  const time = (k) => `${clock(k).slice(0, 10)} ${clock(k).slice(11, 16)}`;
  const tick = (k) => (start ? time(k).slice(5).replace(" 00:00", "") : amount((k * minutes) / 60));
  const roundSpans = [1, 2, 3, 6, 12, 24, 48, 168, 336, 672].map((hours) => (60 * hours) / minutes).filter(Number.isInteger);
  const word = minutes === 60 ? "Hour" : "Step";
  const sizes = [1, ...[1, 24, 168].map((hours) => (60 * hours) / minutes).filter(Number.isInteger)];
  const blockSize = (from, to) => {
    const least = (to - from) / MOST_DRAWN_STEPS;
    return sizes.find((size) => size >= least) ?? Math.ceil(least);
  };
  return {
    blockSize,
    /** The [begin, end) of each block that lies in this range. */
    blocks(from, to) {
      const [size, blocks] = [blockSize(from, to), []];
      for (let k = Math.max(0, Math.floor(from / size)) * size; k < Math.min(to, steps); k += size) {
        blocks.push([k, Math.min(k + size, steps)]);
      }
      return blocks;
    },
    label: start ? `Time, from ${time(0)}` : "Hours from the start",
    positions: Array.from({ length: steps + 1 }, (_, k) => k),
    stepped: true,
    ticker: wholeTicker([1, ...roundSpans], start ? 90 : 50, tick),
    indexAt: (x) => Math.min(Math.max(Math.floor(x), 0), steps - 1),
    describe: (k) => `${word} ${k + 1}${start ? `, ${time(k)}` : ""}`,
    graphs: [],
  };
}

/** `positions` are whole numbers, rising. */
function numberAxis(label, positions) {
  const distance = (k, x) => Math.abs(positions[k] - x);
  return {
    label,
    positions,
    padding: 0.5,
    ticker: wholeTicker([1, 2, 5, 10, 20, 50, 100, 200, 500, 1000], 50, whole),
    indexAt: (x) => positions.reduce((best, _, k) => (distance(k, x) < distance(best, x) ? k : best), 0),
    describe: (k) => `${label}: ${whole(positions[k])}`,
    graphs: [],
  };
}

/** Names that would not fit side by side are slanted. */
function categoryAxis(label, names) {
  const shorten = (name) => (name?.length > 24 ? `${name.slice(0, 11)}…${name.slice(-12)}` : name);
  const width = 20 + 7 * Math.min(24, greatest(names.map((name) => name.length)));
  const slanted = width * names.length > main.clientWidth - 2 * Y_AXIS_WIDTH;
  return {
    ...numberAxis(label, [...names.keys()]),
    slantedHeight: slanted ? 0.6 * width : 0,
    ticker: wholeTicker([1], slanted ? 28 : width, (k) => shorten(names[k])),
    describe: (k) => names[k],
  };
}

function swatch(color, style = "") {
  const node = element("span", `swatch ${style}`);
  node.style.background = color;
  return node;
}

function legend(series) {
  const entries = series.slice(0, MOST_LISTED).map((s) => element("span", "", swatch(s.color, s.style), s.name));
  if (series.length > MOST_LISTED) entries.push(`and ${series.length - MOST_LISTED} more`);
  return element("div", "legend", ...entries);
}

/** `entries` are [color, name, text]. */
function showTooltip(event, title, entries) {
  const lines = entries.map(([color, name, text]) =>
    element("div", "", element("span", "", swatch(color), name), element("span", "", text)),
  );
  tooltip.replaceChildren(element("b", "", title), ...lines);
  tooltip.hidden = false;
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  const fitsRight = event.clientX + width + 40 < innerWidth;
  tooltip.style.left = `${fitsRight ? event.clientX + 16 : event.clientX - width - 16}px`;
  tooltip.style.top = `${Math.max(0, Math.min(event.clientY + 16, innerHeight - height - 8))}px`;
}

/** Calls `show(event, x, y)` as the pointer moves over `node`, with its place in pixels. */
function onHover(node, show) {
  node.addEventListener("mouseleave", () => (tooltip.hidden = true));
  node.addEventListener("mousemove", (event) => {
    const box = node.getBoundingClientRect();
    show(event, event.clientX - box.left, event.clientY - box.top);
  });
}

/** `linesAt(begin, y, end)` gives the tooltip's entries for the positions [begin, end). */
function addHover(plot, graph, axis, linesAt, showsBlocks) {
  onHover(plot, (event, ...place) => {
    const [x, y] = graph.toDataCoords(...place);
    const size = showsBlocks ? axis.blockSize(...graph.xAxisRange()) : 1;
    const begin = Math.floor(axis.indexAt(x) / size) * size;
    const end = size > 1 ? Math.min(begin + size, axis.positions.length - 1) : begin + 1;
    const title = axis.describe(begin) + (size > 1 ? `: the mean of ${whole(end - begin)} from here` : "");
    showTooltip(event, title, linesAt(begin, y, end));
  });
}

function showWindow(graphs, dateWindow) {
  graphs.forEach((graph) => graph.updateOptions({ dateWindow, ...(graph.rowsIn && { file: graph.rowsIn(...dateWindow) }) }));
}

/** Draws dygraphs `rows`, or what `rows(from, to)` gives for the range in view, with these further dygraphs options. */
function addGraph(parent, axis, rows, options, linesAt) {
  const rowsIn = Array.isArray(rows) ? null : rows;
  const padding = axis.padding ?? 0;
  const everything = [axis.positions[0] - padding, axis.positions.at(-1) + padding];
  const slantedHeight = axis.slantedHeight ?? 0;
  const plot = element("div", slantedHeight ? "plot slanted" : "plot");
  plot.style.height = `${(options.plotHeight ?? 240) + slantedHeight}px`;
  parent.append(plot);
  const { plotHeight, yAxis, ...rest } = options;
  const graph = new Dygraph(plot, rowsIn?.(...everything) ?? rows, {
    xlabel: asHtml(axis.label),
    xAxisHeight: 20 + slantedHeight,
    dateWindow: everything,
    legend: "never",
    highlightCircleSize: 0,
    gridLineColor: "#dde3e9",
    gridLineWidth: 1,
    axisLineColor: "#9aa5b1",
    rightGap: 32,
    axes: {
      // dygraphs shifts a wide label at the edge off its tick, so ours overflow a narrow box.
      x: { ticker: axis.ticker, axisLabelWidth: 2, drawGrid: !axis.padding && (options.drawGrid ?? true) },
      y: { axisLabelWidth: Y_AXIS_WIDTH, ...yAxis },
    },
    // An update undoes a vertical zoom, so the graph that was zoomed gets one only if it needs other rows.
    zoomCallback: (from, to) => {
      const needsRows = rowsIn && `${[from, to]}` !== `${axis.shown ?? everything}`;
      axis.shown = [from, to];
      showWindow(axis.graphs.filter((other) => other !== graph || needsRows), [from, to]);
    },
    ...rest,
  });
  axis.graphs.push(Object.assign(graph, { rowsIn }));
  plot.addEventListener("dblclick", () => showWindow(axis.graphs, (axis.shown = everything)));
  addHover(plot, graph, axis, linesAt, Boolean(rowsIn));
}

function barPlotter({ drawingContext: context, dygraph: graph, points, color }) {
  const width = 0.7 * (graph.toDomXCoord(1) - graph.toDomXCoord(0));
  context.fillStyle = color;
  for (const { canvasx, canvasy } of points) {
    context.fillRect(canvasx - width / 2, canvasy, width, graph.toDomYCoord(0) - canvasy);
  }
}

const STYLES = {
  line: { strokeWidth: 1.8, drawGapEdgePoints: true },
  hairline: { strokeWidth: 0.5 },
  dashed: { strokeWidth: 1.5, strokePattern: [6, 4] },
  dots: { strokeWidth: 1.5, drawPoints: true, pointSize: 3 },
  points: { strokeWidth: 0, drawPoints: true, pointSize: 4 },
  area: { strokeWidth: 0, fillGraph: true },
  bars: { plotter: barPlotter },
};

/** Areas and bars stack away from zero, each series on the side of its sign. */
function stacked(series, length) {
  const tops = { up: new Array(length).fill(0), down: new Array(length).fill(0) };
  const drawn = series.map((s) => {
    if (s.style !== "area" && s.style !== "bars") return s;
    const top = sum(s.values) < 0 ? tops.down : tops.up;
    return { ...s, values: s.values.map((value, k) => (top[k] += value ?? 0)) };
  });
  // The tallest must be painted first. dygraphs paints areas last to first, all else in order.
  return series.some((s) => s.style === "bars") ? drawn.reverse() : drawn;
}

function meanOver(values, begin, end) {
  const known = values.slice(begin, end).filter((value) => value != null);
  return known.length ? sum(known) / known.length : null;
}

function hoverLines(series, format, begin, y, end) {
  let lines = series.map((s) => [s, meanOver(s.values, begin, end)]).filter(([, value]) => value != null);
  if (lines.length > MOST_LISTED) {
    // The largest areas, or the nearest lines.
    const distance = ([s, value]) => (s.style === "area" ? -Math.abs(value) : Math.abs(value - y));
    lines = lines.sort((a, b) => distance(a) - distance(b)).slice(0, MOST_LISTED);
  }
  return lines.map(([s, value]) => [s.color, s.name, (end === begin + 1 && s.describe?.(begin)) || format(value)]);
}

/** The [low, high] of the values, without a few that would flatten the rest; null if there are no such. */
function rangeWithoutSpikes(series) {
  const [SPIKE_SHARE, SPIKE_SPANS] = [0.05, 2];
  const extremes = (sign) =>
    Float64Array.from(series[0].values, (_, k) => Math.max(0, greatest(series.map((s) => sign * s.values[k])))).sort();
  const sides = [extremes(-1), extremes(1)];
  const usual = sides.map((side) => side.at(-1 - Math.ceil(SPIKE_SHARE * side.length)) ?? 0);
  const span = usual[0] + usual[1];
  const ends = sides.map((side, k) => side.findLast((value) => value <= usual[k] + SPIKE_SPANS * span));
  if (sides[0].length < 8 || !span || ends.every((end, k) => end === sides[k].at(-1))) return null;
  return ends.map((end, k) => (k ? 1 : -1) * (end + (end < sides[k].at(-1) ? 0.2 * span : 0)));
}

function spikeNote(series, [low, high], format) {
  const outside = series.flatMap((s) => s.values.filter((value) => value < low || value > high));
  const furthest = outside.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  return `Spikes, as far as ${format(furthest)}, lie off the chart; zoom in and hover to read them.`;
}

/** The rows for dygraphs: of all positions, or on a long axis of steps a function of the range in view. */
function graphRows(axis, drawn, plottable) {
  const last = axis.positions.length - (axis.stepped ? 2 : 1);
  if (!axis.blocks || last < MOST_DRAWN_STEPS) {
    return axis.positions.map((x, k) => [x, ...drawn.map((s) => plottable(s.values[Math.min(k, last)]))]);
  }
  return (from, to) => {
    const blocks = axis.blocks(from, to);
    const rows = blocks.map(([begin, end]) => [begin, ...drawn.map((s) => plottable(meanOver(s.values, begin, end)))]);
    return [...rows, [blocks.at(-1)[1], ...rows.at(-1).slice(1)]];
  };
}

/**
 * A section with one chart, or null if every value is missing or 0. A series has a name, a value or
 * null for each position of the axis, and may have a style of STYLES, a color and a describe(index).
 */
function chart({ title, note, axis, unit, series: given, height, cutsSpikes, ...options }) {
  const series = given
    .map((s, k) => ({ style: "line", color: PALETTE[k % PALETTE.length], ...s }))
    .filter((s) => s.values.some((value) => value != null));
  if (!series.some((s) => s.values.some(Boolean))) return null;
  const drawn = stacked(series, axis.positions.length);
  const rows = graphRows(axis, drawn, (value) => (options.logscale && !(value > 0) ? null : value ?? null));
  const format = (value) => `${amount(value)} ${unit}`;
  const valueRange = cutsSpikes ? rangeWithoutSpikes(series) : null;
  const parent = section(title, [note, valueRange && spikeNote(series, valueRange, format)].filter(Boolean).join(" "));
  parent.append(legend(series));
  const style = (s, k) => [`s${k}`, { color: s.color, ...STYLES[s.style] }];
  const graphOptions = {
    labels: ["x", ...drawn.map((_, k) => `s${k}`)],
    series: Object.fromEntries(drawn.map(style)),
    ylabel: asHtml(unit),
    stepPlot: Boolean(axis.stepped),
    fillAlpha: 1,
    plotHeight: height,
    yAxis: { axisLabelFormatter: formatter({ maximumSignificantDigits: 9 }) },
    valueRange,
    ...options,
  };
  addGraph(parent, axis, rows, graphOptions, (begin, y, end) => hoverLines(series, format, begin, y, end));
  return parent;
}
