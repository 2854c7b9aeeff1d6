// Freight: how much moves and how, in the whole study or in one place.
import { atlas, levelChoice } from "filiera/atlas.js";
import { bars } from "filiera/chart.js";
import { hasPack, pack, STUDY } from "filiera/data.js";
import { add, link, section, tiles } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { capitalised, count, levelName, number, percent } from "filiera/format.js";
import { LORRIES, MILLION_TONNES, MODES, modeName, movementsAt } from "filiera/freight.js";
import { largest, sum } from "filiera/lists.js";
import { fullName, lineage, placeAddress, placeOf } from "filiera/places.js";
import { PRODUCTS, productAddress } from "filiera/products.js";
import { MODELLED } from "filiera/provenance.js";
import { address, go, view } from "filiera/router.js";
import { placeSearch } from "filiera/search.js";
import { BOUNDS, tradingPlace } from "filiera/trade.js";
import { counts, hasCounts } from "filiera/views/freight-counts.js";
import { network } from "filiera/views/freight-network.js";
import { statistics } from "filiera/views/freight-statistics.js";
import { levelsName, SHARE, WHOLE } from "filiera/words.js";

const SCOPES = [["domestic", STUDY.several ? "Within the study" : "Domestic"], ["export", "Exports"], ["import", "Imports"], ["transit", "Transit"]];
const modelled = (tile) => ({ ...tile, how: `${MODELLED} for ${STUDY.year}` });
const freightAddress = (place) => address(["freight"], { place: place.code });

function goodsCarried(parent, tonnes, place) {
  const total = sum([...tonnes]);
  const rows = largest(PRODUCTS.map((product, i) => ({ code: product.code, name: product.name, value: tonnes[i] / 1e6, share: tonnes[i] / total })).filter((row) => row.value > 0), (row) => row.value);
  return figure(parent, {
    name: "goods-carried", how: MODELLED, title: "What is carried, by all modes", unit: MILLION_TONNES, place: place && fullName(place), rows, saved: ["code"], labelled: true,
    columns: [{ key: "name", label: "Product", link: (row) => productAddress(row, place) }, { key: "value", label: "Million tonnes" }, SHARE],
    draw: (holder) => bars(holder, rows.slice(0, 8)),
  });
}

async function everywhere(sheet, freight) {
  const { bands } = freight;
  const total = (key, keep = () => true) => sum(bands.filter(keep), (row) => row[key]);
  const byRoad = (row) => row.mode === "road";
  tiles(sheet, [
    { value: number(total("tonnes") / 1e6), label: MILLION_TONNES, note: `${number(total("tonnes", (row) => row.scope === "domestic") / 1e6)} of them start and end in ${WHOLE}` },
    { value: percent(total("tonnes", byRoad) / total("tonnes")), label: "of the tonnes go by road", note: `and ${percent(total("tonne_km", byRoad) / total("tonne_km"))} of the tonne-km` },
    { value: count((total("lorries") + total("empty_lorries")) / STUDY.working_days), label: "lorry trips a working day", note: "loaded or empty, and without vans" },
    { value: number(total("co2_tonnes") / 1e6), label: "million tonnes of CO2 a year", note: `from freight inside ${WHOLE}` },
  ].map(modelled));
  await network(sheet, freight);

  const part = section(sheet, "Modes and goods");
  const scopes = SCOPES.filter(([scope]) => total("tonnes", (row) => row.scope === scope) > 0);
  const line = (name, code, keep) => ({
    code, name, ...Object.fromEntries(scopes.map(([scope]) => [scope, total("tonnes", (row) => keep(row) && row.scope === scope) / 1e6])),
    tonnes: total("tonnes", keep) / 1e6, tonne_km: total("tonne_km", keep) / 1e6, co2: total("co2_tonnes", keep) / 1e6,
  });
  const rows = [...MODES.map((mode) => line(modeName(mode), mode, (row) => row.mode === mode)).filter((row) => row.tonnes > 0), { ...line("All modes", "all", () => true), strong: true }];
  await figure(part, {
    name: "modes", how: MODELLED, title: "Totals by mode", unit: MILLION_TONNES, rows, saved: ["code"],
    columns: [{ key: "name", label: "Mode" }, ...scopes.map(([key, label]) => ({ key, label })), { key: "tonnes", label: "In all" }, { key: "tonne_km", label: "Million tonne-km" }, { key: "co2", label: "Million tonnes of CO2" }],
    note: `Exports and imports are listed under the mode that carries them inside ${WHOLE}. Their tonne-km stop at the port or the border.${freight.piped ? ` Another ${number(freight.piped / 1e6)} million tonnes of oil and gas move by pipeline.` : ""}`,
  });
  const pair = add(part, "div.pair");
  const hauls = bands.filter((row) => row.scope === "domestic" && row.tonnes > 0).map((row) => ({ name: `${row.band_km.replace("-", " to ")} km`, mode: modeName(row.mode), value: row.tonnes / 1e6 }));
  await figure(pair, {
    name: "distances", how: MODELLED, title: `How far goods travel within ${WHOLE}`, unit: MILLION_TONNES, rows: hauls, labelled: true,
    columns: [{ key: "name", label: "Distance" }, { key: "mode", label: "Mode" }, { key: "value", label: "Million tonnes" }],
    draw: (holder) => bars(holder, hauls, { by: "mode", order: MODES.map(modeName) }),
  });
  await goodsCarried(pair, await pack("carried"));

  const byPlace = section(sheet, "Lorries by place");
  const levels = STUDY.levels.filter(({ listed }) => listed).map(({ level }) => level);
  const level = levelChoice(add(byPlace, "div.controls"), levels, levels[0]);
  const movements = await movementsAt(level);
  await atlas(byPlace, {
    name: "lorries", title: "Lorry trips that start, end or pass through", unit: LORRIES, level, format: count, href: freightAddress,
    value: (place) => sum(movements(place), (row) => row.lorries), note: "A trip is included in every place that it touches, so the places add up to more than the total.",
  });
}

