// The countries of a study of several: all of them in a table, or one on a page.
import { perHead } from "filiera/atlas.js";
import { bars } from "filiera/chart.js";
import { pack, STUDY } from "filiera/data.js";
import { add, link, section } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { footprintOf, footprintsAt, KNOWN_LEVELS, LEFT_OUT, withUnits } from "filiera/footprints.js";
import { capitalised, count, joined, levelName, number, ordinal, percent, signed, whole } from "filiera/format.js";
import { partnersOf } from "filiera/largest.js";
import { largest, ranked, sum } from "filiera/lists.js";
import { map } from "filiera/map.js";
import { LEVELS, lineage, placeAddress, places } from "filiera/places.js";
import { GROUPS } from "filiera/products.js";
import { BILATERAL, MODELLED, POPULATION, provenanceAt } from "filiera/provenance.js";
import { address, choice, go, NotFound, view } from "filiera/router.js";
import { tradeOf } from "filiera/trade.js";
import { freightOf } from "filiera/views/country-freight.js";
import { industriesOf, mainFigures, provenance, work } from "filiera/views/profile.js";
import { A_YEAR, ABROAD, levelsName, SHARE, UNLISTED } from "filiera/words.js";

const [TOP, ...REGIONS] = LEVELS;
const BASIS = `Money is at ${STUDY.year} prices. Value added is from the national tables, and exports are from trade figures that we scaled to those tables.`;
const PARTNERS_DRAWN = 12;

/** The totals by which countries are ranked, each {key, label, unit, format, of(country)}. */
async function measures() {
  const [totals, trade] = await Promise.all([pack(`totals/${TOP}`), pack(`trade_totals/${TOP}`)]);
  const total = (key) => (country) => totals[key][country.index];
  const inside = (measure) => (country) => trade.find((row) => row.zone === country.code && row.products === "all" && row.measure === measure).value;
  return [
    { key: "population", label: "People", unit: "", format: whole, of: (country) => country.population },
    { key: "jobs", label: "Jobs", unit: "", format: count, of: total("jobs") },
    { key: "value_added", label: "Value added", unit: A_YEAR, of: total("value_added") },
    { key: "value_added_a_head", label: "Value added for each resident", unit: STUDY.per_head.unit, of: (country) => perHead(total("value_added")(country), country) },
    { key: "exports_inside", label: "Exports to the study's other countries", unit: A_YEAR, of: inside("interregional_exports") },
    { key: "exports_outside", label: `Exports to ${ABROAD}`, unit: A_YEAR, of: total("exports") },
  ];
}

async function list(sheet) {
  const [{ at }, shown] = await Promise.all([places(), measures()]);
  add(sheet, "h1", "Countries");
  add(sheet, "p.lead.hint", "Choose a country for its regions, industries, trade and freight, and for what each scenario does to it.");
  const rows = largest(at(TOP).map((country) => ({ code: country.code, name: country.name, ...Object.fromEntries(shown.map(({ key, of }) => [key, of(country)])) })), (row) => row.value_added);
  await figure(sheet, {
    name: "countries", title: "All countries, the largest economy first", rows, most: rows.length, saved: ["code"],
    note: `${BASIS} People: ${POPULATION.toLowerCase()}. Each country's page says how far its jobs were counted.`,
    columns: [{ key: "name", label: "Country", link: (row) => address(["country", row.code]) }, ...shown.map(({ key, label, unit, format }) => ({ key, label, unit, format }))],
  });
}

async function ranks(parent, country) {
  const [{ at }, shown] = await Promise.all([places(), measures()]);
  const rows = shown.map(({ key, label, unit, format, of }) => {
    const all = ranked(at(TOP).map((other) => ({ other, value: of(other) })));
    const { rank, value } = all.find(({ other }) => other === country);
    return { code: key, name: unit ? `${label} (${unit})` : label, format, value, rank, share: key.endsWith("_a_head") ? null : value / sum(all, (row) => row.value) };
  });
  await figure(parent, {
    name: "ranks", title: `Its rank among the ${whole(at(TOP).length)} countries`, place: country.name, rows, note: BASIS, saved: ["code"],
    columns: [{ key: "name", label: "" }, { key: "value", label: country.name, format: (value, row) => (row.format ?? number)(value) }, { key: "rank", label: "Rank", format: ordinal }, { ...SHARE, label: "Share of all" }],
  });
}

