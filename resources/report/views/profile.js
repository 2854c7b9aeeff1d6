// The profile of one place.
import { perHead } from "filiera/atlas.js";
import { bars, COLOURS } from "filiera/chart.js";
import { hasPack, pack, STUDY } from "filiera/data.js";
import { add, link, section, tiles } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { footprintOf } from "filiera/footprints.js";
import { count, fixed, levelName, number, ordinal, percent, range, whole } from "filiera/format.js";
import { partnersOf, withRest } from "filiera/largest.js";
import { largest, ranked, sum } from "filiera/lists.js";
import { map } from "filiera/map.js";
import { fullName, LEVELS, lineage, placeAddress, places } from "filiera/places.js";
import { accountsAt, GROUPS, PRODUCTS, productAddress } from "filiera/products.js";
import { accountsHow, COUNTED, inMoney, isCountry, JOB_SOURCES, MODELLED, PARTLY_COUNTED, POPULATION, provenanceAt, SCALED } from "filiera/provenance.js";
import { address, choice, go } from "filiera/router.js";
import { table } from "filiera/table.js";
import { countryPartners, foreignPartners, homePartners, peersOf, tradingPlace } from "filiera/trade.js";
import { A_YEAR, ABROAD, levelsName, NO_BORDER_COMMUTERS, SHARE, WHOLE } from "filiera/words.js";

const INCOMES = [
  ["pay", "Pay earned at workplaces here, with contributions"],
  ["self_employed_earnings", "Earned here by the self-employed, with contributions"],
  ["household_income", "Residents' earnings, after tax and contributions"],
  ["income_tax", "Income tax on residents' earnings"],
  ["social_contributions", "Social contributions on residents' earnings"],
  ["product_taxes", "Taxes on products paid here"],
];
const SAME_RATES = STUDY.several ? " Income tax and contributions are at assumed rates, unless the study gives a country's own." : "";
const PALE = "#a9cde4";
const SPECIALISED = { times: 1.2, share: 0.01 };

/** Its industries, each with its jobs and its location quotient. */
export async function industriesOf(place) {
  const [own, tops] = await Promise.all([pack(`industries/${place.level}`), pack(`industries/${LEVELS[0]}`)]);
  const size = STUDY.industries.length;
  const jobs = own.jobs.subarray(place.index * size, (place.index + 1) * size);
  const [here, everywhere] = [sum([...jobs]), sum([...tops.jobs])];
  return STUDY.industries.map(({ code, name }, i) => {
    const { how, counted } = JOB_SOURCES[own.how[place.index * size + i]];
    const usual = sum([...tops.jobs.filter((_, at) => at % size === i)]) / everywhere;
    return { code, name, jobs: jobs[i], share: jobs[i] / here, quotient: jobs[i] / here / usual, how, kind: counted ? COUNTED : MODELLED };
  }).filter((row) => row.jobs > 0);
}

function unemployment(totals, place, how) {
  const [employed, unemployed] = ["employed", "unemployed"].map((key) => totals[key][place.index]);
  return { value: `${fixed((100 * unemployed) / (employed + unemployed), 1)}%`, label: "unemployed", note: `${count(unemployed)} residents, with ${count(employed)} in work`, how };
}

/** Bars of industries, in one colour if their jobs were counted and in another if they were modelled. */
const industryBars = (holder, rows, key, format) =>
  bars(holder, rows.map((row) => ({ name: row.name, value: row[key], kind: row.kind })), { by: "kind", order: [COUNTED, MODELLED], colours: [COLOURS[0], PALE], format });

async function headline(sheet, place, totals) {
  const { at } = await places();
  const rankAmong = (others) => ranked(others.map((other) => ({ other, value: totals.jobs[other.index] }))).find(({ other }) => other === place).rank;
  const standing = (others, where) => `${ordinal(rankAmong(others))} of the ${whole(others.length)} ${levelsName(place.level)}${where}`;
  const peers = place.parent?.children ?? [];
  add(sheet, "p.kicker", link("Places", address(["place"])), lineage(place.parent).flatMap((above) => [" › ", link(fullName(above), placeAddress(above))]));
  add(sheet, "h1", fullName(place));
  add(sheet, "p.lead", `This ${levelName(place.level)} has the code ${place.code}. By its number of jobs it ranks ${peers.length > 1 ? `${standing(peers, ` in its ${levelName(place.parent.level)}`)}, and ` : ""}${standing(at(place.level), " in the study")}.`);
  await mainFigures(sheet, place, totals);
}

