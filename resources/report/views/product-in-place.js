// One product in one place: its balance, its partners and its multipliers.
import { pack, STUDY } from "filiera/data.js";
import { add, link, section, tiles } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { levelName, number, ordinal, percent, range, whole, worded } from "filiera/format.js";
import { largest, ranked, sum } from "filiera/lists.js";
import { map } from "filiera/map.js";
import { ESTIMATED, fullName, lineage, places } from "filiera/places.js";
import { accountsAt, PRODUCTS, productAddress, productLabel } from "filiera/products.js";
import { go } from "filiera/router.js";
import { BOUNDS, foreignPartners, homePartners, tradeOf, tradingPlace } from "filiera/trade.js";
import { A_YEAR, ABROAD, levelsName, marks, SHARE, WHOLE } from "filiera/words.js";

async function balance(sheet, product, place, accounts) {
  const [trade, { at, get }, totals] = await Promise.all([tradeOf(place, product), places(), pack(`trade_totals/${place.level}`)]);
  const part = section(sheet, "Where it goes, and where it comes from");
  const others = `other ${levelsName(place.level)}`;
  const pair = add(part, "div.pair");
  const sides = [
    ["destinations", `What ${place.name} makes`, "sales", "interregional_exports", `Sold to ${others}`, `Exported to ${ABROAD}`, accounts.exports, accounts.makes],
    ["origins", `What ${place.name} uses`, "purchases", "interregional_imports", `Bought from ${others}`, `Imported from ${ABROAD}`, accounts.imports, accounts.uses],
  ];
  for (const [name, title, side, measure, home, foreign, abroad, all] of sides) {
    // A group's totals have intervals of their own. For one product, what is not kept is traded.
    const stored = totals.find((row) => row.zone === place.code && row.products === product.key && row.measure === measure);
    const inside = trade[side].total + trade.own.value;
    const traded = stored ?? { low: Math.max(inside - trade.own.high, 0), high: inside - trade.own.low };
    const kept = stored ? { value: trade.own.value } : trade.own;
    const rows = [
      { name: `Made and used in ${place.name}`, ...kept },
      { name: home, value: trade[side].total, low: traded.low, high: traded.high },
      { name: foreign, value: abroad(place, product) },
      { name: "In all", value: all(place, product), strong: true },
    ].map((row) => ({ ...row, share: row.value / all(place, product) }));
    await figure(pair, { name, title, unit: A_YEAR, place: fullName(place), product: product.name, rows, columns: [{ key: "name", label: "" }, { key: "value", label: "Estimate" }, ...BOUNDS, SHARE] });
  }
  add(part, "p.note", "Low and high are an 80% interval. Foreign trade leaves out re-exports, and has no interval.");
  const areas = at(place.level);
  const maps = add(part, "div.pair");
  for (const [side, title] of [["sales", "Its largest customers"], ["purchases", "Its largest suppliers"]]) {
    const rows = trade[side].rows.map(({ index, ...figures }) => ({ code: areas[index].code, name: areas[index].name, ...figures }));
    const values = new Map(rows.map((row) => [get(row.code), row.value]));
    await figure(maps, {
      name: `${side}-map`, title, unit: A_YEAR, place: fullName(place), product: product.name, rows, saved: ["code"], tabled: false,
      columns: [{ key: "name", label: "Place" }, { key: "value", label: "Estimate" }, ...BOUNDS],
      draw: (holder) => map(holder, { name: side, areas, value: (area) => values.get(area), unit: A_YEAR, selected: place, height: 400, onPlace: (area) => go(productAddress(product, area)) }),
    });
  }
  await homePartners(add(part, "div.pair"), place, product, (partner) => productAddress(product, partner));
}

async function foreignTrade(sheet, product, place, accounts) {
  const abroad = await pack("abroad");
  if (!abroad) return;
  const tops = STUDY.levels[0].size;
  const top = lineage(place)[0].index;
  const sides = [accounts.exports, accounts.imports].map((traded, side) => {
    const share = (member, index) => abroad.shares[((side * tops + top) * PRODUCTS.length + member) * abroad.names.length + index];
    const all = abroad.names.map((_, index) => ({ index, value: sum(product.members, (member) => traded(place, PRODUCTS[member]) * share(member, index)) }));
    const [rows, total] = [largest(all.filter(({ value }) => value > 0), ({ value }) => value), traded(place, product)];
    const rest = total - sum(rows, ({ value }) => value);
    return { rows, total, rest: rows.length && rest > 1e-4 * total ? rest : 0 };
  });
  if (sides.some(({ rows }) => rows.length)) await foreignPartners(add(section(sheet, "Partners abroad"), "div.pair"), place, product, sides, lineage(place)[0]);
}

