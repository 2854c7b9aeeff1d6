// Finding a place by its name or code.
import { add } from "filiera/dom.js";
import { plain, whole } from "filiera/format.js";
import { matches, nearest } from "filiera/matching.js";
import { places, whereabouts } from "filiera/places.js";

const LISTED = 10;
const NEAREST = 5;

let boxes = 0;

/** "Frankfurt" is all of the name of the town on the Oder, but it may well mean the larger Frankfurt am Main. */
const isRival = (other, named, text) => other.level === named.level && other.population > named.population && plain(other.name).startsWith(`${plain(text)} `);

/**
 * A search box. `only` keeps some of the places, and `others()` adds things that are no places,
 * each with a name, a code and a line `about` it. Where a name fits several, it asks which.
 */
export function placeSearch(parent, { label, onPlace, only = () => true, name = "place", others = () => [] }) {
  const id = `found-${++boxes}`;
  const box = add(parent, "div.search");
  const input = add(add(box, "label", add(null, "span", label)), "input", {
    name, type: "search", placeholder: "Name or code of a place", autocomplete: "off", role: "combobox", ariaExpanded: "false", ariaAutoComplete: "list",
  });
  input.setAttribute("aria-controls", id);
  const panel = add(box, "div.found", { hidden: true, onmousedown: (event) => event.preventDefault() });
  const status = add(panel, "p", { role: "status" });
  const list = add(panel, "ul", { id, role: "listbox", ariaLabel: label });
  let found = [];
  let active = -1;
  let guessed = false;

  const open = (shown) => {
    panel.hidden = !shown;
    input.ariaExpanded = String(shown);
  };
  const pick = (place) => {
    input.value = "";
    open(false);
    onPlace(place);
  };
  const highlight = (at) => {
    active = at;
    [...list.children].forEach((item, i) => (item.ariaSelected = String(i === at)));
    input.setAttribute("aria-activedescendant", list.children[at]?.id ?? "");
    list.children[at]?.scrollIntoView({ block: "nearest" });
  };
  const search = async () => {
    const among = [...(await places()).all.filter(only), ...(await others())];
    found = matches(input.value, among);
    guessed = !found.length;
    if (guessed) found = nearest(input.value, among).slice(0, NEAREST);
    list.replaceChildren();
    found.slice(0, LISTED).forEach(({ place }, i) =>
      add(list, "li", add(null, "b", place.name), add(null, "small", place.about ?? `${whereabouts(place)} · ${whole(place.population)} people`), {
        id: `${id}-${i}`, role: "option", onclick: () => pick(place),
      }));
    const tooMany = found.length > LISTED ? `The first ${LISTED} of ${whole(found.length)}` : "";
    status.textContent = guessed ? `No place has that name or code.${found.length ? " The nearest names are:" : ""}` : tooMany;
    highlight(-1);
    open(Boolean(input.value.trim()));
  };
  const enter = async () => {
    if (active >= 0 && !panel.hidden) return pick(found[active].place);
    await search();
    // A guess at the spelling is offered, but never taken for the reader.
    if (guessed) return highlight(found.length ? 0 : -1);
    const exact = found.filter((match) => match.exact);
    const meant = exact.length ? exact : found;
    if (meant.length === 1 && !found.some(({ place }) => isRival(place, meant[0].place, input.value))) return pick(meant[0].place);
    if (meant.length) status.textContent = `Which ${exact.length > 1 ? exact[0].place.name : "place"} do you mean?`;
    highlight(meant.length ? 0 : -1);
  };

  input.oninput = search;
  input.onblur = () => open(false);
  input.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && list.children.length) highlight(Math.min(Math.max(active + step, 0), list.children.length - 1));
    else if (event.key === "Enter") enter();
    else if (event.key === "Escape") open(false);
    else return;
    event.preventDefault();
  };
  return input;
}