async function inPlace(sheet, freight, asked) {
  const place = hasPack(`freight/${asked.level}`) ? asked : tradingPlace(asked);
  if (place !== asked) add(sheet, "p.caveat", `This study has no freight by ${levelName(asked.level)}. These are the figures of the ${levelName(place.level)} of ${place.name}, which holds ${asked.name}.`);
  const [totals, movements] = await Promise.all([pack(`freight/${place.level}`), movementsAt(place.level)]);
  const rows = movements(place);
  const [own, through] = [rows.filter(({ code }) => code !== "through"), rows.find(({ code }) => code === "through")];
  tiles(sheet, [
    { value: number(sum(own, (row) => row.tonnes)), label: `${MILLION_TONNES} start or end in ${place.name}` },
    through && { value: count(sum(own, (row) => row.lorries)), label: "lorry trips a working day start or end there", note: "loaded or empty, and without vans" },
    through && { value: count(through.lorries), label: "more lorries a working day pass through" },
  ].filter(Boolean).map(modelled));
  const pair = add(sheet, "div.pair");
  const side = add(pair, "div");
  await figure(side, {
    name: "movements", how: MODELLED, title: through ? "Tonnes and lorries" : "Tonnes", unit: MILLION_TONNES, place: fullName(place), rows, saved: ["code"],
    columns: [{ key: "name", label: "" }, { key: "tonnes", label: "Million tonnes" }, ...(totals.low ? BOUNDS : []), ...(through ? [{ key: "lorries", label: "Lorries a working day", format: count }] : [])],
    note: through ? totals.low && "Low and high are an 80% interval." : `Lorries and modes are not worked out for ${levelsName(place.level)}.`,
  });
  if (totals.modes) {
    const slice = (values, size) => values.subarray(place.index * size, (place.index + 1) * size);
    const modes = MODES.map((mode, i) => ({ code: mode, name: modeName(mode), value: slice(totals.modes, MODES.length)[i] / 1e6 })).filter((row) => row.value > 0);
    await figure(side, {
      name: "modes", how: MODELLED, title: "What starts or ends there, by mode", unit: MILLION_TONNES, place: fullName(place), rows: modes, saved: ["code"], labelled: true,
      columns: [{ key: "name", label: "Mode" }, { key: "value", label: "Million tonnes" }], draw: (holder) => bars(holder, modes),
    });
    await goodsCarried(pair, slice(totals.products, PRODUCTS.length), place);
  }
  await network(sheet, freight, place);
}

async function render(sheet, [part], choices) {
  const freight = await pack("freight");
  if (part === "counts" && STUDY.freight) return counts(sheet, freight);
  if (part === "statistics" || !STUDY.freight) return statistics(sheet, freight);
  const place = choices.place && (await placeOf(choices.place));
  if (place) {
    const steps = lineage(place.parent).flatMap((above) => [" › ", link(above.name, freightAddress(above))]);
    add(sheet, "p.kicker", link("All freight", address(["freight"])), steps, ` › ${capitalised(levelName(place.level))} of ${place.name} (`, link("its profile", placeAddress(place)), ")");
  }
  add(sheet, "h1", place ? `Freight in ${fullName(place)}` : "Freight");
  add(sheet, "p.lead", `We turn the trade of ${STUDY.year} into tonnes, and send them by the likeliest modes and routes. The figures are modelled, not counted. To judge them, see `,
    link("the model beside the statistics", address(["freight", "statistics"])), hasCounts(freight) && [" and ", link("our lorries against counts", address(["freight", "counts"]))], ".");
  placeSearch(add(sheet, "div.controls"), { label: place ? "In another place" : "In one place", onPlace: (other) => go(freightAddress(other)) });
  await (place ? inPlace(sheet, freight, place) : everywhere(sheet, freight));
}

view({ route: "freight", menu: "Freight", when: hasPack("freight"), render });
