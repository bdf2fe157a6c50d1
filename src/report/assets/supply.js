// Who supplies the energy, and where.
"use strict";

const THERMAL_COLORS = ["#6b5b7b", "#b5651d", "#e69f00", "#8c8c8c", "#d98c6b", "#c9b458", "#5d4037"];
const RENEWABLE_COLORS = ["#009e73", "#a6d854", "#1b6b55", "#8fd6c0", "#6b8e23"];
const COLORS = {
  thermal: "#b5651d",
  hydro: "#0072b2",
  reservoir: "#56b4e9",
  storage: "#cc79a7",
  exchange: "#b8c4d0",
  pump: "#2b8cbe",
};
const SOURCE_NAMES = {
  thermal: "Thermal",
  renewable: "Renewables",
  reservoir: "Rivers",
  hydro: "Hydro",
  storage: "Storage",
  exchange: "Ties",
  pump: "River pumps",
};

const total = (units, key) => (units.some((unit) => unit[key] != null) ? sum(units.map((unit) => unit[key])) : null);

/** Each step's total of the units' output, or with sign -1 of their intake. */
function totalPower(units, sign = 1) {
  const power = new Array(steps).fill(0);
  for (const unit of units) {
    unit.power.forEach((mw, t) => (power[t] += sign * mw > 0 ? mw : 0));
  }
  return power;
}

/** [name, units] pairs by falling energy. Beyond `most`, the smallest are merged under `rest`. */
function largestGroups(units, nameOf, most, rest) {
  const groups = [...groupBy(units, nameOf)].sort(([, a], [, b]) => total(b, "energy") - total(a, "energy"));
  if (groups.length > most) groups.push([rest, groups.splice(most - 1).flatMap(([, members]) => members)]);
  return groups;
}

/** By fuel or kind where the case gives them, steadiest first. */
function thermalAreas() {
  const role = (unit) => (unit.power.every((mw) => mw != null) ? "Thermal, always on" : "Thermal, cycled");
  const running = unitsOf("thermal").filter((unit) => unit.hoursOn > 0);
  const steadiness = (values) => sum(values) / (greatest(values) || 1);
  return largestGroups(running, (unit) => unit.fuel || unit.kind || role(unit), THERMAL_COLORS.length, "Other thermal")
    .map(([name, units]) => [name, totalPower(units)])
    .sort(([, a], [, b]) => steadiness(b) - steadiness(a))
    .map(([name, values], k) => area(name, THERMAL_COLORS[k], values));
}

const renewableGroups = () =>
  largestGroups(unitsOf("renewable"), (unit) => unit.fuel || "Renewables", RENEWABLE_COLORS.length, "Other renewables");

function dispatchChart() {
  const flow = (name, resource, sign) => area(name, COLORS[resource], totalPower(unitsOf(resource), sign));
  const areas = [
    ...thermalAreas(),
    ...renewableGroups().map(([name, units], k) => area(name, RENEWABLE_COLORS[k], totalPower(units))),
    flow("Rivers", "reservoir"),
    flow("Hydro", "hydro"),
    flow("Storage", "storage"),
    flow("Imports", "exchange"),
    area("Unserved", ALARM, data.unserved),
    flow("Pumping", "storage", -1),
    flow("River pumps", "pump", -1),
    flow("Exports", "exchange", -1),
    area("Surplus", ALARM, data.surplus.map((mw) => -mw)),
  ];
  const series = [...areas.filter(isUsed), { name: "Demand", color: INK, values: data.demand }];
  chart({ title: "Dispatch", axis: timeAxis, unit: "MW", series, height: 330, includeZero: true });
}

function curtailmentChart() {
  const series = renewableGroups().map(([name, units], k) => {
    const fuels = new Set(units.map((unit) => unit.fuel));
    return area(name, RENEWABLE_COLORS[k], sumByStep(data.curtailment.filter(({ fuel }) => fuels.has(fuel)).map(({ mw }) => mw)));
  });
  const note = "What renewables had and did not give.";
  chart({ title: "Curtailment", note, axis: timeAxis, unit: "MW", series: series.filter(isUsed), includeZero: true });
}

function sourceTable() {
  const nameOf = (unit) => unit.fuel || unit.kind || SOURCE_NAMES[unit.resource];
  const demand = overHorizon(data.demand);
  const curtailedShare = (units) => {
    const curtailed = total(units, "curtailed");
    return curtailed ? curtailed / (curtailed + total(units, "energy")) : null;
  };
  table(section("Energy by source", "Net output, by fuel where the case gives one."), largestGroups(data.units, nameOf, Infinity), [
    ["Source", ([name]) => name],
    ["Units", ([, units]) => units.length, whole],
    ["Energy, MWh", ([, units]) => total(units, "energy"), whole],
    ["Share of demand", ([, units]) => (demand > 0 ? total(units, "energy") / demand : null), percent],
    ["Curtailed, MWh", ([, units]) => total(units, "curtailed") || null, whole],
    ["Share curtailed", ([, units]) => curtailedShare(units), percent],
    ["Starts", ([, units]) => total(units, "starts"), whole],
    ["Cost, $", ([, units]) => total(units, "cost"), whole],
  ]);
}

function areaSections(areas) {
  if (areas.length < 2) return;
  const nameOf = (row) => row.name || "No area";
  const meanPrice = ({ price, demand }) => {
    const weights = demand.map((mw) => Math.max(0, mw));
    return price.length && sum(weights) > 0 ? sum(price.map((value, t) => value * weights[t])) / sum(weights) : mean(price);
  };
  table(section("Areas", "The cost is that of the area's own units. Its price is weighed by its demand."), areas, [
    ["Area", nameOf],
    ["Demand, MWh", (row) => overHorizon(row.demand), whole],
    ["Output, MWh", (row) => row.output, whole],
    ["Net export, MWh", (row) => overHorizon(row.exports), whole],
    ["Curtailed, MWh", (row) => row.curtailed || null, whole],
    ["Unserved, MWh", (row) => row.unserved || null, amount],
    ["Cost, $", (row) => row.cost, whole],
    ["Mean price, $/MWh", meanPrice, cents],
  ]);
  const lines = (key) => areas.map((row) => ({ name: nameOf(row), values: row[key] }));
  chart({ title: "Net export by area", axis: timeAxis, unit: "MW", series: lines("exports"), includeZero: true, yRangePad: 6 });
  if (areas.some(({ price }) => price.some((value, t) => value !== areas[0].price[t]))) {
    priceChart({ title: "Price by area", series: lines("price") });
  }
}
