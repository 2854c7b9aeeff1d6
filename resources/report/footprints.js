// The footprints of a place, which its profile and the view of footprints share.
import { perHead } from "filiera/atlas.js";
import { bars } from "filiera/chart.js";
import { hasPack, pack, STUDY } from "filiera/data.js";
import { add, link, section, tiles } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { levelName, number, worded } from "filiera/format.js";
import { largest, sum } from "filiera/lists.js";
import { fullName, LEVELS, lineage } from "filiera/places.js";
import { inMoney, isMoney, MODELLED } from "filiera/provenance.js";
import { address, choice } from "filiera/router.js";
import { A_YEAR, ABROAD, levelsName, SHARE, WHOLE } from "filiera/words.js";

export const KNOWN_LEVELS = LEVELS.filter((level) => hasPack(`footprints/${level}`));
const USES = { households: "Residents' spending", foreign_visitors: "Foreign visitors' spending", npish: "Non-profit bodies", inventories: "Change in stocks" };
export const LEFT_OUT = `What arises outside ${WHOLE} in making imported products is not included.`;

/** A measure's units: `scale` turns its stored figures into `unit`, and `each(amount, place)` into `unitEach`. */
export function withUnits(measure) {
  const divided = (factor) => (amount, place) => (place.population ? (factor * amount) / place.population : Number.NaN);
  if (measure.code === "value_added") return { ...measure, scale: 1, unit: A_YEAR, unitEach: STUDY.per_head.unit, each: perHead };
  if (measure.code === "jobs") return { ...measure, scale: 1, unit: "jobs", unitEach: "jobs for 100 residents", each: divided(100) };
  const note = [
    measure.code === "industry_co2_tonnes" && "Fuel that households burn in their own cars and homes is not included.",
    STUDY.years.extensions && `The national totals are those of ${STUDY.years.extensions}, shared out over the economy of ${STUDY.year}.`,
  ].filter(Boolean).join(" ");
  if (measure.code.endsWith("_tonnes")) return { ...measure, note, scale: 1e-3, unit: "thousand tonnes a year", unitEach: "tonnes a head", each: divided(1) };
  return { ...measure, note, scale: 1, unit: "its own unit, a year", unitEach: "its own unit, a head", each: divided(1) };
}

export async function chosenMeasure(controls, name) {
  const { measures } = await pack("footprints");
  const code = choice(controls, { name, label: "Footprint of", options: measures.map((measure) => [measure.code, measure.name]) });
  return withUnits(measures.find((measure) => measure.code === code));
}

/** A function from a place of the level to its {production, consumption, exports, uses}. */
export async function footprintsAt(level, measure) {
  const [{ uses }, packed] = await Promise.all([pack("footprints"), pack(`footprints/${level}`)]);
  const { production, by_use: byUse } = packed[measure.code];
  return ({ index }) => {
    const all = uses.map((code, i) => ({ code, value: byUse[index * uses.length + i] }));
    const atHome = all.filter(({ code }) => code !== "exports");
    return { production: production[index], consumption: sum(atHome, ({ value }) => value), exports: all.find(({ code }) => code === "exports").value, uses: atHome };
  };
}

export const howOf = (measure) => (isMoney(measure.unit) ? inMoney(MODELLED) : MODELLED);
export const unknown = (measure) => `${measure.name} as consumed is not known, because the study lacks the figures of some countries.`;

/** Two figures of one place: as produced and as consumed, and the consumption by use. */
export async function inPlace(parent, place, measure) {
  const own = (await footprintsAt(place.level, measure))(place);
  const row = (code, name, value) => ({ code, name, value: value * measure.scale, each: measure.each(value, place) });
  const columns = [{ key: "name", label: "" }, { key: "value", label: "In all", unit: measure.unit }, { key: "each", label: "For each resident", unit: measure.unitEach }];
  const shared = { unit: measure.unit, place: fullName(place), product: measure.name, how: MODELLED, saved: ["code"] };
  const sides = [
    row("production", "As produced", own.production), row("consumption", "As consumed", own.consumption), row("exports", "For its exports", own.exports),
  ].filter(({ value }) => Number.isFinite(value));
  const uses = largest(own.uses.filter(({ value }) => value), ({ value }) => value).map(({ code, value }) => ({ ...row(code, USES[code] ?? worded(code), value), share: value / own.consumption }));
  if (!Number.isFinite(own.consumption)) add(parent, "p.caveat", unknown(measure));
  tiles(add(parent, "div.narrow"), sides.filter(({ code, each }) => code !== "exports" && Number.isFinite(each)).map(({ code, name, each }) => ({
    value: number(each), label: `${measure.unitEach} in ${fullName(place)}, ${name.toLowerCase()}`, note: code === "consumption" && `without imports from ${ABROAD}`, how: howOf(measure),
  })));
  const pair = add(parent, "div.pair");
  await figure(pair, {
    ...shared, name: "footprint", title: `${measure.name}: ${fullName(place)}`, rows: sides, columns, draw: (holder) => bars(holder, sides),
    note: `As produced, it arises in the place's own industries. As consumed, it arises anywhere in ${WHOLE} to supply what is finally bought here. The third bar is the same for its exports to ${ABROAD}. ${measure.note ?? ""}`,
  });
  await figure(pair, { ...shared, name: "footprint-by-use", title: `${measure.name}: as consumed, by who buys`, rows: uses, columns: [...columns, SHARE], note: LEFT_OUT, draw: (holder) => bars(holder, uses) });
}

/** The nearest place that has footprints: itself, or one that holds it. A caveat says if it is another. */
export function knownPlace(parent, asked) {
  const place = lineage(asked).findLast(({ level }) => KNOWN_LEVELS.includes(level));
  if (place !== asked) add(parent, "p.caveat", `Footprints are not worked out for ${levelsName(asked.level)}. These are the figures of the ${levelName(place.level)} of ${place.name}.`);
  return place;
}

/** The section of a profile. */
export async function footprintOf(sheet, asked) {
  if (!KNOWN_LEVELS.length) return;
  const part = section(sheet, "Footprint");
  const place = knownPlace(part, asked);
  const measure = await chosenMeasure(add(part, "div.controls"), "footprint");
  await inPlace(part, place, measure);
  add(part, "p.onward", link(`Compare the footprints of all ${levelsName(place.level)}`, address(["footprints"], { measure: measure.code, level: place.level })));
}
