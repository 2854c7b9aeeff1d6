// Scenarios side by side, and ranked by the reader's weights.
import { saveButton, saveButtons } from "filiera/app/answer.js";
import { held, keepWeights, keptWeights, mine, offered, onceAVisit, Refused, same } from "filiera/app/client.js";
import { problemsIn, showProblems } from "filiera/app/fields.js";
import { numberIn, numberInput, written } from "filiera/app/numbers.js";
import { askAloud, waitingPage } from "filiera/app/progress.js";
import { answerAddress } from "filiera/app/what-if.js";
import { STUDY } from "filiera/data.js";
import { add, link, section } from "filiera/dom.js";
import { address, choose, note, view } from "filiera/router.js";
import { showTable } from "filiera/views/brief.js";
import { showRanking } from "filiera/views/ranking.js";

const USUAL_WEIGHTS = { value_added: 40, jobs: 30, co2_tonnes: 30 };
const SOON = 500; // milliseconds: a quicker reply needs no page to wait on
const unique = (items) => items.filter((item, i) => items.findIndex((other) => same(item, other)) === i);

function picker(parent, candidates, chosen, most) {
  const list = add(parent, "ul.shelf");
  candidates.forEach(({ title, scenario }, i) => {
    const checked = chosen.some((one) => same(one, scenario));
    const onchange = () => choose({ of: JSON.stringify(checked ? chosen.filter((one) => !same(one, scenario)) : [...chosen, scenario]) });
    const box = add(null, "input", { type: "checkbox", name: `scenario-${i}`, checked, disabled: !checked && chosen.length >= most, onchange });
    const item = add(list, "li", add(null, "label.tick", box, title));
    const ours = typeof scenario === "string";
    saveButtons(add(item, "div", link("Open", ours ? address(["scenario", scenario]) : answerAddress(scenario))), scenario, title, { className: "quiet" });
  });
}

function weigher(parent, criteria, weights) {
  add(parent, "p", "How much does each outcome matter to you? Only the proportions count.");
  const form = add(parent, "form", { noValidate: true });
  const holder = add(form, "div.fields.weights");
  for (const { key, name, minimised } of criteria) {
    const field = add(holder, "div.field");
    field.dataset.field = `weights.${key}`;
    numberInput(add(field, "label", add(null, "span", name, minimised && " (less is better)")), { name: key, min: 0, value: written(weights[key] ?? 0) });
  }
  add(form, "button.primary", "Rank with these weights", { name: "rank" });
  form.onsubmit = (event) => {
    event.preventDefault();
    const problems = problemsIn(form);
    if (problems.length) return showProblems(form, problems, form);
    const given = Object.fromEntries([...new FormData(form)].map(([key, text]) => [key, numberIn(text).value]).filter(([, weight]) => weight));
    keepWeights(given);
    choose({ weights: JSON.stringify(given) });
  };
  return form;
}

async function render(sheet, _, choices) {
  const { criteria, most } = await offered();
  const candidates = [...mine(), ...STUDY.scenarios.map(({ id, title }) => ({ title, scenario: id }))];
  const latest = [...held(choices.with, []), ...mine().map(({ scenario }) => scenario).reverse()];
  const usual = unique([...latest, ...(unique(latest).length < 2 ? STUDY.scenarios.slice(0, 3).map(({ id }) => id) : [])]).slice(0, 4);
  const scenarios = unique(held(choices.of, usual));
  if (!choices.of) note({ of: JSON.stringify(scenarios), with: null });
  for (const scenario of scenarios) if (!candidates.some((one) => same(one.scenario, scenario))) candidates.push({ title: String(scenario?.title ?? "A scenario from this address"), scenario });
  const weights = held(choices.weights, Object.fromEntries(Object.entries(keptWeights() ?? USUAL_WEIGHTS).filter(([key]) => criteria.some((one) => one.key === key))));

  const refused = (error) => (error instanceof Refused ? error : Promise.reject(error));
  const comparison = (asked) => onceAVisit(JSON.stringify(asked), () => askAloud(waitingPage(sheet, "Compare scenarios", SOON), "/comparison", asked)).catch(refused);
  const weighed = scenarios.length ? await comparison({ scenarios, weights }) : null;
  const compared = weighed instanceof Refused ? await comparison({ scenarios }) : weighed;
  compared?.titles?.forEach((title, i) => {
    candidates.find((one) => same(one.scenario, scenarios[i])).title = title;
  });

  add(sheet, "h1", "Compare scenarios");
  add(sheet, "p.lead", "Tick those to compare, or ", link("make another", address(["what-if"])), ".");
  picker(sheet, candidates, scenarios, most.compared);
  if (!compared) return;
  if (compared instanceof Refused) return add(sheet, "p.problem", compared.message);
  await showTable(section(sheet, "Outcomes"), compared.table, { year: null }); // its note gives the years
  if (scenarios.length < 2) return;
  const part = section(sheet, "Ranking");
  if (compared.obstacles.length) return add(part, "div.caveat.unlike", compared.obstacles.map((line) => add(null, "p", line)));
  const form = weigher(part, criteria, weights);
  if (weighed instanceof Refused) return showProblems(form, weighed.problems, form);
  if (!compared.ranking) return add(form, "p.problem", "Give some outcome a weight.");
  await showRanking(part, compared.ranking);
  saveButton(add(part, "div.actions"), "Download these scenarios and their ranking as study YAML", "/comparison.yaml", { scenarios, weights });
}

view({ route: "compare", menu: "Compare", render });