export async function mainFigures(sheet, place, totals) {
  const [{ at }, how] = await Promise.all([places(), provenanceAt(place.level)]);
  const own = (key) => totals[key][place.index];
  const people = { population: sum(at(place.level), (other) => other.population) };
  const usual = (key) => totals[key].every(Number.isFinite) && `${number(perHead(sum([...totals[key]]), people))} in ${WHOLE}`;
  const covered = how.jobs(place) === PARTLY_COUNTED ? `: local counts cover ${STUDY.several ? "at least " : ""}${percent(how.jobsCovered(place))}` : "";
  tiles(sheet, [
    { value: whole(place.population), label: "people", how: POPULATION },
    { value: count(own("jobs")), label: "jobs", note: place.population > 0 && `${number((100 * own("jobs")) / place.population)} for every 100 residents`, how: how.jobs(place) + covered },
    { value: number(own("value_added")), label: `${A_YEAR} of value added`, note: `from an output of ${number(own("makes"))}`, how: inMoney(how.value_added(place)) },
    place.population > 0 && { value: number(perHead(own("value_added"), place)), label: `${STUDY.per_head.unit} of value added`, note: usual("value_added"), how: inMoney(how.value_added(place)) },
    place.population > 0 && Number.isFinite(totals.household_income?.[place.index]) && { value: number(perHead(own("household_income"), place)), label: `${STUDY.per_head.unit} of earnings after tax`, note: usual("household_income"), how: inMoney(MODELLED) },
    totals.employed?.[place.index] > 0 && unemployment(totals, place, how.unemployed(place)),
  ]);
  if (place.estimated > 0.5) {
    add(sheet, "p.caveat", `The split of its jobs by industry is modelled, not counted, for industries that make ${percent(place.estimated)} of its output. A model can miss a single large employer, so check the industries against what you know of the place.`);
  }
}

/** The places inside it or, with none, those around it. */
async function surroundings(parent, place) {
  const { at, get } = await places();
  const inside = place.children.length > 1;
  const holder = inside ? place : lineage(place.parent).findLast((above) => above.children.length > 1);
  const level = inside ? place.children[0].level : place.level;
  const areas = at(level).filter((other) => !holder || lineage(other).includes(holder));
  const [totals, how] = await Promise.all([pack(`totals/${level}`), provenanceAt(level)]);
  const rows = ranked(areas.map((area) => ({ code: area.code, name: area.name, how: how.jobs(area), population: area.population, value: totals.jobs[area.index], strong: area === place })));
  await figure(parent, {
    name: "jobs-by-place", title: `Jobs in the ${levelsName(level)}${holder ? ` of ${holder.name}` : ""}`, unit: "jobs", place: holder && fullName(holder), rows, rowsAre: levelsName(level), saved: ["code"], labelled: true,
    columns: [{ key: "rank", label: "Rank" }, { key: "name", label: "Place", link: (row) => placeAddress(get(row.code)) }, { key: "population", label: "People", unit: STUDY.years.population, format: whole }, { key: "value", label: "Jobs", format: count }],
    hint: "Click a place to open it.",
    draw: (frame) => map(frame, { areas, value: (area) => totals.jobs[area.index], unit: "jobs", selected: inside ? null : place, height: 340, onPlace: (area) => go(placeAddress(area)) }),
  });
}

