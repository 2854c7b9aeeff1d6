// The freight model beside the figures that it was fitted to, and those that it was not.
import { amount, chart, series } from "filiera/chart.js";
import { pack, STUDY } from "filiera/data.js";
import { add, link, section } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { capitalised, count, fixed, joined, number, percent } from "filiera/format.js";
import { gatewayName, MILLION_TONNES, MODES, modeName } from "filiera/freight.js";
import { distinct, extent, largest } from "filiera/lists.js";
import { places } from "filiera/places.js";
import { address } from "filiera/router.js";
import { hasCounts } from "filiera/views/freight-counts.js";

const TESTS = new Map([
  ["before calibration, scaled", "Before any fitting, scaled to the source's total"], ["as shown, fitted", "On the figures that the model was fitted to"],
  ["zones left out", "On places left out of the fit"], ["as shown, not fitted", "On figures that the model was not fitted to"], ["as shown", "The results in this report"],
  ["as shown, scaled", "The results in this report, scaled to the source's total"], ["pairs held out, scaled", "On pairs of places left out of the fit, scaled to the source's total"],
  ["no count fitted", "With no count fitted"], ["counts left out", "On counts left out of the fit"],
]);
const FITTED = new Map([["tonnes", "tonnes"], ["pattern", "pattern"], ["constants", "shares of the modes"], ["parameters", "choice of mode"]]);
const NOTES = new Map([
  ["share of tonne-km", "These are shares of all inland freight on the territory, whoever carries it. Rail includes combined transport, and sea freight is left out."],
  ["port tonnes", "Cargo that moves from ship to ship is taken from the source itself, even before fitting. So close agreement here does not show that the model is right."],
]);
const LISTED = 6; // rows at first
const RATIO = { key: "ratio", label: "Model ÷ source", format: (value) => fixed(value, 2) };
const inTenths = (key, label, unit) => ({ key, label, unit, format: (value) => fixed(value, 1) });
const plainly = (text) => capitalised(text.replaceAll("zone", "place").replace(/^traffic: /, "traffic source: ").replace("by group", "by group of goods").replace(/ in km$/, ""));

function scatter(holder, rows) {
  const domain = extent(rows.flatMap((row) => [row.observed, row.modelled]));
  const axis = (field, title) => amount(field, title, { scale: { type: "log", domain, nice: false }, axis: { format: "~s", tickCount: 5 } });
  const xy = { x: axis("observed", "The source"), y: axis("modelled", "This model") };
  const kinds = distinct(rows.map((row) => row.mode));
  return chart(holder, rows.map(({ observed, modelled, mode }) => ({ observed, modelled, mode })), {
    height: 340,
    layer: [
      { data: { values: domain.map((value) => ({ observed: value, modelled: value })) }, mark: { type: "line", color: "#8794a1", strokeWidth: 1 }, encoding: xy },
      { mark: { type: "circle", size: 35, opacity: 0.6, aria: false }, encoding: { ...xy, ...(kinds.length > 1 ? { color: series("mode", distinct([...MODES.map(modeName), ...kinds]).filter((kind) => kinds.includes(kind))) } : {}) } },
    ],
  });
}

async function targets(parent, { calibration, groups }) {
  const { get } = await places();
  const named = ({ target, item }) => {
    if (item === "all") return "In all";
    if (/^traffic: .*(group|km)/.test(target)) {
      const held = groups.filter(({ group }) => group === item).map(({ product }) => STUDY.products.find(({ code }) => code === product).name);
      return `${held.join("; ")} (group\u00a0${item})`;
    }
    if (["throughput", "port tonnes"].includes(target)) return gatewayName(item);
    const one = (part) => (MODES.includes(part) ? modeName(part) : part.split("|").map((code) => get(code)?.name ?? code).join(", "));
    return get(item)?.name ?? item.split(/( in | to )/).map(one).join("");
  };
  for (const [target, given] of Map.groupBy(calibration.filter((row) => row.observed !== null && row.target !== "lorries on a link"), (row) => row.target)) {
    const [scale, unit, format] = target.includes("share") ? [1, "", percent] : target.startsWith("lorry-km") ? [1e6, "million km a year", number] : /\bkm\b/.test(target) ? [1, "km", number] : target.startsWith("lorries") ? [STUDY.working_days, "lorries a working day", count] : [1e6, MILLION_TONNES, number];
    // The largest shares of a long list are near 100%, where the model can hardly miss.
    const byGap = target.includes("share") && given.length > LISTED;
    const rows = largest(given, (row) => (byGap ? Math.abs(row.result - row.observed) : row.observed)).map((row) => ({
      code: row.item, name: named(row), source: row.observed / scale, before: row.before / scale, model: row.result / scale, ratio: row.result / row.observed, fitted: row.fitted ? "yes" : "no", strong: row.item === "all",
    }));
    await figure(parent, {
      name: target.replaceAll(/\W+/g, "-"), title: plainly(target), unit, year: null, rows, saved: ["code"], most: LISTED,
      note: [byGap && "The largest gaps come first.", NOTES.get(target)].filter(Boolean).join(" "),
      columns: [{ key: "name", label: "" }, { key: "source", label: "Source", format }, { key: "model", label: "Model", unit: String(STUDY.year ?? ""), format }, RATIO, { key: "before", label: "Before fitting", format }, { key: "fitted", label: "Fitted to it" }],
    });
  }
}

