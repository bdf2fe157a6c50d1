// The page of a study.
"use strict";

const members = data.members;
const solved = members.filter((member) => member.cost != null);
const failed = members.filter((member) => member.cost == null);

/** Among many points, dots would hide the line. */
const trend = (points) => (points.length > 100 ? "line" : "dots");

/** A line for each scenario over the start dates, or else all members side by side. */
function arrangeMembers() {
  const starts = distinct(members.map((member) => member.start)).sort();
  const scenario = (member) => member.scenario || "base";
  const withSource = (member) => `${member.source}: ${scenario(member)}`;
  const withHours = (name) => (member) => member.chain || `${name(member)}, ${member.hours} h`;
  const tellsApart = (name) =>
    distinct(solved.map((member) => `${member.start} ${name(member)}`)).length === solved.length;
  const lineName = [scenario, withSource, withHours(scenario), withHours(withSource)].find(tellsApart);
  if (starts.length < 2 || starts.includes("") || !lineName) {
    const axis = categoryAxis("Member", members.map((member) => member.name));
    return { axis, lines: [{ name: "Member", style: "points", members }] };
  }
  const lines = [...groupBy(solved, lineName)].map(([name, group]) => {
    const byStart = new Map(group.map((member) => [member.start, member]));
    return { name, style: trend(starts), members: starts.map((start) => byStart.get(start)) };
  });
  return { axis: categoryAxis("Start", starts.map((start) => start.replace("T00:00", ""))), lines };
}

function memberCharts() {
  const { axis, lines } = arrangeMembers();
  const plot = (title, unit, value, options) => {
    const values = (line) => line.members.map((member) => (member?.cost == null ? null : value(member)));
    const series = lines.map((line) => ({ name: line.name, style: line.style, values: values(line) }));
    chart({ title, axis, unit, series, yRangePad: 10, ...options });
  };
  const note = data.chains.length ? "Of a chained window's kept hours, without its look-ahead." : "";
  plot("Cost", "$", (member) => (member.chain ? member.keptCost : member.cost), { note, height: 300 });
  plot("Proven gap", "%", (member) => (member.gap == null ? null : 100 * member.gap), { includeZero: true });
  plot("Mean price", "$/MWh", (member) => member.meanPrice, { cutsSpikes: true });
  plot("Curtailment", "MWh", (member) => member.curtailed, { includeZero: true });
  plot("Unserved energy", "MWh", (member) => member.unserved?.mwh ?? null, { includeZero: true });
}

/** The title and the value of each name in the members' lists under `key`. */
function namedTotals(key) {
  const names = distinct(members.flatMap((member) => member[key].map(({ name }) => name)));
  return names.map((name) => [name, (member) => member[key].find((entry) => entry.name === name)?.value]);
}

/** Renewables that have a fuel are taken out of their group. */
function energyTotals() {
  const labelled = (member) => sum(member.renewables.map(({ value }) => value));
  const unlabelled = (value) => (member) => (value(member) > labelled(member) + 1e-3 ? value(member) - labelled(member) : null);
  const groups = namedTotals("energy").map(([name, value]) => [name, name === "renewable" ? unlabelled(value) : value]);
  return [...groups, ...namedTotals("renewables")];
}

function totals() {
  const counted = solved.filter((member) => member.starts != null);
  if (!counted.length) return;
  const energies = energyTotals();
  const starts = counted.map((member) => member.start.replace("T00:00", ""));
  const isByStart = !starts.includes("") && distinct(starts).length === starts.length;
  const style = isByStart && starts.length > 1 ? "area" : trend(counted);
  chart({
    title: "Energy",
    note: "Net output: by fuel where the case gives one, and else by kind or group.",
    axis: isByStart ? categoryAxis("Start", starts) : categoryAxis("Member", counted.map((member) => member.name)),
    unit: "MWh",
    includeZero: true,
    series: energies.map(([name, value]) => ({ name, style, values: counted.map((m) => value(m) ?? null) })),
  });
  const note =
    "Over a chained window's kept hours, and as the mean of any scenarios. A constraint's use is its sum " +
    "over all steps if it has a period, and else its mean in a step.";
  table(section("Totals", note), counted, [
    ["Member", (member) => member.name],
    ["Starts", (member) => member.starts, amount],
    ["Mean price, $/MWh", (member) => member.meanPrice, cents],
    ["Curtailed, MWh", (member) => member.curtailed, amount],
    ["Future cost, $", (member) => member.futureCost, whole],
    ...energies.map(([name, value]) => [`${name}, MWh`, value, whole]),
    ...namedTotals("constraints").map(([name, value]) => [`Use of ${name}`, value, amount]),
  ]);
}

