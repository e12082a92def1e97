// Draws the descriptions in present/pictures, each in the space that the page gives it.

const DESCRIPTIONS = JSON.parse(document.getElementById("descriptions").textContent);
const pictures = new Map();

/** A box for a picture of this kind, which `drawPictures` fills once it is in the page. */
function picture(kind, inputs, { height = 320, onClick } = {}) {
  const box = Object.assign(document.createElement("div"), { className: "picture" });
  box.style.setProperty("--height", `${height}px`);
  pictures.set(box, { kind, inputs, height, onClick });
  return box;
}

/** As `filled` in description.py. */
function filled(kind, inputs) {
  const empty = DESCRIPTIONS[kind];
  const fill = (list, key) => list.map((each) => (each.name in inputs ? { ...each, [key]: inputs[each.name] } : each));
  return structuredClone({ ...empty, signals: fill(empty.signals, "value"), data: fill(empty.data, "values") });
}

async function draw(box, plan) {
  const width = (plan.width = box.clientWidth);
  const description = filled(plan.kind, { font: 13, narrow: width < 400, ...plan.inputs });
  plan.drawn?.finalize();
  // With `ast`, expressions are interpreted, so the page needs no leave to run text as code.
  const options = { mode: "vega", renderer: "svg", ast: true, actions: false, defaultStyle: false };
  plan.drawn = await vegaEmbed(box, { ...description, width, height: plan.height }, options);
  if (plan.onClick) plan.drawn.view.addEventListener("click", (_, item) => item?.datum && plan.onClick(item.datum));
}

function drawPictures() {
  for (const [box, plan] of pictures) {
    if (box.isConnected) continue;
    plan.drawn?.finalize();
    pictures.delete(box);
  }
  const stale = [...pictures].filter(([box, plan]) => box.clientWidth && box.clientWidth !== plan.width);
  return Promise.all(stale.map(([box, plan]) => draw(box, plan)));
}

let resizing;
addEventListener("resize", () => {
  clearTimeout(resizing);
  resizing = setTimeout(drawPictures, 150);
});
