// The form's fields. Each reads and writes one key of a part of the scenario.
import { numberInput, written } from "filiera/app/numbers.js";
import { add, button } from "filiera/dom.js";
import { number, plain } from "filiera/format.js";
import { sum } from "filiera/lists.js";
import { whereabouts } from "filiera/places.js";
import { placeSearch } from "filiera/search.js";

const listOf = (value) => [value ?? []].flat();
const ROADS_LISTED = 8;
const drafts = new WeakMap(); // by part: what was typed and is no value yet, to outlast a new drawing

export const read = (part, { key, at }) => (at === undefined ? part[key] : part[key]?.[at] || undefined);

export function write(part, { key, at }, value) {
  if (at !== undefined) part[key] = [0, 1].map((end) => (end === at ? value : part[key]?.[end]) ?? "");
  else if (value === undefined) delete part[key];
  else part[key] = value;
}

function numberField(holder, field, { value, set, name, draft, setDraft }) {
  const { scale = 1, under, min, max, usual = "" } = field;
  const figure = under && value ? sum(Object.values(value)) : value;
  const label = add(holder, "label", add(null, "span", field.label, field.unit && ` (${field.unit})`));
  const shown = figure === undefined ? "" : written(Number((figure / scale).toPrecision(12)));
  numberInput(label, { name, min, max, placeholder: usual, value: draft ?? shown }, (found, text) => {
    const given = found.value === undefined ? undefined : Number((found.value * scale).toPrecision(12));
    set(under ? (given ? { [under]: given } : undefined) : given);
    if (found.problem) setDraft(text);
  });
}

function menuField(holder, { label, options, blank, required }, { value, set, name }) {
  const chosen = listOf(value).join(", ");
  const all = [...(blank || required ? [["", blank ?? "Choose…"]] : []), ...options];
  if (!all.some(([key]) => key === chosen)) all.push([chosen, chosen]);
  const menu = add(add(holder, "label", add(null, "span", label)), "select", { name, onchange: () => set(menu.value || undefined, true) });
  for (const [key, text] of all) menu.append(new Option(text, key, false, key === chosen));
}

function tickField(holder, { label }, { value, set, name }) {
  add(holder, "label.tick", add(null, "input", { name, type: "checkbox", checked: Boolean(value), onchange: (event) => set(event.target.checked) }), label);
}

function ticksField(holder, { label, options }, { value, set, name }) {
  const group = add(holder, "fieldset", add(null, "legend", label));
  group.onchange = () => set([...group.querySelectorAll(":checked")].map((box) => box.value));
  for (const [key, text] of options) add(group, "label.tick", add(null, "input", { name, type: "checkbox", value: key, checked: listOf(value).includes(key) }), text);
}

/** What was picked, with the way to pick again. */
function picked(holder, label, title, detail, { set, name }) {
  add(holder, "span.label", label);
  const line = add(holder, "p.picked", add(null, "span", add(null, "b", title), detail && add(null, "small", detail)));
  button(line, "Change", () => set(undefined, true), { name, ariaLabel: `Change: ${label}` });
}

function placeField(holder, { label, blank }, context) {
  const { value, set, name, everywhere } = context;
  const found = listOf(value).map((code) => everywhere.get(code) ?? { name: code });
  if (found.length) return picked(holder, label, found.map((place) => place.name).join(", "), found[0].level && !found[1] && whereabouts(found[0]), context);
  const input = placeSearch(holder, { label, name, onPlace: (place) => set(place.code, true) });
  input.placeholder = blank ? `${blank}, or type a place` : "Type a place, or pick it on the map";
  mustBePicked(input, context);
}

/** A name that is typed and not picked would otherwise count as no place, and so as all of them. */
function mustBePicked(input, { draft = "", setDraft }) {
  const check = () => input.setCustomValidity(input.value.trim() ? "Pick one from the list, or on the map." : "");
  input.value = draft;
  input.addEventListener("input", () => {
    setDraft(input.value);
    check();
  });
  check();
}

