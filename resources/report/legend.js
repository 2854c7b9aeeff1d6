// A map's colours and widths, and the key to them.
import { addSvg } from "filiera/dom.js";
import { number } from "filiera/format.js";
import { distinct, extent } from "filiera/lists.js";

// From ColorBrewer (Brewer and Harrower).
const BLUES = ["#e0f3db", "#a8ddb5", "#7bccc4", "#4eb3d3", "#2b8cbe", "#08589e"];
const LOSS_TO_GAIN = ["#b35806", "#f1a340", "#fee0b6", "#f3f3f3", "#d1e5f0", "#67a9cf", "#2166ac"];
export const [GAIN, LOSS] = ["#0b5c97", "#c4560a"];
const NOTHING = 4.9e-7; // is shown as zero

/** A round figure between a value and the next. */
function breakAt(sorted, at, digits = 2) {
  return Number(((sorted[at] + (sorted[at + 1] ?? sorted[at])) / 2).toPrecision(digits));
}

/** Breaks between classes that hold like numbers of values. An empty class joins the next, so that the key has no gap. */
function quantileBreaks(sorted) {
  const breaks = distinct([0.2, 0.4, 0.6, 0.8, 0.95].map((share) => breakAt(sorted, Math.floor(share * (sorted.length - 1)))));
  return breaks.filter((end, i) => !i || sorted.some((value) => value > breaks[i - 1] && value <= end));
}

/** {colour(value), entries}. Classes hold like numbers of places; diverging ones mirror about zero. */
export function classes(values, diverging) {
  const sorted = values.toSorted((a, b) => a - b);
  const most = Math.max(-sorted[0], sorted.at(-1));
  // A class spans a factor of ten, lest one large gain hide every small loss.
  const step = 10 ** Math.floor(Math.log10(Math.max(most / 30, 10 * NOTHING)));
  // But where most are of one order of size, as prices are, it holds a third of them.
  const sizes = values.map(Math.abs).toSorted((a, b) => a - b);
  const size = (share, digits) => Math.max(breakAt(sizes, Math.floor(share * (sizes.length - 1)), digits), NOTHING);
  const digits = size(2 / 3) > 1.1 * size(1 / 3) ? 2 : 3;
  const thirds = [size(1 / 3, digits), size(2 / 3, digits)];
  const alike = most < 10 * size(1 / 2) || size(1 / 2) > 10 * step;
  const [lower, upper] = alike && thirds[0] < thirds[1] ? thirds : [step, 10 * step];
  const breaks = diverging ? [-upper, -lower, -NOTHING, NOTHING, lower, upper] : quantileBreaks(sorted);
  const shade = (i) => (diverging ? LOSS_TO_GAIN[i] : BLUES[Math.round((i * (BLUES.length - 1)) / breaks.length)]);
  const classOf = (value) => breaks.filter((end) => value > end).length;
  const text = (i) => (diverging && i === 3 ? "no change" : !i ? `${breaks[0] < 0 ? "below" : "up to"} ${number(breaks[0])}` : i === breaks.length ? `over ${number(breaks.at(-1))}` : `${number(breaks[i - 1])} to ${number(breaks[i])}`);
  return { colour: (value) => shade(classOf(value)), entries: distinct(sorted.map(classOf)).map((i) => ({ fill: shade(i), text: text(i) })) };
}

/** {width(value), entries}: in pixels, in proportion to the value, and to the nearest half. */
export function widths(values, widest) {
  const [least, most] = extent(values);
  const size = Math.max(-least, most) || 1;
  const width = (value) => Math.max(0.5, Math.round((2 * widest * Math.abs(value)) / size) / 2);
  const samples = distinct([0.1, 0.4, 0.9].map((share) => Number((share * size).toPrecision(1))));
  const onlyFalls = least < 0 && most <= 0;
  const entries = samples.map((value) => ({ line: width(value), stroke: onlyFalls ? LOSS : GAIN, text: number(onlyFalls ? -value : value) }));
  return { width, entries: least < 0 && !onlyFalls ? [...entries, { line: 4, stroke: LOSS, text: "a fall" }] : entries };
}

export function symbol(parent, shape, radius, attributes) {
  const style = { stroke: "white", "stroke-width": 1.2, ...attributes };
  return shape === "square"
    ? addSvg(parent, "rect", { x: -0.9 * radius, y: -0.9 * radius, width: 1.8 * radius, height: 1.8 * radius, ...style })
    : addSvg(parent, "circle", { r: radius, ...style });
}

/** Each group is {title, entries, note}. Returns the height that they take. */
export function legend(parent, groups, width) {
  let y = 4;
  for (const { title, entries, note } of groups) {
    if (title) addSvg(parent, "text", { y: (y += y > 4 ? 23 : 18), "font-weight": 600 }, title);
    let x = 0;
    y += 19;
    for (const { fill, line, stroke, shape, text } of entries) {
      const room = 36 + 6.6 * text.length;
      if (x && x + room > width + 12) [x, y] = [0, y + 19];
      const entry = addSvg(parent, "g", { transform: `translate(${x + 8} ${y - 4})` });
      if (shape) symbol(entry, shape, 6, { fill, stroke: "#6b7a89", "stroke-width": 0.6 });
      else if (line) addSvg(entry, "path", { d: "M-8 0H8", stroke, "stroke-width": line, "vector-effect": "non-scaling-stroke" });
      else addSvg(entry, "rect", { x: -7.5, y: -6, width: 15, height: 12, fill, stroke: "#b8c2cc", "stroke-width": 0.5 });
      addSvg(entry, "text", { x: 13, y: 4 }, text);
      x += room;
    }
    if (note) addSvg(parent, "text", { y: (y += 18), "font-size": 11, fill: "#55616e" }, note);
  }
  return y + 6;
}
