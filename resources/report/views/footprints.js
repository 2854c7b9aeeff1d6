// Footprints: what arises in a place's industries, and what its spending brings about anywhere in the study.
import { atlas, levelChoice } from "filiera/atlas.js";
import { add, link, section, tiles } from "filiera/dom.js";
import { chosenMeasure, footprintsAt, howOf, inPlace, KNOWN_LEVELS, knownPlace, LEFT_OUT, unknown } from "filiera/footprints.js";
import { capitalised, number, percent } from "filiera/format.js";
import { sum } from "filiera/lists.js";
import { fullName, placeAddress, placeOf, places } from "filiera/places.js";
import { choice, choose, view, withChoices } from "filiera/router.js";
import { placeSearch } from "filiera/search.js";
import { ABROAD, WHOLE } from "filiera/words.js";

const BASES = [["production", "As produced"], ["consumption", "As consumed"]];
const SPENT_HERE = "Investment and foreign visitors' spending count where they happen, so a place with many firms or tourists and few residents ranks high.";
const FLEETS = "Emission accounts usually count ships and aircraft where their firm is based, so a place with shipping lines ranks high.";
const NEARBY = "The model has places buy much of their electricity nearby, so a place with power stations ranks high here too.";

async function render(sheet, _, choices) {
  add(sheet, "h1", "Footprints");
  add(sheet, "p.lead", "Emissions, value added and jobs can be assigned to places in two ways. ", add(null, "b", "As produced"), ", they belong to the place whose industries they arise in. ",
    add(null, "b", "As consumed"), ", they belong to the place where households, government and investors buy the final product.");
  const controls = add(sheet, "div.controls");
  const measure = await chosenMeasure(controls, "measure");
  const each = choice(controls, { name: "amount", label: "Show", options: [["each", "For each resident"], ["total", "In all"]] }) === "each";
  const level = levelChoice(controls, KNOWN_LEVELS);
  placeSearch(controls, { label: "In one place", onPlace: (place) => choose({ place: place.code }) });
  const [{ at }, footprint] = await Promise.all([places(), footprintsAt(level, measure)]);
  const total = (key) => sum(at(level), (place) => footprint(place)[key]);
  const [scale, unit] = measure.unit.startsWith("thousand tonnes") && total("production") >= 1e7 ? [1e-6, "million tonnes a year"] : [measure.scale, measure.unit];
  const tile = (key, label) => Number.isFinite(total(key)) && {
    value: number(total(key) * scale), label: `${unit} ${label}`, how: howOf(measure), note: key !== "production" && `${percent(total(key) / total("production"))} of the total`,
  };
  tiles(sheet, [tile("production", `in ${WHOLE} as a whole`), tile("consumption", `for what is bought in ${WHOLE}`), tile("exports", `for exports to ${ABROAD}`)]);
  const asked = choices.place && (await placeOf(choices.place));
  if (asked) {
    const part = section(sheet, fullName(asked));
    add(part, "p.chosen.onward", link("Open its profile", placeAddress(asked)), " or ", link("clear this place", withChoices({ place: null })), ".");
    await inPlace(part, knownPlace(part, asked), measure);
  }
  const isCo2 = measure.code === "industry_co2_tonnes";
  const notes = { production: [measure.note, isCo2 && FLEETS], consumption: [LEFT_OUT, each && SPENT_HERE, isCo2 && NEARBY] };
  for (const [basis, heading] of BASES) {
    const part = section(sheet, heading);
    if (basis === "consumption" && !Number.isFinite(total(basis))) add(part, "p.caveat", unknown(measure));
    await atlas(part, {
      name: basis, title: capitalised(`${measure.name} ${heading.toLowerCase()}${each ? ", for each resident" : ""}`), unit: each ? measure.unitEach : measure.unit, product: measure.name, level,
      value: (place) => (each ? measure.each(footprint(place)[basis], place) : footprint(place)[basis] * measure.scale),
      href: (place) => withChoices({ place: place.code }), selected: asked, note: notes[basis].filter(Boolean).join(" "),
    });
  }
}

view({ route: "footprints", menu: "Footprints", when: KNOWN_LEVELS.length > 0, render });
