// Sortable tables. Only one page of rows is in the document, which keeps long tables quick.
"use strict";

const ROWS_PER_PAGE = 25;
const collator = new Intl.Collator("en", { numeric: true });

const isBlank = (value) => value == null || value === "";

/** Blanks come last in either direction. */
function ordering(column, direction) {
  return (rowA, rowB) => {
    const [a, b] = [column.value(rowA), column.value(rowB)];
    if (isBlank(a) || isBlank(b)) return isBlank(a) - isBlank(b);
    return direction * (column.format ? a - b : collator.compare(a, b));
  };
}

function tableRow(columns, row) {
  const textCell = (text) => element("td", text.length > 40 ? "long" : "", text);
  const cells = columns.map(({ value, format }) =>
    format ? element("td", "number", format(value(row))) : textCell(value(row) ?? ""),
  );
  return element("tr", "", ...cells);
}

function button(text, onClick) {
  const node = element("button", "", text);
  node.addEventListener("click", onClick);
  return node;
}

/** Each column is [title, row => value], then a format if it holds numbers. Blank ones are dropped. */
function table(parent, allRows, columnList) {
  const columns = columnList
    .map(([title, value, format]) => ({ title, value, format }))
    .filter(({ value }) => allRows.some((row) => !isBlank(value(row))));
  const rows = [...allRows];
  let first = 0;

  const body = element("tbody");
  const position = element("span");
  const filter = Object.assign(element("input"), { type: "search", placeholder: "Filter" });
  const previous = button("Previous", () => show(first - ROWS_PER_PAGE));
  const next = button("Next", () => show(first + ROWS_PER_PAGE));
  filter.addEventListener("input", () => show(0));

  function show(from) {
    const wanted = filter.value.toLowerCase();
    const matches = (row) =>
      columns.some(({ value, format }) => !format && value(row)?.toLowerCase().includes(wanted));
    const found = wanted ? rows.filter(matches) : rows;
    const shown = found.slice(from, from + ROWS_PER_PAGE);
    first = from;
    body.replaceChildren(...shown.map((row) => tableRow(columns, row)));
    position.textContent = shown.length
      ? `${whole(from + 1)} to ${whole(from + shown.length)} of ${whole(found.length)}`
      : "No rows";
    previous.disabled = from === 0;
    next.disabled = from + shown.length >= found.length;
  }

  function sortBy(column, header) {
    const before = header.getAttribute("aria-sort");
    const descending = before ? before === "ascending" : Boolean(column.format);
    headers.forEach((other) => other.removeAttribute("aria-sort"));
    header.setAttribute("aria-sort", descending ? "descending" : "ascending");
    rows.sort(ordering(column, descending ? -1 : 1));
    show(0);
  }

  const headers = columns.map((column) => {
    const header = element("th", column.format ? "number" : "");
    header.append(button(column.title, () => sortBy(column, header)));
    return header;
  });
  if (rows.length > ROWS_PER_PAGE) {
    parent.append(element("div", "controls", filter, position, previous, next));
  }
  const head = element("thead", "", element("tr", "", ...headers));
  parent.append(element("div", "scroll", element("table", "", head, body)));
  show(0);
}
