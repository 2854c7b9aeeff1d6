// The form. The scenario is kept in the address as it is filled in.
import { ask, DAMAGED, forget, mine, offered, parsed, Refused } from "filiera/app/client.js";
import { problemsIn, showProblems } from "filiera/app/fields.js";
import { isSection, listOf, quietButton } from "filiera/app/inputs.js";
import { kindsOf } from "filiera/app/kinds.js";
import { withoutUnknownKeys } from "filiera/app/more.js";
import { settings } from "filiera/app/settings.js";
import { kindOf, restoreKind, shockCard } from "filiera/app/shock.js";
import { understood } from "filiera/app/understood.js";
import { remembered } from "filiera/data.js";
import { add, button, link, section } from "filiera/dom.js";
import { joined, plain } from "filiera/format.js";
import { distinct, largest } from "filiera/lists.js";
import { places } from "filiera/places.js";
import { roads } from "filiera/roads.js";
import { address, current, go, note, view } from "filiera/router.js";

export const answerAddress = (scenario) => address(["answer"], { s: JSON.stringify(scenario) });
export const formAddress = (scenario) => address(["what-if"], { s: JSON.stringify(scenario) });

let refusedWith = []; // the problems that the next form opens with

/** For a refusal that only the solving finds: opens the form in place of this page, with each problem beside its field. */
export function backToForm(scenario, problems) {
  refusedWith = problems;
  location.replace(formAddress(scenario));
}

/** The busiest first, each with the codes of its two directions. */
const roadsToPick = remembered(async () =>
  largest(await roads(), (road) => road.value).map((road) => ({ ...road, links: distinct([road.link, road.back]), searched: plain(road.name) })));

/** {scenario, warnings}: what the address holds, as far as the form can show it. */
function scenarioIn(choices, kinds, keys) {
  const asked = parsed(choices.s ?? "{}", {});
  const scenario = asked ?? {};
  const shocks = listOf(scenario.shocks);
  scenario.shocks = shocks.filter((shock) => isSection(shock) && kindOf(shock, kinds));
  const leftOut = shocks.length - scenario.shocks.length;
  const unknown = [
    ...withoutUnknownKeys(scenario, keys.scenario),
    ...["long_run", "responses", "appraisal"].flatMap((key) => withoutUnknownKeys(scenario[key] ?? {}, keys[key])),
    ...scenario.shocks.flatMap((shock) => withoutUnknownKeys(shock, keys.shocks[shock.kind])),
  ];
  const labels = parsed(choices.kinds, []) ?? [];
  for (const [index, shock] of scenario.shocks.entries()) {
    restoreKind(shock, labels[index], kinds);
    // A study may leave these out.
    if (shock.kind === "link") shock.modes ??= ["road"];
    if (shock.kind === "tariff") shock.flow ??= "exports";
  }
  if (!scenario.shocks.length) scenario.shocks.push({ ...kinds[0].start });
  const warnings = [
    !asked && `${DAMAGED} The form starts empty.`,
    leftOut && `The form cannot show ${leftOut} of this scenario's changes, and the answer will be without them.`,
    unknown.length && `${DAMAGED} The form leaves out what it cannot read: ${joined(unknown)}.`,
  ];
  return { scenario, warnings: warnings.filter(Boolean) };
}

/** A size that was mistyped is among the problems `found` already. */
function unsized(shock, index, { sizes }, found) {
  const isEmpty = (key) => !shock[key] && !found.some(({ fields }) => fields[0] === `shocks.${index}.${key}`);
  return sizes?.every(isEmpty) ? [{ fields: [`shocks.${index}.${sizes[0]}`], message: "Say what changes, here or in a field beside it." }] : [];
}

