// One product in one place: its balance, its partners and its multipliers.
import { hasPack, pack, STUDY } from "filiera/data.js";
import { add, link, section, tiles } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { levelName, number, ordinal, percent, range, whole, worded } from "filiera/format.js";
import { largest, ranked, sum } from "filiera/lists.js";
import { map } from "filiera/map.js";
import { fullName, places } from "filiera/places.js";
import { accountsAt, PRODUCTS, productAddress } from "filiera/products.js";
import { accountsHow, inMoney, isCountry, MODELLED, tradeHow } from "filiera/provenance.js";
import { go } from "filiera/router.js";
import { boundsOf, countryPartners, foreignPartners, homePartners, peersOf, tradeOf, tradingPlace } from "filiera/trade.js";
import { A_YEAR, ABROAD, levelsName, SHARE, WHOLE } from "filiera/words.js";

const ROUNDING = 1e-4; // the page holds about five digits, so a smaller remainder is nothing
const MEASURE_NAMES = { industry_co2_tonnes: "CO2 from industries, tonnes", self_employed_earnings: "Earnings of the self-employed" };

async function balance(sheet, product, place, accounts) {
  const [trade, { at, get }, totals] = await Promise.all([tradeOf(place, product), places(), pack(`trade_totals/${place.level}`)]);
  const part = section(sheet, "Where it goes, and where it comes from");
  const others = peersOf(place);
  const pair = add(part, "div.pair");
  const sides = [
    ["destinations", `What ${place.name} makes`, "sales", "interregional_exports", `Sold to ${others}`, `Exported to ${ABROAD}`, accounts.exports, accounts.makes],
    ["origins", `What ${place.name} uses`, "purchases", "interregional_imports", `Bought from ${others}`, `Imported from ${ABROAD}`, accounts.imports, accounts.uses],
  ];
  for (const [name, title, side, measure, home, foreign, abroad, all] of sides) {
    // A group's totals have intervals of their own. For one product, what is not kept is traded.
    const stored = totals.find((row) => row.zone === place.code && row.products === product.key && row.measure === measure);
    const inside = trade[side].total + trade.own.value;
    const least = inside - trade.own.high;
    const traded = stored ?? { low: least > ROUNDING * inside ? least : 0, high: inside - trade.own.low };
    const kept = stored ? { value: trade.own.value } : trade.own;
    const rows = [
      { name: `Made and used in ${place.name}`, ...kept },
      { name: home, value: trade[side].total, low: traded.low, high: traded.high },
      { name: foreign, value: abroad(place, product) },
      { name: "In all", value: all(place, product), strong: true },
    ].map((row) => ({ ...row, share: row.value / all(place, product) }));
    await figure(pair, { name, title, unit: A_YEAR, how: accountsHow(place), place: fullName(place), product: product.name, rows, columns: [{ key: "name", label: "" }, { key: "value", label: "Estimate" }, ...boundsOf(place), SHARE] });
  }
  add(part, "p.note", isCountry(place) ? "Re-exports are left out." : "The true figure should lie between low and high four times in five (an 80% interval). Foreign trade leaves out re-exports, and we give no interval for it.");
  const areas = at(place.level);
  const maps = add(part, "div.pair");
  for (const [side, title] of [["sales", "Its largest customers"], ["purchases", "Its largest suppliers"]]) {
    const rows = trade[side].rows.map(({ index, ...figures }) => ({ code: areas[index].code, name: areas[index].name, ...figures }));
    const values = new Map(rows.map((row) => [get(row.code), row.value]));
    await figure(maps, {
      name: `${side}-map`, title, unit: A_YEAR, how: tradeHow(place), place: fullName(place), product: product.name, rows, saved: ["code"], tabled: false,
      columns: [{ key: "name", label: "Place" }, { key: "value", label: "Estimate" }, ...boundsOf(place)],
      draw: (holder) => map(holder, { name: side, areas, value: (area) => values.get(area), unit: A_YEAR, blank: "not among the largest", selected: place, names: [...values.keys()], fit: [place, ...values.keys()], height: 400, onPlace: (area) => go(productAddress(product, area)) }),
    });
  }
  const href = (partner) => productAddress(product, partner);
  await homePartners(add(part, "div.pair"), place, product, href);
  if (hasPack(`by_country/${place.level}/${product.key}`)) await countryPartners(add(part, "div.pair"), place, product, href);
}

