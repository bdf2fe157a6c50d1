// Rivers, drawn like a route map: a row for each reservoir, with the water running down the page.
"use strict";

const [WATER, LEVEL, PUMPED] = ["#0072b2", "#9ccbea", "#009e73"];
const LAKE_ROW_PIXELS = 28;
const RAIL_PIXELS = 13;
const LEVEL_PIXELS = 150;
/** More reservoirs than this get charts of their total, since a line for each could not be told apart. */
const MOST_CHARTED_RESERVOIRS = PALETTE.length;
const WATER_UNITS = data.hm3InWaterUnit
  ? { volume: "hm³", flow: "m³/s", value: "$/hm³", note: "Water is in hm³.", scale: data.hm3InWaterUnit }
  : { volume: "water units", flow: "water units/h", value: "$/water unit", note: "Water is in the case's own unit.", scale: 1 };

const asVolumes = (values) => values.map((value) => value * WATER_UNITS.scale);
const asWaterValues = (values) => values.map((value) => value / WATER_UNITS.scale);

function inWaterUnits(lake) {
  const [volume, floor, ceiling] = [lake.volume, lake.floor, lake.ceiling].map(asVolumes);
  const initial = lake.initial * WATER_UNITS.scale;
  return { ...lake, volume, floor, ceiling, initial, waterValue: asWaterValues(lake.waterValue) };
}

/**
 * For each river, largest first, its rows from source to mouth. The largest branch above a reservoir
 * stays on its rail, and each other comes in from one rail further right, so few rails are needed.
 */
function riverRows(lakes) {
  const nodes = lakes.map((lake) => ({ lake, above: [], size: 0 }));
  for (const node of nodes) {
    nodes[node.lake.below]?.above.push(node);
    for (let lower = node; lower; lower = nodes[lower.lake.below]) lower.size++;
  }
  const largestFirst = (list) => list.sort((a, b) => b.size - a.size);
  const addBranch = (mouth, rail, rows) => {
    const stem = [];
    for (let node = mouth; node; node = largestFirst(node.above)[0]) stem.push(node);
    for (const node of stem.reverse()) {
      node.above.slice(1).forEach((side) => addBranch(side, rail + 1, rows));
      rows.push({ lake: node.lake, rail, isSource: !node.above.length, joins: node === mouth && rail > 0 });
    }
    return rows;
  };
  return largestFirst(nodes.filter((node) => node.lake.below < 0)).map((mouth) => addBranch(mouth, 0, []));
}

const storesWater = (lake) => lake.ceiling.some((most, t) => most > lake.floor[t]);

function railCanvas({ lake, rail, isSource, joins }, rails) {
  const [canvas, context] = sharpCanvas("", rails * RAIL_PIXELS, LAKE_ROW_PIXELS);
  const xOf = (k) => (k + 0.5) * RAIL_PIXELS;
  const [x, y] = [xOf(rail), LAKE_ROW_PIXELS / 2];
  Object.assign(context, { strokeStyle: LEVEL, fillStyle: WATER, lineWidth: 2.5 });
  for (let k = 0; k < rail; k++) {
    context.moveTo(xOf(k), 0);
    context.lineTo(xOf(k), LAKE_ROW_PIXELS);
  }
  context.moveTo(x, isSource ? y : 0);
  context.lineTo(x, y);
  context.lineTo(joins ? xOf(rail - 1) : x, LAKE_ROW_PIXELS - (lake.below < 0 ? 4 : 0));
  context.stroke();
  context.beginPath();
  if (storesWater(lake)) [[-6, -5], [6, -5], [0, 6]].forEach(([dx, dy]) => context.lineTo(x + dx, y + dy));
  else context.arc(x, y, 3.5, 0, 2 * Math.PI);
  context.fill();
  return canvas;
}

/** The box spans the reservoir's widest limits; what a step's own limits rule out is grey. */
function levelCanvas(lake, pumps) {
  const height = LAKE_ROW_PIXELS - 4;
  const [canvas, context] = sharpCanvas("level", LEVEL_PIXELS, height);
  const [bottom, top] = [-greatest(lake.floor.map((least) => -least)), greatest(lake.ceiling)];
  const yOf = (volume) => height * (top > bottom ? (top - volume) / (top - bottom) : 0.5);
  const stepAt = (x) => timeAxis.indexAt((x * steps) / LEVEL_PIXELS);
  const fill = (color, x, from, to) => {
    context.fillStyle = color;
    context.fillRect(x, from, 1, to - from);
  };
  for (let x = 0; x < LEVEL_PIXELS; x++) {
    const t = stepAt(x + 0.5);
    const level = yOf(lake.volume[t]);
    fill("#eef2f5", x, 0, height);
    if (top > bottom) {
      fill(LEVEL, x, level, height);
      fill("#b4bdc6", x, 0, yOf(lake.ceiling[t]));
      fill("#b4bdc6", x, yOf(lake.floor[t]), height);
    }
    fill(WATER, x, level - 1, level + 1);
    if (lake.spill.slice(stepAt(x), stepAt(x + 0.999) + 1).some(Boolean)) fill(PALETTE[1], x, 0, 3);
    if (pumps.some((pump) => pump.flow[t])) fill(PUMPED, x, height - 3, height);
  }
  onHover(canvas, (event, x) => {
    const t = stepAt(x);
    showTooltip(event, `${lake.name}: ${timeAxis.describe(t)}`, [
      [WATER, "Volume", `${amount(lake.volume[t])}, within ${amount(lake.floor[t])} to ${amount(lake.ceiling[t])}`],
      [LEVEL, "Turbined", amount(lake.release[t] - lake.spill[t])],
      [PALETTE[1], "Spilled", amount(lake.spill[t])],
      ...pumps.map((pump) => [PUMPED, pump.label, amount(pump.flow[t])]),
      ...(lake.waterValue.length ? [[INK, "Value of water", `${amount(lake.waterValue[t])} ${WATER_UNITS.value}`]] : []),
    ]);
  });
  return canvas;
}

