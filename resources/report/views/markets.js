// Exposure to a foreign market: how much each place sells there, for its size, and of which products.
import { atlas, levelChoice } from "filiera/atlas.js";
import { bars } from "filiera/chart.js";
import { hasPack, pack, STUDY } from "filiera/data.js";
import { add, link, section, tiles } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { fixed, levelName, number, ordinal, percent, whole } from "filiera/format.js";
import { partnersOf, withRest } from "filiera/largest.js";
import { largest, ranked, sum } from "filiera/lists.js";
import { fullName, LEVELS, lineage, placeAddress, placeOf, places } from "filiera/places.js";
import { PRODUCTS, productAddress } from "filiera/products.js";
import { BILATERAL, exportsHow, inMoney, isCountry, MODELLED, tradeHow } from "filiera/provenance.js";
import { choice, choose, view, withChoices } from "filiera/router.js";
import { placeSearch } from "filiera/search.js";
import { tradingPlace } from "filiera/trade.js";
import { A_YEAR, levelsName, OTHERS, SHARE, UNLISTED, WHOLE } from "filiera/words.js";

const KNOWN_LEVELS = LEVELS.filter((level) => hasPack(`markets/${level}`));
const BASES = { output: { key: "makes", name: "output" }, "value-added": { key: "value_added", name: "value added" } };
const DRAWN = 8;
const MARGINS = "Wholesale, retail and transport include the margins earned on exported goods.";

/** Functions of a place of the level: its `exports` to the market by product, their `share` of its base, and `how` they were got. */
async function exposureAt(level, market, base) {
  const [markets, packed, totals] = await Promise.all([pack("markets"), pack(`markets/${level}`), pack(`totals/${level}`)]);
  const row = (place) => place.index * markets.length + markets.indexOf(market);
  const exports = (place) => partnersOf(packed.products, row(place));
  // What a place sells in its own country is no export.
  const isHome = (place) => market.inside && lineage(place)[0].code === market.code;
  return {
    exports, isHome,
    size: (place) => totals[base.key][place.index],
    share: (place) => (isHome(place) ? Number.NaN : exports(place).total / totals[base.key][place.index]),
    how: (place) => (isCountry(place) ? BILATERAL : exportsHow(place, packed.fitted[row(place)])),
  };
}

function byProduct(parent, { name, title, rows, place, market, how }) {
  return figure(parent, {
    name, title, unit: A_YEAR, place: place && fullName(place), product: market.name, rows, how, note: MARGINS, saved: ["code"], labelled: true,
    columns: [{ key: "name", label: "Product", link: (row) => row.code && productAddress(row, place) }, { key: "value", label: "Exports" }, SHARE],
    draw: (holder) => bars(holder, rows.filter((row) => !row.rest).slice(0, DRAWN)),
  });
}

async function inPlace(parent, asked, market, base) {
  const place = tradingPlace(asked);
  const [{ at }, exposure] = await Promise.all([places(), exposureAt(place.level, market, base)]);
  const said = add(parent, "p.chosen");
  const links = add(null, "span.onward", link("Open its profile", placeAddress(asked)), " or ", link("clear this place", withChoices({ place: null })), ".");
  if (place !== asked) said.append(`Markets are not worked out for ${levelsName(asked.level)}, so this is the ${levelName(place.level)} that holds ${asked.name}. `);
  if (exposure.isHome(place)) return said.append(`${market.name} is the home market of ${fullName(place)}. Choose another market. `, links);
  const ranks = ranked(at(place.level).map((other) => ({ other, value: exposure.share(other) })).filter(({ value }) => Number.isFinite(value)));
  const rank = ranks.find(({ other }) => other === place)?.rank;
  const exports = exposure.exports(place);
  said.append(add(null, "b", fullName(place)), ` exports ${number(exports.total)} ${A_YEAR} to ${market.in_a_sentence}`,
    rank ? `, which equals ${percent(exposure.share(place))} of its ${base.name}. By that share it is ${ordinal(rank)} of ${whole(ranks.length)} ${levelsName(place.level)}. ` : ". ", links);
  const rows = withRest(exports, (index) => ({ code: PRODUCTS[index].code, name: PRODUCTS[index].name }), "All other products");
  await byProduct(add(parent, "div.narrow"), { name: "place-products", title: `Exports of ${fullName(place)} to ${market.in_a_sentence}, by product`, rows, place, market, how: tradeHow(place) });
}

