// Draws a scenario's brief. Its words and figures are all from filiera.report.brief.
import { STUDY } from "filiera/data.js";
import { add, button, section, tiles } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { number, plain, signed, whole } from "filiera/format.js";
import { extent } from "filiera/lists.js";
import { map } from "filiera/map.js";
import { placeAddress, places } from "filiera/places.js";
import { choice } from "filiera/router.js";
import { barChart, cashFlowChart, lineCharts, withUnit } from "filiera/views/brief-charts.js";

const FORMS = { change: signed, amount: number, whole };
const CHARTS = { bars: barChart, line: lineCharts, "cash-flow": cashFlowChart };
const OVER_YEARS = ["line", "cash-flow"]; // these charts draw all their columns in one picture
const LISTED = 2000; // rows at first, so that the losers at the end of a table are there too
const OF_MORE = 30; // rows at first of a still longer table, which would print as a book
const [FIRST_ROWS, LAST_ROWS] = [10, 6]; // of a long table, which runs from gains to losses or the other way
const LONG = 22; // rows
const GREY_PLACES = "Grey places on the map are not among those that change most.";
const LEVEL_MENUS = { places: "level", exposure: "exposed", households: "homes", incomes: "incomes" }; // the sections with a table for each level
const unitOf = ({ unit, form }) => (form === "change" ? unit.replace(/^%(?! of)/, "% change") : unit);
const keyOf = (column) => plain(withUnit(column).replace("%", "percent")).replaceAll(" ", "_");

/** The positions of the columns to draw. A menu lets the reader put another in the first one's place. */
function chosenColumns(table, keys, parent, controls) {
  const changes = table.columns.flatMap((column, i) => (column.form === "change" ? [[keys[i], withUnit(column)]] : []));
  const [first, ...others] = table.drawn;
  if (!table.chart || OVER_YEARS.includes(table.chart) || changes.length < 2 || table.columns[first].form !== "change") return table.drawn;
  const chosen = keys.indexOf(choice(controls ?? add(parent, "div.controls"), { name: table.key.split("-")[0], label: "Show", options: changes, initial: keys[first] }));
  return [chosen, ...others.map((other) => (other === chosen ? first : other))];
}

function placeMap(holder, table, column, name, get) {
  const values = new Map(table.zones.map((code, row) => [code, column.values[row]]));
  return map(holder, {
    name: `map-${name}`, areas: table.zones.map(get), value: (place) => values.get(place.code), unit: unitOf(column) || column.heading.toLowerCase(),
    diverging: column.form === "change", look: table.centre && [get(table.centre)], height: 520,
  });
}

/** A table of a brief, with its chart. `subject` names what is saved, and `controls` is where its menu goes. */
export async function showTable(parent, table, { subject, controls, ...more } = {}) {
  const { get } = await places();
  const wanted = ["name", "code", ...table.columns.map(keyOf)];
  const keys = wanted.map((key, i) => (wanted.indexOf(key) < i ? `${key}_${i}` : key)).slice(2);
  const rows = table.names.map((name, row) => ({ name, code: table.zones[row], ...Object.fromEntries(keys.map((key, i) => [key, table.columns[i].values[row]])) }));
  const listing = {
    name: table.key, title: table.title, note: table.centre ? `${table.note} ${GREY_PLACES}` : table.note, how: table.basis, place: subject, rows, most: rows.length > LISTED ? OF_MORE : LISTED, open: true, saved: table.level ? ["code"] : [],
    columns: [
      { key: "name", label: table.heading, link: (row) => row.code && placeAddress(get(row.code)) },
      ...table.columns.map(({ heading, unit, form }, i) => ({ key: keys[i], label: heading, unit, format: FORMS[form] })),
    ],
    ...more, ...(table.period && { year: table.period }),
  };
  if (!table.chart) return figure(parent, listing);

  const shown = chosenColumns(table, keys, parent, controls).map((i) => table.columns[i]);
  const drawing = (columns, name) => (holder) => (table.chart === "map" ? placeMap(holder, table, columns[0], name, get) : CHARTS[table.chart](holder, table.names, columns));
  if (OVER_YEARS.includes(table.chart)) return figure(parent, { ...listing, wide: true, unit: table.chart === "cash-flow" && shown[0].unit, draw: drawing(shown) });
  if (shown.length === 1) return figure(parent, { ...listing, unit: withUnit(shown[0]), draw: drawing(shown, table.key), beside: keys.length <= 4 });
  const pair = add(parent, "div.pair");
  for (const [i, column] of shown.entries()) {
    const name = `${table.key}-${i + 1}`;
    const year = column.form === "change" ? listing.year : null; // an amount is not of the scenario's year
    await figure(pair, { ...listing, name, year, title: column.heading, unit: unitOf(column), note: "", tabled: false, draw: drawing([column], name) });
  }
  return figure(parent, listing);
}

