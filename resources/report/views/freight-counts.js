// The model's lorries beside those counted on the roads.
import { amount, chart, COLOURS, named } from "filiera/chart.js";
import { STUDY } from "filiera/data.js";
import { add, link, section } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { count, fixed, joined, percent, whole } from "filiera/format.js";
import { LORRIES } from "filiera/freight.js";
import { distinct, extent, largest, sum } from "filiera/lists.js";
import { map } from "filiera/map.js";
import { roadByCode, roads } from "filiera/roads.js";
import { address } from "filiera/router.js";

const [FITTED, LEFT_OUT] = ["Fitted", "Left out"];
const CLOSE = 0.2;
const NAMED_UP_TO = 12; // counts; more names would hide the points
// By the model's lorries over the counted ones. The colours are ColorBrewer's.
const GAPS = [
  { below: 0.5, kind: "Under half the count", colour: "#b35806" }, { below: 1 - CLOSE, kind: "Too few", colour: "#f1a340" },
  { below: 1 + CLOSE, kind: `Within ${percent(CLOSE)}`, colour: "#f7f7f7" }, { below: 2, kind: "Too many", colour: "#67a9cf" }, { kind: "Over twice the count", colour: "#2166ac" },
];
const NAME_OF_A_COUNT = { type: "text", limit: 140, align: { expr: "datum.before ? 'right' : 'left'" }, dx: { expr: "datum.before ? -8 : 8" } };
const RATIO = { key: "ratio", label: "Model ÷ count", format: (value) => fixed(value, 2) };
const COMPARED = [{ key: "counted", label: "Counted", format: count }, { key: "model", label: "Model", unit: String(STUDY.year ?? ""), format: count }, RATIO];
const CROSS_CHECKS = new Map([["counts left out", "The fitted counts, each left out in turn"], ["no count fitted", "The fitted counts, if none had been fitted"]]);

export const hasCounts = (freight) => Boolean(freight.link_counts?.length || freight.counted_crossings?.length);

const daily = ({ counted, modelled }) => ({ counted: counted / STUDY.working_days, model: modelled / STUDY.working_days, ratio: counted === modelled ? 1 : modelled / counted });

function correlation(rows) {
  const [counted, model] = ["counted", "model"].map((key) => {
    const mean = sum(rows, (row) => row[key]) / rows.length;
    return rows.map((row) => row[key] - mean);
  });
  const product = (first, second) => sum(first.map((value, i) => value * second[i]));
  return rows.length > 2 ? product(counted, model) / Math.sqrt(product(counted, counted) * product(model, model)) : null;
}

function scoresOf(name, rows) {
  const counted = sum(rows, (row) => row.counted);
  return {
    name, counts: rows.length, error: sum(rows, (row) => Math.abs(row.model - row.counted)) / counted, ratio: sum(rows, (row) => row.model) / counted,
    close: rows.filter((row) => Math.abs(row.ratio - 1) <= CLOSE).length / rows.length, correlation: correlation(rows),
  };
}

const scores = (parent, name, rows, more = "") =>
  figure(parent, {
    name, title: "How close the model comes", year: null, rows,
    columns: [
      { key: "name", label: "" }, { key: "counts", label: "Counts", format: whole }, { key: "error", label: "Error", format: percent }, { ...RATIO, unit: "in total" },
      { key: "close", label: `Within ${percent(CLOSE)}`, unit: "of the count", format: percent }, { key: "correlation", label: "Correlation", format: (value) => fixed(value, 2) },
    ],
    note: `To get the error we add up the gaps between the model and the counts, whatever their sign, and divide by the sum of the counts. ${more}`,
  });

