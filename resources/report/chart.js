// Charts, drawn by Vega-Lite. Users' text only ever goes into data values.
import { number } from "filiera/format.js";
import { distinct, extent, sum } from "filiera/lists.js";

// Okabe and Ito's colours, which colour-blind readers can tell apart.
export const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000"];
export const INK = "#1c2733";
const CONFIG = {
  font: "system-ui, sans-serif",
  view: { stroke: null },
  axis: { labelFontSize: 12, labelColor: INK, titleFontSize: 12, titleFontWeight: "normal", gridColor: "#e8ecf0", domain: false, ticks: false, labelPadding: 6 },
  axisQuantitative: { tickCount: 4, labelColor: "#55616e" },
  legend: { orient: "bottom", labelFontSize: 12, titleFontSize: 12, titleFontWeight: "normal", titleLimit: 320, offset: 8 },
  range: { category: COLOURS },
  mark: { color: COLOURS[0] },
  text: { color: INK, fontSize: 11.5 },
};

// Vega keeps values as keys of plain objects, where a name such as "constructor" is taken.
// An invisible word joiner sets it apart.
function apart(value) {
  if (typeof value === "string") return value in Object.prototype ? `${value}\u2060` : value;
  if (Array.isArray(value)) return value.map(apart);
  return value && typeof value === "object" ? Object.fromEntries(Object.entries(value).map(([key, part]) => [key, apart(part)])) : value;
}

/** Any Vega-Lite specification, as wide as its holder. Rows must be plain values. It is a still picture. */
export async function chart(holder, rows, spec) {
  const width = holder.clientWidth || 560;
  // On a phone the names take half the width, and a legend that began after them would be cut off.
  const legend = { ...CONFIG.legend, layout: { bottom: { anchor: width < 480 ? "end" : "start" } } };
  const config = { ...CONFIG, legend, axisY: { labelLimit: Math.min(230, width * 0.42) } };
  const whole = apart({ data: { values: rows }, width: width - 2, padding: { left: 1, top: 1, bottom: 1, right: 14 }, autosize: { type: "fit-x" }, ...spec, config });
  const scratch = document.createElement("div");
  const { finalize } = await window.vegaEmbed(scratch, whole, { actions: false, renderer: "svg", tooltip: false, defaultStyle: false });
  holder.replaceChildren(scratch.querySelector("svg").cloneNode(true));
  finalize();
}

export const amount = (field, title = null, more = {}) => ({ field, title, type: "quantitative", axis: { format: ",~r", labelOverlap: true, labelSeparation: 8, labelFlush: true }, ...more });
export const named = (field, title = null, more = {}) => ({ field, title, type: "nominal", sort: null, ...more });
export const series = (field, domain, range) => named(field, null, { sort: domain, scale: { domain, ...(range && { range }) }, legend: { columns: innerWidth < 480 ? 2 : 5 } });

/** A scale with room for the labels beyond the ends of the bars. `leftShare` of its length is kept for those of negative bars. */
function roomy(values, leftShare) {
  const [least, most] = extent([0, ...values]);
  const room = (innerWidth < 600 ? 0.36 : 0.2) * (most - least || 1);
  const end = most > 0 || !least ? most + room : room / 2;
  return { domain: [least < 0 ? end - (end - least) / (1 - leftShare) : 0, end], nice: false };
}

const namesWidth = (holder) => Math.min(230, (holder.clientWidth || 560) * 0.44);

/** The axis of names. A long one takes two lines, so that the mark at its end is not cut off. */
function namesAxis(holder, more = {}) {
  const limit = namesWidth(holder);
  const letters = Math.floor(limit / 6.6);
  const gap = `lastindexof(slice(datum.value, 0, min(${letters + 1}, length(datum.value) - 4)), ' ')`;
  const long = `length(datum.value) > ${letters} && ${gap} > 0`;
  return { labelLimit: limit + 20, labelLineHeight: 12, labelExpr: `${long} ? [slice(datum.value, 0, ${gap}), slice(datum.value, ${gap} + 1)] : datum.value`, labelOffset: { expr: `${long} ? -6 : 0` }, ...more };
}

