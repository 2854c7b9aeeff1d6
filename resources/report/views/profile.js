// The profile of one place.
import { perHead } from "filiera/atlas.js";
import { bars } from "filiera/chart.js";
import { pack, STUDY } from "filiera/data.js";
import { add, link, section, tiles } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { count, fixed, levelName, number, ordinal, percent, range, whole } from "filiera/format.js";
import { partnersOf, withRest } from "filiera/largest.js";
import { largest, ranked, sum } from "filiera/lists.js";
import { map } from "filiera/map.js";
import { ESTIMATED, fullName, LEVELS, lineage, marked, placeAddress, places } from "filiera/places.js";
import { accountsAt, GROUPS, PRODUCTS, productAddress, productLabel } from "filiera/products.js";
import { address, choice, go } from "filiera/router.js";
import { table } from "filiera/table.js";
import { foreignPartners, homePartners, tradingPlace } from "filiera/trade.js";
import { A_YEAR, ABROAD, HOW, levelsName, marks, SHARE, WHOLE } from "filiera/words.js";

const INCOMES = [
  ["pay", "Pay earned at workplaces here, with contributions"],
  ["self_employed_earnings", "Earned here by the self-employed, with contributions"],
  ["household_income", "Residents' earnings, after tax and contributions"],
  ["income_tax", "Income tax on residents' earnings"],
  ["social_contributions", "Social contributions on residents' earnings"],
  ["product_taxes", "Taxes on products paid here"],
];
const SPECIALISED = { times: 1.2, share: 0.01 };

/** Its industries, each with its jobs and its location quotient. */
async function industriesOf(place) {
  const [own, tops] = await Promise.all([pack(`industries/${place.level}`), pack(`industries/${LEVELS[0]}`)]);
  const size = STUDY.industries.length;
  const jobs = own.jobs.subarray(place.index * size, (place.index + 1) * size);
  const [here, everywhere] = [sum([...jobs]), sum([...tops.jobs])];
  return STUDY.industries.map(({ code, name }, i) => {
    const how = HOW[own.how[place.index * size + i]];
    const usual = sum([...tops.jobs.filter((_, at) => at % size === i)]) / everywhere;
    return { code, name: how.estimated ? `${name} ${ESTIMATED}` : name, jobs: jobs[i], share: jobs[i] / here, quotient: jobs[i] / here / usual, how: how.name };
  }).filter((row) => row.jobs > 0);
}

function unemployment(totals, place) {
  const [employed, unemployed, counted] = ["employed", "unemployed", "unemployed_counted"].map((key) => totals[key][place.index]);
  return { value: `${fixed((100 * unemployed) / (employed + unemployed), 1)}%`, label: counted ? "unemployed" : "unemployed, estimated from a larger area", note: `${count(unemployed)} people, beside ${count(employed)} in work` };
}

async function headline(sheet, place, totals) {
  const { at } = await places();
  const rankAmong = (others) => ranked(others.map((other) => ({ other, value: totals.jobs[other.index] }))).find(({ other }) => other === place).rank;
  const standing = (others, where) => `${ordinal(rankAmong(others))} of the ${whole(others.length)} ${levelsName(place.level)}${where}`;
  const peers = place.parent?.children ?? [];
  add(sheet, "p.kicker", link("Places", address(["place"])), lineage(place.parent).flatMap((above) => [" › ", link(fullName(above), placeAddress(above))]));
  add(sheet, "h1", fullName(place));
  add(sheet, "p.lead", `The ${levelName(place.level)} with the code ${place.code}. By jobs it is ${peers.length > 1 ? `${standing(peers, ` in its ${levelName(place.parent.level)}`)}, and ` : ""}${standing(at(place.level), " in all")}.`);
  const own = (key) => totals[key][place.index];
  const people = { population: sum(at(place.level), (other) => other.population) };
  const usual = (key) => totals[key].every(Number.isFinite) && `${number(perHead(sum([...totals[key]]), people))} in ${WHOLE}`;
  const mark = place.estimated > 0.5 ? ` ${ESTIMATED}` : "";
  tiles(sheet, [
    { value: whole(place.population), label: "people" },
    { value: count(own("jobs")) + mark, label: "jobs", note: place.population > 0 && `${number((100 * own("jobs")) / place.population)} for 100 residents` },
    { value: number(own("value_added")) + mark, label: `${A_YEAR} of value added`, note: `from an output of ${number(own("makes"))}` },
    place.population > 0 && { value: number(perHead(own("value_added"), place)) + mark, label: `${STUDY.per_head.unit} of value added`, note: usual("value_added") },
    place.population > 0 && Number.isFinite(totals.household_income?.[place.index]) && { value: number(perHead(own("household_income"), place)) + mark, label: `${STUDY.per_head.unit} of earnings after tax`, note: usual("household_income") },
    totals.employed?.[place.index] > 0 && unemployment(totals, place),
  ]);
  if (place.estimated >= 0.005) {
    add(sheet, place.estimated > 0.5 ? "p.caveat" : "p.note", `${ESTIMATED} The jobs behind ${percent(place.estimated)} of its output were estimated, not counted. Such an estimate can miss a single large employer.`);
  }
}

