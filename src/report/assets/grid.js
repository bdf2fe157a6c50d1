// Where the grid hurts.
"use strict";

const [MILD, SEVERE] = [[253, 219, 170], [140, 16, 10]];

function congestionSection({ congested, lines, buses }) {
  const title = "Congested lines";
  if (!congested.length) {
    if (lines.length) section(title, "No line's limit has a price.");
    return;
  }
  const rows = congested.filter((row) => row.price).map((row) => ({ ...row, name: lines[row.line].name }));
  const peak = greatest(rows.map((row) => row.peak));
  // Prices span orders of magnitude once one line pays a penalty.
  const color = (price) => (price > 0 ? blend(MILD, SEVERE, Math.log1p(price) / Math.log1p(peak)) : BLANK);
  const marks = peak > 0 ? [Math.expm1(Math.log1p(peak) / 4), Math.expm1(Math.log1p(peak) / 2), peak] : [];
  const parent = heatmap({
    title,
    note:
      `${count(congested.length, "line")} at or over a limit, by falling rent. The shadow price is what one more MW ` +
      "of limit would save, intact or after an outage.",
    key: marks.map((price) => [`${threeDigits(price)} $/MWh`, color(price)]),
    rows,
    colorOf: (row, t) => color(row.price[t]),
    describe: (row, t) => (row.price[t] ? `${cents(row.price[t])} $/MWh` : "not binding"),
  });
  table(parent, congested, [
    ["Line", (row) => lines[row.line].name],
    ["From", (row) => buses[lines[row.line].from].name],
    ["To", (row) => buses[lines[row.line].to].name],
    ["Worst state", (row) => (row.outage < 0 ? "intact" : `without ${lines[row.outage].name}`)],
    ["Hours binding", (row) => row.steps * stepHours, amount],
    ["Highest price, $/MWh", (row) => row.peak, cents],
    ["Rent, $", (row) => row.rent, whole],
    ["Largest overload, MW", (row) => row.overload || null, amount],
  ]);
}

function gridSections(grid) {
  if (grid.prices?.most.some((price, t) => price !== grid.prices.least[t])) {
    fanChart({ title: "Spread of bus prices", note: "Over all buses.", fan: grid.prices, unit: "$/MWh", cutsSpikes: true });
  }
  congestionSection(grid);
  networkSection(grid);
  const series = grid.links.map((link) => ({ name: link.name, values: link.flow }));
  chart({ title: "Flow on links", axis: timeAxis, unit: "MW", series, includeZero: true, yRangePad: 6 });
}
