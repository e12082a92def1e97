// Figures: a caption, a picture and the table behind it.

const [URBAN, RURAL, DIFFERENCE] = [0, 2, 6]; // places among the colours

function figure(title, caption, drawn, behind) {
  const words = [element("strong", {}, title), element("span", { class: "note" }, caption || "\u00a0")];
  return element(
    "figure",
    {},
    element("figcaption", {}, words),
    drawn,
    behind && element("details", {}, element("summary", {}, "Table"), behind),
  );
}

function yearTable(years, lines, unit) {
  const columns = lines.flatMap((line) => [
    line,
    ...(line.observations?.some((point) => point?.x % 1 && !point.implied)
      ? [{ label: "Observed, at its own date", values: line.observations.map((point) => point?.y ?? null) }]
      : []),
    ...(line.bands ?? []).flatMap(({ level, lower, upper }) => [
      { label: `${level}% lower`, values: lower },
      { label: `${level}% upper`, values: upper },
    ]),
  ]);
  const rows = years
    .map((year, index) => ({ year, values: columns.map((column) => column.values[index]) }))
    .filter(({ values }) => values.some((value) => value !== null))
    .map(({ year, values }) => ({ cells: [year, ...values.map((value) => written(value, unit))] }));
  return table(["Year", ...columns.map((column) => column.label)], rows);
}

/** A band opens from the last known figure. */
function bandRows({ values }, { level, lower, upper }, years) {
  return years
    .map((x, at) => ({ level, x, lower: lower[at] ?? values[at], upper: upper[at] ?? values[at] }))
    .filter((row, at) => row.lower !== null && (lower[at] ?? lower[at + 1] ?? null) !== null);
}

/** Lines are {label, values}, and may have `bands`, `observations`, and a `look`, `colour`, `faint` or `dashed`. */
function timeFigure({ title, caption, unit, years, lines, projectedFrom = null, stacked = false }) {
  const rows = (of) => lines.flatMap((each, line) => of(each).map((row) => ({ ...row, line })));
  const points = rows(({ label, values }) =>
    years
      .map((x, at) => ({ x, y: values[at], text: `${label}, ${x}: ${written(values[at], unit)}` }))
      .filter(({ y }) => y !== null),
  );
  if (!points.length) return null;
  const intervals = rows((each) => (each.bands ?? []).flatMap((band) => bandRows(each, band, years)));
  const levels = [...new Set(intervals.map(({ level }) => `${level}%`))].reverse();
  const inputs = {
    lines: lines.map(({ label, look, colour, faint, dashed }) => ({ label, look, colour, faint, dashed })),
    observations: rows((each) => each.observations?.filter(Boolean) ?? []),
    intervalNote: `${levels.join(" and ")} interval${levels.length > 1 ? "s" : ""}`,
    ...{ points, intervals, unit, projectedFrom, stacked },
  };
  return figure(title, sentences(data.units[unit], caption), picture("lines", inputs), yearTable(years, lines, unit));
}

/** Each place's value in an earlier year, drawn over that in a later one. Bars are {label, values}. */
function barFigure({ title, caption, unit, names, bars }) {
  const inputs = {
    places: names.map((label) => ({ label })),
    periods: bars.map(({ label }) => ({ label })),
    bars: bars.flatMap(({ label, values }, period) =>
      values
        .map((value, place) => ({ place, period, value, text: `${names[place]}, ${label}: ${written(value, unit)}` }))
        .filter(({ value }) => value !== null),
    ),
  };
  return figure(title, sentences(data.units[unit], caption), picture("bars", inputs));
}

const figures = (...each) => element("div", { class: "figures" }, each);
