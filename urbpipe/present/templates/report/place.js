// One place: its headline figures, charts and tables.

const AREA_MEASURES = ["total", "urban", "rural", "percent_urban", "urban_growth", "rural_growth", "urgd"];
const CITY_MEASURES = ["population", "growth"];
const VARIANT_LINES = 10; // as many as a chart can tell apart
const COUNTED = ["urban", "rural", "percent_urban", "population", "total"];
const DRAWN_ELSEWHERE = [...AREA_MEASURES, ...CITY_MEASURES];

const unitOf = (name) => measures.get(name).unit;
const siblings = (view) => view.place.views.filter(Boolean);

function line(view, name, style) {
  return { label: measures.get(name).title, values: view.series(name), bands: view.bands(name), ...style };
}

function viewFigure(view, title, unit, lines, more) {
  return timeFigure({
    title,
    unit,
    lines,
    years: view.place.years,
    projectedFrom: view.projectedFrom,
    ...more,
  });
}

/** One measure in every variant, with the intervals and observations of the chosen one. */
function variantsFigure(view, name) {
  const { title, unit } = measures.get(name);
  const first = view.variant - (view.variant % VARIANT_LINES);
  const last = Math.min(first + VARIANT_LINES, variants.length);
  const lines = siblings(view)
    .filter((each) => first <= each.variant && each.variant < last)
    .filter((each) => each.series(name).some((value) => value !== null))
    .map((each) => ({
      ...line(each, name, { look: each.variant - first }),
      ...(variants.length > 1 && { label: variantLabel(each.variant) }),
      ...(each === view
        ? { observations: COUNTED.includes(name) ? view.observations(name) : null }
        : { faint: !noneChosen(), bands: [] }),
    }));
  const caption =
    variants.length > VARIANT_LINES &&
    `Variants ${first + 1} to ${last} of ${variants.length}; choose another for the rest`;
  const whose = noneChosen() && view.bands(name).length && `Intervals are of ${variants[view.variant]}`;
  return viewFigure(view, title, unit, lines, { caption: whose ? sentences(caption, whose) : caption });
}

function areaFigures(view) {
  const counted = (name, look) => line(view, name, { look, label: measures.get(name).title.split(" ")[0], observations: view.observations(name) });
  const both = [counted("urban", URBAN), counted("rural", RURAL)];
  const rates = [
    line(view, "urban_growth", { look: URBAN, label: "Urban" }),
    line(view, "rural_growth", { look: RURAL, label: "Rural" }),
    line(view, "urgd", { look: DIFFERENCE, label: "Difference", dashed: true, faint: true }),
  ];
  return [
    variantsFigure(view, "percent_urban"),
    siblings(view).length > 1
      ? ["urban", "rural"].map((name) => variantsFigure(view, name))
      : viewFigure(view, "Urban and rural population", "persons", both),
    view.bands("total").length ? variantsFigure(view, "total") : [],
    viewFigure(view, "Growth rates", "rate", rates, { caption: inVariant(view.variant) }),
  ];
}

/** Whatever else the methods gave by year: a chart for each measure, and one for the parts of each. */
function diagnosticFigures(view) {
  const others = (each) =>
    each.measures
      .filter(({ name }) => !DRAWN_ELSEWHERE.includes(name) && !/^(class_|observed)/.test(name))
      .filter((measure) => !isWaterDetail(measure));
  const wholes = new Set(
    siblings(view)
      .flatMap(others)
      .filter(({ part }) => !part),
  );
  const split = new Set(
    others(view)
      .filter(({ part }) => part)
      .map((measure) => measure.whole),
  );
  const partsFigure = (name) => {
    const parts = view.parts(name);
    const lines = parts.map((each) => line(view, each.name, { label: each.part }));
    return viewFigure(view, `${parts[0].title}, by part`, parts[0].unit, lines, {
      caption: inVariant(view.variant),
    });
  };
  return [[...wholes].map(({ name }) => variantsFigure(view, name)), [...split].map(partsFigure)];
}

const inEveryVariant = (view, name) =>
  siblings(view)
    .map((each) => each.at(name, view.design))
    .filter((value) => value !== null);

function measureTile(view, name) {
  const { title, unit } = measures.get(name);
  const show = (value) => written(value, unit, "tile");
  const year = view.design;
  const caption = `${title}${unit === "flow" ? " a day" : ""} in ${year}`;
  const all = inEveryVariant(view, name);
  if (noneChosen() && all.length > 1) {
    const ends = new Set([Math.min(...all), Math.max(...all)].map(show));
    return tile([...ends].join(" to "), caption, `across ${all.length} variants`);
  }
  const band = view.bands(name).at(-1);
  const last = view.place.years.indexOf(year);
  return tile(
    show(view.at(name, year)),
    caption,
    view.variant === data.adopted && variantLabel(view.variant),
    view.base < year &&
      view.at(name, view.base) !== null &&
      `from ${show(view.at(name, view.base))} in ${view.base}`,
    band?.lower[last] != null && `${band.level}% interval: ${show(band.lower[last])} to ${show(band.upper[last])}`,
  );
}

