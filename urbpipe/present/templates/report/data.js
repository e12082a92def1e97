// The figures that report/payload.py packed, and how numbers are written.

const data = JSON.parse(document.getElementById("data").textContent);
const variants = data.variants;
const variantLabel = (variant) => variants[variant] + (variant === data.adopted ? " (adopted)" : "");
const askedVariant = () => variants.indexOf(new URLSearchParams(location.hash.slice(1)).get("variant"));
/** The variants differ in method, and neither the scenario nor the reader has chosen one. */
const noneChosen = () => data.putForward === null && askedVariant() < 0;

const measures = new Map(
  data.measures.map(([name, title, unit]) => {
    const [whole, ...part] = name.split(":");
    return [name, { name, title, unit, whole, part: part.join(":") }];
  }),
);

function unpack([decimals, ...steps]) {
  const values = [];
  let last = 0;
  for (const item of steps) {
    const [step, times] = Array.isArray(item) ? item : [item, 1];
    for (let time = 0; time < times; time++)
      values.push(step === null ? null : (last += step) / 10 ** decimals);
  }
  return values;
}

/** A place in one variant. Series are unpacked when first drawn. */
class View {
  #packed;
  #unpacked = new Map();

  constructor(place, variant, [projectedFrom, within, series, constants = [], bands = []]) {
    const named = (number) => data.measures[number][0];
    Object.assign(this, { place, variant, projectedFrom, withinNumbers: within });
    this.#packed = new Map(series.map(([number, ...packed]) => [named(number), packed]));
    this.measures = [...this.#packed.keys()].map((name) => measures.get(name));
    this.constants = new Map(constants.map(([number, value]) => [named(number), value]));
    this.packedBands = bands.map(([number, ...band]) => [named(number), ...band]);
  }

  has(name) {
    return this.#packed.has(name);
  }

  series(name) {
    if (!this.has(name)) return this.place.years.map(() => null);
    if (!this.#unpacked.has(name)) this.#unpacked.set(name, unpack(this.#packed.get(name)));
    return this.#unpacked.get(name);
  }

  at(name, year) {
    return this.series(name)[this.place.years.indexOf(year)] ?? null;
  }

  /** Widest first. */
  bands(name) {
    return this.packedBands
      .filter(([measure]) => measure === name)
      .map(([, level, lower, upper]) => ({ level, lower: unpack(lower), upper: unpack(upper) }));
  }

  /** For each year, its observation as {x, y} or null. One that is not of 1 July is at its own date. */
  observations(name) {
    const [times, dated] = [this.series("observed_time"), this.series(`observed_${name}`)];
    return this.place.years.map((year, index) => {
      if (this.series("observed")[index]) return { x: year, y: this.series(name)[index] };
      if (dated[index] !== null) return { x: times[index], y: dated[index] };
      const share = this.series("observed_percent_urban")[index];
      if (share === null) return null;
      // Only the share is stored, so the point is that share of the total at its date.
      const people = (this.totalAt(times[index], index) * (name === "urban" ? share : 100 - share)) / 100;
      return { x: times[index], y: people, implied: true };
    });
  }

  /** Between the year at `index` and its neighbour. */
  totalAt(time, index) {
    const [years, totals] = [this.place.years, this.series("total")];
    const other = index + Math.sign(time - years[index]);
    if (!totals[other]) return totals[index];
    const part = (time - years[index]) / (years[other] - years[index]);
    return totals[index] + part * (totals[other] - totals[index]);
  }

  parts(whole) {
    return this.measures.filter((measure) => measure.whole === whole && measure.part);
  }

  get within() {
    return [this.place.area, ...this.withinNumbers.map((number) => places[number])].filter(Boolean);
  }

  get years() {
    const sizes = this.series(this.has("total") ? "total" : "population");
    return this.place.years.filter((_, index) => sizes[index] !== null);
  }

  /** Those of its years that the scenario chose for tables, or null. */
  get shown() {
    const years = this.years.filter((year) => data.shown[this.variant].includes(year));
    return years.length ? years : null;
  }

  /** The measure that says how large it is. */
  get size() {
    return ["urban", "total"].find((name) => this.has(name)) ?? "population";
  }

  /** The last year before the projection, or failing that the first. */
  get base() {
    return this.years.findLast((year) => year < this.projectedFrom) ?? this.years[0];
  }

  /** The year of the headline figures: for a town, the last that the scenario shows. */
  get design() {
    return (this.place.kind === "city" && this.shown?.at(-1)) || this.end;
  }

  get end() {
    return this.years.at(-1);
  }
}

class Place {
  #years;
  #views;

  constructor([kind, id, areaId, name, years, views], number) {
    Object.assign(this, { kind, id, areaId, name, number, packed: { years, views } });
  }

  get years() {
    return (this.#years ??= unpack(this.packed.years));
  }

  /** By variant, with null where a variant leaves the place out. */
  get views() {
    return (this.#views ??= this.packed.views.map((view, variant) => view && new View(this, variant, view)));
  }

  /** A city's, if the report has it. */
  get area() {
    return this.kind === "city" ? areas.get(this.areaId) : undefined;
  }
}

const places = data.places.map((packed, number) => new Place(packed, number));
const areas = new Map(places.filter((place) => place.kind === "area").map((place) => [place.id, place]));

const formatter = (options) => new Intl.NumberFormat("en-US", { signDisplay: "negative", ...options }).format;
const decimals = (digits) => ({ minimumFractionDigits: digits, maximumFractionDigits: digits });
const whole = formatter(decimals(0));
const scientific = formatter({ notation: "scientific", maximumSignificantDigits: 4 });
const spelled = formatter({
  notation: "compact",
  compactDisplay: "long",
  minimumSignificantDigits: 3,
  maximumSignificantDigits: 3,
});
const oneDecimal = formatter(decimals(1));
const HUGE = 1e15;

const UNITS = {
  persons: { cell: whole, tile: (value) => (value < 1e6 ? whole : spelled)(value) },
  cities: { cell: whole },
  percent: {
    cell: formatter(decimals(2)),
    tile: (value) => `${oneDecimal(value)}%`,
  },
  rate: {
    cell: formatter({ style: "percent", ...decimals(2) }),
  },
  flow: { cell: oneDecimal, tile: (value) => `${whole(value)} m³` },
  megalitres: { cell: formatter(decimals(3)) },
  number: { cell: formatter({ maximumSignificantDigits: 5 }) },
};

/** A value as a table's `cell` or a headline `tile` shows it. */
function written(value, unit, style = "cell") {
  if (value === null || value === undefined) return "–";
  return (Math.abs(value) >= HUGE ? scientific : (UNITS[unit][style] ?? UNITS[unit].cell))(value).replace("-", "−");
}

/** No more than `most` of the years: both ends and, between them, even steps or round years. */
function roundYears(years, most) {
  const [first, last] = [years[0], years.at(-1)];
  const origin = (last - first) % 10 === 0 && years.length > last - first ? first : 0;
  const every = (step) =>
    years.filter((year) => (year - origin) % step === 0 || year === first || year === last);
  return [1, 5, 10, 20, 25, 50, 100, 200, 500, 1000].map(every).find((chosen) => chosen.length <= most);
}
