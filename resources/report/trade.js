// Figures of a place's trade, which its profile and its products' pages share.
import { bars, intervals } from "filiera/chart.js";
import { pack, STUDY } from "filiera/data.js";
import { figure } from "filiera/figure.js";
import { capitalised, levelName } from "filiera/format.js";
import { partnersOf, withRest } from "filiera/largest.js";
import { fullName, lineage, marked, places } from "filiera/places.js";
import { A_YEAR, levelsName, marks, SHARE, SUMMED_BOUNDS } from "filiera/words.js";

const DRAWN = 8;
export const BOUNDS = [{ key: "low", label: "Low" }, { key: "high", label: "High" }];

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
  const describe = (index) => ({ code: at(place.level)[index].code, name: marked(at(place.level)[index]) });
  for (const [name, title] of [["sales", `Where ${fullName(place)} sells`], ["purchases", `Where ${fullName(place)} buys`]]) {
    const rows = withRest(trade[name], describe, `All other ${levelsName(place.level)}`);
    await figure(parent, {
      name, title: `${title}: ${product.name.toLowerCase()}`, unit: A_YEAR, place: fullName(place), product: product.name, rows, saved: ["code"],
      columns: [{ key: "name", label: capitalised(levelName(place.level)), link: (row) => row.code && href(get(row.code)) }, { key: "value", label: "Estimate" }, ...BOUNDS, SHARE],
      note: [product.group && SUMMED_BOUNDS, marks(rows.slice(0, DRAWN))].filter(Boolean).join(" "),
      draw: (holder) => intervals(holder, rows.filter((row) => !row.rest).slice(0, DRAWN)),
    });
  }
}

/** Two figures from the exports' and the imports' {rows, rest, total}, which follow the partners of the place `like`. */
export async function foreignPartners(parent, place, product, sides, like = tradingPlace(place)) {
  const { names } = await pack("abroad");
  const assumed = like !== place && `those of ${like.name}`;
  const note = [assumed && `Each product's partners are taken to be ${assumed}.`, "Re-exports are left out, and there is no interval."].filter(Boolean).join(" ");
  for (const [side, name] of ["exports", "imports"].entries()) {
    const rows = withRest(sides[side], (index) => ({ name: names[index] }), "All others");
    await figure(parent, {
      name, title: `${capitalised(name)} of ${fullName(place)}: ${product.name.toLowerCase()}`, unit: A_YEAR, place: fullName(place), product: product.name, rows, note, labelled: true,
      columns: [{ key: "name", label: side ? "From" : "To" }, { key: "value", label: "Estimate" }, SHARE],
      draw: (holder) => bars(holder, rows.filter((row) => !row.rest).slice(0, DRAWN)),
    });
  }
}
