// What the parts of a solve's page share.
"use strict";

const steps = data.demand.length;
const stepHours = data.stepMinutes / 60;
const stepWord = stepHours === 1 ? "hour" : "step";
const timeAxis = stepAxis(steps, data.start, data.stepMinutes);

const unitsOf = (resource) => data.units.filter((unit) => unit.resource === resource);
const isUsed = (series) => series.values.some((value) => value);
const area = (name, color, values) => ({ name, color, values, style: "area" });
const mean = (values) => (values.length ? sum(values) / values.length : null);
/** MW, or a flow, summed over the horizon as MWh or a volume. */
const overHorizon = (values) => sum(values) * stepHours;
const sumByStep = (rows) => Array.from({ length: steps }, (_, t) => sum(rows.map((row) => row[t])));

function paintBand(context, graph, lower, upper, color) {
  context.fillStyle = color;
  const box = graph.getArea();
  const within = (y) => Math.min(Math.max(y, box.y), box.y + box.h);
  for (const [begin, end] of timeAxis.blocks(...graph.xAxisRange())) {
    const [left, top] = graph.toDomCoords(begin, meanOver(upper, begin, end));
    const [right, bottom] = graph.toDomCoords(end, meanOver(lower, begin, end));
    context.fillRect(Math.round(left), within(top), Math.round(right) - Math.round(left), within(bottom) - within(top));
  }
}

/** The spread of many series: a `fan` has least, low, median, high and most for each step. */
function fanChart({ fan, ...options }) {
  if (!fan) return null;
  const [outer, inner] = ["#d3e6f3", "#8fc1e3"];
  const edge = (name, color, values) => ({ name, color, values, style: "hairline" });
  return chart({
    axis: timeAxis,
    yRangePad: 6,
    series: [
      edge("Highest", outer, fan.most),
      edge("90% lie below", inner, fan.high),
      { name: "Median", color: "#084081", values: fan.median },
      edge("10% lie below", inner, fan.low),
      edge("Lowest", outer, fan.least),
    ],
    underlayCallback: (context, _, graph) => {
      paintBand(context, graph, fan.least, fan.most, outer);
      paintBand(context, graph, fan.low, fan.high, inner);
    },
    ...options,
  });
}