function cityTiles(view) {
  const ends = inEveryVariant(view, "population");
  const extreme = (word, value) => {
    const found = siblings(view).find((each) => each.at("population", view.design) === value);
    return tile(written(value, "persons", "tile"), `${word} in ${view.design}`, variantLabel(found.variant));
  };
  return [
    measureTile(view, "population"),
    ends.length > 1 && [extreme("Lowest", Math.min(...ends)), extreme("Highest", Math.max(...ends))],
    WATER_TOTALS.map((name) => view.has(name) && measureTile(view, name)),
  ];
}

const yearsAhead = (view) => view.shown ?? roundYears(view.place.years.filter((year) => year >= view.base), 8);

function variantsTable(view, name) {
  const { title, unit } = measures.get(name);
  const years = yearsAhead(view);
  const having = siblings(view).filter((each) => each.has(name));
  const rows = having.map((each) => ({
    cells: [variantLabel(each.variant), ...years.map((year) => written(each.at(name, year), unit))],
  }));
  return [element("h3", {}, `${title}, by variant`), table(["Variant", ...years], rows)];
}

function constantsTable(view) {
  const views = siblings(view).filter((each) => each.constants.size);
  const names = [...new Set(views.flatMap((each) => [...each.constants.keys()]))];
  const rows = views.map((each) => ({
    cells: [variantLabel(each.variant), ...names.map((name) => written(each.constants.get(name), unitOf(name)))],
  }));
  const titles = names
    .map((name) => measures.get(name))
    .map(({ title, part }) => (part ? `${title}: ${part}` : title));
  return rows.length > 0 && [element("h3", {}, "Diagnostics"), table(["Variant", ...titles], rows)];
}

function selectedYearsTable(view, names) {
  const counted = view.years.filter((year) => view.at("observed", year));
  const dated = view.has("observed_time"); // then the censuses of 1 July are not the whole past
  const sparse = !dated && counted.length > 1 && counted.length <= 12;
  const ahead = view.years.filter((year) => year >= view.base);
  const chosen = new Set([
    view.years[0],
    view.base,
    ...(sparse ? [...counted, ...roundYears(ahead, 8)] : roundYears(view.years, 12)),
  ]);
  const kind = (year) =>
    counted.includes(year) ? "observed" : year >= (view.projectedFrom ?? Infinity) ? "projected" : "";
  const rows = view.years
    .filter((year) => (view.shown ? view.shown.includes(year) : chosen.has(year)))
    .map((year) => ({
      kind: kind(year),
      cells: [year, ...names.map((name) => written(view.at(name, year), unitOf(name)))],
    }));
  const key = counted.length
    ? "Observed years are bold, and projected ones blue"
    : "Projected years are blue";
  return [
    element("h3", {}, "Selected years"),
    note(sentences(inVariant(view.variant), key, "Rates are over the year just ended")),
    table(["Year", ...names.map((name) => (name === "urgd" ? "URGD" : measures.get(name).title))], rows),
  ];
}

function heading(view) {
  const { place, variant } = view;
  const holders = view.within.toSorted((one, other) => other.number - one.number).slice(0, 4);
  const links = holders.map((holder, index) => [index ? ", " : "in ", link(holder, variant)]);
  const named = variants.length > 1 && !noneChosen();
  const details = [links.length && links, named && `variant ${variantLabel(variant)}`].filter(Boolean);
  return element(
    "h2",
    {},
    place.name,
    " ",
    element(
      "small",
      {},
      details.map((each, index) => [index ? " · " : "", each]),
    ),
  );
}

/** The overview's own are in the page's opening. */
function warningsAbout(place) {
  const label = place.name === place.id ? place.id : `${place.name} (${place.id})`;
  const isNamed = (text) => [": ", ", ", "; "].some((before) => text.split(before + label).slice(1).some((after) => /^[ ,;.]/.test(after)));
  const texts = [...document.querySelectorAll("#warnings ul:not(.note) li")].map((each) => each.textContent);
  const own = place.number ? texts.filter(isNamed) : [];
  return own.length > 0 && element("div", { class: "callout" }, own.map((text) => element("p", {}, text)));
}

function placeSection(view) {
  const isCity = view.place.kind === "city";
  const hasUrban = view.has("urban");
  const compared = hasUrban ? ["urban", "percent_urban"] : [view.size];
  const tiles = isCity
    ? cityTiles(view)
    : ["percent_urban", "urban", "rural", "total"].map((name) => view.has(name) && measureTile(view, name));
  const charts = hasUrban ? areaFigures(view) : [view.size, "growth"].map((name) => variantsFigure(view, name));
  return [
    heading(view),
    warningsAbout(view.place),
    element("div", { class: "tiles" }, tiles),
    figures(charts, diagnosticFigures(view)),
    siblings(view).length > 1 && compared.map((name) => variantsTable(view, name)),
    waterTables(view),
    !(isCity && noneChosen() && siblings(view).length > 1) &&
      selectedYearsTable(view, hasUrban ? AREA_MEASURES : [view.size, "growth"]),
    constantsTable(view),
  ];
}
