// The page of a scenario that was made here, and what can be done with any scenario.
import { ask, DAMAGED, keep, offered, parsed, Refused, save } from "filiera/app/client.js";
import { formAddress } from "filiera/app/what-if.js";
import { add, button, link } from "filiera/dom.js";
import { address, view } from "filiera/router.js";
import { showBrief } from "filiera/views/brief.js";
import { setActions } from "filiera/views/scenario.js";

const FILES = [["docx", "Document"], ["xlsx", "Workbook"], ["yaml", "Study YAML"]];

export function saveButton(parent, text, path, asked, more = {}) {
  const made = button(parent, text, async () => {
    parent.querySelector(".problem")?.remove();
    made.disabled = true;
    await save(path, asked).catch((error) => add(parent, "p.problem", error.message, { role: "alert" }));
    made.disabled = false;
  }, more);
}

/** `asked` is a scenario, or the name of one of the study's. */
export function saveButtons(parent, asked, title, more = {}) {
  for (const [ending, text] of FILES) saveButton(parent, text, `/scenario.${ending}`, asked, { ariaLabel: `Download ${text}: ${title}`, ...more });
}

function actions(parent, asked, scenario, title) {
  const bar = add(parent, "div.actions");
  if (scenario) add(bar, "a.button", "Change it", { href: formAddress(asked === scenario ? scenario : { ...scenario, title: undefined }) });
  add(bar, "a.button", "Compare", { href: address(["compare"], { with: JSON.stringify([asked]) }) });
  saveButtons(add(bar, "div", add(null, "span", "Download")), asked, title);
}

setActions(async (parent, id, brief) => {
  const { scenarios } = await offered();
  actions(parent, id, Object.hasOwn(scenarios, id) && scenarios[id], brief.title);
});

async function render(sheet, _, choices) {
  const scenario = parsed(choices.s, {});
  if (!scenario) {
    add(sheet, "h1", "This scenario cannot be read");
    return add(sheet, "p.problem", DAMAGED, " ", link("Make the scenario again.", address(["what-if"])));
  }
  try {
    const brief = await ask("/scenario", scenario);
    keep(brief.title, scenario);
    await showBrief(sheet, brief, (parent) => actions(parent, scenario, scenario, brief.title));
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    add(sheet, "h1", "This scenario has no answer");
    add(sheet, "p.problem", error.message);
    add(sheet, "p", link("Open it in the form.", formAddress(scenario)));
  }
}

view({ route: "answer", render });
