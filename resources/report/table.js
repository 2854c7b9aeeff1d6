// Tables of values.
import { add, button, link } from "filiera/dom.js";
import { number, whole } from "filiera/format.js";
import { sum } from "filiera/lists.js";

const MORE = 200;
const GAP = 1.4; // letters between columns
const LONGEST_WORD = 40; // a longer one is an address or a file's name, which may break anywhere

/** The narrowest that a table can be, in letters. In print and on a phone, its type shrinks to fit. */
function leastLetters(made) {
  const widths = [];
  for (const row of made.rows) {
    for (const cell of row.cells) {
      const text = [...cell.childNodes].map((part) => part.textContent).join(" ");
      const unbroken = cell.matches("td.number") ? [text] : text.split(" ");
      widths[cell.cellIndex] = Math.max(widths[cell.cellIndex] ?? 0, ...unbroken.map((word) => Math.min(word.length, LONGEST_WORD)));
    }
  }
  return sum(widths, (width) => width + GAP);
}

/**
 * A column is {key, label, format(value, row), link(row), unit, soft}. Numbers are set right, to three
 * digits unless `format` says otherwise. After `most` rows a button shows more. A row with
 * `strong` or `warning` stands out, and a `soft` column stands back.
 */
export function table(parent, { label, columns, rows, most = 15 }) {
  const box = add(parent, "div.scroll", { tabIndex: 0, role: "region", ariaLabel: label });
  const made = add(box, "table");
  const numeric = columns.map(({ key }) => rows.some((row) => typeof row[key] === "number"));
  const styled = (tag, i) => (numeric[i] ? `${tag}.number` : columns[i].soft ? `${tag}.soft` : tag);
  const head = add(add(made, "thead"), "tr");
  columns.forEach((column, i) => add(head, styled("th", i), column.label, column.unit && add(null, "small", column.unit), { scope: "col" }));
  const body = add(made, "tbody");
  const extend = (count) => {
    for (const row of rows.slice(body.children.length, body.children.length + count)) {
      const line = add(body, "tr", { className: row.warning ? "warning" : row.strong ? "strong" : "" });
      columns.forEach((column, i) => {
        const text = (column.format ?? (numeric[i] ? number : (value) => value ?? ""))(row[column.key], row);
        const href = column.link?.(row);
        add(line, styled("td", i), href ? link(text, href) : text);
      });
    }
    made.style.setProperty("--letters", leastLetters(made));
  };
  extend(rows.length <= most + 2 ? rows.length : most);
  if (body.children.length < rows.length) {
    const foot = add(parent, "p.more");
    const shown = add(foot, "span");
    const more = button(foot, "Show more", () => {
      extend(MORE);
      box.classList.add("long");
      tell();
    });
    const tell = () => {
      shown.textContent = `${whole(body.children.length)} of ${whole(rows.length)} rows. `;
      more.hidden = body.children.length === rows.length;
    };
    tell();
  }
  return made;
}