function roadField(holder, { label }, context) {
  const { value, set, name, roads } = context;
  const traffic = (road) => `${number(Math.round(road.value))} lorries a day`;
  const road = roads.find(({ links }) => links.includes(listOf(value)[0]));
  if (listOf(value).length) return picked(holder, label, road?.name ?? listOf(value).join(", "), road && traffic(road), context);
  const input = add(add(holder, "label", add(null, "span", label)), "input", { name, type: "search", autocomplete: "off", placeholder: "Type a town on it, or pick it on the map" });
  const list = add(holder, "div.roads");
  input.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    list.querySelector("button")?.focus();
  };
  input.oninput = () => {
    const words = plain(input.value).split(" ");
    const found = words[0] ? roads.filter((one) => words.every((word) => plain(one.name).includes(word))) : [];
    list.replaceChildren(words[0] && !found.length ? "No road ends there. Try a town nearby, or the map." : "");
    for (const one of found.slice(0, ROADS_LISTED)) add(button(list, one.name, () => set(one.links, true)), "small", traffic(one));
  };
  mustBePicked(input, context);
}

const DRAWN = { number: numberField, menu: menuField, tick: tickField, ticks: ticksField, place: placeField, road: roadField };

/** `path` names the part, as in "shocks.0". `changed(again, name)` says whether to draw it again. */
export function fields(parent, list, part, path, { changed, ...context }) {
  for (const field of list) {
    const name = [path, field.key, field.at].filter((step) => step !== undefined && step !== "").join(".");
    const holder = add(parent, `div.field.${field.type}-field`);
    holder.dataset.field = name;
    holder.isEmpty = () => field.required && !listOf(read(part, field)).length;
    const typed = drafts.get(part) ?? drafts.set(part, new Map()).get(part);
    const slot = field.type === "place" ? `place ${field.at ?? 0}` : field.key; // a place outlasts the kind of change
    if (read(part, field) !== undefined) typed.delete(slot);
    const set = (value, again = false) => {
      typed.delete(slot);
      write(part, field, value);
      holder.querySelector(".problem")?.remove();
      changed(again, name);
    };
    DRAWN[field.type](holder, field, { value: read(part, field), set, name, draft: typed.get(slot), setDraft: (text) => typed.set(slot, text), ...context });
    if (field.hint) add(holder, "small", field.hint);
  }
}

/** What the browser can tell is wrong, laid out like the server's refusals. */
export function problemsIn(form) {
  return [...form.querySelectorAll(".field")].flatMap((holder) => {
    const message = holder.querySelector("input")?.validationMessage || (holder.isEmpty?.() && (holder.querySelector("[type=search]") ? "Pick one from the list, or on the map." : "This is needed."));
    return message ? [{ fields: [holder.dataset.field], message }] : [];
  });
}

/** Each reason goes beside the first of its fields that the form has, or else into `general`. */
export function showProblems(form, problems, general) {
  for (const old of form.querySelectorAll(".problem")) old.remove();
  for (const control of form.querySelectorAll("[aria-invalid]")) control.ariaInvalid = null;
  const holders = [...form.querySelectorAll("[data-field]")];
  const holderOf = (name) => holders.find(({ dataset }) => dataset.field === name) ?? holders.find(({ dataset }) => dataset.field === `${name}.1`);
  problems.forEach(({ fields: names, message }, i) => {
    const holder = names.map(holderOf).find(Boolean) ?? general;
    const reason = add(holder, "p.problem", message, { role: "alert", id: `problem-${i}` });
    const control = holder.matches(".field") && holder.querySelector("input, select, button");
    if (control) Object.assign(control, { ariaInvalid: "true" }).setAttribute("aria-describedby", reason.id);
    if (!i && control) control.focus({ preventScroll: true });
    if (!i) reason.scrollIntoView({ block: "center" });
  });
}
