// Added to a report by pages_test.py. It uses the page as a reader would, and notes what it sees.
"use strict";

(() => {
  const texts = (parent, selector) => [...parent.querySelectorAll(selector)].map((node) => node.textContent);

  function mouse(type, plot, across, down = 0.1) {
    const box = plot.getBoundingClientRect();
    const at = { clientX: box.left + across * box.width, clientY: box.top + down * box.height, bubbles: true };
    plot.querySelector("canvas:last-of-type").dispatchEvent(new MouseEvent(type, at));
  }

  function drag(plot, from, to) {
    mouse("mousedown", plot, ...from);
    mouse("mousemove", plot, ...to);
    mouse("mouseup", plot, ...to);
  }

  function doubleClick(plot) {
    ["mousedown", "mouseup", "dblclick"].forEach((type) => mouse(type, plot, 0.5));
  }

  function paintedShare(parent) {
    const canvas = parent.querySelector("canvas");
    const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
    let coloured = 0;
    for (let k = 0; k < pixels.length; k += 4) coloured += Math.abs(pixels[k] - pixels[k + 2]) > 40;
    return coloured / (pixels.length / 4);
  }

  const tooltipLines = () =>
    [...document.querySelectorAll(".tooltip > *")].map((line) => [...line.childNodes].map((part) => part.textContent));

  function hoverOverMiddle(canvas) {
    const box = canvas.getBoundingClientRect();
    canvas.dispatchEvent(new MouseEvent("mousemove", { clientX: box.left + box.width / 2, clientY: box.top + box.height / 2 }));
    return tooltipLines();
  }

  /** Searches for the last bus, and points at it in the last step. */
  function readNetwork(node) {
    const canvas = node.querySelector("canvas.network");
    if (!canvas) return {};
    const painted = paintedShare(node);
    const enter = (type, value) =>
      Object.assign(node.querySelector(`input[type=${type}]`), { value }).dispatchEvent(new Event("input"));
    enter("range", Number.MAX_SAFE_INTEGER);
    enter("search", data.grid.buses.at(-1).name);
    return { painted, time: texts(node, ".controls > span")[0], hover: hoverOverMiddle(canvas) };
  }

  function readRivers(node) {
    const level = node.querySelector("canvas.level");
    return level ? { lakes: texts(node, ".lake > span"), hover: hoverOverMiddle(level) } : {};
  }

  function readChart(node) {
    const plot = node.querySelector(".plot");
    if (!plot) return {};
    mouse("mousemove", plot, 0.5);
    return {
      hover: tooltipLines(),
      legend: texts(node, ".legend > span"),
      unit: texts(node, ".dygraph-ylabel")[0],
      ticks: texts(node, ".dygraph-axis-label-x"),
      yTicks: texts(node, ".dygraph-axis-label-y"),
      painted: paintedShare(plot),
    };
  }

  /** The rows as they come, and the first row after a click on each heading. */
  function readTable(node) {
    const rows = () => [...node.querySelectorAll("tbody tr")].map((row) => texts(row, "td"));
    const found = { headings: texts(node, "th"), rows: rows(), firstBy: {} };
    for (const heading of node.querySelectorAll("th button")) {
      heading.click();
      found.firstBy[heading.textContent] = rows()[0];
    }
    return found;
  }

  const seen = { title: document.title, figures: {}, sections: {}, nodes: document.querySelectorAll("*").length };
  for (const figure of document.querySelectorAll(".figures > div")) {
    seen.figures[figure.firstChild.textContent] = figure.lastChild.textContent;
  }
  const sections = [...document.querySelectorAll("section")].map((node) => [node.firstChild.textContent, node]);
  for (const [title, node] of sections) {
    seen.sections[title] = { notes: texts(node, "p"), ...readChart(node), ...readTable(node) };
    Object.assign(seen.sections[title], readNetwork(node), readRivers(node));
  }
  const noteTicks = (key, axis) =>
    sections.forEach(([title, node]) => (seen.sections[title][key] = texts(node, `.dygraph-axis-label-${axis}`)));
  const [first, second = first] = document.querySelectorAll(".plot");
  drag(first, [0.4], [0.6]);
  noteTicks("zoomedTicks", "x");
  noteTicks("zoomedInYTicks", "y");
  doubleClick(first);
  noteTicks("restoredTicks", "x");
  drag(second, [0.5, 0.3], [0.5, 0.6]);
  noteTicks("zoomedYTicks", "y");
  doubleClick(second);
  noteTicks("restoredYTicks", "y");
  seen.errors = errors;
  seen.images = document.images.length;
  seen.requests = performance.getEntriesByType("resource").length;
  document.body.replaceChildren(encodeURIComponent(JSON.stringify(seen)));
})();
