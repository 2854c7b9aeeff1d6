// A product everywhere: where it is made and used, and its largest flows.
import { atlas, levelChoice, perHead } from "filiera/atlas.js";
import { amount, chart, intervals, named } from "filiera/chart.js";
import { pack, STUDY } from "filiera/data.js";
import { add, link, section, tiles } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { capitalised, levelName, number, percent } from "filiera/format.js";
import { partnersOf } from "filiera/largest.js";
import { extent, largest, sum } from "filiera/lists.js";
import { map } from "filiera/map.js";
import { fullName, LEVELS, lineage, placeAddress, placeOf, places } from "filiera/places.js";
import { accountsAt, GROUPS, PRODUCTS, productAddress } from "filiera/products.js";
import { accountsHow, inMoney, isCountry, NATIONAL, tradeHow } from "filiera/provenance.js";
import { address, choice, current, go, NotFound, view } from "filiera/router.js";
import { placeSearch } from "filiera/search.js";
import { boundsOf } from "filiera/trade.js";
import { productInPlace } from "filiera/views/product-in-place.js";
import { A_YEAR, ABROAD, levelsName, SUMMED_BOUNDS, WHOLE } from "filiera/words.js";

const MEASURES = [["output", "Output"], ["use", "Use"], ["output-a-head", "Output for each resident"], ["use-a-head", "Use for each resident"]];
// With a dozen partners kept each way, no flow among the first two dozen can be missing.
const FLOWS = 24;

/** `prefix` tells the figures of a second level from those of the first. */
async function flows(sheet, product, level, prefix = "") {
  const [trade, { at }] = await Promise.all([pack(`trade/${level}/${product.key}`), places()]);
  const areas = at(level);
  const flow = (from, to, { value, low, high }) => ({ origin_code: from.code, destination_code: to.code, from: from.name, to: to.name, value, low, high, ends: [from, to] });
  const sold = areas.flatMap((place) => partnersOf(trade.sales, place.index).rows.map((row) => flow(place, areas[row.index], row)));
  const bought = areas.flatMap((place) => partnersOf(trade.purchases, place.index).rows.map((row) => flow(areas[row.index], place, row)));
  const between = [...new Map([...sold, ...bought].map((row) => [row.ends[0].index * areas.length + row.ends[1].index, row])).values()];
  const rows = largest(between, (row) => row.value, FLOWS).map((row) => ({ ...row, name: `${row.from} → ${row.to}` }));
  if (!rows.length) return;
  const pair = add(section(sheet, `Trade between ${levelsName(level)}`), "div.pair");
  const given = isCountry(areas[0]);
  const shared = {
    unit: A_YEAR, how: tradeHow(areas[0]), product: product.name, saved: ["origin_code", "destination_code"],
    columns: [{ key: "from", label: "From", link: (row) => productAddress(product, row.ends[0]) }, { key: "to", label: "To" }, { key: "value", label: "Estimate" }, ...boundsOf(areas[0])],
  };
  const links = rows.map(({ name, value, ends: [from, to] }) => ({ name, value, from: [from.lon, from.lat], to: [to.lon, to.lat] }));
  const ends = rows.flatMap((row) => row.ends);
  await figure(pair, {
    ...shared, name: `${prefix}flow-map`, title: `The ${rows.length} largest flows`, rows, labelled: true, tabled: false,
    note: "A line does not show which way the sales go. Where both ways are among the largest, the wider line covers the other.",
    draw: (holder) => map(holder, { name: `${prefix}flows`, areas, links, linkUnit: A_YEAR, names: ends, fit: ends.map(({ lon, lat }) => ({ lon, lat })), height: 480, onPlace: (place) => go(productAddress(product, place)) }),
  });
  await figure(pair, { ...shared, name: `${prefix}largest-flows`, title: `The largest flows${given ? "" : ", and how uncertain they are"}`, rows, note: product.group && !given && SUMMED_BOUNDS, draw: (holder) => intervals(holder, rows.slice(0, 16)) });
  if (!trade.complete) return;
  const own = areas.map((place) => flow(place, place, Object.fromEntries(Object.entries(trade.own).map(([key, values]) => [key, values[place.index]]))));
  const cells = largest([...own, ...between].filter((row) => row.value > 0), (row) => row.value);
  const most = extent(cells.map((row) => row.value))[1];
  const side = (field, title, axis) => named(field, title, { scale: { domain: areas.map((place) => place.name) }, axis: { labelLimit: 130, labelFontSize: 11, ...axis } });
  const color = amount("value", null, { axis: undefined, scale: { type: "log", domain: [most / 1e4, most], clamp: true, scheme: "greenblue" }, legend: { format: ",~r", gradientLength: 260 } });
  // On a phone, only small upright names leave room for every column's.
  const columnNames = innerWidth < 600 ? { labelAngle: -90, labelFontSize: areas.length > 20 ? 8 : 10 } : { labelAngle: -50 };
  await figure(pair, {
    ...shared, name: `${prefix}all-flows`, title: `Every flow, including sales within each ${levelName(level)}`, rows: cells, wide: areas.length > 12,
    draw: (holder) => chart(holder, cells.map(({ from, to, value }) => ({ from, to, value })), {
      mark: { type: "rect", aria: false }, height: Math.max(200, 17 * areas.length), encoding: { y: side("from", "From"), x: side("to", "To", columnNames), color },
    }),
  });
}

