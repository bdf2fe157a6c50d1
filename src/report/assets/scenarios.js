// The spread over a case's scenarios.
"use strict";

function costDistribution(scenarios) {
  const sorted = [...scenarios].sort((a, b) => a.cost - b.cost);
  let reached = 0;
  const ends = sorted.map((scenario) => (reached += 100 * scenario.probability));
  const indexAt = (x) => Math.min(ends.filter((end) => end <= x).length, sorted.length - 1);
  const axis = {
    label: "Chance of costing no more, %",
    positions: [0, ...ends],
    stepped: true,
    ticker: wholeTicker([1, 2, 5, 10], 50, whole),
    indexAt,
    describe: (k) => `Scenario ${sorted[k].name}, with a chance of ${percent(sorted[k].probability)}`,
    graphs: [],
  };
  const parent = chart({
    title: "Distribution of cost",
    note: "The cost of each scenario, were it to come true, from the cheapest to the dearest.",
    axis,
    unit: "$",
    yRangePad: 8,
    series: [
      { name: "Cost", values: sorted.map((scenario) => scenario.cost) },
      { name: "Expected cost", style: "dashed", values: sorted.map(() => data.cost) },
    ],
  });
  table(parent ?? section("Distribution of cost"), sorted.toReversed(), [
    ["Scenario", (scenario) => scenario.name],
    ["Chance", (scenario) => scenario.probability, percent],
    ["Cost, $", (scenario) => scenario.cost, whole],
    ["Unserved, MWh", (scenario) => scenario.unserved || null, amount],
  ]);
}

function riskChart() {
  const title = "Risk of shortfall";
  const risks = data.risks.filter((risk) => risk.chance > 0);
  if (!risks.length) {
    section(title, "No scenario has unserved energy, surplus or a lack of spinning reserve.");
    return;
  }
  const inAll = (risk) => `${risk.name}: ${percent(risk.chance)}, and ${amount(overHorizon(risk.mean))} MWh expected.`;
  chart({
    title,
    note: `The chance in each ${stepWord}. Over the whole horizon: ${risks.map(inAll).join(" ")}`,
    axis: timeAxis,
    unit: "%",
    includeZero: true,
    series: risks.map((risk) => ({ name: risk.name, values: risk.byStep.map((chance) => 100 * chance) })),
  });
}

function fastStartChart(units) {
  const rows = units.filter((unit) => unit.fastStart && unit.chance.some((chance) => chance > 0));
  if (!rows.length) return;
  const color = (chance) => (chance > 0 ? blend(IDLE, FULL, chance) : BLANK);
  heatmap({
    title: "Fast-start units",
    note: "Each scenario commits these by itself.",
    key: [["Seldom on", IDLE], ["On in half", color(0.5)], ["On in all scenarios", FULL]],
    rows: rows.sort((a, b) => sum(b.chance) - sum(a.chance)),
    colorOf: (unit, t) => color(unit.chance[t]),
    describe: (unit, t) => `on with a chance of ${percent(unit.chance[t])}`,
  });
}

function insuranceTable(units) {
  const rows = units.filter((unit) => !unit.fastStart && unit.chanceOfLoss > 0.5 && unit.mostProfit > 0);
  const note =
    `${rows.length ? "These run" : "No unit runs"} in every scenario, at a loss in most and at a profit in some, at each ` +
    "scenario's marginal prices. To see just what the uncertainty commits, give penstock report the result of one forecast as --against.";
  const parent = section("Units held as insurance", note);
  if (!rows.length) return;
  table(parent, rows.sort((a, b) => b.mostProfit - a.mostProfit), [
    ["Unit", (unit) => unit.name],
    ["Hours on", (unit) => overHorizon(unit.chance), amount],
    ["Chance of a loss", (unit) => unit.chanceOfLoss, percent],
    ["Least profit, $", (unit) => unit.leastProfit, whole],
    ["Mean profit, $", (unit) => unit.meanProfit, whole],
    ["Most profit, $", (unit) => unit.mostProfit, whole],
  ]);
}

function scenarioSections({ netLoad, price, scenarios, units }) {
  const over = `Over ${count(scenarios.length, "scenario")}, by their weights.`;
  fanChart({ title: "Spread of net load", note: `Demand less all that renewables could give. ${over}`, fan: netLoad, unit: "MW" });
  fanChart({ title: "Spread of the energy price", note: over, fan: price, unit: "$/MWh", cutsSpikes: true });
  costDistribution(scenarios);
  riskChart();
  fastStartChart(units);
  insuranceTable(units);
}
