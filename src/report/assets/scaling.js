// The page of a scaling study.
"use strict";

const PHASES = [
  ["subproblems", "Subproblems"],
  ["communication", "Communication"],
  ["multipliers", "Multiplier step"],
  ["recovery", "Recovery"],
];

const coresOf = (row) => row.ranks * row.threads;
const layoutOf = (row) => `${row.ranks}×${row.threads} ${row.partition}`;
const cores = distinct(data.rows.map(coresOf)).sort((a, b) => a - b);
const coreAxis = numberAxis("Cores (ranks × threads)", cores);

function layoutChart(title, unit, value, ideal, note) {
  const groups = groupBy(data.rows, (row) => `${count(row.threads, "thread")} a rank, ${row.partition}`);
  const series = [...groups].map(([name, rows]) => {
    const byCores = new Map(rows.map((row) => [coresOf(row), value(row)]));
    return { name, style: "dots", values: cores.map((n) => byCores.get(n) ?? null) };
  });
  series.push({ name: "Ideal", style: "dashed", color: INK, values: cores.map(ideal) });
  chart({ title, note, unit, series, axis: coreAxis, includeZero: true, connectSeparatedPoints: true });
}

const best = data.rows.reduce((a, b) => (b.speedUp > a.speedUp ? b : a));
heading(`${data.kind} scaling. Each time is the median of ${count(data.repeats, "run")}.`, [
  ["Best speed-up", `${threeDigits(best.speedUp)}×`],
  ["Its layout (ranks × threads)", layoutOf(best)],
  ["Its efficiency", percent(best.efficiency)],
  ["Its time", `${threeDigits(best.seconds)} s`],
]);
const scaled = data.kind === "Weak" ? ", scaled by the growth of the case" : "";
layoutChart("Speed-up", "times", (row) => row.speedUp, (n) => n, `Against one core${scaled}.`);
layoutChart("Efficiency", "%", (row) => 100 * row.efficiency, () => 100, "Speed-up for each core.");
chart({
  title: "Time by phase",
  note: "On the root rank. Communication includes waiting for other ranks.",
  axis: categoryAxis("Ranks × threads, and partition", data.rows.map(layoutOf)),
  unit: "seconds",
  includeZero: true,
  height: 300,
  series: PHASES.map(([key, name]) => ({ name, style: "bars", values: data.rows.map((row) => row[key]) })),
});
layoutChart("Load imbalance", "times", (row) => row.imbalance, () => 1, "The slowest rank's subproblem time over the mean.");
table(section("Layouts", "Click a heading to sort."), data.rows, [
  ["Ranks", (row) => row.ranks, whole],
  ["Threads", (row) => row.threads, whole],
  ["Partition", (row) => row.partition],
  ["Thermal units", (row) => row.units, whole],
  ["Scenarios", (row) => row.scenarios || null, whole],
  ["Buses", (row) => row.buses || null, whole],
  ["Time, s", (row) => row.seconds, threeDigits],
  ["Speed-up", (row) => row.speedUp, cents],
  ["Efficiency", (row) => row.efficiency, percent],
  ["Imbalance", (row) => row.imbalance, cents],
  ...PHASES.map(([key, name]) => [`${name}, s`, (row) => row[key], threeDigits]),
]);

if (data.counts.length) {
  const rows = data.counts.flatMap((layout) =>
    layout.ranks.map((counts, rank) => ({ ...counts, rank, layout: layoutOf({ ...layout, ranks: layout.ranks.length }) })),
  );
  const megabytes = (title, key) => [`${title}, MB`, (row) => row[key] / 1e6, threeDigits];
  table(section("Counts by rank", "Work is processor time outside MPI, so ranks may have shared processors."), rows, [
    ["Layout", (row) => row.layout],
    ["Rank", (row) => row.rank, whole],
    ["Work, s", (row) => row.work, threeDigits],
    megabytes("Peak memory", "memory"),
    megabytes("Sent", "sent"),
    megabytes("Received", "received"),
  ]);
}

if (data.projections.length) {
  const note = "Worked out from those counts, not measured. Where a layout was timed too, that time checks it.";
  table(section("Projection", note), data.projections, [
    ["Ranks", (row) => row.ranks, whole],
    ["Projected, s", (row) => row.seconds, threeDigits],
    ["Measured, s", (row) => row.measured, threeDigits],
    ["Projected efficiency", (row) => row.efficiency, percent],
    ["Fixed, s", (row) => row.fixed, threeDigits],
    ["Shared, s", (row) => row.shared, threeDigits],
    ["Network, s", (row) => row.network, threeDigits],
  ]);
}