export async function work(sheet, place, industries) {
  const pair = add(section(sheet, "Jobs and products"), "div.pair");
  const columns = [{ key: "name", label: "Industry" }, { key: "jobs", label: "Jobs", format: count }, SHARE, { key: "quotient", label: `Times its share in ${WHOLE}` }];
  const shared = { place: fullName(place), rowsAre: "industries", saved: ["code"], labelled: true };
  const byJobs = largest(industries, (row) => row.jobs);
  await surroundings(pair, place);
  await figure(pair, {
    ...shared, name: "jobs", title: "The industries with most jobs", unit: "jobs", rows: byJobs, columns,
    draw: (holder) => industryBars(holder, byJobs.slice(0, 14), "jobs", count),
  });
  const accounts = await accountsAt(place.level);
  const products = largest(PRODUCTS.map((product) => ({
    code: product.code, name: product.name, makes: accounts.makes(place, product), uses: accounts.uses(place, product),
  })), (row) => row.makes);
  await figure(pair, {
    ...shared, name: "products", title: "What it makes most of, and how much of that it uses", unit: A_YEAR, rows: products, how: accountsHow(place), hint: "The table leads to each product's page.",
    columns: [{ key: "name", label: "Product", link: (row) => productAddress(row, place) }, { key: "makes", label: "Makes" }, { key: "uses", label: "Uses" }],
    draw: (holder) => bars(holder, products.slice(0, 8).flatMap(({ name, makes, uses }) => [{ name, side: "Makes", value: makes }, { name, side: "Uses", value: uses }]), { by: "side", beside: true }),
  });
  const special = largest(industries.filter((row) => row.quotient >= SPECIALISED.times && row.share >= SPECIALISED.share), (row) => row.quotient);
  const rule = `at least ${100 * SPECIALISED.share}% of the place's jobs, and at least ${SPECIALISED.times} times the share that it has in ${WHOLE}`;
  if (!special.length) add(pair, "div", add(null, "h3", "What it is specialised in"), add(null, "p", `No industry has ${rule}.`));
  await figure(pair, {
    ...shared, name: "specialisation", title: "What it is specialised in", unit: "times the usual share of jobs", rows: special, columns,
    note: `Each of these industries has ${rule}.`,
    draw: (holder) => industryBars(holder, special.slice(0, 12), "quotient", (value) => `${fixed(value, 1)}×`),
  });
}

async function incomes(sheet, place, totals) {
  if (!totals.product_taxes) return;
  const known = Number.isFinite(totals.pay?.[place.index]);
  const selfEmployed = Number.isFinite(totals.self_employed_earnings?.[place.index]);
  const left = selfEmployed ? "We assume that the self-employed earn as much as employees. Profits and pensions" : "Profits, pensions and the earnings of the self-employed";
  const rows = INCOMES.filter(([code]) => selfEmployed || code !== "self_employed_earnings").map(([code, name]) => ({ code, name, value: totals[code]?.[place.index] ?? NaN })).map((row) => ({ ...row, each: perHead(row.value, place) }));
  await figure(add(section(sheet, "Incomes"), "div.narrow"), {
    name: "incomes", title: "Pay and taxes", unit: A_YEAR, how: MODELLED, place: fullName(place), rows, saved: ["code"],
    columns: [{ key: "name", label: "" }, { key: "value", label: "In all", unit: STUDY.unit }, { key: "each", label: "For each resident", unit: STUDY.per_head.unit }],
    note: known ? `${left} are not included. A commuter's earnings count as income where they live.${SAME_RATES}${NO_BORDER_COMMUTERS}` : "Pay and the taxes on it are not known: the national tables give no pay.",
  });
}

async function commuters(sheet, place, totals) {
  const [packed, { at, get }] = await Promise.all([pack(`commuters/${place.level}`), places()]);
  if (!packed) return;
  const [leaving, arriving] = ["leaving", "arriving"].map((side) => partnersOf(packed[side], place.index));
  const staying = packed.staying[place.index];
  if (leaving.total + arriving.total < 0.5) return;
  const part = section(sheet, "Commuters");
  const counted = STUDY.years.commuting ? ` in ${STUDY.years.commuting}` : "";
  add(part, "p", `Of the ${count(staying + leaving.total)} jobs that its residents hold, ${count(leaving.total)} (${percent(leaving.total / (staying + leaving.total))}) are in another ${levelName(place.level)}. ` +
    `From elsewhere, ${count(arriving.total)} people come in to work. `, STUDY.commuting_given ? `The journeys were counted${counted}, and we scaled them to each place's jobs in ${STUDY.year}.` : "These journeys are modelled, not counted.",
    STUDY.several ? " Those across a national border are left out." : "");
  if (totals.employed?.[place.index] > 0) add(part, "p.note", "The jobs that residents hold can differ from the residents in work at the top of the page, because the two come from different statistics.");
  const pair = add(part, "div.pair");
  for (const [name, title, side] of [["commuters-out", "Commuters out, by where they work", leaving], ["commuters-in", "Commuters in, by where they live", arriving]]) {
    const rows = withRest(side, (index) => ({ code: at(place.level)[index].code, name: at(place.level)[index].name }), "All other places");
    await figure(pair, {
      name, title, unit: "workers", how: STUDY.commuting_given ? SCALED : MODELLED, place: fullName(place), rows, saved: ["code"],
      columns: [{ key: "name", label: "Place", link: (row) => row.code && placeAddress(get(row.code)) }, { key: "value", label: "Workers", format: count }, SHARE],
    });
  }
}