async function traffic(parent, freight) {
  const [pairs, { get }] = await Promise.all([pack("traffic"), places()]);
  if (!pairs || !freight.traffic) return;
  const rows = pairs.map((row) => ({
    origin_code: row.origin, destination_code: row.destination, from: get(row.origin)?.name ?? row.origin, to: get(row.destination)?.name ?? row.destination,
    mode: modeName(row.mode), observed: row.observed_tonnes, modelled: row.modelled_tonnes,
  }));
  // A modal split takes the place of the source's shares.
  const ownShares = freight.calibration?.some((row) => row.fitted && /^traffic: .* by mode/.test(row.target));
  const fitted = (freight.calibrated ?? []).filter((part) => part !== "constants" || ownShares);
  const notes = [
    "Each point is one mode between two places. The model agrees with the source where a point lies on the line. Pairs with no traffic in the source or in the model are not drawn.",
    `The source is of ${freight.traffic.year ?? "the study's year"}${freight.traffic.modelled ? ", and comes from another model, not from counts" : ""}.`,
    !STUDY.freight && "Modelled tonnes are trade times one national factor.",
    fitted.length > 0 && `The model was fitted to its ${joined(fitted.map((part) => FITTED.get(part) ?? part))}.`,
  ];
  await figure(parent, {
    name: "traffic", title: "Tonnes between places, against the traffic source", unit: "tonnes a year", year: null, rows, saved: ["origin_code", "destination_code"], note: notes.filter(Boolean).join(" "),
    columns: [{ key: "from", label: "From" }, { key: "to", label: "To" }, { key: "mode", label: "Mode" }, { key: "observed", label: "Source" }, { key: "modelled", label: "Model" }],
    draw: (holder) => scatter(holder, rows),
  });
}

export async function statistics(sheet, freight) {
  if (STUDY.freight) add(sheet, "p.kicker", link("All freight", address(["freight"])));
  add(sheet, "h1", "The freight model beside the statistics");
  add(sheet, "p.lead", "The model is fitted to some published figures, so it is bound to come close to those. Its errors on the figures that were left out of the fit tell you more.",
    hasCounts(freight) && [" See also ", link("our lorries against counts", address(["freight", "counts"])), "."]);
  const inSample = freight.calibrated?.some((part) => part === "pattern" || part === "tonnes");
  const first = add(sheet, "div.pair");
  await figure(first, {
    name: "errors", title: "The model's errors", year: null, rows: (freight.skill ?? []).map((row) => ({ quantity: plainly(row.quantity), test: TESTS.get(row.test) ?? row.test, error: row.wape, strong: / out\b/.test(row.test) })),
    columns: [{ key: "quantity", label: "Of" }, { key: "test", label: "Test" }, { key: "error", label: "Error", format: percent }],
    note: `To get the error we add up the gaps between the model and the source, whatever their sign, and divide by the source's total. Scaling to that total first tests only where the freight goes.${inSample ? " The results in this report were fitted to this same source of tonnes between places." : ""}`,
  });
  await traffic(first, freight);
  const given = (freight.calibration ?? []).some((row) => row.observed !== null);
  if (given && !freight.skill?.length && freight.calibration.every((row) => row.fitted || row.observed === null)) {
    first.before(add(null, "p.caveat", "This study fits the model to every figure on this page, so none of them is an independent test."));
  }
  if (given) {
    const part = section(sheet, "Each figure beside the model's");
    add(part, "p", "A source may be of another year than the model. ", link("The page on the method", address(["method"])), " gives the year of each.");
    await targets(add(part, "div.pair"), freight);
  }
  if (freight.ports?.length) {
    const rows = largest(freight.ports, (row) => row.published_tonnes ?? 0).map((row) => ({
      name: gatewayName(row.port), published: row.published_tonnes === null ? null : row.published_tonnes / 1e6, model: row.tonnes / 1e6, ratio: row.tonnes / (row.published_tonnes ?? 0),
      ...Object.fromEntries(["road", "rail", "barge", "pipeline", "works"].map((way) => [way, row[`${way}_tonnes`] === null ? null : row[`${way}_tonnes`] / 1e6])),
      ship: (row.transshipped_tonnes + row.short_sea_tonnes) / 1e6, covers: row.published_ports,
    }));
    await figure(section(sheet, "Ports"), {
      name: "ports", title: "Modelled and published tonnes", unit: MILLION_TONNES, year: null, rows, most: 30,
      columns: [
        { key: "name", label: "Port" }, inTenths("published", "Published"), inTenths("model", "Model", String(STUDY.year ?? "")), RATIO, inTenths("road", "Road"), inTenths("rail", "Rail"), inTenths("barge", "Barge"),
        inTenths("pipeline", "Pipeline"), inTenths("works", "Works at the quay"), inTenths("ship", "On by ship (fitted)"), { key: "covers", label: "Published for" },
      ],
      note: "The columns from “Road” to “On by ship” divide the model's tonnes. The larger ports are fitted to the published tonnes, which may be of another year. The smaller ports get only ferry traffic in the model. “On by ship” is transshipment and short-sea trade. We take it to be the published tonnes that foreign trade and ferries do not explain, up to a limit.",
    });
  }
  if (!sheet.querySelector("figure")) add(sheet, "p.caveat", "This study gives no freight statistics, so its tonnes are untested.");
}
