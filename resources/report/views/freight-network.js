// The roads, railways, ports and crossings: on a map, and in lists.
import { hasPack, pack, STUDY } from "filiera/data.js";
import { add, link, section } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { capitalised, count, joined, number, percent, whole } from "filiera/format.js";
import { LORRIES, MILLION_TONNES } from "filiera/freight.js";
import { distinct, extent, largest, ranked, sum } from "filiera/lists.js";
import { map } from "filiera/map.js";
import { fullName, lineage, places } from "filiera/places.js";
import { MODELLED } from "filiera/provenance.js";
import { railways, roadByCode, roadName, roads } from "filiera/roads.js";
import { choice, current, go, withChoices } from "filiera/router.js";
import { describeGateway, gatewaysOf, gatewayTable } from "filiera/views/freight-gateways.js";

const selecting = (chosen) => withChoices({ corridor: null, gateway: null, link: null, ...chosen });
const clear = () => add(null, "span.hint", link("Clear", selecting({})));
const TONNES = { key: "tonnes", label: "Million tonnes", unit: "a year" };

/** One row for each name, with the figures of its busiest link and the number that most of its km bear. */
function corridorsOf(links) {
  const rows = [...Map.groupBy(links, (item) => item.route)].map(([code, parts]) => {
    const [busiest] = largest(parts, (item) => item.value, 1);
    const numbered = [...Map.groupBy(parts.filter((item) => item.road), (item) => item.road)];
    // The roads around one town are one row, which no single number describes.
    const isOneRoad = code.includes(" - ") || numbered.length === 1;
    const [[road] = []] = isOneRoad ? largest(numbered, ([, some]) => sum(some, (item) => item.km), 1) : [];
    return { code, road, name: roadName(code, road), parts, value: busiest.value, tonnes: busiest.tonnes / 1e6, km: sum(parts, (item) => item.km), saturation: extent(parts.map((item) => item.saturation ?? 0))[1] };
  }).filter((row) => row.value > 0);
  // Shortened names may be alike, as those of a town and of the district around it are.
  const alike = Map.groupBy(rows, (row) => row.name);
  return rows.map((row) => (alike.get(row.name).length > 1 ? { ...row, name: `${row.road ?? ""} ${row.code.replace(" - ", " – ")}`.trim() } : row));
}

/** Whether a road's lorries were fitted to a count on it. */
function roadBasis(parts, { link_counts: counts, count_year: year }) {
  const own = (counts ?? []).filter((row) => row.fitted && parts.some((item) => [item.link, item.back].includes(row.link))).length;
  return `${MODELLED} for ${STUDY.year}${own ? `, and fitted to ${own > 1 ? `${own} counts` : "a count"}${year ? ` of ${year}` : ""} on this road` : ", and not fitted to any count on this road"}. `;
}

function describeRoad({ parts, value, tonnes, km }, freight) {
  const sections = distinct(largest(parts, (item) => item.value).map((item) => item.corridor));
  const named = sections.slice(0, 6).map((text) => `“${text}”`).concat(sections.length > 6 ? [`${sections.length - 6} more`] : []);
  const passes = (freight.passes ?? []).filter((pass) => parts.some((item) => item.link === pass.link));
  return [
    `Up to ${count(value)} ${LORRIES}, and ${number(tonnes)} ${MILLION_TONNES}, over ${number(km)} km. `,
    passes.length > 0 && `It includes the ${joined(passes.map(({ name }) => name))}. `, roadBasis(parts, freight),
    `In a scenario, call ${sections.length > 1 ? "its sections" : "it"} ${joined(named)}. `,
  ];
}

const NETWORKS = {
  road: (freight) => ({
    links: roads, least: 0.5, unit: LORRIES, title: "Lorries on the roads, in both directions", noun: "road", describe: describeRoad,
    atGateway: (row) => row.value, leastAtGateway: 0, gatewayUnit: MILLION_TONNES,
    columns: [{ key: "value", label: "Lorries", unit: "a working day", format: count }, TONNES, ...(freight.congested ? [{ key: "saturation", label: "Of capacity", format: percent }] : [])],
    notes: [
      "Each road is shown at its busiest point, with loaded and empty lorries.",
      !freight.network && "The study has no road network, so routes run straight between neighbouring places.",
      !freight.congested && "Congestion is not modelled, because the study gives no road capacities.",
    ],
  }),
  rail: (freight, { undrawn }) => ({
    links: railways, least: 0.001, unit: MILLION_TONNES, title: "Goods on the railways, in both directions", noun: "railway", columns: [TONNES],
    atGateway: (row) => sum(row.modes.filter(({ mode }) => ["rail", "combined"].includes(mode)), ({ tonnes }) => tonnes), leastAtGateway: 0.01, gatewayUnit: `${MILLION_TONNES} by rail`,
    describe: ({ tonnes, km }) => [`Up to ${number(tonnes)} ${MILLION_TONNES}, over ${number(km)} km. ${MODELLED} for ${STUDY.year}, and not fitted to any count on this line. `],
    notes: [
      "Each line is shown at its busiest point, and named after the places near its ends. Combined transport is included.",
      freight.own_railways ? "No count of trains is used. Trains take the cheapest route, so one of two parallel lines may get all the traffic." : "The study has no rail network, so its trains follow the roads.",
      undrawn > 0 && `Another ${whole(undrawn)} links carry goods, but are not shown because the results do not say where they lie.`,
    ],
  }),
};

