// Draws the curves of the receivers that the reader picks, and reads off values under the pointer.
const INKS = JSON.parse(document.body.dataset.inks);
const shown = (value, unit) => `${Number(value.toPrecision(value >= 1e4 ? 5 : 4))} ${unit}`.trim().replace("-", "−");
const nearest = (values, distance) => values.reduce((best, _, k) => distance(values[k]) < distance(values[best]) ? k : best, 0);

function scaleOf(text) {
  const [from, to, low, high, isLog] = text.split(" ").map(Number);
  return { from, to, pixel: value => from + (to - from) * ((isLog ? Math.log10(value) : value) - low) / (high - low) };
}

function addPath(parent, points, attributes) {
  const path = parent.appendChild(document.createElementNS(parent.namespaceURI, "path"));
  const pieces = points.map((point, k) => !point.every(Number.isFinite) ? "" : (points[k - 1]?.every(Number.isFinite) ? "L" : `M${point}L`) + point);
  for (const [name, value] of Object.entries({ d: pieces.join(""), fill: "none", "stroke-linecap": "round", ...attributes })) path.setAttribute(name, value);
}

function addLine(parent, text, colour) {
  const line = parent.appendChild(document.createElement("div"));
  line.textContent = text;
  line.style.borderLeftColor = colour ?? "transparent";
}

// `picked` maps the index of a receiver to its name and colour. Returns the function that draws them.
function chartOf(figure, picked) {
  const data = JSON.parse(figure.querySelector("script").textContent), svg = figure.querySelector("svg");
  const [x, y] = [svg.dataset.x, svg.dataset.y].map(scaleOf), values = decode(data.curves, Float32Array);
  const curve = index => [...values.subarray(index * data.x.length, (index + 1) * data.x.length)];
  const [curves, cursor] = [0, 1].map(() => svg.querySelector("g[clip-path]").appendChild(document.createElementNS(svg.namespaceURI, "g")));
  const caption = figure.querySelector("figcaption"), points = levels => levels.map((value, k) => [x.pixel(data.x[k]), y.pixel(value)]);
  const bound = (level, k, sign) => 20 * Math.log10(Math.max(1e-30, 10 ** (level / 20) + sign * data.errors[k]));

  svg.onpointerleave = () => [cursor, caption].forEach(part => part.replaceChildren());
  svg.onpointermove = event => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const k = nearest(data.x, value => Math.abs(x.pixel(value) - at.x));
    svg.onpointerleave();
    addPath(cursor, [y.from, y.to].map(end => [x.pixel(data.x[k]), end]), { stroke: "#111" });
    caption.className = 2 * at.x > x.from + x.to ? "left" : "right";
    addLine(caption, shown(data.x[k], data.units[0]));
    if (data.angles) {
      const row = nearest(data.angles, angle => Math.abs(y.pixel(angle) - at.y));
      return addLine(caption, `${Math.round(10 * data.angles[row]) / 10}°: ${shown(curve(row)[k], data.units[1])}`);
    }
    for (const [index, { name, colour }] of picked) {
      const value = curve(index)[k], error = data.errors ? ` ± ${Number((bound(value, k, 1) - value).toPrecision(2))}` : "";
      addLine(caption, `${name.replace(/ \([^(]*\)$/, "")}: ${shown(value, "")}${error} ${data.units[1]}`, colour);
    }
  };
  return () => {
    curves.replaceChildren();
    for (const [index, { colour }] of data.angles ? [] : picked) {
      if (data.errors) {
        const [upper, lower] = [1, -1].map(sign => points(curve(index).map((level, k) => bound(level, k, sign))));
        addPath(curves, [...upper, ...lower.reverse()], { class: "error", fill: colour, opacity: 0.25 });
      }
      addPath(curves, points(curve(index)), { class: "curve", stroke: colour, "stroke-width": data.x.length > 1 ? 1.6 : 7, "stroke-linejoin": "round" });
    }
  };
}

for (const section of document.querySelectorAll(".receivers")) {
  const menu = section.querySelector("select"), chips = section.querySelector(".chips"), picked = new Map();
  const charts = [...section.querySelectorAll("figure")].map(figure => chartOf(figure, picked));
  const draw = () => charts.forEach(chart => chart());
  const pick = index => {
    if (picked.has(index)) return;
    const used = [...picked.values()].map(({ colour }) => colour), name = menu.options[index + 1].text;
    const colour = INKS.find(ink => !used.includes(ink)) ?? INKS[picked.size % INKS.length];
    const chip = Object.assign(chips.appendChild(document.createElement("button")), { textContent: name, title: "Hide" });
    chip.style.borderLeftColor = colour;
    chip.onclick = () => {
      picked.delete(index);
      chip.remove();
      draw();
    };
    picked.set(index, { name, colour });
  };
  menu.onchange = () => {
    if (menu.selectedIndex > 0) pick(menu.selectedIndex - 1);
    menu.selectedIndex = 0;
    draw();
  };
  const count = menu.length - 1, stride = count <= INKS.length ? 1 : Math.ceil(count / 4);
  for (let index = 0; index < count; index += stride) pick(index);
  draw();
}
