// The fields for places and roads, which are searched for or picked on the map.
import { listOf, oneOrList, quietButton } from "filiera/app/inputs.js";
import { isPosition, positionLabel, spotOf } from "filiera/app/spots.js";
import { add, button } from "filiera/dom.js";
import { number, plain, whole } from "filiera/format.js";
import { distinct, largest } from "filiera/lists.js";
import { shortName } from "filiera/roads.js";
import { placeSearch } from "filiera/search.js";

export const PICK_ONE = "Pick one from the list, or on the map.";
const ROADS_LISTED = 8;

function pickedLine(parent, { name, detail }) {
  return add(parent, "p.picked", add(null, "span", add(null, "b", name), detail && add(null, "small", detail)));
}

/** A name that is typed and not picked would otherwise count as no place, and so as all of them. */
function mustBePicked(input, { draft = "", setDraft }) {
  const check = () => input.setCustomValidity(input.value.trim() ? PICK_ONE : "");
  input.value = draft;
  input.addEventListener("input", () => {
    check();
    setDraft(input.value);
  });
  check();
}

/** With `exact`, a position will do too. */
export function placeField(holder, { label, blank, exact }, context) {
  const { value, set, name, everywhere } = context;
  const [chosen] = listOf(value);
  if (chosen !== undefined) {
    add(holder, "span.label", label);
    return button(pickedLine(holder, spotOf(chosen, everywhere)), "Change", () => set(undefined, name), { name, ariaLabel: `Change: ${label}` });
  }
  const input = placeSearch(holder, { label, name, onPlace: (place) => set(place.code, name) });
  input.placeholder = blank ? `${blank}, or type a place` : `Type a place, or click ${exact ? "the very spot on " : ""}the map`;
  mustBePicked(input, context);
  input.addEventListener("keydown", (event) => exact && event.key === "Enter" && isPosition(input.value) && set(input.value.trim(), name));
}

export function placesField(holder, { key, label, blank }, context) {
  const { value, set, name, everywhere, groups } = context;
  const chosen = listOf(value);
  const others = () => (key === "between" ? [] : groups.map((group) => ({ ...group, about: "All its member states", population: 0 })));
  const input = placeSearch(holder, { label, name, others, onPlace: (place) => set(oneOrList(distinct([...chosen, place.code])), name) });
  input.placeholder = chosen.length ? "Add another place" : `${blank}, or type a place`;
  mustBePicked(input, context);
  const rows = add(holder, "div.rows");
  for (const code of chosen) {
    const spot = groups.find((group) => group.code === code) ?? spotOf(code, everywhere);
    button(pickedLine(rows, spot), "Remove", () => set(oneOrList(chosen.filter((other) => other !== code)), name), { ariaLabel: `Remove: ${spot.name}` });
  }
}

const traffic = (road) => `${number(Math.round(road.value))} lorries a day`;
/** E 05 is E5. */
const bareNumber = (text) => text.toUpperCase().replace(/[ -]/g, "").replace(/(?<!\d)0+(?=\d)/g, "");

/** Numbered roads whose number, and maybe country, begin as the text does. Each is {name, detail, keys}. */
function numbersLike(text, { numbers, everywhere }) {
  const [, typed, country] = /^\s*([a-z]*[ -]?\d*[a-z]*)(?:[ ,]+(?:in )?(.*))?$/i.exec(text) ?? [];
  if (!/\d/.test(typed ?? "")) return [];
  const wanted = bareNumber(typed);
  const alike = numbers.filter(({ road }) => bareNumber(road).startsWith(wanted) || bareNumber(road).replace(/^\D+/, "") === wanted);
  return largest(alike, ({ road }) => -bareNumber(road).length).flatMap(({ road, km, parts }) => {
    const inCountries = largest(parts, (part) => part.km).map((part) => ({ ...part, country: everywhere.get(part.country).name }));
    const offered = inCountries.filter((part) => plain(part.country).startsWith(plain(country ?? ""))).map((part) => ({
      name: [`${road} in ${part.country}`, part.near.map(shortName).join(" – ")].filter(Boolean).join(", "), detail: `about ${whole(part.km)} km`,
      keys: { road, between: part.ends.map(([lon, lat]) => positionLabel({ lon, lat })) },
    }));
    const countries = distinct(parts.map((part) => part.country)).length;
    const all = { name: countries > 1 ? `${road} in all its ${countries} countries` : road, detail: `${whole(km)} km`, keys: { road } };
    return country && offered.length ? offered : [all, ...offered];
  });
}

function linksLike(text, chosen, { roads }) {
  const words = plain(text).split(" ");
  const found = roads.filter((road) => words.every((word) => road.searched.includes(word)));
  return found.map((road) => ({ name: road.name, detail: traffic(road), keys: { links: distinct([...chosen, ...road.links]) } }));
}

/** A road is named by its number, or by some links. `setKeys` takes the place of whichever was given. */
export function roadField(holder, { label }, context) {
  const { part, name, numbers, roads, changed } = context;
  const setKeys = (keys) => {
    context.set(undefined);
    for (const key of ["road", "between", "links"]) delete part[key];
    Object.assign(part, keys);
    changed(name);
  };
  if (part.road) {
    add(holder, "span.label", label);
    return button(pickedLine(holder, { name: String(part.road) }), "Change", () => setKeys({}), { name, ariaLabel: `Change: ${label}` });
  }
  const chosen = listOf(part.links);
  const placeholder = chosen.length ? "Add another stretch" : `Type ${numbers.length ? "its number or " : ""}a town on it, or click the map`;
  const input = add(add(holder, "label", add(null, "span", label)), "input", { name, type: "search", autocomplete: "off", placeholder });
  const list = add(holder, "div.roads");
  const search = () => {
    const text = input.value.trim();
    list.replaceChildren();
    if (!text) return;
    const numbered = chosen.length ? [] : numbersLike(text, context);
    const found = numbered.length ? numbered : linksLike(text, chosen, context);
    const most = numbered.length ? 2 * ROADS_LISTED : ROADS_LISTED;
    for (const one of found.slice(0, most)) add(button(list, one.name, () => setKeys(one.keys)), "small", one.detail);
    if (found.length > most) add(list, "small", `The first ${most} of ${whole(found.length)}. Type more to narrow them down.`);
    if (found.length) return;
    add(list, "span", `No road has that ${numbers.length ? "number or " : ""}name. Try a town nearby, or the map.`);
    quietButton(list, `Use “${text}” as a link's code or name, as for a railway`, () => setKeys({ links: [...chosen, text] }));
  };
  input.oninput = search;
  input.onkeydown = (event) => {
    if (!["Enter", "ArrowDown"].includes(event.key)) return;
    event.preventDefault();
    list.querySelector("button")?.focus();
  };
  mustBePicked(input, context);
  search();

  const rows = add(holder, "div.rows");
  const byRoad = Map.groupBy(chosen, (code) => roads.find(({ links }) => links.includes(code)) ?? code);
  for (const [road, codes] of byRoad) {
    const shown = road.links ? { name: road.name, detail: traffic(road) } : { name: String(road) };
    const left = chosen.filter((code) => !codes.includes(code));
    button(pickedLine(rows, shown), "Remove", () => setKeys(left.length ? { links: left } : {}), { ariaLabel: `Remove: ${shown.name}` });
  }
}
