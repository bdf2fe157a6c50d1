// Places the buses of a grid, which come without coordinates, so that distance on the page follows
// the number of lines between them. Time and memory grow only in proportion to the buses.
"use strict";

/** Each bus is held at its right distance from this many buses, which stand for all the others. */
const PIVOTS = 40;
const SWEEPS = 40;

/** Breadth first: the buses reached, in order. `hops` must be -1 for all of them, and gets their distances. */
function reach(neighbours, source, hops) {
  const queue = [source];
  hops[source] = 0;
  for (const bus of queue) {
    for (const other of neighbours[bus]) {
      if (hops[other] < 0) {
        hops[other] = hops[bus] + 1;
        queue.push(other);
      }
    }
  }
  return queue;
}

/** Each is the bus furthest from those before it, and weighs as many buses as lie nearest to it. */
function choosePivots(neighbours) {
  const size = neighbours.length;
  const nearest = new Float64Array(size).fill(Infinity);
  const owner = new Int32Array(size);
  const pivots = [];
  for (let bus = 0; pivots.length < Math.min(PIVOTS, size); ) {
    const hops = new Int32Array(size).fill(-1);
    reach(neighbours, bus, hops);
    pivots.push({ bus, hops, weight: 0 });
    for (let k = 0; k < size; k++) {
      if (hops[k] < nearest[k]) [nearest[k], owner[k]] = [hops[k], pivots.length - 1];
    }
    bus = nearest.indexOf(greatest(nearest));
  }
  owner.forEach((k) => pivots[k].weight++);
  return pivots;
}

function dot(a, b) {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += a[k] * b[k];
  return total;
}

/** The two main axes of the squared distances to the pivots, centred by row and by column. */
function mainAxes(pivots, size) {
  const columns = pivots.map(({ hops }) => {
    const centre = dot(hops, hops) / size;
    return Float64Array.from(hops, (distance) => distance * distance - centre);
  });
  const combine = (weights) => {
    const total = new Float64Array(size);
    columns.forEach((column, p) => column.forEach((value, k) => (total[k] += weights[p] * value)));
    return total;
  };
  const rowMeans = combine(columns.map(() => 1 / columns.length));
  columns.forEach((column) => rowMeans.forEach((centre, k) => (column[k] -= centre)));
  const products = columns.map((a) => columns.map((b) => dot(a, b)));
  const axes = [];
  for (const seed of [1, 2]) {
    let axis = columns.map((_, p) => Math.sin(seed * (p + 1)));
    for (let round = 0; round < 100; round++) {
      axis = products.map((row) => dot(row, axis));
      const overlap = axes.length ? dot(axis, axes[0]) : 0;
      axis = axis.map((value, p) => value - overlap * (axes[0]?.[p] ?? 0));
      const length = Math.sqrt(dot(axis, axis)) || 1;
      axis = axis.map((value) => value / length);
    }
    axes.push(axis);
  }
  return axes.map(combine);
}

/** Moves each bus in turn to the weighted mean of where its neighbours and the pivots would have it. */
function relax(neighbours, pivots, x, y) {
  for (let bus = 0; bus < neighbours.length; bus++) {
    let [sumX, sumY, total] = [0, 0, 0];
    const pull = (other, distance, weight) => {
      const dx = x[bus] - x[other];
      const dy = y[bus] - y[other];
      const stretch = distance / (Math.sqrt(dx * dx + dy * dy) || 1);
      sumX += weight * (x[other] + stretch * dx);
      sumY += weight * (y[other] + stretch * dy);
      total += weight;
    };
    for (const other of neighbours[bus]) pull(other, 1, 1);
    for (const { bus: other, hops, weight } of pivots) {
      if (hops[bus] > 1) pull(other, hops[bus], Math.min(weight, hops[bus]) / (hops[bus] * hops[bus]));
    }
    if (total > 0) [x[bus], y[bus]] = [sumX / total, sumY / total];
  }
}

/** For a connected graph: x and y from 0, in units of one line. */
function placeConnected(neighbours) {
  const pivots = choosePivots(neighbours);
  const [x, y] = mainAxes(pivots, neighbours.length);
  const scale = greatest(pivots.at(-1).hops) / (2 * greatest(x.map(Math.abs)) || 1);
  // The nudge parts buses that have the same distances to all pivots.
  x.forEach((value, k) => (x[k] = scale * value + 0.1 * Math.cos(k)));
  y.forEach((value, k) => (y[k] = scale * value + 0.1 * Math.sin(k)));
  for (let sweep = 0; sweep < SWEEPS; sweep++) relax(neighbours, pivots, x, y);
  return [x, y].map((values) => {
    const least = -greatest(values.map((value) => -value));
    return values.map((value) => value - least);
  });
}

/** Returns x and y by bus, and the width and height that they span. Separate parts are set in rows. */
function placeBuses(size, edges) {
  const neighbours = Array.from({ length: size }, () => new Set());
  for (const { from, to } of edges) {
    neighbours[from].add(to);
    neighbours[to].add(from);
  }
  const seen = new Int32Array(size).fill(-1);
  const parts = [];
  for (let first = 0; first < size; first++) {
    if (seen[first] >= 0) continue;
    const buses = reach(neighbours, first, seen);
    const place = new Map(buses.map((bus, k) => [bus, k]));
    const [x, y] = placeConnected(buses.map((bus) => [...neighbours[bus]].map((other) => place.get(other))));
    parts.push({ buses, x, y, width: greatest(x) + 1, height: greatest(y) + 1 });
  }
  parts.sort((a, b) => b.height - a.height);
  const rowWidth = 1.6 * Math.sqrt(sum(parts.map((part) => part.width * part.height)));
  const all = { x: new Float64Array(size), y: new Float64Array(size), width: 0, height: 0 };
  let [left, top] = [0, 0];
  for (const { buses, x, y, width, height } of parts) {
    if (left > rowWidth) [left, top] = [0, all.height];
    buses.forEach((bus, k) => ([all.x[bus], all.y[bus]] = [left + x[k] + 0.5, top + y[k] + 0.5]));
    left += width;
    [all.width, all.height] = [Math.max(all.width, left), Math.max(all.height, top + height)];
  }
  return all;
}
