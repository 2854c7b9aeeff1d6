// What several views say, said once.
import { STUDY } from "filiera/data.js";
import { levelName, percent, plural } from "filiera/format.js";

export const WHOLE = STUDY.several ? "the study's countries" : "the country";
export const ABROAD = STUDY.several ? "the rest of the world" : "other countries";
export const A_YEAR = `${STUDY.unit} a year`;
export const levelsName = (level) => plural(levelName(level));
export const SHARE = { key: "share", label: "Share", format: percent };
export const NO_BORDER_COMMUTERS = STUDY.several ? " We assume that nobody commutes across a national border, which overstates incomes where many do come in." : "";
export const OTHERS = "Other countries"; // as filiera.report.page.markets names them
export const UNLISTED = `“${OTHERS}” are those that the source does not list one by one.`;
export const SUMMED_BOUNDS = "These intervals add up those of each product, so they are wider than they need be.";