function riverDiagram(lakes, pumps) {
  const parent = section(
    "Rivers",
    "Water runs down the page, through reservoirs (▼) and plants that store none (●). Each box shows the " +
      "volume over time, between its limits.",
  );
  const pumpsAt = (lake) => [
    ...pumps.filter(({ from }) => lakes[from] === lake).map((pump) => ({ ...pump, label: `pump to ${lakes[pump.to].name}` })),
    ...pumps.filter(({ to }) => lakes[to] === lake).map((pump) => ({ ...pump, label: `pump from ${lakes[pump.from].name}` })),
  ];
  const rivers = riverRows(lakes);
  const rails = 1 + greatest(rivers.flat().map((row) => row.rail));
  const diagram = element("div", "rivers");
  for (const rows of rivers) {
    if (rows.length > 1) diagram.append(element("h3", "", `${count(rows.length, "plant")} down to ${rows.at(-1).lake.name}`));
    else if (rows === rivers.find((other) => other.length === 1)) diagram.append(element("h3", "", "Plants by themselves"));
    for (const row of rows) {
      const own = pumpsAt(row.lake);
      const text = [row.lake.name, ...own.map((pump) => pump.label)].join(", ");
      const name = Object.assign(element("span", "", text), { title: text });
      diagram.append(element("div", "lake", railCanvas(row, rails), name, levelCanvas(row.lake, own)));
    }
  }
  if (lakes.length <= 12) Object.assign(diagram.style, { columns: "auto", maxWidth: "520px" });
  const key = [["Volume", LEVEL], ["Spilling", PALETTE[1]], ...(pumps.length ? [["Pumping", PUMPED]] : [])];
  parent.append(legend(key.map(([name, color]) => ({ name, color }))), diagram);
}

function waterCharts(lakes, pumps) {
  const areFew = lakes.length <= MOST_CHARTED_RESERVOIRS;
  const plot = (title, key, unit, note) => {
    const series = areFew
      ? lakes.map((lake) => ({ name: lake.name, values: lake[key] }))
      : [{ name: "All reservoirs", values: sumByStep(lakes.map((lake) => lake[key])) }];
    chart({ title, note, axis: timeAxis, unit, series, includeZero: areFew, yRangePad: 6 });
  };
  plot("Reservoir volume", "volume", WATER_UNITS.volume, `At the end of each ${stepWord}.`);
  plot("Release", "release", WATER_UNITS.flow, "Turbined and spilled.");
  plot("Spill", "spill", WATER_UNITS.flow);
  if (areFew) {
    plot("Value of water", "waterValue", WATER_UNITS.value);
  } else if (data.waterValues) {
    const fan = Object.fromEntries(Object.entries(data.waterValues).map(([edge, values]) => [edge, asWaterValues(values)]));
    fanChart({ title: "Value of water", note: "Over all reservoirs.", fan, unit: WATER_UNITS.value });
  }
  const series = pumps.map((pump) => ({ name: pump.name, values: pump.flow }));
  chart({ title: "Pumped water", axis: timeAxis, unit: WATER_UNITS.flow, series, includeZero: true });
}

function riverSections(reservoirs, pumps) {
  if (!reservoirs.length) return;
  const lakes = reservoirs.map(inWaterUnits);
  const passed = (flows) => overHorizon(flows) * WATER_UNITS.scale;
  riverDiagram(lakes, pumps);
  waterCharts(lakes, pumps);
  table(section("Reservoirs", WATER_UNITS.note), lakes, [
    ["Reservoir", (lake) => lake.name],
    ["Flows to", (lake) => lakes[lake.below]?.name],
    ["Delay, h", (lake) => lake.delay || null, amount],
    ["First volume", (lake) => lake.initial, amount],
    ["Last volume", (lake) => lake.volume.at(-1), amount],
    ["Turbined", (lake) => passed(lake.release) - passed(lake.spill), amount],
    ["Spilled", (lake) => passed(lake.spill), amount],
    ["Mean value of water, $", (lake) => mean(lake.waterValue), amount],
  ]);
}