function paintIntervals(context, graph, changes) {
  const half = Math.min(9, 0.3 * (graph.toDomXCoord(1) - graph.toDomXCoord(0)));
  const zero = graph.toDomYCoord(0);
  context.fillStyle = INK;
  context.fillRect(graph.getArea().x, zero, graph.getArea().w, 1);
  changes.forEach(({ least, most }, k) => {
    const [x, top, bottom] = [graph.toDomXCoord(k), graph.toDomYCoord(most), graph.toDomYCoord(least)];
    context.fillRect(x - 0.5, top, 1, bottom - top);
    context.fillRect(x - half, top, 2 * half, 1);
    context.fillRect(x - half, bottom, 2 * half, 1);
  });
}

function sensitivities() {
  const compared = members.filter((member) => member.sensitivity);
  if (!compared.length) return;
  const changes = compared.map((member) => member.sensitivity);
  const describe = (k) =>
    `${dollars(changes[k].change)}, proven between ${dollars(changes[k].least)} and ${dollars(changes[k].most)}`;
  const points = (name, color, proven) => {
    const values = changes.map((change) => (change.proven === proven ? change.change : null));
    return { name, color, describe, values, style: "points" };
  };
  const [low, high] = [-greatest([0, ...changes.map((c) => -c.least)]), greatest([0, ...changes.map((c) => c.most)])];
  const margin = 0.05 * (high - low) || 1;
  const parent = chart({
    title: "Sensitivities",
    note:
      "The change in cost against the base member. The change between the two optima is proven to lie " +
      "within the whiskers. Where they span zero, the change may be only the solver's tolerance.",
    axis: categoryAxis("Member", compared.map((member) => member.name)),
    unit: "$",
    height: 300,
    valueRange: [low - margin, high + margin],
    underlayCallback: (context, _, graph) => paintIntervals(context, graph, changes),
    series: [points("Proven change", PALETTE[0], 1), points("Within the tolerance", PALETTE[4], 0)],
  });
  table(parent ?? section("Sensitivities"), compared, [
    ["Member", (member) => member.name],
    ["Base", (member) => member.base],
    ["Change, $", (member) => member.sensitivity.change, whole],
    ["At least, $", (member) => member.sensitivity.least, whole],
    ["At most, $", (member) => member.sensitivity.most, whole],
    ["Proven", (member) => (member.sensitivity.proven ? "yes" : "no")],
  ]);
}

function failureTable() {
  if (!failed.length) return;
  table(section("Members without a schedule"), failed, [
    ["Member", (member) => member.name],
    ["Status", (member) => inWords(member.status)],
    ["Reason", (member) => member.reason],
  ]);
}

function chainTable() {
  if (!data.chains.length) return;
  const note = "A stitched schedule has no bound: each window's holds only for the state that it started from.";
  table(section("Rolling horizons", note), data.chains, [
    ["Chain", (chain) => chain.name],
    ["Start", (chain) => chain.start],
    ["Hours", (chain) => chain.hours, whole],
    ["Cost, $", (chain) => chain.cost, whole],
    ["Status", (chain) => chain.status],
    ["Reason", (chain) => chain.reason],
    ["Note", (chain) => chain.note],
  ]);
}

function memberTable() {
  const shortfall = (key, title) => [
    [`${title}, MWh`, (member) => member[key]?.mwh, amount],
    [`${title} in hours`, (member) => member[key]?.hours],
  ];
  table(section("Members", "Click a heading to sort."), members, [
    ["Member", (member) => member.name],
    ["Start", (member) => member.start],
    ["Scenario", (member) => member.scenario],
    ["Status", (member) => inWords(member.status)],
    ["Hours", (member) => member.hours, whole],
    ["Cost, $", (member) => member.cost, whole],
    ["Kept hours", (member) => member.keptHours, whole],
    ["Kept cost, $", (member) => member.keptCost, whole],
    ["Lower bound, $", (member) => member.bound, whole],
    ["Gap", (member) => member.gap, percent],
    ["Time, s", (member) => member.seconds, cents],
    ...shortfall("unserved", "Unserved"),
    ...shortfall("surplus", "Surplus"),
    ...shortfall("reserveShortfall", "Reserve short"),
    ...shortfall("productShortfall", "Products short"),
    ...shortfall("overload", "Overload"),
    ["Note", (member) => member.note],
  ]);
}

const gaps = members.map((member) => member.gap).filter((gap) => gap != null);
heading(`A study of ${count(members.length, "member")}.`, [
  ["With a schedule", whole(solved.length)],
  ["Without", whole(failed.length)],
  ["Mean gap", gaps.length ? percent(sum(gaps) / gaps.length) : ""],
  ["Worst gap", gaps.length ? percent(greatest(gaps)) : ""],
  ["Total solve time", `${threeDigits(sum(members.map((member) => member.seconds)))} s`],
]);
chainTable();
failureTable();
if (solved.length) memberCharts();
sensitivities();
totals();
memberTable();
