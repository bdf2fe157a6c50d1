// Charts of the commitment, with a row for each thermal unit.
"use strict";

const IDLE = [190, 220, 240];
const FULL = [8, 64, 129];
const FEWER = [213, 94, 0];

const loadColor = (mw, capacity) => (mw == null ? BLANK : blend(IDLE, FULL, capacity > 0 ? mw / capacity : 0));

/** Each unit has a name, capacity, hoursOn, energy, and a power that is null while it is off. */
function commitmentChart(units) {
  const rows = units.filter((unit) => unit.hoursOn > 0);
  if (!rows.length) return;
  const load = (unit) => unit.energy / (unit.capacity || 1);
  rows.sort((a, b) => b.hoursOn - a.hoursOn || load(b) - load(a));
  heatmap({
    title: "Commitment",
    note:
      `${whole(rows.length)} of ${count(units.length, "thermal unit")} run, the busiest at the top. ` +
      "Drag up or down to zoom in on units.",
    key: [["On at 0 MW", IDLE], ["At half capacity", loadColor(1, 2)], ["At capacity", FULL]],
    rows,
    colorOf: (unit, t) => loadColor(unit.power[t], unit.capacity),
    describe: (unit, t) => (unit.power[t] == null ? "off" : `${amount(unit.power[t])} of ${amount(unit.capacity)} MW`),
  });
}

/** Each unit has, for each step, how much more likely it is to be on here than in the other result. */
function comparisonChart({ name, units }) {
  const title = `Commitment against ${name}`;
  if (!units.length) {
    section(title, "Both commit the same units in every step.");
    return;
  }
  const hoursWith = (sign) => sum(units.map((unit) => overHorizon(unit.more.map((more) => Math.max(0, sign * more)))));
  heatmap({
    title,
    note: `${count(units.length, "unit")} differ: ${amount(hoursWith(1))} more hours on here, and ${amount(hoursWith(-1))} fewer.`,
    key: [["On only here", FULL], ["On only there", FEWER]],
    rows: [...units].sort((a, b) => sum(b.more) - sum(a.more)),
    colorOf: ({ more }, t) => blend(BLANK, more[t] > 0 ? FULL : FEWER, Math.abs(more[t])),
    describe: ({ more }, t) =>
      more[t] ? `on only ${more[t] > 0 ? "here" : "there"}, with a chance of ${percent(Math.abs(more[t]))}` : "the same",
  });
}