/** The places inside it or, with none, those around it. */
async function surroundings(parent, place) {
  const { at, get } = await places();
  const inside = place.children.length > 1;
  const holder = inside ? place : lineage(place.parent).findLast((above) => above.children.length > 1);
  const level = inside ? place.children[0].level : place.level;
  const areas = at(level).filter((other) => !holder || lineage(other).includes(holder));
  const totals = await pack(`totals/${level}`);
  const rows = ranked(areas.map((area) => ({ code: area.code, name: marked(area), population: area.population, value: totals.jobs[area.index], strong: area === place })));
  await figure(parent, {
    name: "jobs-by-place", title: `Jobs in the ${levelsName(level)}${holder ? ` of ${holder.name}` : ""}`, unit: "jobs", place: holder && fullName(holder), rows, saved: ["code"], labelled: true,
    columns: [{ key: "rank", label: "Rank" }, { key: "name", label: "Place", link: (row) => placeAddress(get(row.code)) }, { key: "population", label: "People", format: whole }, { key: "value", label: "Jobs", format: count }],
    hint: "Click a place to open it.",
    draw: (frame) => map(frame, { areas, value: (area) => totals.jobs[area.index], unit: "jobs", selected: inside ? null : place, height: 340, onPlace: (area) => go(placeAddress(area)) }),
  });
}

async function work(sheet, place, industries) {
  const pair = add(section(sheet, "Jobs and products"), "div.pair");
  const columns = [{ key: "name", label: "Industry" }, { key: "jobs", label: "Jobs", format: count }, SHARE, { key: "quotient", label: "Times the usual share" }, { key: "how", label: "How got" }];
  const shared = { place: fullName(place), saved: ["code"], labelled: true };
  const byJobs = largest(industries, (row) => row.jobs);
  await surroundings(pair, place);
  await figure(pair, {
    ...shared, name: "jobs", title: "The industries with most jobs", unit: "jobs", rows: byJobs, columns, note: marks(byJobs.slice(0, 14)),
    draw: (holder) => bars(holder, byJobs.slice(0, 14).map(({ name, jobs }) => ({ name, value: jobs })), { format: count }),
  });
  const accounts = await accountsAt(place.level);
  const products = largest(PRODUCTS.map((product) => ({
    code: product.code, name: productLabel(product, accounts.estimated(place, product)), makes: accounts.makes(place, product), uses: accounts.uses(place, product),
  })), (row) => row.makes);
  await figure(pair, {
    ...shared, name: "products", title: "What it makes most of, and its own use", unit: A_YEAR, rows: products, note: marks(products.slice(0, 8)), hint: "The table leads to each product's page.",
    columns: [{ key: "name", label: "Product", link: (row) => productAddress(row, place) }, { key: "makes", label: "Makes" }, { key: "uses", label: "Uses" }],
    draw: (holder) => bars(holder, products.slice(0, 8).flatMap(({ name, makes, uses }) => [{ name, side: "Makes", value: makes }, { name, side: "Uses", value: uses }]), { by: "side", beside: true }),
  });
  const special = largest(industries.filter((row) => row.quotient >= SPECIALISED.times && row.share >= SPECIALISED.share), (row) => row.quotient);
  const rule = `at least ${100 * SPECIALISED.share}% of its jobs, and ${SPECIALISED.times} times the share that it has in ${WHOLE}`;
  if (!special.length) add(pair, "div", add(null, "h3", "What it is specialised in"), add(null, "p", `No industry has ${rule}.`));
  await figure(pair, {
    ...shared, name: "specialisation", title: "What it is specialised in", unit: "times the usual share of jobs", rows: special, columns,
    note: `Each has ${rule}. ${marks(special.slice(0, 12))}`,
    draw: (holder) => bars(holder, special.slice(0, 12).map(({ name, quotient }) => ({ name, value: quotient })), { format: (value) => `${fixed(value, 1)}×` }),
  });
}

