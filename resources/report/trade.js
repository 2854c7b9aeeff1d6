// Figures of a place's trade, which its profile and its products' pages share.
import { bars, intervals } from "filiera/chart.js";
import { pack, STUDY } from "filiera/data.js";
import { figure } from "filiera/figure.js";
import { capitalised, levelName } from "filiera/format.js";
import { partnersOf, withRest } from "filiera/largest.js";
import { fullName, LEVELS, lineage, places } from "filiera/places.js";
import { isCountry, MODELLED, tradeHow } from "filiera/provenance.js";
import { A_YEAR, ABROAD, levelsName, OTHERS, SHARE, SUMMED_BOUNDS, UNLISTED } from "filiera/words.js";

const DRAWN = 8;
export const BOUNDS = [{ key: "low", label: "Low" }, { key: "high", label: "High" }];

/** The columns of an interval. Trade between countries is given, and bounds equal to it would pass for certainty. */
export const boundsOf = (place) => BOUNDS.map((column) => ({ ...column, savedOnly: isCountry(place) }));

/** The places that it trades with inside the study, as in "other provinces". */
export const peersOf = (place) => `${isCountry(place) ? "the study's " : ""}other ${levelsName(place.level)}`;

/** The place itself if its flows are listed, or else the nearest that holds it. */
export const tradingPlace = (place) => lineage(place).findLast(({ level }) => STUDY.levels.find((other) => other.level === level).listed);

/** {own, sales, purchases}: what the place keeps, with its bounds, and its partners each way. */
export async function tradeOf(place, product) {
  const trade = await pack(`trade/${place.level}/${product.key}`);
  const own = Object.fromEntries(Object.entries(trade.own).map(([key, values]) => [key, values[place.index]]));
  return { own, sales: partnersOf(trade.sales, place.index), purchases: partnersOf(trade.purchases, place.index) };
}

/** Two figures: where it sells, and where it buys. `href(partner)` is where a name leads. */
export async function homePartners(parent, place, product, href) {
  const [trade, { at, get }] = await Promise.all([tradeOf(place, product), places()]);
  const describe = (index) => ({ code: at(place.level)[index].code, name: at(place.level)[index].name });
  for (const [name, title] of [["sales", `Where ${fullName(place)} sells`], ["purchases", `Where ${fullName(place)} buys`]]) {
    const rows = withRest(trade[name], describe, `All other ${levelsName(place.level)}`);
    await figure(parent, {
      name, title: `${title}: ${product.name.toLowerCase()}`, unit: A_YEAR, place: fullName(place), product: product.name, rows, saved: ["code"], how: tradeHow(place),
      columns: [{ key: "name", label: capitalised(levelName(place.level)), link: (row) => row.code && href(get(row.code)) }, { key: "value", label: "Estimate" }, ...boundsOf(place), SHARE],
      note: product.group && !isCountry(place) && SUMMED_BOUNDS,
      draw: (holder) => intervals(holder, rows.filter((row) => !row.rest).slice(0, DRAWN)),
    });
  }
}

/** Two figures of a region in a study of several countries: its partners there, added up by country. */
export async function countryPartners(parent, place, product, href) {
  const [packed, { at, get }] = await Promise.all([pack(`by_country/${place.level}/${product.key}`), places()]);
  const home = lineage(place)[0];
  const describe = (index) => {
    const country = at(LEVELS[0])[index];
    return { code: country.code, name: country === home ? `Rest of ${country.name}` : country.name };
  };
  for (const [side, verb] of [["sales", "sells to"], ["purchases", "buys from"]]) {
    const rows = withRest(partnersOf(packed[side], place.index), describe, "The study's other countries");
    await figure(parent, {
      name: `${side}-by-country`, title: `The countries that ${fullName(place)} ${verb}: ${product.name.toLowerCase()}`, unit: A_YEAR, how: MODELLED,
      place: fullName(place), product: product.name, rows, saved: ["code"], labelled: true, note: "Only the study's own countries are shown here.",
      columns: [{ key: "name", label: "Country", link: (row) => row.code && href(get(row.code)) }, { key: "value", label: "Estimate" }, SHARE],
      draw: (holder) => bars(holder, rows.filter((row) => !row.rest).slice(0, DRAWN)),
    });
  }
}

/** Two figures: its exports and its imports by partner outside the study. */
export async function foreignPartners(parent, place, product) {
  const [{ names }, sides] = await Promise.all([pack("abroad"), pack(`abroad/${place.level}/${product.key}`)]);
  const like = tradingPlace(place);
  const assumed = like !== place && `We assume that each product has the same partners as in the ${levelName(like.level)} of ${like.name}.`;
  for (const [side, name] of ["exports", "imports"].entries()) {
    const rows = withRest(partnersOf(sides[side], place.index), (index) => ({ name: names[index] }), "All others");
    const note = [assumed, "Re-exports are left out.", rows.some((row) => row.name === OTHERS) && UNLISTED].filter(Boolean).join(" ");
    // In a study of several countries, the nearest partners are in other figures.
    const beyond = STUDY.several ? ` ${side ? "from" : "to"} ${ABROAD}` : "";
    await figure(parent, {
      name, title: `${capitalised(name)} of ${fullName(place)}${beyond}: ${product.name.toLowerCase()}`, unit: A_YEAR, place: fullName(place), product: product.name, rows, note, how: tradeHow(place), labelled: true,
      columns: [{ key: "name", label: side ? "From" : "To" }, { key: "value", label: "Estimate" }, SHARE],
      draw: (holder) => bars(holder, rows.filter((row) => !row.rest).slice(0, DRAWN)),
    });
  }
}