async function everywhere(sheet, product) {
  const [{ at }, tops] = await Promise.all([places(), accountsAt(LEVELS[0])]);
  const total = (key) => sum(at(LEVELS[0]), (place) => tops[key](place, product));
  const how = inMoney(NATIONAL);
  tiles(sheet, [
    { value: number(total("makes")), label: `${A_YEAR} made in ${WHOLE}`, how },
    { value: number(total("exports")), label: `${A_YEAR} exported to ${ABROAD}`, note: `${percent(total("exports") / total("makes"))} of what is made`, how },
    { value: number(total("uses")), label: `${A_YEAR} used in ${WHOLE}`, how },
    { value: number(total("imports")), label: `${A_YEAR} imported from ${ABROAD}`, note: `${percent(total("imports") / total("uses"))} of what is used`, how },
  ]);
  const part = section(sheet, "Where it is made and used");
  const controls = add(part, "div.controls");
  const measure = choice(controls, { name: "measure", label: "Show", options: MEASURES });
  const level = levelChoice(controls, LEVELS, STUDY.several ? LEVELS[1] : LEVELS[0]);
  const accounts = await accountsAt(level);
  const [amountOf, each] = [measure.startsWith("use") ? accounts.uses : accounts.makes, measure.endsWith("head")];
  await atlas(part, {
    name: measure, title: `${MEASURES.find(([name]) => name === measure)[1]}: ${product.name.toLowerCase()}`, unit: each ? STUDY.per_head.unit : A_YEAR, product: product.name, level,
    value: (place) => (each ? perHead(amountOf(place, product), place) : amountOf(place, product)),
    how: accountsHow, href: (place) => productAddress(product, place),
  });
  const traded = STUDY.levels.slice(0, LEVELS.indexOf(level) + 1).findLast(({ listed }) => listed).level;
  await flows(sheet, product, traded);
  if (STUDY.several && traded !== LEVELS[0]) await flows(sheet, product, LEVELS[0], "country-");
}

async function render(sheet, [code, zone]) {
  const offered = [...GROUPS, ...PRODUCTS];
  const product = code ? offered.findLast((other) => other.code === code) : offered[0];
  if (!product) throw new NotFound(`This study has no product with the code ${code}.`);
  const place = zone && (await placeOf(zone));
  if (place) {
    const steps = lineage(place.parent).flatMap((above) => [" › ", link(above.name, productAddress(product, above))]);
    add(sheet, "p.kicker", link("Everywhere", productAddress(product)), steps, " › ", isCountry(place) ? place.name : `${capitalised(levelName(place.level))} of ${place.name}`, add(null, "span.onward", " (", link("its profile", placeAddress(place)), ")"));
  }
  const inPlace = () => (product.group ? `${fullName(place)}: ${product.name.toLowerCase()}` : `${product.name} in ${fullName(place)}`);
  add(sheet, "h1", place ? inPlace() : product.name);
  const controls = add(sheet, "div.controls");
  const { measure, level } = current().choices;
  choice(controls, {
    name: "product", label: "Product", options: offered.map((other) => [other.code, other.name]), initial: product.code,
    onChange: (other) => go(address(["product", other, ...(place ? [place.code] : [])], { measure, level })),
  });
  placeSearch(controls, { label: place ? "In another place" : "In one place", onPlace: (other) => go(productAddress(product, other)) });
  if (product.broad_sector && !place) add(sheet, "p.caveat", `${STUDY.several ? "In some countries, no" : "No"} source counts the jobs of this industry by place. We placed it by the jobs of its broad sector, so a place that specialises in it may not stand out.`);
  await (place ? productInPlace(sheet, product, place) : everywhere(sheet, product));
}

view({ route: "product", menu: "Products", when: LEVELS.length > 0, render });
