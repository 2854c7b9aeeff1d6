// What a map draws: areas, links, markers and names.
import { addSvg } from "filiera/dom.js";
import { land, shapesAt } from "filiera/geometry.js";
import { GAIN, LOSS, symbol, widths } from "filiera/legend.js";
import { distinct, extent, largest } from "filiera/lists.js";

const [LAND, CHOSEN, INK] = ["#e3e8ed", "#d55e00", "#1c2733"];
export const BLANK = "#cfdbe6"; // a place with no value
const LINE = { fill: "none", "vector-effect": "non-scaling-stroke", "stroke-linecap": "round", "stroke-linejoin": "round" };
const HALO = { class: "name", "text-anchor": "middle", "font-size": 11, stroke: "white", "stroke-width": 3, "stroke-linejoin": "round", "paint-order": "stroke" };
const BUTTONS = [44, 125]; // the pixels that the zoom's take in the top right corner
const dot = ([x, y]) => `M${x.toFixed(2)} ${y.toFixed(2)}h0.001`;
const line = ({ from, to }) => `M${from[0].toFixed(2)} ${from[1].toFixed(2)}L${to[0].toFixed(2)} ${to[1].toFixed(2)}`;

/** Returns a Map from each drawn outline to its place. Places with no boundary are dots. Under a network the selected one is `faint`. */
export async function drawAreas(ground, { areas, shapeOf, fill, selected, dots, plain, faint }) {
  const coast = (await land()).map(({ path }) => path ?? "").join("");
  addSvg(ground, "path", coast ? { d: coast, fill: LAND, "fill-rule": "nonzero" } : { ...LINE, d: dots.map(dot).join(""), stroke: LAND, "stroke-width": 12 });
  const outlines = addSvg(ground, "g", { stroke: "white", "stroke-width": areas.length > 1000 ? 0.15 : areas.length > 300 ? 0.4 : 0.8, "stroke-linejoin": "round" });
  const drawn = new Map();
  for (const place of areas.filter((area) => shapeOf(area).path)) {
    drawn.set(addSvg(outlines, "path", { d: shapeOf(place).path, fill: fill(place) ?? (plain ? LAND : BLANK), "vector-effect": "non-scaling-stroke" }), place);
  }
  const above = addSvg(ground, "g", { "pointer-events": "none" });
  if (coast) addSvg(above, "path", { ...LINE, d: coast, stroke: plain ? "#b3bec9" : "#6b7a89", "stroke-width": 0.5 });
  const size = Math.max(4, Math.min(18, 190 / Math.sqrt(areas.length)));
  for (const [colour, some] of Map.groupBy(plain ? [] : areas.filter((area) => !shapeOf(area).path), fill)) {
    const d = some.map((place) => dot(shapeOf(place).point)).join("");
    addSvg(above, "path", { ...LINE, d, stroke: "#6b7a89", "stroke-width": size + 1 });
    addSvg(above, "path", { ...LINE, d, stroke: colour ?? BLANK, "stroke-width": size });
  }
  if (selected) {
    const { path, point } = (await shapesAt(selected.level))(selected);
    addSvg(above, "path", { ...LINE, d: path ?? dot(point), stroke: CHOSEN, "stroke-width": path ? (faint ? 1.2 : 2.5) : size + 10, "stroke-opacity": path ? 1 : 0.55 });
  }
  return drawn;
}

/** Links of one width and colour are one path, so that a continent's roads draw at once. Returns the legend's entries. */
export function drawLinks(ground, lines, widest) {
  const valued = lines.filter(({ link }) => Number.isFinite(link.value));
  const { width, entries } = widths(valued.map(({ link }) => link.value), widest);
  const layer = addSvg(ground, "g", { "pointer-events": "none" });
  const stroke = (some, colour, pixels, more = {}) => addSvg(layer, "path", { ...LINE, d: some.map(line).join(""), stroke: colour, "stroke-width": pixels, ...more });
  stroke(lines.filter(({ link }) => !Number.isFinite(link.value) && !link.dashed), "#8794a1", 1);
  for (const [pixels, some] of Map.groupBy(valued, ({ link }) => (link.value < 0 ? -1 : 1) * width(link.value))) {
    stroke(some, pixels < 0 ? LOSS : GAIN, Math.abs(pixels), { "stroke-opacity": Math.abs(pixels) < 1 ? 0.65 : 0.85 });
  }
  stroke(lines.filter(({ link }) => link.dashed), INK, 2, { "stroke-dasharray": "2 5" });
  const chosen = lines.filter(({ link }) => link.selected && !link.dashed);
  stroke(chosen, INK, 10);
  stroke(chosen, "#ffd24d", 6);
  return valued.length ? entries : [];
}

/** Markers as they are drawn, the largest first. Many are drawn smaller. */
export function pinsOf(markers, pointOf) {
  const kinds = distinct(markers.map(({ kind }) => kind)).sort();
  const most = extent(markers.map(({ value }) => Math.abs(value ?? 0)))[1];
  const [least, growth] = markers.length > 60 ? [2, 7] : [3.5, 8];
  return largest(markers, ({ value }) => Math.abs(value ?? 0)).map((marker) => {
    const round = marker.colour || marker.kind === kinds.at(-1);
    const radius = most ? least + growth * Math.sqrt(Math.abs(marker.value ?? 0) / most) : 6;
    return { marker, name: marker.name, point: pointOf(marker), radius, shape: round ? "circle" : "square", fill: marker.colour ?? (round ? "#009e73" : "#e69f00") };
  });
}

export function drawPins(overlay, pins, toPixel) {
  for (const { point, shape, radius, fill, marker } of pins) {
    const edge = marker.selected ? { stroke: INK, "stroke-width": 3 } : marker.colour ? { stroke: INK, "stroke-width": 0.6 } : {};
    symbol(overlay, shape, radius, { fill, "fill-opacity": 0.9, transform: `translate(${toPixel(point)})`, ...edge });
  }
}

/** The first names, and then road numbers, that are in view and do not collide. Each is {name, point}. */
export function drawNames(overlay, { names, numbers }, toPixel, width, height) {
  const layer = addSvg(overlay, "g", { "pointer-events": "none" });
  const taken = [];
  const place = (items, most, draw) => {
    for (const { name, point, centred } of items) {
      const [[east, south], half] = [toPixel(point), 3.2 * name.length + 4];
      if (east < 0 || east > width || south < 6 || south > height - 6) continue;
      const right = south < BUTTONS[1] ? width - BUTTONS[0] : width;
      if (centred && east > right) continue;
      const [x, y] = [Math.min(Math.max(east, half), right - half), south + (centred ? 4 : south < 26 ? 22 : -13)];
      if (taken.some((other) => other.name === name || (Math.abs(other.x - x) < other.half + half + 6 && Math.abs(other.y - y) < 20))) continue;
      draw(name, x, y, half);
      if (taken.push({ name, x, y, half }) >= most) return;
    }
  };
  place(names, width / (numbers.length ? 55 : 40), (name, x, y) => addSvg(layer, "text", { x, y, ...HALO }, name));
  place(numbers, taken.length + width / 70, (name, x, y, half) => {
    addSvg(layer, "rect", { x: x - half, y: y - 10, width: 2 * half, height: 13, rx: 2, fill: "white", stroke: GAIN, "stroke-width": 0.8 });
    addSvg(layer, "text", { x, y, "text-anchor": "middle", "font-size": 10, fill: GAIN }, name);
  });
}
