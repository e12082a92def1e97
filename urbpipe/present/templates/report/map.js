// The map of what lies within a place. Only a report that was given shapes has this file.

const layer = JSON.parse(document.getElementById("shapes").textContent);
const layerRows = new Map(layer.keys.map((key, row) => [JSON.stringify(key), row]));
const rowsDrawn = new Set(layer.inputs.shapes.map((shape) => shape.place));

function mapSection({ place, variant }) {
  const kind = layer.keys[0][0];
  const rowOf = (view) => layerRows.get(JSON.stringify([kind, view.place.id, view.place.areaId]));
  const drawn = (holder) => membersOf(holder, kind, variant).filter((view) => rowsDrawn.has(rowOf(view)));
  const views = drawn(place === home ? null : place);
  const name = ["percent_urban", "total", "population"].find((each) => views.some((view) => view.has(each)));
  if (!name) return null;
  const [{ title, unit }, year] = [measures.get(name), data.landmarks[kind][1]];
  const known = views.filter((view) => view.at(name, year) !== null);
  if (!known.length) return null;
  const rows = known.map((view) => ({
    place: rowOf(view),
    number: view.place.number,
    label: view.place.name,
    value: view.at(name, year),
    text: `${view.place.name}: ${written(view.at(name, year), unit, "tile")}`,
  }));
  const inputs = { ...layer.inputs, figures: rows, unit, narrowed: views.length < drawn(null).length };
  const onClick = ({ own }) => own && (location.hash = address(places[own.number], variant));
  const caption = sentences(inVariant(variant), "Click a place to open it", `Boundaries: ${layer.credit}`);
  return figures(figure(`${title}, ${year}`, caption, picture("map", inputs, { height: 460, onClick })));
}