async function incomes(sheet, place, totals) {
  if (!totals.product_taxes) return;
  const known = Number.isFinite(totals.pay?.[place.index]);
  const selfEmployed = Number.isFinite(totals.self_employed_earnings?.[place.index]);
  const left = selfEmployed ? "The self-employed are taken to earn as employees do. Profits and pensions" : "Profits, pensions and the earnings of the self-employed";
  const rows = INCOMES.filter(([code]) => selfEmployed || code !== "self_employed_earnings").map(([code, name]) => ({ code, name, value: totals[code]?.[place.index] ?? NaN })).map((row) => ({ ...row, each: perHead(row.value, place) }));
  await figure(add(section(sheet, "Incomes"), "div.narrow"), {
    name: "incomes", title: "Pay and taxes", unit: A_YEAR, place: fullName(place), rows, saved: ["code"],
    columns: [{ key: "name", label: "" }, { key: "value", label: "In all", unit: STUDY.unit }, { key: "each", label: "For each resident", unit: STUDY.per_head.unit }],
    note: known ? `${left} are not included. Commuters take their pay home.` : "Pay and the taxes on it are not known: the national tables give no pay.",
  });
}

async function commuters(sheet, place) {
  const [packed, { at, get }] = await Promise.all([pack(`commuters/${place.level}`), places()]);
  if (!packed) return;
  const [leaving, arriving] = ["leaving", "arriving"].map((side) => partnersOf(packed[side], place.index));
  const staying = packed.staying[place.index];
  if (leaving.total + arriving.total < 0.5) return;
  const part = section(sheet, "Commuters");
  add(part, "p", `Of the ${count(staying + leaving.total)} jobs that its residents hold, ${count(leaving.total)} (${percent(leaving.total / (staying + leaving.total))}) are in another ${levelName(place.level)}. ` +
    `${count(arriving.total)} people come in to work. `, STUDY.commuting_given ? "The study's table of commuters is scaled to each place's jobs." : "These journeys are modelled, not counted.");
  const pair = add(part, "div.pair");
  for (const [name, title, side] of [["commuters-out", "Where its residents go to work", leaving], ["commuters-in", "Where its workers come from", arriving]]) {
    const rows = withRest(side, (index) => ({ code: at(place.level)[index].code, name: at(place.level)[index].name }), "All other places");
    await figure(pair, {
      name, title, unit: "workers", place: fullName(place), rows, saved: ["code"],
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
    add(part, "p.caveat", `This report has no flows between ${levelsName(place.level)}. The partners at home are those of the ${levelName(trader.level)} of `, link(trader.name, placeAddress(trader)), ".");
  }
  const home = (await pack(`trade_totals/${trader.level}`)).filter((row) => row.zone === trader.code && row.products === group.key);
  const [sold, bought, local] = ["interregional_exports", "interregional_imports", "self_sufficiency"].map((measure) => home.find((row) => row.measure === measure));
  // Trade between countries is given, and so has no interval.
  const aside = (words) => (sold.low === sold.high && bought.low === bought.high ? "" : ` (${words})`);
  add(part, "p.at-home", `${group.name}: ${fullName(trader)} sells ${number(sold.value)} ${A_YEAR} to other ${levelsName(trader.level)}${aside(`80% interval ${range(sold)}`)}, and buys ${number(bought.value)} from them${aside(range(bought))}. ` +
    `Of what it buys within ${WHOLE}, ${percent(local.value)} is its own${aside(range(local, percent))}.`);
  await homePartners(add(part, "div.pair"), trader, group, placeAddress);
  add(part, "p.abroad", `${GROUPS[0].name}: ${fullName(place)} exports ${number(totals.exports[place.index])} ${A_YEAR} to ${ABROAD}, and imports ${number(totals.imports[place.index])} for its own use.`);
  const sides = await pack(`abroad/${place.level}/${group.key}`);
  if (sides) await foreignPartners(add(part, "div.pair"), place, group, sides.map((side) => partnersOf(side, place.index)));
  if (STUDY.freight) add(part, "p", link(`Tonnes and lorries in ${fullName(trader)}`, address(["freight"], { place: trader.code })));
}

function provenance(sheet, industries) {
  const part = section(sheet, "How these figures were got");
  add(part, "p", "No statistic gives a place's output by product, or its trade. They are the national tables shared out by jobs, so they are no better than the jobs behind them. ", link("More on the method", address(["method"])), ".");
  const rows = HOW.map((how) => ({ ...how, share: sum(industries.filter((row) => row.how === how.name), (row) => row.share) })).filter((row) => row.share > 0);
  table(add(part, "div.how.narrow"), { label: "How its jobs were got", rows, columns: [{ key: "name", label: "Its jobs were" }, { key: "meaning", label: "Meaning" }, { ...SHARE, label: "Share of its jobs" }] });
}

export async function profile(sheet, place) {
  const [totals, industries] = await Promise.all([pack(`totals/${place.level}`), industriesOf(place)]);
  await headline(sheet, place, totals);
  await work(sheet, place, industries);
  await incomes(sheet, place, totals);
  await commuters(sheet, place);
  await partners(sheet, place, totals);
  provenance(sheet, industries);
}
