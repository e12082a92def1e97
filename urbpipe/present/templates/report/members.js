// What lies within a place: its regions, areas, cities and size classes.

const BARS = 12;
const LINES = 6;
const ROWS = { region: 15, area: 15, city: 15 };
const PLURALS = { region: "regions", area: "areas", city: "cities" };

/** Largest first. With no `holder`, all in the report. */
function membersOf(holder, kind, variant) {
  const holds = (view) =>
    view.within.some((each) => each === holder || each.views[variant]?.within.includes(holder));
  const size = (view) => view.at(view.size, data.landmarks[kind][1]) ?? 0;
  return places
    .filter((place) => place.kind === kind && place !== holder && place.views[variant])
    .map((place) => place.views[variant])
    .filter((view) => !holder || holds(view))
    .sort((one, other) => size(other) - size(one));
}

/** Groupings cut across each other. From the smallest up, these are the regions that share no area. */
function withoutOverlap(regions) {
  const held = membersOf(null, "area", regions[0].variant).map((area) => new Set(area.within));
  const chosen = [];
  for (const region of regions.toReversed()) {
    const overlaps = held.some(
      (each) => each.has(region.place) && chosen.some(({ place }) => each.has(place)),
    );
    if (!overlaps) chosen.unshift(region);
  }
  return chosen;
}

function largestFigure(views, name, title, caption) {
  const shown = views.slice(0, BARS);
  const bars = data.landmarks[views[0].place.kind].map((year) => ({
    label: String(year),
    values: shown.map((view) => view.at(name, year)),
  }));
  const names = shown.map((view) => view.place.name);
  return barFigure({ title, caption, unit: "persons", names, bars });
}

function pathsFigure(views, name, caption) {
  const shown = views.slice(0, LINES);
  const years = [...new Set(shown.flatMap((view) => view.years))].sort((one, other) => one - other);
  const lines = shown.map((view) => ({
    label: view.place.name,
    values: years.map((year) => view.at(name, year)),
  }));
  const launches = new Set(shown.map((view) => view.projectedFrom));
  const { title, unit } = measures.get(name);
  return timeFigure({
    title: views.length > LINES ? `${title} of the ${LINES} largest` : title,
    caption,
    projectedFrom: launches.size === 1 ? shown[0].projectedFrom : null,
    unit,
    years,
    lines,
  });
}

function membersTable(views) {
  const { place, variant, shown, size } = views[0];
  const years = shown ? [...new Set([shown[0], shown.at(-1)])] : data.landmarks[place.kind];
  const names = size === "urban" ? ["urban", "percent_urban"] : [size];
  const columns = names.flatMap((name) => years.map((year) => [name, year]));
  const spread = new Set(views.map((view) => view.place.areaId)).size > 1;
  const growth = (view) => {
    const [from, to] = years.map((year) => view.at(names[0], year));
    return from && to && years[0] < years[1] ? Math.log(to / from) / (years[1] - years[0]) : null;
  };
  const header = [
    "Name",
    ...(spread ? ["Area"] : []),
    ...columns.map(([name, year]) => `${name === "urban" ? "Urban" : measures.get(name).title} ${year}`),
    size === "urban" ? "Urban growth a year" : "Growth a year",
  ];
  const row = (view) => ({
    cells: [
      link(view.place, variant),
      ...(spread ? [view.place.area?.name ?? view.place.areaId] : []),
      ...columns.map(([name, year]) => written(view.at(name, year), unitOf(name))),
      written(growth(view), "rate"),
    ],
  });
  const listed = (some) => table(header, some.map(row), spread ? 2 : 1);
  const most = ROWS[place.kind];
  if (views.length <= most + 5) return listed(views);
  const button = element("button", { class: "screen-only" }, `Show all ${whole(views.length)}`);
  const box = element(
    "div",
    {},
    listed(views.slice(0, most)),
    note(`The largest ${most} are listed. `, button),
  );
  button.addEventListener("click", () => box.replaceChildren(listed(views)));
  return box;
}

function membersSection(holder, kind, variant) {
  const views = membersOf(holder, kind, variant);
  if (!views.length) return null;
  const { size } = views[0];
  const path = size === "urban" ? "percent_urban" : size;
  const plural = PLURALS[kind];
  const title = `The largest ${size === "urban" ? "urban populations" : plural}`;
  const drawn = kind === "region" ? withoutOverlap(views) : views;
  const caption = sentences(inVariant(variant), drawn.length < views.length && "The finest regions only");
  return element(
    "section",
    { id: plural },
    element(
      "h2",
      {},
      plural[0].toUpperCase() + plural.slice(1),
      " ",
      element("small", {}, `${whole(views.length)} in this report`),
    ),
    figures(
      drawn.length > 1 && largestFigure(drawn, size, title, caption),
      pathsFigure(drawn, path, caption),
    ),
    membersTable(views),
  );
}

/** From the largest cities down to the residual, which has no count. */
function sizeClasses(view) {
  const sum = (name) => view.series(name).reduce((total, value) => total + value, 0);
  const classes = view.parts("class_population").map(({ name, part }) => {
    const count = `class_cities:${part}`;
    return { name, part, count: sum(count) ? count : null, typical: sum(count) && sum(name) / sum(count) };
  });
  return classes.sort((one, other) => other.typical - one.typical);
}

function sizeClassSection(view) {
  const classes = sizeClasses(view);
  const counted = classes.filter(({ count }) => count);
  if (!counted.length) return null;
  const between = (from, to, index) => from + ((to - from) * (index + 0.5)) / counted.length;
  const shade = (index) => `hsl(${between(235, 140, index)}, 55%, ${between(16, 78, index)}%)`;
  const style = ({ part, count }, index) =>
    count
      ? { label: part === "smaller" ? "Smaller cities" : part, colour: shade(index) }
      : { label: "Other urban", colour: "#d5dae0" };
  const chart = (some, key) => {
    const { title, unit } = measures.get(some[0][key]);
    const lines = some.map((each, index) => line(view, each[key], style(each, index)));
    return viewFigure(view, title, unit, lines, {
      stacked: true,
      projectedFrom: null,
      caption: inVariant(view.variant),
    });
  };
  const heading = element("h2", {}, "Size classes");
  const charts = figures(chart(classes, "name"), counted.length > 1 && chart(counted, "count"));
  return element("section", { id: "size-classes" }, heading, charts);
}