function scatter(holder, rows) {
  const domain = [0, 1.1 * extent(rows.flatMap((row) => [row.counted, row.model]))[1]];
  const axis = (field, title) => amount(field, title, { scale: { domain, nice: false } });
  const xy = { x: axis("counted", "Counted"), y: axis("model", "Modelled") };
  const uses = [FITTED, LEFT_OUT];
  const legend = distinct(rows.map((row) => row.use)).filter((use) => uses.includes(use));
  const byUse = (range) => named("use", null, { scale: { domain: legend, range: legend.map((use) => range[uses.indexOf(use)]) } });
  const few = rows.length <= NAMED_UP_TO;
  // A name stands before its point if the line, or another point, would be in its way after it.
  const follows = (point, other) => other.counted > point.counted && Math.abs(other.model - point.model) < domain[1] / 25;
  const before = (point) => few && (point.model > point.counted || rows.some((other) => follows(point, other)));
  return chart(holder, rows.map((row) => ({ counted: row.counted, model: row.model, use: row.use, name: row.name, before: before(row) })), {
    height: Math.min(420, (holder.clientWidth || 560) - 60),
    layer: [
      { data: { values: domain.map((value) => ({ counted: value, model: value })) }, mark: { type: "line", color: "#8794a1", strokeWidth: 1 }, encoding: xy },
      { mark: { type: "point", filled: true, size: few ? 80 : 30, opacity: few ? 1 : 0.6, aria: false }, encoding: { ...xy, ...(legend.length ? { color: byUse(COLOURS), shape: byUse(["circle", "diamond"]) } : {}) } },
      ...(few ? [{ mark: NAME_OF_A_COUNT, encoding: { ...xy, text: { field: "name" } } }] : []),
    ],
  });
}

/** The scatter, and the map of the counts that have a position. */
async function pictures(parent, name, shared) {
  const pair = add(parent, "div.pair");
  await figure(pair, {
    ...shared, name: `${name}-scatter`, title: "Modelled against counted lorries", tabled: false, draw: (holder) => scatter(holder, shared.rows),
    note: "On the line, the model equals the count. Above it the model has too many lorries, and below it too few.",
  });
  const placed = shared.rows.filter((row) => Number.isFinite(row.lon));
  const markers = placed.map((row) => ({
    ...GAPS.find(({ below }) => !below || row.ratio < below), name: row.name, lon: row.lon, lat: row.lat, value: row.counted, named: placed.length <= NAMED_UP_TO,
    text: `${row.name}: ${count(row.model)} modelled, ${count(row.counted)} counted${row.use ? ` (${row.use.toLowerCase()})` : ""}`,
  }));
  const links = (await roads()).filter((road) => road.value >= 0.5).map(({ from, to, name: road }) => ({ from, to, name: road }));
  const unplaced = shared.rows.length - placed.length;
  await figure(pair, {
    ...shared, name: `${name}-map`, title: "Where the model has too many lorries, or too few", tabled: false, rows: placed, hint: "Point at a count for its figures.",
    note: unplaced > 0 && `${whole(unplaced)} of the counts are on links that are not on the map.`,
    draw: (holder) => map(holder, { name: `${name}-map`, links, markers, markerKinds: GAPS.map(({ kind }) => kind), markerUnit: "the counted lorries", fit: placed.length > 1 && placed, height: 460 }),
  });
}

