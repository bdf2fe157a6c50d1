// What every page uses. Text from a user's files enters the page only as text nodes.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const main = document.querySelector("main");

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** For dygraphs, which takes its labels as HTML. */
function asHtml(text) {
  return element("span", "", text).innerHTML;
}

function formatter(options, suffix = "") {
  const format = new Intl.NumberFormat("en-US", options);
  return (value) => (value == null ? "" : format.format(value).replace(/^-(?=[$0.%]*$)/, "") + suffix);
}

const whole = formatter({ maximumFractionDigits: 0 });
const cents = formatter({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
const threeDigits = formatter({ maximumSignificantDigits: 3 });
const dollars = formatter({ style: "currency", currency: "USD", maximumFractionDigits: 0 });
const percent = formatter({ style: "percent", maximumSignificantDigits: 3 });
const amount = formatter({
  maximumFractionDigits: 2,
  maximumSignificantDigits: 3,
  roundingPriority: "morePrecision",
});

const sum = (values) => values.reduce((total, value) => total + (value ?? 0), 0);
const greatest = (values) => values.reduce((a, b) => Math.max(a, b ?? -Infinity), -Infinity);
const distinct = (values) => [...new Set(values)];
const count = (number, noun) => `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;
const inWords = (status) => status.replaceAll("_", " ");

/** A Map from each key to its items, in order of first appearance. */
function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

/** `figures` are [label, text] pairs; those without text are left out. */
function heading(subtitle, figures) {
  document.title = `${data.title} - Penstock`;
  const cards = figures
    .filter(([, text]) => text)
    .map(([label, text]) => element("div", "", element("dt", "", label), element("dd", "", text)));
  main.append(
    element("h1", "", data.title),
    element("p", "", `${subtitle} Drag across a chart to zoom; double-click to zoom out.`),
    element("dl", "figures", ...cards),
  );
}

/** A canvas of this size in CSS pixels that is sharp on any screen, and its context. */
function sharpCanvas(className, width, height) {
  const canvas = element("canvas", className);
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  return [canvas, context];
}

function section(title, note) {
  const node = element("section", "", element("h2", "", title));
  if (note) node.append(element("p", "", note));
  main.append(node);
  return node;
}
