// Places: all of them compared, or one in full.
import { atlas, levelChoice, perHead } from "filiera/atlas.js";
import { pack, STUDY } from "filiera/data.js";
import { add } from "filiera/dom.js";
import { count, whole } from "filiera/format.js";
import { LEVELS, placeAddress, placeOf } from "filiera/places.js";
import { POPULATION, provenanceAt } from "filiera/provenance.js";
import { choice, view } from "filiera/router.js";
import { profile } from "filiera/views/profile.js";
import { A_YEAR, ABROAD, NO_BORDER_COMMUTERS } from "filiera/words.js";

const INCOME = "This is income from work, after tax and contributions. Profits and pensions are not included. The earnings of the self-employed are included where the study has them.";
const MEASURES = [
  { name: "value-added-a-head", title: "Value added for each resident", key: "value_added", each: true },
  { name: "value-added", title: "Value added", key: "value_added" },
  { name: "jobs", title: "Jobs", key: "jobs", unit: "jobs", format: count },
  { name: "output", title: "Output", key: "makes" },
  { name: "income-a-head", title: "Income from work for each resident", key: "household_income", each: true, note: INCOME + NO_BORDER_COMMUTERS },
  { name: "exports", title: `Exports to ${ABROAD}`, key: "exports" },
  { name: "population", title: "Population", unit: "people", year: null, format: whole },
];

async function compare(sheet) {
  add(sheet, "h1", "Places");
  add(sheet, "p.lead", "Compare all places on one measure. ", add(null, "span.hint", "To open the profile of one, click it on the map or search for it at the top of the page."));
  const controls = add(sheet, "div.controls");
  const known = await pack(`totals/${LEVELS[0]}`);
  const offered = MEASURES.filter(({ key }) => !key || known[key]);
  const asked = choice(controls, { name: "measure", label: "Show", options: offered.map(({ name, title }) => [name, title]) });
  const { key, each, ...measure } = offered.find(({ name }) => name === asked);
  const level = levelChoice(controls);
  const [totals, provenance] = await Promise.all([pack(`totals/${level}`), provenanceAt(level)]);
  const amount = (place) => (key ? totals[key][place.index] : place.population);
  await atlas(sheet, { unit: each ? STUDY.per_head.unit : A_YEAR, ...measure, level, how: key ? provenance[key] : () => POPULATION, href: placeAddress, value: each ? (place) => perHead(amount(place), place) : amount });
}

view({
  route: "place", menu: "Places", when: LEVELS.length > 0,
  render: async (sheet, parts) => (parts.length ? profile(sheet, await placeOf(parts.at(-1))) : compare(sheet)),
});