async function ownCounts(parent, freight) {
  const roadOf = await roadByCode();
  const rows = largest(freight.link_counts, (row) => Math.abs(row.modelled - row.counted)).map((row) => {
    const road = roadOf(row.link);
    const middle = road && { lon: (road.from[0] + road.to[0]) / 2, lat: (road.from[1] + road.to[1]) / 2 };
    return { code: row.link, name: road?.name ?? (row.screenline || row.link), ...middle, ...daily(row), before: (row.before ?? row.modelled) / STUDY.working_days, use: row.fitted ? FITTED : LEFT_OUT };
  });
  const [fitted, leftOut] = [FITTED, LEFT_OUT].map((use) => rows.filter((row) => row.use === use));
  add(parent, "p", `The study gives counts on ${whole(rows.length)} ${rows.length > 1 ? "links" : "link"}${freight.count_year ? `, from ${freight.count_year}` : ""}. `,
    fitted.length ? `The model was fitted to ${leftOut.length ? whole(fitted.length) : "all"} of them, so it is bound to come close there. Counts that were left out of the fit are the real test.`
      : "The model was fitted to none of them, so they are an independent test.");
  const checks = (freight.skill ?? []).filter((row) => CROSS_CHECKS.has(row.test)).map((row) => ({ name: CROSS_CHECKS.get(row.test), counts: fitted.length, error: row.wape }));
  const groups = [["Counts left out of the fit", leftOut], ["Counts that were fitted", fitted]].filter(([, some]) => some.length);
  await scores(parent, "count-scores", [...groups.map(([name, some]) => scoresOf(name, some)), ...checks], checks.length ? "To leave counts out in turn, we split them into groups and predict each group from the others." : "");
  const shared = {
    unit: LORRIES, year: null, rows, saved: ["code"],
    columns: [{ key: "name", label: "Road", link: (row) => roadOf(row.code) && address(["freight"], { link: row.code }) }, ...COMPARED, { key: "before", label: "Before any fitting", format: count }, { key: "use", label: "In the fit" }],
  };
  await pictures(parent, "counts", shared);
  await figure(parent, { ...shared, name: "counts", title: "Each count, with the largest gaps first" });
}

async function crossings(parent, freight) {
  const fitted = new Set((freight.link_counts ?? []).filter((row) => row.fitted).map((row) => row.link));
  const rows = largest(freight.counted_crossings, (row) => row.counted).map((row) => ({
    code: row.link, name: row.name, lon: row.lon, lat: row.lat, ...daily(row), counted_in: String(row.year), source: row.source, test: fitted.has(row.link) ? "Fitted to the study's own count" : "Not fitted",
  }));
  add(parent, "p", `These published counts are of ${distinct(rows.map((row) => row.counted_in)).sort().join(" and ")}, and the model is of ${STUDY.year}, so some of each gap may be a real change in traffic. `,
    freight.counted_crossings.some((row) => row.abroad) && "The model has only this country's own exports and imports there.");
  add(parent, "p.caveat", "This is not an independent test. The model's trade is not fitted to these counts, but we had them in view when we chose the hours that lorries lose to night bans, customs and metering at the crossings.");
  const shared = {
    unit: LORRIES, year: null, rows, saved: ["code", "source"],
    columns: [{ key: "name", label: "Crossing" }, ...COMPARED, { key: "test", label: "In the fit" }, { key: "counted_in", label: "Counted in" }],
  };
  const sources = [...Map.groupBy(rows, (row) => row.source)].map(([source, some]) => `${joined(some.map((row) => row.name))}: ${source}.`);
  await pictures(parent, "crossings", shared);
  await figure(parent, { ...shared, name: "crossings", title: "Each crossing", note: `The counts are quoted at second hand. ${sources.join(" ")}` });
  await scores(parent, "crossing-scores", [scoresOf("All crossings", rows)]);
}

export async function counts(sheet, freight) {
  add(sheet, "p.kicker", link("All freight", address(["freight"])));
  add(sheet, "h1", "Our lorries against counts");
  add(sheet, "p.lead", `Both directions are added together, and a year's lorries are spread over ${STUDY.working_days} working days. See also `, link("the model beside other statistics", address(["freight", "statistics"])), ".");
  if (freight.link_counts?.length) await ownCounts(section(sheet, "The study's counts"), freight);
  if (freight.counted_crossings?.length) await crossings(section(sheet, "Mountain crossings"), freight);
  if (!freight.link_counts?.length) {
    add(sheet, "p.caveat", "This study gives no road counts of its own. To compare yours, give them as ", add(null, "code", "freight.network.counts"),
      freight.network ? "" : ", with a road network", ". The model is fitted to them unless you also set ", add(null, "code", "freight.weights: {counts: 0}"), ".");
  }
}