/** Everywhere, or the part in one place. */
export async function network(sheet, freight, place) {
  const gateways = gatewaysOf(freight);
  const part = section(sheet, joined(["Roads", hasPack("railways") && "railways", ...(gateways.length ? ["ports", "crossings"] : [])].filter(Boolean)));
  const options = [["road", "Roads"], ["rail", "Railways"]];
  const mode = hasPack("railways") ? choice(add(part, "div.controls"), { name: "network", label: "Show", options, onChange: (next) => go(selecting({ network: next })) }) : "road";
  const shown = NETWORKS[mode](freight, mode === "rail" && (await pack("railways")));
  const [links, { get }, roadOf] = await Promise.all([shown.links(), places(), roadByCode()]);
  const chosen = current().choices;
  const route = chosen.corridor ?? roadOf(chosen.link)?.route;
  const corridors = corridorsOf(place ? links.filter((item) => lineage(get(item.near)).includes(place)) : links);
  const corridor = corridors.find(({ code }) => code === route) ?? corridorsOf(links.filter((item) => item.route === route))[0];
  const gateway = gateways.find(({ code }) => code === chosen.gateway);
  const between = corridors.filter(({ code }) => code.includes(" - "));
  // A city's busiest roads may all lie around it.
  const listed = place || !between.length ? corridors : between;
  const leftOut = listed.length < corridors.length && `${capitalised(shown.noun)}s around a single town are on the map but not in this list.`;
  const shared = {
    unit: shown.unit, how: MODELLED, place: place && fullName(place), rows: ranked(listed.map((row) => ({ ...row, strong: row === corridor }))),
    columns: [
      { key: "rank", label: "Rank", format: whole }, { key: "name", label: mode === "road" ? "Road" : "Line", link: (row) => selecting({ corridor: row.code, roads: null }) },
      { key: "km", label: "Km", format: count }, ...shown.columns,
    ],
  };
  const look = corridor?.parts.flatMap(({ from, to }) => [from, to]).map(([lon, lat]) => ({ lon, lat })) ?? (gateway && [gateway]);
  const pair = add(part, "div.pair");
  const drawn = await figure(pair, {
    ...shared, name: "network", title: shown.title, tabled: false, hint: `Click a ${shown.noun}${gateways.length ? ", a port or a crossing" : ""} for its figures.`,
    draw: (holder) => map(holder, {
      name: "roads", around: place, look, selected: place, height: 620, linkUnit: shown.unit, markerUnit: shown.gatewayUnit,
      links: links.filter((item) => item.value >= shown.least).map((item) => ({ ...item, name: roadName(item.route, item.road), selected: item.route === corridor?.code })),
      markers: gateways.map((row) => ({ ...row, value: shown.atGateway(row), selected: row === gateway })).filter((row) => row.value >= shown.leastAtGateway || row.selected),
      onLink: (item) => go(selecting({ corridor: item.route })), onMarker: ({ code }) => go(selecting({ gateway: code })),
    }),
  });
  const side = add(pair, "div");
  if (corridor) add(side, "p.chosen", add(null, "b", `${corridor.name}. `), shown.describe(corridor, freight), clear());
  if (gateway) (await describeGateway(side, gateway)).append(clear());
  await figure(side, { ...shared, name: "corridors", title: `The busiest ${shown.noun}s${place ? ` in ${place.name}` : ""}`, most: 17, note: [...shown.notes, leftOut].filter(Boolean).join(" ") });
  if (!drawn) side.append(add(null, "p", `No ${shown.noun} of the model's network carries freight${place ? ` in ${place.name}` : ""}.`));
  if (place) return;
  if (!freight.sites.length) add(part, "p.caveat", "The study names no port or crossing, so exports and imports are not in its freight.");
  await gatewayTable(part, gateways.map((row) => ({ ...row, strong: row === gateway })), { href: (row) => selecting({ gateway: row.code }) });
}
