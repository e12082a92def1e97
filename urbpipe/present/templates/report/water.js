// A town's water, by part.

const WATER_TOTALS = ["water_demand", "wastewater_flow"];
const isWaterDetail = ({ unit, whole }) => unit === "flow" && !WATER_TOTALS.includes(whole);

function waterTables(view) {
  const views = (noneChosen() ? siblings(view) : [view]).filter((each) => each.has("water_demand"));
  if (!views.length) return null;
  const years = yearsAhead(view);
  const named = views.length > 1;
  const inUnit = (heading, unit, size) => {
    const rows = views.flatMap((each) =>
      each.measures
        .filter(({ name, unit }) => unit === "flow" && (WATER_TOTALS.includes(name) || each.series(name).some(Boolean)))
        .map(({ name, title, part }) => ({
          cells: [
            ...(named ? [variantLabel(each.variant)] : []),
            part ? `${title}: ${part}` : title,
            ...years.map((year) => each.at(name, year)).map((flow) => written(flow && flow / size, unit)),
          ],
        })),
    );
    return table([...(named ? ["Variant"] : []), heading, ...years], rows, 1 + named);
  };
  return [
    element("h3", {}, "Water"),
    note(sentences(!named && inVariant(views[0].variant), data.waterCaveat)),
    inUnit("Million litres a day", "megalitres", 1000),
    inUnit("Cubic metres a day", "flow", 1),
  ];
}