async function regions(sheet, country) {
  const { at, get } = await places();
  const within = (level) => at(level).filter((place) => lineage(place).includes(country));
  const part = section(sheet, "Regions");
  const options = REGIONS.map((level) => [level, capitalised(levelName(level))]);
  const level = choice(add(part, "div.controls"), { name: "level", label: "By", options, initial: REGIONS.find((one) => within(one).length > 3) ?? REGIONS.at(-1) });
  const [totals, how] = await Promise.all([pack(`totals/${level}`), provenanceAt(level)]);
  const value = (place) => perHead(totals.value_added[place.index], place);
  const shared = {
    unit: STUDY.per_head.unit, place: country.name, rowsAre: "regions", saved: ["code"],
    rows: ranked(within(level).map((place) => ({ code: place.code, name: place.name, population: place.population, value: value(place), how: how.value_added(place) }))),
    columns: [
      { key: "rank", label: "Rank", format: whole }, { key: "name", label: "Region", link: (row) => placeAddress(get(row.code)) },
      { key: "population", label: "People", format: whole }, { key: "value", label: "Value added", unit: STUDY.per_head.unit },
    ],
  };
  const pair = add(part, "div.pair");
  await figure(pair, {
    ...shared, name: "regions", title: "Value added for each resident", tabled: false, hint: "Click a region to open it.",
    draw: (holder) => map(holder, { name: "regions", areas: within(level), around: country, value, unit: STUDY.per_head.unit, onPlace: (place) => go(placeAddress(place)) }),
  });
  await figure(pair, { ...shared, name: "regions-ranks", title: `Its ${levelsName(level)}, highest first`, most: 16, note: `People: ${POPULATION.toLowerCase()}.` });
}

/** One list for each direction, with the study's countries and those beyond it together. */
async function partners(sheet, country) {
  const part = section(sheet, "Trade partners");
  const code = choice(add(part, "div.controls"), { name: "products", label: "Products", options: GROUPS.map((group) => [group.code, group.name]) });
  const group = GROUPS.find((one) => one.code === code);
  const [{ at }, trade, abroad, outside, accounts] = await Promise.all([places(), tradeOf(country, group), pack("abroad"), pack(`abroad/${TOP}/${group.key}`), pack(`products/${TOP}`)]);
  const pair = add(part, "div.pair");
  for (const [side, [name, inside]] of [["exports", trade.sales], ["imports", trade.purchases]].entries()) {
    const world = sum(group.members, (product) => accounts[name][country.index * STUDY.products.length + product]);
    const beyond = outside ? partnersOf(outside[side], country.index) : { rows: [], rest: world };
    const named = largest([
      ...inside.rows.map(({ index, value }) => ({ code: at(TOP)[index].code, name: at(TOP)[index].name, value })),
      ...beyond.rows.map(({ index, value }) => ({ name: abroad.names[index], value })),
    ], (row) => row.value);
    const rest = inside.rest + beyond.rest;
    const rows = [...named, ...(rest ? [{ name: "All others", value: rest }] : [])].map((row) => ({ ...row, share: row.value / (inside.total + world) }));
    await figure(pair, {
      name, title: `${capitalised(name)} of ${country.name}: ${group.name.toLowerCase()}`, unit: A_YEAR, place: country.name, product: group.name, rows, saved: ["code"], labelled: true,
      how: BILATERAL, note: `They come to ${number(inside.total + world)} in all, and ${percent(inside.total / (inside.total + world))} of that is with the study's other countries. Re-exports are left out. ${UNLISTED}`,
      columns: [{ key: "name", label: side ? "From" : "To", link: (row) => row.code && address(["country", row.code]) }, { key: "value", label: "Value" }, SHARE],
      draw: (holder) => bars(holder, named.slice(0, PARTNERS_DRAWN)),
    });
  }
}

/** What it produces, less what its own spending and its exports beyond the study bring about, is its balance with the other countries. */
async function footprints(sheet, country) {
  if (!KNOWN_LEVELS.includes(TOP)) return;
  await footprintOf(sheet, country);
  const part = sheet.lastChild;
  const rows = [];
  for (const measure of (await pack("footprints")).measures) {
    const { production, consumption, exports } = (await footprintsAt(TOP, measure))(country);
    const { name, unit, scale } = withUnits(measure);
    const figures = { production, consumption, exports, balance: production - consumption - exports };
    if (Number.isFinite(figures.balance)) rows.push({ code: measure.code, name: unit === name.toLowerCase() ? name : `${name} (${unit})`, ...Object.fromEntries(Object.entries(figures).map(([key, value]) => [key, value * scale])) });
  }
  await figure(part, {
    name: "across-borders", title: "Footprints across borders", how: MODELLED, place: country.name, rows, saved: ["code"],
    columns: [{ key: "name", label: "" }, { key: "production", label: "As produced" }, { key: "consumption", label: "As consumed" }, { key: "exports", label: `For its exports to ${ABROAD}` }, { key: "balance", label: "Balance with the study's other countries", format: signed }],
    note: `The balance is the first column less the next two. Above zero, more arises in ${country.name} for the other countries than arises in them for ${country.name}. ${LEFT_OUT}`,
  });
}