function shelf(sheet) {
  if (!mine().length) return;
  const part = section(sheet, "Your scenarios");
  const list = add(part, "ul.shelf");
  for (const { title, scenario } of mine()) {
    const item = add(list, "li", link(title, answerAddress(scenario)));
    quietButton(item, "Forget", () => {
      forget(scenario);
      (item.nextSibling ?? item.previousSibling ?? list.nextSibling).querySelector("a").focus();
      item.remove();
    }, { ariaLabel: `Forget: ${title}` });
  }
  add(part, "p.note", "This browser keeps the list, and the study is not changed. ", link("Compare and rank them.", address(["compare"])));
}

/** The cards of the changes, and the button that adds one. Returns {drawn, drawFields}, as one card does. */
function changes(parent, scenario, context) {
  const holder = add(parent, "div");
  let cards;
  const drawCards = () => {
    holder.replaceChildren();
    another.hidden = scenario.shocks.length >= context.most.shocks;
    cards = scenario.shocks.map((shock, index) => shockCard(holder, shock, index, { ...context, remove: scenario.shocks.length > 1 && remove }));
  };
  const drawAndFocus = (index) => {
    drawCards();
    context.changed();
    holder.children[index].querySelector("select").focus();
  };
  const remove = (index) => {
    scenario.shocks.splice(index, 1);
    drawAndFocus(Math.max(index - 1, 0));
  };
  const another = button(parent, "Add another change", () => drawAndFocus(scenario.shocks.push({ ...context.kinds[0].start }) - 1));
  drawCards();
  return {
    drawn: Promise.all(cards.map(({ drawn }) => drawn)),
    drawFields() {
      for (const card of cards) card.drawFields();
    },
  };
}

async function render(sheet, _, choices) {
  const [offer, everywhere, network] = await Promise.all([offered(), places(), roadsToPick()]);
  const kinds = kindsOf({ ...offer, everywhere });
  const { scenario, warnings } = scenarioIn(choices, kinds, offer.keys);
  add(sheet, "h1", "What if?");
  add(sheet, "p.lead", "Say what happens and where, and see who gains and who loses.");
  for (const warning of warnings) add(sheet, "p.problem", warning);

  const form = add(sheet, "form.what-if", { noValidate: true });
  const [top, middle, end] = [add(form, "div"), add(form, "div.settings"), add(form, "div.submit")];
  const problems = () => {
    const found = problemsIn(form);
    return [...found, ...scenario.shocks.flatMap((shock, index) => unsized(shock, index, kindOf(shock, kinds), found))];
  };
  const readBack = understood(end, scenario, () => !problems().length);
  const changed = () => {
    note({ s: JSON.stringify(scenario), kinds: JSON.stringify(scenario.shocks.map((shock) => kindOf(shock, kinds).label)) });
    readBack();
  };
  const followsYears = () => Boolean(scenario.years ?? offer.scenarios[scenario.reference]?.years);
  const context = { ...offer, everywhere, roads: network, kinds, changed, followsYears };
  const cards = changes(top, scenario, context);
  const settingsChanged = (again) => {
    if (again) cards.drawFields();
    changed();
  };
  settings(middle, scenario, { ...context, changed: settingsChanged });

  const submit = add(end, "button.primary", "See the effects");
  form.onsubmit = async (event) => {
    event.preventDefault();
    const found = problems();
    showProblems(form, found, end);
    if (found.length || submit.ariaDisabled) return;
    changed();
    submit.ariaDisabled = "true"; // a button that is truly disabled would lose the focus
    try {
      await ask("/understood", scenario);
      // The form may have been drawn anew meanwhile, as when a phone is turned.
      if (current().choices.s === JSON.stringify(scenario)) go(answerAddress(scenario));
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      showProblems(form, error.problems, end);
    } finally {
      submit.ariaDisabled = null;
    }
  };
  await cards.drawn;
  readBack();
  shelf(sheet);
  const refusal = refusedWith.splice(0);
  // A field can take the focus only once the router has put the page in view.
  if (refusal.length) setTimeout(() => showProblems(form, refusal, end));
}

view({ route: "what-if", menu: "What if?", render });