/** Two places of one name would share a bar, but for an invisible word joiner. */
const unrepeated = (rows) => rows.map((row, i) => ({ ...row, name: row.name + "\u2060".repeat(rows.slice(0, i).filter(({ name }) => name === row.name).length) }));

const LABEL = { type: "text", align: { expr: "datum.end < 0 ? 'right' : 'left'" }, dx: { expr: "datum.end < 0 ? -4 : 4" } };

/**
 * Bars of `value` by `name`, labelled with their values. With `by` they are stacked by that key, in
 * `order`, and labelled with their net sum; or set side by side, with `beside`. `colours` follow `order`.
 */
export function bars(holder, rows, { by, order, beside = false, colours, format = number } = {}) {
  const values = (by ? rows : unrepeated(rows)).map((row) => ({ name: row.name, value: row.value, part: by ? row[by] : "" }));
  const names = distinct(values.map(({ name }) => name));
  const parts = (order ?? distinct(values.map(({ part }) => part))).filter((part) => values.some((row) => row.part === part));
  const stacks = beside ? values.map((row) => [row]) : names.map((name) => values.filter((row) => row.name === name));
  const reach = (stack, sign) => sum(stack, ({ value }) => (value * sign > 0 ? value : 0));
  const labels = stacks.map((stack) => {
    const net = sum(stack, ({ value }) => value);
    return { ...stack[0], end: reach(stack, net < 0 ? -1 : 1), text: format(net) };
  });
  const labelWidth = 10 + 7 * extent([0, ...labels.filter(({ end }) => end < 0).map(({ text }) => text.length)])[1];
  const barsWidth = (holder.clientWidth || 560) - namesWidth(holder) - 30;
  const scale = roomy(stacks.flatMap((stack) => [reach(stack, -1), reach(stack, 1)]), Math.min(labelWidth / barsWidth, 0.55));
  const colour = by ? { color: series("part", parts, colours && parts.map((part) => colours[order.indexOf(part)])), order: { field: "order" } } : { color: { condition: { test: "datum.value < 0", value: COLOURS[5] }, value: COLOURS[0] } };
  return chart(holder, values.map((row) => ({ ...row, order: parts.indexOf(row.part) })), {
    height: names.length * (beside ? 10 + 16 * parts.length : 27),
    encoding: { y: named("name", null, { axis: namesAxis(holder), scale: { domain: names, paddingInner: 0.28 } }), ...(beside ? { yOffset: named("part", null, { scale: { domain: parts } }) } : {}) },
    layer: [
      { mark: "bar", encoding: { x: amount("value", null, { scale }), ...colour } },
      { data: { values: labels }, mark: LABEL, encoding: { x: amount("end"), text: { field: "text" } } },
    ],
  });
}

/** Bars of `value` by `name`, each with a line from `low` to `high` where it has them. */
export function intervals(holder, rows, { format = number } = {}) {
  if (rows.every(({ low, high }) => low === high)) return bars(holder, rows, { format });
  const values = unrepeated(rows).map(({ name, value, low, high }) => ({ name, value, low, high, text: format(value) }));
  // The values stand in a column before the bars: at a line's end, one would be read as its bound.
  const labelPadding = 18 + 7 * extent(values.map(({ text }) => text.length))[1];
  const symbolType = { expr: "datum.index ? 'M-1 -0.15H1V0.15H-1Z' : 'square'" }; // a line for the interval
  const key = (datum) => ({ datum, title: null, legend: { symbolType }, scale: { domain: ["Estimate", "80% interval"], range: [COLOURS[4], INK] } });
  return chart(holder, values, {
    height: rows.length * 27,
    encoding: { y: named("name", null, { axis: namesAxis(holder, { labelPadding }), scale: { paddingInner: 0.28 } }) },
    layer: [
      { mark: "bar", encoding: { x: amount("value"), color: key("Estimate") } },
      { mark: { type: "rule", strokeWidth: 1.5 }, encoding: { x: amount("low"), x2: { field: "high" }, color: key("80% interval") } },
      { mark: { type: "text", align: "right", dx: -6, fontWeight: 600 }, encoding: { x: { value: 0 }, text: { field: "text" } } },
    ],
  });
}