/** Hides the middle of a long table, so that those who gain most and those who lose most are both in view. */
function fold(box) {
  const rows = [...box.querySelectorAll("tbody tr")];
  const middle = rows.slice(FIRST_ROWS, -LAST_ROWS);
  for (const row of middle) row.hidden = true;
  const foot = add(null, "p.more", `The first ${FIRST_ROWS} and the last ${LAST_ROWS} of ${whole(rows.length)} rows. `);
  button(foot, "Show all", () => {
    for (const row of middle) row.hidden = false;
    box.classList.add("long");
    box.focus();
    foot.remove();
  });
  box.after(foot);
}

async function showFolded(parent, table, about) {
  const made = await showTable(parent, table, about);
  if (table.names.length > LONG && table.names.length <= LISTED && !OVER_YEARS.includes(table.chart)) fold(made.querySelector(".scroll"));
}

/** It opens on what is built, or else on the links that change much. */
function showLinks(parent, { key, title, unit, note, links, new: built, access }, { subject, year }) {
  const lines = (some, style) => some.map(({ name, road, ends, change }) => ({ name, road, from: ends.slice(0, 2), to: ends.slice(2), value: change ?? Number.NaN, ...style }));
  const [old, added] = [lines(links), [...lines(access, { dashed: true }), ...lines(built, { selected: true })]];
  const most = extent(old.map(({ value }) => Math.abs(value)))[1];
  const framed = added.length ? added : old.filter(({ value }) => Math.abs(value) >= most / 20);
  const fit = framed.flatMap(({ from, to }) => [from, to]).map(([lon, lat]) => ({ lon, lat }));
  const rows = [...added, ...old].map(({ name, from, to, value }) => ({ name, from_lon: from[0], from_lat: from[1], to_lon: to[0], to_lat: to[1], change: value }));
  return figure(parent, {
    name: `${key}-map`, title, note, unit: unit && `change in ${unit}`, how: "Modelled", place: subject, year, rows, columns: Object.keys(rows[0]).map((key) => ({ key })), tabled: false,
    draw: (holder) => map(holder, { name: `map-${key}`, links: [...old, ...added], fit, linkUnit: unit && `${unit}, gained or lost`, height: added.length ? 380 : 520 }),
  });
}

async function showSection(parent, { key, title, text, tables, maps }, about) {
  const part = section(parent, title);
  part.dataset.section = key;
  if (key in LEVEL_MENUS) {
    const controls = add(null, "div.controls");
    const options = tables.map((table) => [table.level, table.heading]);
    const initial = options.at(STUDY.several ? 0 : -1)[0];
    const level = options.length > 1 ? choice(controls, { name: LEVEL_MENUS[key], label: "By", options, initial }) : initial;
    const at = tables.findIndex((table) => table.level === level);
    add(part, "p", text[at] ?? text[0]);
    part.append(controls);
    return showFolded(part, tables[at], { ...about, controls });
  }
  for (const line of text) add(part, "p", line);
  let pair = maps.length > 0 && add(part, "div.pair");
  for (const links of maps) await showLinks(pair, links, about);
  for (const table of tables) {
    if (table.chart || table.columns.length > 3 || (tables.length === 1 && !pair)) await showFolded(part, table, about);
    else await showFolded(pair === part.lastChild ? pair : (pair = add(part, "div.pair")), table, about);
  }
}

function listed(parent, heading, lines) {
  add(parent, "h2", heading);
  add(parent, "ul", lines.map((line) => add(null, "li", line)));
}

/** `actions(parent)` adds what the reader can do with it. */
export async function showBrief(sheet, brief, actions) {
  add(sheet, "h1", brief.title);
  add(sheet, "p.kicker", `A scenario for ${STUDY.title}. ${brief.basis}`);
  await actions(sheet);
  const top = add(sheet, "div.pair.brief");
  add(top, "div.headline", brief.headline.map((line) => add(null, "p.lead", line)));
  listed(add(top, "aside.caveat"), "Bear in mind", brief.caveats);
  listed(add(sheet, "section.assumed"), "What was assumed", brief.assumed);

  const contents = add(sheet, "p.contents");
  // As text, the year is not taken for that of the money, which each table states itself.
  const about = { subject: brief.title, year: String(brief.year) };
  if (brief.appraisal) await showSection(sheet, brief.appraisal, { subject: brief.title, year: null });

  const figures = add(sheet, "section");
  const options = brief.phases.map(({ key, title }) => [key, title]);
  const heading = add(figures, "h2");
  const chosen = options.length > 1 ? choice(add(figures, "div.controls"), { name: "phase", label: "Phase", options }) : options[0][0];
  const phase = brief.phases.find(({ key }) => key === chosen);
  heading.textContent = phase.title;
  tiles(figures, phase.figures.map(({ value, label }) => ({ value: signed(value), label })));
  for (const part of phase.sections) await showSection(sheet, part, options.length > 1 ? { ...about, subject: `${brief.title} (${phase.key})` } : about);
  await showSection(sheet, brief.certainty, about);
  for (const part of sheet.querySelectorAll("[data-section]")) button(contents, part.firstChild.textContent, () => part.scrollIntoView());
}