async function render(sheet, _, choices) {
  const [markets, { at }] = await Promise.all([pack("markets"), places()]);
  add(sheet, "h1", "Export markets");
  add(sheet, "p.lead", "Choose a foreign market to see which places depend most on selling there. Only a place's own exports count, not what it supplies to exporters elsewhere.");
  const controls = add(sheet, "div.controls");
  const offered = markets.toSorted((a, b) => a.name.localeCompare(b.name, "en"));
  const [usual] = largest(markets.filter(({ named, inside }) => named && !inside), ({ products }) => sum([...products]), 1);
  const code = choice(controls, { name: "market", label: "Market", options: offered.map((market) => [market.code, market.name]), initial: (usual ?? offered[0]).code });
  const market = markets.find((other) => other.code === code);
  const base = BASES[choice(controls, { name: "base", label: "As a share of", options: [["output", "Output"], ["value-added", "Value added"]] })];
  const level = levelChoice(controls, KNOWN_LEVELS);
  placeSearch(controls, { label: "In one place", onPlace: (place) => choose({ place: place.code }) });
  const exposure = await exposureAt(level, market, base);
  const total = sum([...market.products]);
  const sellers = at(level).filter((place) => !exposure.isHome(place));
  const [first] = largest(sellers.filter((place) => exposure.size(place) > 0), exposure.share, 1);
  tiles(sheet, [
    { value: number(total), label: `${A_YEAR} of goods and services exported to ${market.in_a_sentence}`, how: inMoney(MODELLED) },
    { value: percent(total / sum(sellers, exposure.size)), label: `of all ${base.name} in ${market.inside ? "the study's other countries" : WHOLE}`, how: MODELLED },
    first && { value: percent(exposure.share(first)), label: `in ${first.name}${first.parent ? ` (${first.parent.name})` : ""}, the most exposed ${levelName(level)}`, how: exposure.how(first) },
  ]);
  add(sheet, "p.note", "The total for a market follows the study's tables of international trade. It includes services and leaves out re-exports, so it can differ widely from the value declared to customs.", market.name === OTHERS && ` ${UNLISTED}`);
  const asked = choices.place && (await placeOf(choices.place));
  if (asked) await inPlace(sheet, asked, market, base);
  const overstated = base.key === "value_added" ? "Exports include the inputs bought to make them, so less value added than this is at stake." : "";
  await atlas(section(sheet, "The places that depend on it"), {
    name: "exposure", title: `Exports to ${market.in_a_sentence} as a share of ${base.name}`, unit: `% of ${base.name}`, product: market.name, level, how: exposure.how, format: (share) => fixed(share, share < 1 ? 2 : 1),
    value: (place) => 100 * exposure.share(place), href: (place) => withChoices({ place: place.code }), note: overstated,
    selected: asked && tradingPlace(asked), blank: market.inside ? "the market itself" : undefined,
    more: [{ key: "exports", label: "Exports", unit: STUDY.year ? `${STUDY.unit} of ${STUDY.year}` : STUDY.unit, value: (place) => exposure.exports(place).total }],
  });
  const rows = largest(PRODUCTS.map(({ code, name }, i) => ({ code, name, value: market.products[i], share: market.products[i] / total })).filter(({ value }) => value), ({ value }) => value);
  await byProduct(add(section(sheet, "What is sold there"), "div.narrow"), { name: "products", title: `The main exports to ${market.in_a_sentence}`, rows, market, how: MODELLED });
}

view({ route: "markets", menu: "Markets", when: KNOWN_LEVELS.length > 0, render });
