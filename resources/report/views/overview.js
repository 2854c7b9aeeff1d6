// The first page: the findings, and the way to everything else.
import { atlas, perHead, USUAL_LEVEL } from "filiera/atlas.js";
import { hasPack, pack, STUDY } from "filiera/data.js";
import { add, link, section, tiles } from "filiera/dom.js";
import { capitalised, count, joined, number, whole } from "filiera/format.js";
import { sum } from "filiera/lists.js";
import { LEVELS, placeAddress, places } from "filiera/places.js";
import { inMoney, MODELLED, NATIONAL, POPULATION, provenanceAt } from "filiera/provenance.js";
import { address, view } from "filiera/router.js";
import { A_YEAR, ABROAD, levelsName } from "filiera/words.js";

function cards(parent, items) {
  const holder = add(parent, "div.cards");
  for (const { href, title, text } of items.filter(Boolean)) add(holder, "a", add(null, "b", title), capitalised(text), { href });
}

async function economy(sheet, overview) {
  const [{ at, get }, totals, mapped] = await Promise.all([places(), pack(`totals/${LEVELS[0]}`), pack(`totals/${USUAL_LEVEL}`)]);
  const sizes = joined(STUDY.levels.map(({ level, size }) => `${whole(size)} ${levelsName(level)}`));
  add(sheet, "p.lead", `This report shows what ${sizes} make and use, and whom they trade with. `,
    add(null, "span.hint", "To begin, search for a place at the top of the page, or choose a question below."));
  add(sheet, "p", "Most figures are modelled from national statistics and local counts of jobs. Each one says whether it was counted or modelled. Before you quote one, read ", link("how far to trust it", address(["method"])),
    overview.warnings ? `, where you will also find ${overview.warnings === 1 ? "a warning" : `${overview.warnings} warnings`} about this study's data.` : ".");
  const [tops, mappedHow] = await Promise.all([provenanceAt(LEVELS[0]), provenanceAt(USUAL_LEVEL)]);
  tiles(sheet, [
    { value: number(sum(at(LEVELS[0]), (place) => place.population)), label: "people", how: POPULATION },
    { value: count(sum([...totals.jobs])), label: "jobs", how: tops.allJobs(at(LEVELS[0]), totals.jobs) },
    { value: number(sum([...totals.value_added])), label: `${A_YEAR} of value added`, how: inMoney(NATIONAL) },
    { value: number(sum([...totals.exports])), label: `${A_YEAR} of exports to ${ABROAD}`, note: "without re-exports", how: inMoney(NATIONAL) },
    STUDY.freight && { value: number(sum([...(await pack("carried"))]) / 1e6), label: "million tonnes of freight a year", how: MODELLED },
  ]);
  const questions = section(sheet, "What you can find here");
  questions.classList.add("onward");
  cards(questions, [
    STUDY.several && { href: address(["country"]), title: "How does a country compare?", text: "See its regions, industries, trade partners and freight, and what each scenario does to it." },
    { href: address(["place"]), title: "What does a place live on?", text: "See its jobs, industries, incomes, commuters and trading partners, or compare all places on a map." },
    { href: address(["product"]), title: "Where is a product made and sold?", text: "Follow it from place to place, and see how many jobs more sales would bring." },
    hasPack("markets") && { href: address(["markets"]), title: "Who depends on a foreign market?", text: "Choose a country, and see which places and products rely most on exports to it." },
    hasPack("footprints") && { href: address(["footprints"]), title: "What is a place's footprint?", text: "Compare what its industries produce with what its spending brings about, such as emissions and jobs." },
    STUDY.freight && { href: address(["freight"]), title: "How do goods travel?", text: "See the tonnes by mode, and the lorries on each road and at each port and border crossing." },
    { href: address(["method"]), title: "How reliable is this?", text: "Read the measured errors, the assumptions and the sources." },
  ]);
  await atlas(section(sheet, "Where value is added"), {
    name: "value-added", title: "Value added for each resident", unit: STUDY.per_head.unit, level: USUAL_LEVEL, href: placeAddress, how: mappedHow.value_added,
    value: (place) => perHead(mapped.value_added[place.index], place),
  });
  const focus = get(STUDY.focus);
  const brief = section(sheet, `${focus.name} in brief`);
  for (const sentence of overview.sentences) add(brief, "p", sentence);
  add(brief, "p.note", `${inMoney("These figures are modelled")}.`);
  add(brief, "p.onward", link(`The full profile of ${focus.name}`, placeAddress(focus)));
}

async function render(sheet) {
  const overview = await pack("overview");
  add(sheet, "h1", STUDY.title);
  if (STUDY.levels.length) await economy(sheet, overview);
  for (const [heading, route, items] of [["What if", "scenario", overview.scenarios], ["Rankings", "ranking", overview.rankings]]) {
    if (items.length) cards(section(sheet, heading), items.map((item) => ({ ...item, href: address([route, item.id]) })));
  }
}

view({ route: "", menu: "Overview", render });
