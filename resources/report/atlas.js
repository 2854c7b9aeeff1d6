// One measure for every place of a level: a map beside the ranked table.
import { STUDY } from "filiera/data.js";
import { add } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { capitalised, levelName, number, whole } from "filiera/format.js";
import { distinct, ranked } from "filiera/lists.js";
import { map } from "filiera/map.js";
import { LEVELS, lineage, places } from "filiera/places.js";
import { MODELLED } from "filiera/provenance.js";
import { choice, go } from "filiera/router.js";
import { levelsName } from "filiera/words.js";

/** The finest level that a map shows at a glance. */
export const USUAL_LEVEL = (STUDY.levels.findLast(({ size }) => size <= 400) ?? STUDY.levels[0])?.level;

export const levelChoice = (controls, levels = LEVELS, initial = USUAL_LEVEL) =>
  choice(controls, { name: "level", label: "By", options: levels.map((level) => [level, capitalised(levelName(level))]), initial: levels.includes(initial) ? initial : levels[0] });

/** What tells a reader where a place lies: its country if there are several, or else the place above it. */
const holderOf = (place) => (STUDY.several && place.parent ? lineage(place)[0] : place.parent);

export const perHead = (amount, place) => (place.population ? (amount * STUDY.per_head.factor) / place.population : Number.NaN);

/**
 * `value(place)` is the measure, `how(place)` whether it was counted or modelled, and `href(place)`
 * where a click leads. `more` are further columns of the table, each with a `value(place)`.
 * The map outlines the place `selected`, and `blank` is its key's word for places with no value.
 */
export async function atlas(parent, { name, title, unit, product, year, level, value, href, format = number, how = () => MODELLED, more = [], note = "", selected, blank = "no figure" }) {
  const { at, get } = await places();
  const areas = at(level);
  const values = areas.map(value);
  const mixed = distinct(areas.map(how)).length > 1;
  const label = (place) => (mixed ? `${place.name} (${how(place).toLowerCase()})` : place.name);
  const rowOf = (place) => ({
    code: place.code, name: place.name, within: holderOf(place)?.name, value: values[place.index], how: how(place),
    ...Object.fromEntries(more.map((column) => [column.key, column.value(place)])),
  });
  const rows = ranked(areas.map(rowOf).filter((row) => Number.isFinite(row.value)));
  const columns = [
    { key: "rank", label: "Rank", format: whole },
    { key: "name", label: capitalised(levelName(level)), link: (row) => href(get(row.code)) },
    ...(level === LEVELS[0] ? [] : [{ key: "within", label: "In" }]),
    ...more,
    { key: "value", label: capitalised(unit), format },
  ];
  const shared = { unit, product, year, rows, rowsAre: levelsName(level), columns, saved: ["code"] };
  const pair = add(parent, "div.pair");
  await figure(pair, {
    ...shared, name, title: `${title}, by ${levelName(level)}`, labelled: true, tabled: false,
    hint: "Click a place to open it.",
    note,
    draw: (holder) => map(holder, { areas, value: (place) => values[place.index], label, unit, selected, blank, onPlace: (place) => go(href(place)) }),
  });
  await figure(pair, { ...shared, name: `${name}-ranks`, title: `All ${levelsName(level)}, highest first`, most: 18 });
}
