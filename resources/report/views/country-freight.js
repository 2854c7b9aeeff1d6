// A country's freight: its modes beside the published split, its ports, and the roads over its borders.
import { bars } from "filiera/chart.js";
import { pack, STUDY } from "filiera/data.js";
import { add, link, section } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { count, percent } from "filiera/format.js";
import { LORRIES, MILLION_TONNES, MODES, modeName } from "filiera/freight.js";
import { largest, sum } from "filiera/lists.js";
import { map } from "filiera/map.js";
import { LEVELS, lineage, places } from "filiera/places.js";
import { MODELLED } from "filiera/provenance.js";
import { roadByCode, roads } from "filiera/roads.js";
import { address, go } from "filiera/router.js";
import { gatewaysOf, gatewayTable } from "filiera/views/freight-gateways.js";

function modes(parent, country, { modes: all, split_years: years }, { calibration }) {
  const own = all.filter((row) => row.zone === country.code);
  const total = sum(own, (row) => row.tonne_km);
  const rows = MODES.flatMap((mode) => own.filter((row) => row.mode === mode && (row.tonne_km > 0 || row.share > 0)))
    .map((row) => ({ code: row.mode, name: modeName(row.mode), tonne_km: row.tonne_km / 1e6, model: row.tonne_km / total, published: row.share }));
  const published = rows.some((row) => row.published !== null);
  const fitted = calibration?.some((row) => row.target === "share of tonne-km" && row.fitted && row.item.endsWith(` in ${country.code}`));
  const sides = [["model", "Model"], ...(published ? [["published", "Published"]] : [])];
  const drawn = rows.flatMap((row) => sides.filter(([key]) => row[key] !== null).map(([key, side]) => ({ name: row.name, side, value: 100 * row[key] })));
  const basis = !published ? "The study has no published split for this country." : fitted ? "The model was fitted to the published shares, so it should come close to them." : "The model was not fitted to the published shares.";
  return figure(parent, {
    name: "modal-split", title: "Inland freight by mode", unit: "per cent of tonne-km", how: fitted ? "Modelled to fit the published split" : MODELLED, place: country.name, rows, saved: ["code"], open: true,
    columns: [{ key: "name", label: "Mode" }, { key: "tonne_km", label: "Million tonne-km", unit: "a year" }, ...sides.map(([key, label]) => ({ key, label, format: percent }))],
    note: `This is all freight on its territory, with transit. Rail includes combined transport. ${basis}${published && years.length ? ` They are of ${years.join(" or ")}.` : ""}`,
    draw: (holder) => bars(holder, drawn, { by: "side", beside: true, format: (value) => percent(value / 100) }),
  });
}

async function borders(parent, country, all, { passes }) {
  const [roadOf, { get }] = await Promise.all([roadByCode(), places()]);
  const passOf = new Map((passes ?? []).map(({ link: code, name }) => [code, ` (${name})`]));
  const neighbours = new Map(all.filter((row) => row.country === country.code).map((row) => [roadOf(row.link), get(row.neighbour)?.name ?? "Outside the study"]));
  const rows = [...neighbours].map(([road, neighbour]) => ({ code: road.link, name: road.name + (passOf.get(road.link) ?? ""), neighbour, value: road.value, tonnes: road.tonnes / 1e6 }));
  await figure(parent, {
    name: "borders", title: "The busiest roads over its borders", unit: LORRIES, how: MODELLED, place: country.name, rows: largest(rows, (row) => row.value), saved: ["code"], most: 6,
    columns: [
      { key: "name", label: "Road", link: (row) => address(["freight"], { link: row.code }) }, { key: "neighbour", label: "To and from" },
      { key: "value", label: "Lorries", unit: "a working day", format: count }, { key: "tonnes", label: "Million tonnes", unit: "a year" },
    ],
    note: "Both directions are added together, with transit and empty lorries.",
  });
}

export async function freightOf(sheet, country) {
  const [freight, countries, links, { at, get }] = await Promise.all([pack("freight"), pack("countries"), roads(), places()]);
  if (!STUDY.freight || !countries.modes) return;
  const part = section(sheet, "Freight");
  const gateways = gatewaysOf(freight).filter(({ top }) => top === country.code);
  const href = (chosen) => address(["freight"], { place: country.code, ...chosen });
  const pair = add(part, "div.pair");
  const [left, right] = [add(pair, "div"), add(pair, "div")];
  const used = links.filter((road) => road.value >= 0.5);
  const own = used.filter((road) => lineage(get(road.near)).includes(country));
  const towns = largest(at(LEVELS.at(-1)).filter((place) => lineage(place).includes(country)), (place) => place.population);
  await figure(left, {
    name: "network", title: "Lorries on the roads, and its ports", unit: LORRIES, how: MODELLED, place: country.name, rows: own, tabled: false,
    columns: [{ key: "name", label: "Road" }, { key: "value", label: "Lorries" }], hint: "Click a road or a port for its figures.",
    draw: (holder) => map(holder, {
      name: "roads", around: country, selected: country, names: towns, links: used, linkUnit: LORRIES, markers: gateways, markerUnit: MILLION_TONNES,
      onLink: (road) => go(href({ link: road.link })), onMarker: ({ code }) => go(href({ gateway: code })),
    }),
  });
  if (!own.length) add(left, "p", `The model's road network has no road in ${country.name}, so there is no map of its lorries.`);
  await modes(right, country, countries, freight);
  await borders(right, country, countries.borders, freight);
  await gatewayTable(part, gateways, { title: "Its ports, and its crossings to the rest of the world", place: country.name, href: ({ code }) => href({ gateway: code }) });
  add(part, "p.onward", link(`See the tonnes, the lorries and the busiest roads and railways of ${country.name}`, href({})));
}