async function multipliers(sheet, product, place, accounts) {
  const packed = await pack(`multipliers/${place.level}`);
  if (!packed) return;
  const of = (column, index) => packed[column]?.[place.index * PRODUCTS.length + index];
  const made = product.members.filter((index) => Number.isFinite(of("output_multiplier", index)));
  if (!made.length) return;
  const part = section(sheet, "Multipliers");
  const shared = { name: "multipliers", unit: `for 1 ${STUDY.unit} more`, place: fullName(place), product: product.name, saved: ["code"] };
  const fixed = "Prices are fixed, capacity has no limit, and nothing is taken from rivals.";
  if (product.group) {
    const rows = largest(made, (index) => accounts.makes(place, PRODUCTS[index])).map((index) => ({
      code: PRODUCTS[index].code, name: productLabel(PRODUCTS[index], accounts.estimated(place, PRODUCTS[index])),
      output: of("output_multiplier", index), low: of("low", index), high: of("high", index), value_added: of("value_added_multiplier", index), jobs: of("jobs_multiplier", index),
    }));
    return figure(part, {
      ...shared, title: `What more of each product brings about in ${place.name}, with its suppliers`, rows, note: `The largest products come first. ${fixed} ${marks(rows)}`,
      columns: [{ key: "name", label: "Product", link: (row) => productAddress(row, place) }, { key: "output", label: "Output", unit: STUDY.unit }, ...BOUNDS, { key: "value_added", label: "Value added", unit: STUDY.unit }, { key: "jobs", label: "Jobs" }],
    });
  }
  const own = (column) => of(column, product.key);
  add(part, "p", `If ${place.name} sells 1 ${STUDY.unit} more of it, output there rises by ${number(own("output_multiplier"))} ${STUDY.unit} (80% interval ${range({ low: own("low"), high: own("high") })}), ` +
    `with ${number(own("jobs_multiplier"))} jobs. In ${WHOLE} as a whole it rises by ${number(own("output_national"))}, with ${number(own("jobs_national"))} jobs. ${fixed}`);
  const measures = Object.keys(packed).filter((key) => key.endsWith("_multiplier")).map((key) => key.slice(0, -"_multiplier".length));
  const pair = add(part, "div.pair");
  for (const [suffix, title] of [["", "With its suppliers (type I)"], ["_type2", "With the spending of their pay too (type II)"]]) {
    const rows = measures.map((code) => ({
      code, name: worded(code).replace(/\bco2\b/i, "CO2") + (STUDY.in_money.includes(code) ? `, ${STUDY.unit}` : ""),
      here: own(`${code}_multiplier${suffix}`), elsewhere: own(`${code}_spillover${suffix}`), in_all: own(`${code}_national${suffix}`),
    }));
    await figure(pair, {
      ...shared, name: suffix ? "multipliers-type-2" : "multipliers", title, rows,
      columns: [{ key: "name", label: "" }, { key: "here", label: `In ${place.name}` }, { key: "elsewhere", label: "Elsewhere" }, { key: "in_all", label: "In all" }],
    });
  }
  add(part, "p.note", `"Elsewhere" is the rest of ${WHOLE}, with the little that comes back from it. A dash marks what is not known, as pay is where the national tables give none.`);
}

export async function productInPlace(sheet, product, place) {
  const [accounts, { at }] = await Promise.all([accountsAt(place.level), places()]);
  const makers = ranked(at(place.level).map((other) => ({ other, value: accounts.makes(other, product) })));
  const { rank, value } = makers.find(({ other }) => other === place);
  const estimated = accounts.estimated(place, product);
  tiles(sheet, [
    { value: number(value) + (estimated ? ` ${ESTIMATED}` : ""), label: `${A_YEAR} made` },
    value > 0 && { value: percent(value / sum(makers, (row) => row.value)), label: `of what is made in ${WHOLE}` },
    value > 0 && { value: ordinal(rank), label: `of ${whole(makers.length)} ${levelsName(place.level)}` },
    { value: number(accounts.uses(place, product)), label: `${A_YEAR} used` },
  ]);
  if (estimated) add(sheet, "p.caveat", `${ESTIMATED} The jobs behind this output were mostly estimated, not counted. Such an estimate can miss a single large employer.`);
  if (!product.group && value > 0) {
    const how = accounts.how(place, product);
    add(sheet, "p.note.how", `How the jobs behind it were got: ${how.name.toLowerCase()}. ${how.meaning}`);
  }
  const trader = tradingPlace(place);
  if (trader !== place) {
    const above = link(`${product.name} in the ${levelName(trader.level)} of ${trader.name}`, productAddress(product, trader));
    return add(sheet, "p.chosen", `This report has no flows or multipliers for ${levelsName(place.level)}. See `, above, ".");
  }
  await balance(sheet, product, place, accounts);
  await foreignTrade(sheet, product, place, accounts);
  await multipliers(sheet, product, place, accounts);
}