async function partners(sheet, place, totals) {
  const part = section(sheet, "Trade");
  const scope = choice(add(part, "div.controls"), { name: "products", label: "Products", options: GROUPS.map(({ code, name }) => [code, name]) });
  const group = GROUPS.find(({ code }) => code === scope);
  const trader = tradingPlace(place);
  if (trader !== place) {
    add(part, "p.caveat", `This report does not show trade between ${levelsName(place.level)}. For trade within ${WHOLE}, it shows the ${levelName(trader.level)} of `, link(trader.name, placeAddress(trader)), ".");
  }
  const home = (await pack(`trade_totals/${trader.level}`)).filter((row) => row.zone === trader.code && row.products === group.key);
  const [sold, bought, local] = ["interregional_exports", "interregional_imports", "self_sufficiency"].map((measure) => home.find((row) => row.measure === measure));
  // Trade between countries is given, and so has no interval.
  const aside = (words) => (sold.low === sold.high && bought.low === bought.high ? "" : ` (${words})`);
  add(part, "p.at-home", `${group.name}: ${fullName(trader)} sells ${number(sold.value)} ${A_YEAR} to ${peersOf(trader)}${aside(`80% interval ${range(sold)}`)}, and buys ${number(bought.value)} from them${aside(range(bought))}. ` +
    `Local suppliers provide ${percent(local.value)} of what it buys within ${WHOLE}${aside(range(local, percent))}.`);
  if (hasPack(`by_country/${trader.level}/${group.key}`)) await countryPartners(add(part, "div.pair"), trader, group, placeAddress);
  await homePartners(add(part, "div.pair"), trader, group, placeAddress);
  const byPartner = await pack(`abroad/${place.level}/${group.key}`);
  const [exports, imports] = ["exports", "imports"].map((key, side) => (byPartner ? partnersOf(byPartner[side], place.index).total : totals[key][place.index]));
  add(part, "p.abroad", `${(byPartner ? group : GROUPS[0]).name}: ${fullName(place)} exports ${number(exports)} ${A_YEAR} to ${ABROAD}, and imports ${number(imports)} for its own use.`);
  add(part, "p.note", `These exports are ${inMoney((await provenanceAt(place.level)).exports(place)).toLowerCase()}.`);
  if (hasPack("abroad")) await foreignPartners(add(part, "div.pair"), place, group);
  if (hasPack("markets")) add(part, "p.onward", link(`See how much ${fullName(trader)} depends on a foreign market`, address(["markets"], { place: trader.code, level: trader.level })));
  if (STUDY.freight) add(part, "p.onward", link(`See the tonnes and lorries in ${fullName(trader)}`, address(["freight"], { place: trader.code })));
}

export function provenance(sheet, place, industries) {
  const part = section(sheet, "What was counted, and what was modelled");
  const unknown = isCountry(place)
    ? "A country's output and trade come from its national tables. No statistic gives its regions' output by product, or their trade with each other."
    : "No statistic gives a place's output by product, or its trade with other places.";
  add(part, "p", `${unknown} We model them by sharing out the national tables according to local jobs, so they are only as good as the figures for jobs. `,
    "The table shows where this place's jobs by industry come from. ", add(null, "span.onward", link("Read more about the method", address(["method"])), "."));
  const rows = JOB_SOURCES.map((source) => ({ ...source, share: sum(industries.filter((row) => row.how === source.how), (row) => row.share) })).filter((row) => row.share > 0);
  table(add(part, "div.how.narrow"), { label: "Where its jobs by industry come from", rows, columns: [{ key: "how", label: "Jobs by industry" }, { key: "meaning", label: "What that means" }, { ...SHARE, label: "Share of its jobs" }] });
}

export async function profile(sheet, place) {
  const [totals, industries] = await Promise.all([pack(`totals/${place.level}`), industriesOf(place)]);
  await headline(sheet, place, totals);
  await work(sheet, place, industries);
  await incomes(sheet, place, totals);
  await commuters(sheet, place, totals);
  await partners(sheet, place, totals);
  await footprintOf(sheet, place);
  provenance(sheet, place, industries);
}
