// Building the page. Text only ever goes in as text nodes, so no name can become markup.

function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return made;
}

const note = (...text) => element("p", { class: "note" }, text);

/** Rows are {cells, kind}. The first `labels` columns are text, and the rest numbers. */
function table(header, rows, labels = 1) {
  const cells = (tag) => (cell, column) => element(tag, column < labels ? {} : { class: "number" }, cell);
  const body = rows.map((row) => element("tr", { class: row.kind ?? "" }, row.cells.map(cells("td"))));
  const head = element("thead", {}, element("tr", {}, header.map(cells("th"))));
  const look = rows.length > 14 ? "scroll" : "scroll short";
  return element("div", { class: look }, element("table", {}, head, element("tbody", {}, body)));
}

function tile(figure, ...captions) {
  const lines = captions.filter(Boolean).map((caption) => element("span", {}, caption));
  return element("div", {}, element("strong", {}, figure), lines);
}

/** Where a place's page is, as in #area=404&variant=high. */
function address(place, variant, chosen = !noneChosen()) {
  const query = new URLSearchParams();
  if (place.areaId) query.set("area", place.areaId);
  if (place.id) query.set(place.kind, place.id);
  if (variants.length > 1 && chosen) query.set("variant", variants[variant]);
  return `#${query}`;
}

const link = (place, variant) => element("a", { href: address(place, variant) }, place.name);
const inVariant = (variant) => (variants.length > 1 ? `Variant ${variantLabel(variant)}.` : "");
const sentences = (...parts) =>
  parts
    .filter(Boolean)
    .map((part) => part.replace(/\.?$/, "."))
    .join(" ");
