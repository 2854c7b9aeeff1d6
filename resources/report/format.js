// Numbers and names as readers see them.
const THREE_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 3, signDisplay: "negative" });
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0, signDisplay: "negative" });
const missing = (value) => !Number.isFinite(value);

/** Three significant digits, which is more than the estimates deserve. */
export const number = (value) => (missing(value) ? "–" : THREE_DIGITS.format(Math.abs(value) < 5e-7 ? 0 : value));
export const signed = (value) => (value >= 5e-7 ? "+" : "") + number(value);
/** For what was counted: every digit. */
export const whole = (value) => (missing(value) ? "–" : WHOLE.format(value));
/** With so many decimals, for ratios and percentages. */
export const fixed = (value, decimals) =>
  missing(value) ? "–" : value.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: "negative" });
/** For estimates of things that come whole, such as jobs and lorries. */
export const count = (value) => (value > 0 && value < 0.5 ? "<1" : number(missing(value) ? value : Math.round(value)));

export function percent(share) {
  if (missing(share)) return "–";
  if (share > 0 && share < 0.0005) return "<0.1%";
  return `${fixed(100 * share, share && Math.abs(share) < 0.0995 ? 1 : 0)}%`;
}

export const range = (row, say = number) => (missing(row.low) ? "" : `${say(row.low)} to ${say(row.high)}`);
export const capitalised = (text) => text.replace(/^./, (letter) => letter.toUpperCase());
export const worded = (key) => capitalised(key.replaceAll("_", " "));
export const joined = (names) => new Intl.ListFormat("en-GB").format(names);
export const plural = (noun) => noun.replace(/([^aeiou])y$/, "$1ie").replace(/(s|x|ch|sh)$/, "$1e") + "s";
export const levelName = (level) => level.replace(/^nuts_?(\d)$/i, "NUTS $1 region").replaceAll("_", " ");

const ENDINGS = { one: "st", two: "nd", few: "rd", other: "th" };
export const ordinal = (rank) => whole(rank) + ENDINGS[new Intl.PluralRules("en", { type: "ordinal" }).select(rank)];

/** Without accents, capitals or punctuation: for searching and for file names. */
export const plain = (text) =>
  text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("ß", "ss").replaceAll("ø", "o").replaceAll("ł", "l").replace(/[^\p{L}\p{N}]+/gu, " ").trim();
