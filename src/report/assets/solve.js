// The page of one solve.
"use strict";

function solveHeading() {
  const layout = `${count(data.ranks, "rank")} × ${count(data.threads, "thread")}`;
  const units = data.units ? `${count(data.units.length, "unit")}, ` : "";
  const length = stepHours === 1 ? count(steps, "hour") : `${count(steps, "step")} of ${amount(data.stepMinutes)} minutes`;
  const part = (cost) => (Math.abs(cost) >= 0.005 ? dollars(cost) : "");
  const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
  const curtailed = data.units && !data.uncertainty && Math.round(total(data.units, "curtailed"));
  const beyondFuel = data.costs?.filter(({ label }) => label !== "fuel") ?? [];
  const meanHours = timeAxis.blockSize(0, steps) * stepHours;
  const means = meanHours > stepHours ? ` Until you zoom in, charts show the mean of each ${count(meanHours, "hour")}.` : "";
  heading(`${units}${length}. Penstock ${data.version}, method ${data.method}, on ${layout}.${means}`, [
    [data.uncertainty ? "Expected cost" : "Cost", dollars(data.cost)],
    ["Lower bound", dollars(data.bound)],
    ["Proven gap", percent(data.gap)],
    ["Status", inWords(data.status)],
    ["Solve time", `${threeDigits(data.seconds)} s`],
    ["Operating cost", data.futureCost ? dollars(data.operatingCost) : ""],
    ["Future cost", part(data.futureCost)],
    ...beyondFuel.map(({ label, cost }) => [capitalised(label), part(cost)]),
    ["Congestion rent", part(data.rent)],
    ["Curtailed", curtailed ? `${whole(curtailed)} MWh` : ""],
  ]);
  if (data.status === "stitched") {
    main.append(element("p", "", "The windows of a rolling horizon, joined and audited as one schedule. Only each window has a bound."));
  }
  if (!data.units) section("No schedule").append(element("p", "alarm", data.message));
  if (data.advice?.length) {
    section("Not proven to be near the best").append(element("p", "alarm", data.advice.map(({ text }) => text).join("\n")));
  }
}

function reserveChart() {
  if (!data.requiredReserve.some(Boolean)) return;
  const held = (name, resource) => area(name, COLORS[resource], data.reserve[resource]);
  const areas = [
    held("Thermal", "thermal"),
    held("Rivers", "reservoir"),
    held("Hydro", "hydro"),
    held("Storage", "storage"),
    area("Shortfall", ALARM, data.reserve.shortfall),
  ];
  const series = [...areas.filter(isUsed), { name: "Required", color: INK, values: data.requiredReserve }];
  chart({ title: "Spinning reserve", axis: timeAxis, unit: "MW", series, includeZero: true });
}

function storageChart() {
  const series = unitsOf("storage").map((unit) => ({ name: unit.name, values: unit.level }));
  const note = `At the end of each ${stepWord}.`;
  chart({ title: "Storage level", note, axis: timeAxis, unit: "MWh", series, includeZero: true });
}

function hydroCharts() {
  const series = unitsOf("hydro").map((row) => ({ name: row.name, values: row.power, style: "area" }));
  chart({ title: "Hydro output", axis: timeAxis, unit: "MW", series, includeZero: true });
  if (!data.budgets.length) return;
  table(section("Hydro budgets", "The value of water is what one more MWh would save."), data.budgets, [
    ["Unit", (row) => row.unit],
    [`First ${stepWord}`, (row) => row.first, whole],
    [`Last ${stepWord}`, (row) => row.last, whole],
    ["Energy, MWh", (row) => row.energy, whole],
    ["Value of water, $/MWh", (row) => row.value, cents],
  ]);
}

