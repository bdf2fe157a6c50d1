// Charts of the prices of energy and spinning reserve.
"use strict";

const priceChart = (options) =>
  chart({ axis: timeAxis, unit: "$/MWh", includeZero: true, yRangePad: 6, cutsSpikes: true, ...options });

const bothPrices = (product) => [
  { name: "Marginal price of the final dispatch", values: data.marginal[product] },
  { name: "Multiplier (approximate convex-hull price)", values: data.multipliers[product] },
];

function durationChart() {
  if (steps < 2) return;
  const axis = {
    label: "Share of the time, %",
    positions: Array.from({ length: steps + 1 }, (_, k) => (100 * k) / steps),
    stepped: true,
    ticker: wholeTicker([1, 2, 5, 10], 50, whole),
    indexAt: (x) => Math.min(Math.max(Math.floor((x * steps) / 100), 0), steps - 1),
    describe: (k) => `Reached for ${amount((k + 1) * stepHours)} hours, ${percent((k + 1) / steps)} of the time`,
    graphs: [],
  };
  const series = bothPrices("energy").map((line) => ({ ...line, values: line.values.toSorted((a, b) => b - a) }));
  priceChart({ title: "Price duration", note: "The energy prices, from the highest to the lowest.", axis, series });
}

function priceCharts() {
  const note = data.grid ? "The mean over the buses, weighed by their demand." : "";
  priceChart({ title: "Energy price", note, series: bothPrices("energy") });
  durationChart();
  priceChart({ title: "Reserve price", series: bothPrices("reserve") });
}
