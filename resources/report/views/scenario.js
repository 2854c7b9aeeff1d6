// The study's scenarios: the list, and each one's page.
import { pack, STUDY } from "filiera/data.js";
import { add, link } from "filiera/dom.js";
import { address, NotFound, view } from "filiera/router.js";
import { showBrief } from "filiera/views/brief.js";

let actions = (parent, id) =>
  add(parent, "p.save", link("The same as a document (.docx)", `exports/scenarios/${id}.docx`), ", in the folder that this report came with.");

/** The app offers more: `show(parent, id, brief)`. */
export function setActions(show) {
  actions = show;
}

async function list(sheet) {
  add(sheet, "h1", "Scenarios");
  add(sheet, "p.lead", "Each one asks what would change if something happened. The figures are modelled, and each scenario's page says in which year's money.");
  const cards = add(sheet, "div.cards");
  for (const { id, title, text } of (await pack("overview")).scenarios) add(cards, "a", add(null, "b", title), text, { href: address(["scenario", id]) });
}

async function render(sheet, [id]) {
  if (!id) return list(sheet);
  const brief = await pack(`scenario/${id}`);
  if (!brief) throw new NotFound(`This study has no scenario "${id}".`);
  await showBrief(sheet, brief, (parent) => actions(parent, id, brief));
}

view({ route: "scenario", menu: "Scenarios", when: STUDY.scenarios.length > 0, render });