function convergenceCharts() {
  if (!data.history.length) return;
  const axis = numberAxis("Iteration", data.history.map((round) => round.iteration));
  const column = (key) => data.history.map((round) => round[key]);
  const level = (name, color, value) => ({ name, color, style: "dashed", values: column("dual").map(() => value) });
  const style = data.history.length < 60 ? "dots" : "line";
  // The first rounds can lie so far off that they would flatten all the rest.
  const reach = data.gap == null ? 0 : Math.max(3 * data.gap, 0.01) * Math.abs(data.operatingCost);
  const duals = column("dual").filter(Number.isFinite);
  const bestDual = duals.length ? duals.reduce((best, value) => Math.max(best, value)) : data.bound;
  const tightened = data.bound - bestDual > 1e-6 * Math.abs(data.bound);
  const notes = [
    reach && "Values far from the final ones lie off the chart; hover to read them.",
    tightened && "Cuts and branching can lift the final bound above the dual value.",
  ];
  chart({
    title: "Convergence of bound and cost",
    note: notes.filter(Boolean).join(" "),
    axis,
    unit: "$",
    valueRange: reach ? [Math.min(data.bound, bestDual) - reach, data.cost + reach] : null,
    series: [
      { name: "Dual value", style, values: column("dual") },
      { name: "Best cost so far", style, values: column("cost") },
      level("Final bound", PALETTE[0], data.bound),
      level("Final cost", PALETTE[1], data.cost),
    ],
  });
  const demands = ["least", "median", "peak"];
  const trace = ({ hour, values }, k) => ({ name: `${timeAxis.describe(hour - 1).split(",")[0]} (${demands[k]} demand)`, style, values });
  chart({ title: "Convergence of energy multipliers", axis, unit: "$/MWh", series: data.traces.map(trace) });
  chart({
    title: "Step of the multipliers",
    note: `The distance that they moved, over all ${stepWord}s, on a logarithmic scale.`,
    axis,
    unit: "$/MWh",
    logscale: true,
    series: [{ name: "Step", style, values: column("step").map((step) => step || null) }],
  });
}

function unitTable() {
  const note =
    "Revenue is for energy, at the unit's bus, and for reserve. Uplift is what revenue lacks to cover cost, over the horizon or on each day by itself. Lost opportunity " +
    "is what a unit would gain by scheduling itself at those prices. Click a heading to sort.";
  const payments = (key, prices) => [
    [`Revenue at ${prices}, $`, (unit) => unit[key].revenue, whole],
    [`Uplift at ${prices}, $`, (unit) => unit[key].uplift, whole],
    [`Daily uplift at ${prices}, $`, (unit) => unit[key].dailyUplift, whole],
    [`Lost opportunity at ${prices}, $`, (unit) => unit[key].lostOpportunity, whole],
  ];
  table(section("Units", note), data.units, [
    ["Unit", (unit) => unit.name],
    ["Kind", (unit) => distinct([unit.kind || unit.resource, unit.fuel]).filter(Boolean).join(", ")],
    ["Bus", (unit) => unit.bus],
    ["Area", (unit) => unit.area],
    ["Energy, MWh", (unit) => unit.energy, whole],
    ["Curtailed, MWh", (unit) => unit.curtailed || null, whole],
    ["Hours on", (unit) => unit.hoursOn, amount],
    ["Starts", (unit) => unit.starts, whole],
    ["Cost, $", (unit) => unit.cost, whole],
    ...payments("marginal", "marginal prices"),
    ...payments("multipliers", "multipliers"),
  ]);
}

solveHeading();
if (data.units) {
  if (data.uncertainty) scenarioSections(data.uncertainty);
  if (data.comparison) comparisonChart(data.comparison);
  if (data.uncertainty) {
    const note = "The rest of this page shows the scenario of the median cost. The command penstock export writes them all.";
    section(`Scenario “${data.scenario}”`, note).classList.add("divider");
  }
  dispatchChart();
  sourceTable();
  curtailmentChart();
  commitmentChart(unitsOf("thermal").map((unit, k) => ({ ...unit, capacity: data.capacities[k] })));
  reserveChart();
  priceCharts();
  productSections(data.products);
  constraintSections(data.constraints);
  areaSections(data.areas);
  if (data.grid) gridSections(data.grid);
  riverSections(data.reservoirs, data.pumps);
  storageChart();
  hydroCharts();
} else {
  const series = [
    { name: "Demand", values: data.demand },
    { name: "Required reserve", values: data.requiredReserve },
  ];
  chart({ title: "Demand and reserve", axis: timeAxis, unit: "MW", series, includeZero: true });
}
convergenceCharts();
if (data.units) unitTable();
