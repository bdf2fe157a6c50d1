// Reserve products, and the user's own constraints.
"use strict";

/** Beyond this many, constraints are in the table only; the dearest get the charts. */
const MOST_CONSTRAINT_CHARTS = 4;

const largestSize = (values) => values.reduce((a, b) => (a == null || Math.abs(b) > Math.abs(a) ? b : a), null);

function productSections(products) {
  if (!products.length) return;
  const lines = (key) => products.map((product) => ({ name: product.name, values: product[key] }));
  const plot = (title, key) => chart({ title, axis: timeAxis, unit: "MW", series: lines(key), includeZero: true, yRangePad: 6 });
  table(plot("Reserve products held", "held") ?? section("Reserve products held"), products, [
    ["Product", (product) => product.name],
    ["Direction", (product) => product.direction],
    ["Mean required, MW", (product) => mean(product.required), amount],
    ["Mean held, MW", (product) => mean(product.held), amount],
    ["Short, MWh", (product) => overHorizon(product.shortfall), amount],
    ["Mean price, $/MWh", (product) => mean(product.price), cents],
    ["Highest price, $/MWh", (product) => largestSize(product.price), cents],
  ]);
  plot("Shortfall of products", "shortfall");
  priceChart({ title: "Prices of products", series: lines("price") });
}

function constraintChart({ name, blockSteps, use, minimum, maximum, price }) {
  const blockOf = (t) => Math.floor(t / blockSteps);
  const byStep = (values) => Array.from({ length: steps }, (_, t) => values[blockOf(t)]);
  const describe = (t) => amount(use[blockOf(t)]) + (price.length ? `, shadow price ${cents(price[blockOf(t)])}` : "");
  chart({
    title: `Constraint ${name}`,
    note: blockSteps > 1 ? `Summed over each ${amount(blockSteps * stepHours)} hours.` : "",
    axis: timeAxis,
    unit: "its own unit",
    height: 180,
    yRangePad: 8,
    series: [
      { name: "Sum", values: byStep(use), describe },
      { name: "Maximum", style: "dashed", color: ALARM, values: byStep(maximum) },
      { name: "Minimum", style: "dashed", color: PALETTE[4], values: byStep(minimum) },
    ],
  });
}

function constraintSections(constraints) {
  if (!constraints.length) return;
  const note =
    "The shadow price is the cost of raising both limits by one: negative where the maximum binds, " +
    "positive where the minimum does.";
  const only = (limits) => (distinct(limits).length === 1 ? limits[0] : null);
  table(section("Constraints", note), constraints, [
    ["Constraint", (rule) => rule.name],
    ["Sums", (rule) => rule.use.length, whole],
    ["Minimum", (rule) => only(rule.minimum), amount],
    ["Least sum", (rule) => -greatest(rule.use.map((use) => -use)), amount],
    ["Greatest sum", (rule) => greatest(rule.use), amount],
    ["Maximum", (rule) => only(rule.maximum), amount],
    ["Sums that bind", (rule) => (rule.price.length ? rule.price.filter(Boolean).length : null), whole],
    ["Largest breach", (rule) => greatest(rule.breach), amount],
    ["Largest shadow price, $", (rule) => largestSize(rule.price), cents],
  ]);
  const dearness = (rule) => sum(rule.price.map(Math.abs));
  const changing = constraints.filter((rule) => rule.use.length > 1).sort((a, b) => dearness(b) - dearness(a));
  changing.slice(0, MOST_CONSTRAINT_CHARTS).forEach(constraintChart);
}