async function multipliers(sheet, product, place, accounts) {
  const packed = await pack(`multipliers/${place.level}`);
  if (!packed) return;
  const of = (column, index) => packed[column]?.[place.index * PRODUCTS.length + index];
  const made = product.members.filter((index) => Number.isFinite(of("output_multiplier", index)));
  if (!made.length) return;
  const part = section(sheet, "What more sales would bring (multipliers)");
  const shared = { name: "multipliers", unit: `for 1 ${STUDY.unit} more`, how: MODELLED, place: fullName(place), product: product.name, saved: ["code"] };
  const fixed = "We assume that prices stay the same, that firms can always make more, and that no sales are taken from rivals.";
  if (product.group) {
    const rows = largest(made, (index) => accounts.makes(place, PRODUCTS[index])).map((index) => ({
      code: PRODUCTS[index].code, name: PRODUCTS[index].name,
      output: of("output_multiplier", index), low: of("low", index), high: of("high", index), value_added: of("value_added_multiplier", index), jobs: of("jobs_multiplier", index),
    }));
    return figure(part, {
      ...shared, title: `What more of each product brings about in ${place.name}, with its suppliers`, rows, note: `The largest products come first. ${isCountry(place) ? "" : "Low and high are the 80% interval of output. "}${fixed}`,
      columns: [{ key: "name", label: "Product", link: (row) => productAddress(row, place) }, { key: "output", label: "Output", unit: STUDY.unit }, ...boundsOf(place), { key: "value_added", label: "Value added", unit: STUDY.unit }, { key: "jobs", label: "Jobs" }],
    });
  }
  const own = (column) => of(column, product.key);
  const inAll = (code, suffix = "") => own(`${code}_multiplier${suffix}`) + own(`${code}_spillover${suffix}`);
  const interval = isCountry(place) ? "" : ` (80% interval ${range({ low: own("low"), high: own("high") })})`;
  add(part, "p", `If ${place.name} sells 1 ${STUDY.unit} more of it, output there rises by ${number(own("output_multiplier"))} ${STUDY.unit}${interval}, ` +
    `with ${number(own("jobs_multiplier"))} jobs. In ${WHOLE} as a whole it rises by ${number(inAll("output"))}, with ${number(inAll("jobs"))} jobs. ${fixed}`);
  const measures = Object.keys(packed).filter((key) => key.endsWith("_multiplier")).map((key) => key.slice(0, -"_multiplier".length));
  const pair = add(part, "div.pair");
  for (const [suffix, title] of [["", "Including its suppliers (type I)"], ["_type2", "Also including what the workers spend (type II)"]]) {
    const rows = measures.map((code) => ({
      code, name: (MEASURE_NAMES[code] ?? worded(code).replace(/\bco2\b/i, "CO2")) + (STUDY.in_money.includes(code) ? `, ${STUDY.unit}` : ""),
      here: own(`${code}_multiplier${suffix}`), elsewhere: own(`${code}_spillover${suffix}`), in_all: inAll(code, suffix),
    }));
    await figure(pair, {
      ...shared, name: suffix ? "multipliers-type-2" : "multipliers", title, rows,
      columns: [{ key: "name", label: "" }, { key: "here", label: `In ${place.name}` }, { key: "elsewhere", label: "Elsewhere" }, { key: "in_all", label: "In all" }],
    });
  }
  add(part, "p.note", `“Elsewhere” is the rest of ${WHOLE}. It includes the few orders that come back here from suppliers there.`,
    measures.some((code) => !Number.isFinite(inAll(code) + inAll(code, "_type2"))) && " A dash means that the study lacks the data.");
}

export async function productInPlace(sheet, product, place) {
  const [accounts, { at }] = await Promise.all([accountsAt(place.level), places()]);
  const makers = ranked(at(place.level).map((other) => ({ other, value: accounts.makes(other, product) })));
  const { rank, value } = makers.find(({ other }) => other === place);
  const how = accountsHow(place);
  tiles(sheet, [
    { value: number(value), label: `${A_YEAR} made`, how: inMoney(how) },
    value > 0 && { value: percent(value / sum(makers, (row) => row.value)), label: `of what is made in ${WHOLE}`, how },
    value > 0 && { value: ordinal(rank), label: `of ${whole(makers.length)} ${levelsName(place.level)}`, how },
    { value: number(accounts.uses(place, product)), label: `${A_YEAR} used`, how: inMoney(how) },
  ]);
  if (!product.group && value > 0 && how === MODELLED) {
    const source = accounts.jobSource(place, product);
    const warning = source.counted ? "" : " A model can miss a single large employer.";
    add(sheet, source.counted ? "p.note.how" : "p.caveat.how", `We worked out this output from the industry's jobs here, which were ${source.counted ? "counted" : "themselves modelled"}. ${source.meaning}${warning}`);
  }
  const trader = tradingPlace(place);
  if (trader !== place) {
    const above = link(`${product.name} in the ${levelName(trader.level)} of ${trader.name}`, productAddress(product, trader));
    return add(sheet, "p.chosen", `This report does not show trade or multipliers for ${levelsName(place.level)}. For those, see `, above, ".");
  }
  await balance(sheet, product, place, accounts);
  const tradesAbroad = accounts.exports(place, product) > 0 || accounts.imports(place, product) > 0;
  if (hasPack("abroad") && tradesAbroad) await foreignPartners(add(section(sheet, `Trade with ${ABROAD}`), "div.pair"), place, product);
  await multipliers(sheet, product, place, accounts);
}
