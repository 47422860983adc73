// Small helpers for building the page. Users' words only ever enter it as text nodes.

const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS(byId("field").namespaceURI, tag), attributes, children);
const path = (kind, d) => svg("path", { class: kind, d });
const label = (x, y, anchor, words) => svg("text", { x, y, "text-anchor": anchor }, words);

// Path data, from points in pixels.
const line = (points) => points.map(([x, y], i) => `${i ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");
const circle = ([x, y], r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
const rectangle = ([x0, y0], [x1, y1]) => `M${x0} ${y0}H${x1}V${y1}H${x0}Z`;

/** Told apart from each other, from the intruders' red and from the target's gold, in light and dark. */
const COLOURS = ["#2f7fed", "#12a594", "#9b5de5", "#ef7c1a", "#58a726", "#e05ab5", "#22b3dd", "#a1795a", "#6c72c9", "#9a9a1c"];
/** The style that gives an element a robot's colour. */
const tint = (robot) => `--robot: ${COLOURS[robot] ?? `hsl(${70 + ((robot * 97) % 250)} 60% 52%)`}`;
const tinted = (robot, element) => filled(element, { style: tint(robot) }, []);

const seconds = (time) => `${Number(time.toFixed(2))} s`;

/** The runs of indices at which there is a value. */
function unbroken(values) {
  const stretches = [[]];
  values.forEach((value, i) => ((value ?? null) === null ? stretches.push([]) : stretches.at(-1).push(i)));
  return stretches.filter((stretch) => stretch.length);
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** A measure to three figures. */
function figure(value) {
  if (value === null) return "–";
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(3));
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential() : String(rounded);
}

/** At most about `count` round values from `low` to `high`. */
function ticks(low, high, count) {
  const rough = (high - low) / Math.max(count, 1);
  if (!(rough > 0 && rough < Infinity)) return [];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  const length = clamp(Math.floor(high / step) - first + 1, 0, 100);
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(13)));
}

/** Calls `act` with each event while a pointer is pressed on `element`. */
function onDrag(element, act) {
  element.addEventListener("pointerdown", (event) => {
    element.setPointerCapture(event.pointerId);
    act(event);
  });
  element.addEventListener("pointermove", (event) => element.hasPointerCapture(event.pointerId) && act(event));
}