async function scenarios(sheet, country) {
  const [countries, totals] = await Promise.all([pack("countries"), pack(`totals/${TOP}`)]);
  if (!countries.scenarios.length) return;
  const rows = countries.scenarios.flatMap(({ id, period, changes }) => {
    const own = changes.filter((row) => row.country === country.code);
    return (own.length ? own : [{ value_added: 0, jobs: 0 }]).map((row) => ({
      code: id, name: STUDY.scenarios.find((one) => one.id === id).title, period: row.phase === "construction" ? "Building, in all" : capitalised(period),
      value_added: row.value_added, percent: (100 * row.value_added) / totals.value_added[country.index], jobs: row.jobs, real_income: row.real_income, co2: row.industry_co2_tonnes / 1e3,
    }));
  });
  const changes = [
    { key: "value_added", label: "Value added", unit: STUDY.unit }, { key: "percent", label: "Value added", unit: "% of the base year's", format: (value) => signed(Math.round(1e3 * value) / 1e3) }, { key: "jobs", label: "Jobs", format: (value) => signed(Math.round(value)) },
    { key: "real_income", label: "Real income", unit: STUDY.unit }, { key: "co2", label: "Industries' CO2", unit: "thousand tonnes" },
  ].filter(({ key }) => rows.some((row) => Number.isFinite(row[key])));
  await figure(section(sheet, "Scenarios"), {
    name: "scenarios", title: `What each scenario changes in ${country.name}`, how: MODELLED, place: country.name, rows, saved: ["code"], year: null,
    columns: [{ key: "name", label: "Scenario", link: (row) => address(["scenario", row.code]) }, { key: "period", label: "When" }, ...changes.map((column) => ({ format: signed, ...column }))],
    note: `Money is at the prices of ${STUDY.year}, even where a scenario's own page uses those of another year. That page says what was assumed, and how far to trust it.`,
  });
}

async function standIns(sheet, country) {
  const part = section(sheet, "What stands in for missing data");
  const [{ warnings }, { at }] = await Promise.all([pack("countries"), places()]);
  const countriesWith = Map.groupBy(warnings, (row) => row.adjustment);
  const own = warnings.filter((row) => row.country === country.code);
  const everywhere = (row) => countriesWith.get(row.adjustment).length === at(TOP).length;
  add(part, "p", `Where a source lacks a figure, Filiera uses the next best and gives a warning. ${own.length ? "" : `It gave none for ${country.name}. `}`,
    link("The page on the method", address(["method"])), " says what each file is, and lists the smaller adjustments too.");
  for (const [heading, rows] of [[`For ${country.name}`, own.filter((row) => !everywhere(row))], ["For every country", own.filter(everywhere)]]) {
    if (!rows.length) continue;
    add(part, "h3", heading);
    add(part, "ul", rows.map(({ subject, adjustment }) => add(null, "li", subject && add(null, "b", `${subject}: `), `${adjustment.replace("for this study", "for this country").replace(/\.$/, "")}.`)));
  }
}

async function page(sheet, code) {
  const { at } = await places();
  const country = at(TOP).find((one) => one.code === code);
  if (!country) throw new NotFound(`This study has no country with the code ${code}.`);
  const sizes = REGIONS.map((level) => at(level).filter((place) => lineage(place).includes(country)).length);
  add(sheet, "p.kicker", link("Countries", address(["country"])));
  add(sheet, "h1", country.name);
  add(sheet, "p.lead", `The study divides it into ${joined(REGIONS.map((level, i) => `${whole(sizes[i])} ${sizes[i] > 1 ? levelsName(level) : levelName(level)}`))}. `,
    add(null, "span.onward", "Its ", link("full profile", address(["place", TOP, code])), " adds its pay and taxes."));
  const industries = await industriesOf(country);
  await mainFigures(sheet, country, await pack(`totals/${TOP}`));
  await ranks(add(sheet, "div.narrow"), country);
  await regions(sheet, country);
  await work(sheet, country, industries);
  await partners(sheet, country);
  await footprints(sheet, country);
  await freightOf(sheet, country);
  await scenarios(sheet, country);
  provenance(sheet, country, industries);
  await standIns(sheet, country);
}

view({ route: "country", menu: "Countries", when: Boolean(STUDY.several), render: (sheet, [code]) => (code ? page(sheet, code) : list(sheet)) });
