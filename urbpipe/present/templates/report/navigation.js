// Which place and variant are shown. The address says, so that Back works and a view can be bookmarked.

const byId = (id) => document.getElementById(id);
const MATCHES = 10;

const home = places[0]; // the largest
const usualVariant = data.putForward ?? 0;
const shown = { place: home, variant: usualVariant };

function placeAt(query) {
  const kind = ["city", "area", "region"].find((each) => query.has(each));
  const found = places.filter((place) => place.kind === kind && place.id === query.get(kind));
  return found.find((place) => place.areaId === query.get("area")) ?? found[0] ?? home;
}

function contents({ place, variant }) {
  const view = place.views[variant];
  if (!view)
    return [
      element("h2", {}, place.name),
      element("p", {}, `Variant ${variants[variant]} has no figures for it.`),
    ];
  if (place.kind === "city") return placeSection(view);
  const holder = place.kind === "all" ? null : place;
  const members = ["region", "area", "city"].map((kind) => membersSection(holder, kind, variant));
  // A sum of towns alone means little, since each enters it at its first count.
  const parts = [...(view.has("total") ? placeSection(view) : []), members, sizeClassSection(view)];
  const map = typeof mapSection === "function" && mapSection(view);
  return parts.toSpliced(view.has("total") ? 2 : 0, 0, map); // below the headline figures
}

function show() {
  const query = new URLSearchParams(location.hash.slice(1));
  const place = placeAt(query);
  const asked = askedVariant();
  const usual = place.views[usualVariant] ? usualVariant : place.views.findIndex(Boolean);
  if (place !== shown.place) scrollTo(0, 0);
  Object.assign(shown, { place, variant: asked < 0 ? usual : asked });
  byId("variant").selectedIndex = noneChosen() ? variants.length : shown.variant;
  byId("home").href = address(home, shown.variant);
  byId("place").replaceChildren(...element("div", {}, contents(shown)).childNodes);
  byId("opening").hidden = place !== home;
  if (byId("interval-note")) byId("interval-note").hidden = place === home; // the opening has it too
  document.body.classList.remove("drawn");
  drawPictures().then(() => document.body.classList.add("drawn"));
}

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

function matching(text) {
  const rank = (place) => {
    const name = folded(place.name);
    return [name === text || folded(place.id) === text, name.startsWith(text), name.includes(text)].indexOf(
      true,
    );
  };
  const ranks = places.map(rank);
  return [0, 1, 2].flatMap((best) => places.filter((_, number) => ranks[number] === best)).slice(0, MATCHES);
}

/** What tells apart places of one name. */
function identity({ kind, id, name, area, areaId }) {
  return kind === "city" ? `city in ${area?.name ?? areaId}` : `${kind} ${id === name ? "" : id}`;
}

function offerMatches(open = true) {
  const option = (place, index) =>
    element(
      "a",
      { href: address(place, shown.variant), role: "option", "aria-selected": index === 0 },
      `${place.name} `,
      element("span", { class: "note" }, identity(place)),
    );
  const options = open ? matching(folded(byId("search").value)).map(option) : [];
  byId("matches").replaceChildren(...(options.length ? options : [note("No place in this report matches.")]));
  byId("matches").hidden = !open;
  byId("search").setAttribute("aria-expanded", open);
}

function steerMatches(event) {
  const options = [...byId("matches").querySelectorAll("a")];
  const chosen = options.findIndex((option) => option.getAttribute("aria-selected") === "true");
  const move = { ArrowDown: 1, ArrowUp: options.length - 1 }[event.key];
  if (event.key === "Enter") options[chosen]?.click();
  if (event.key === "Escape") offerMatches(false);
  if (!move) return;
  event.preventDefault();
  options.forEach((option, index) =>
    option.setAttribute("aria-selected", index === (chosen + move) % options.length),
  );
}

function wireControls() {
  byId("controls").hidden = places.length === 1 && variants.length === 1;
  byId("home").hidden = byId("finder").hidden = places.length === 1;
  byId("chooser").hidden = variants.length === 1;
  byId("variant").append(...variants.map((name, index) => new Option(variantLabel(index), name)));
  if (data.putForward === null) byId("variant").append(new Option("None chosen"));
  byId("variant").addEventListener(
    "change",
    ({ target }) => (location.hash = address(shown.place, target.selectedIndex, target.selectedIndex < variants.length)),
  );
  for (const event of ["input", "focus"]) byId("search").addEventListener(event, () => offerMatches());
  byId("search").addEventListener("blur", () => offerMatches(false));
  byId("search").addEventListener("keydown", steerMatches);
  // Without this the search would lose the focus, and the list close, before the click.
  byId("matches").addEventListener("mousedown", (event) => event.preventDefault());
  byId("matches").addEventListener("click", () => {
    byId("search").value = "";
    byId("search").blur();
    byId("matches").hidden = true;
  });
  addEventListener("hashchange", () => byId(location.hash.slice(1)) || show());
}

wireControls();
show();
document.body.classList.add("scripted");
