// What several views say, said once.
import { STUDY } from "filiera/data.js";
import { levelName, percent, plural } from "filiera/format.js";

export const WHOLE = STUDY.several ? "the study's countries" : "the country";
export const ABROAD = STUDY.several ? "the rest of the world" : "other countries";
export const A_YEAR = `${STUDY.unit} a year`;
export const levelsName = (level) => plural(levelName(level));
export const SHARE = { key: "share", label: "Share", format: percent };
export const SUMMED_BOUNDS = "Each product's bounds are added up, so these intervals are on the wide side.";

// In the order of filiera_schemas.vocabulary.HOW.
export const HOW = [
  { name: "Counted", meaning: "A source gives this place's jobs in this very industry." },
  { name: "Split from a count", meaning: "A source has this place, but only a broader sector or another total." },
  { name: "Modelled", meaning: "Estimated from the jobs of the area around it, and from clues such as its people, commuters, firms or large plants.", estimated: true },
  { name: "Spread by population", meaning: "No source has this place, so it has its share of a wider area's jobs.", estimated: true },
];

/** What the marks in a figure's names mean. */
export function marks(rows) {
  const has = (mark) => rows.some(({ name }) => name.endsWith(` ${mark}`) || name.includes(` ${mark} `));
  return [has("†") && "†\u00a0The jobs behind it were mostly estimated, not counted.", has("*") && "*\u00a0Located only by the jobs of its broad sector."].filter(Boolean).join(" ");
}
