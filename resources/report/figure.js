// A figure: its title, a drawing, the table of its values, and buttons that save them.
import { STUDY } from "filiera/data.js";
import { add, button } from "filiera/dom.js";
import { capitalised } from "filiera/format.js";
import { isMoney, summary } from "filiera/provenance.js";
import { csv, download, fileName, pngFile, svgFile } from "filiera/save.js";
import { table } from "filiera/table.js";

const HOW = { key: "how", label: "Counted or modelled", soft: true };

/**
 * `name` tells it from the view's others. `place`, `product`, `unit` and `year` name what is saved.
 * `how` says whether its figures were counted or modelled; where they differ, each row has its own,
 * and the caption counts them as `rowsAre`, such as "industries".
 * A `hint` is a `note` for the screen alone.
 * `draw(holder)` puts an SVG there; without it, or with `open`, the table is in plain view.
 * `columns`, `rows` and `most` are the table's, and `saved` lists more keys for the CSV file.
 * A column that is `savedOnly` is in that file alone.
 * A drawing that is `labelled` with its values is printed without the table; one whose values stand
 * in another figure is not `tabled`. With `beside`, an open table stands next to the drawing.
 * Give the parent its other children first, or make it a `.pair`, so that the width is final.
 */
export async function figure(parent, { name, title, unit, note, hint, how, place, product, year = STUDY.year, columns, rows, rowsAre, most, saved = [], draw, open = !draw, labelled, tabled = true, wide, beside }) {
  if (!rows.length) return null;
  const made = add(parent, wide ? "figure.wide" : beside ? "figure.beside" : "figure");
  made.dataset.name = name;
  const priceYear = isMoney(unit) && Number.isInteger(year) ? year : null;
  const basis = [unit && capitalised(unit), priceYear ? `at ${priceYear} prices` : year].filter(Boolean).join(", ");
  const subtitle = [basis, summary(rows, rowsAre) ?? how, STUDY.synthetic && "Synthetic data"].filter(Boolean).join(". ");
  const mixed = rows.some((row) => row.how && row.how !== rows[0].how);
  add(made, "figcaption", add(null, "h3", title), add(null, "p", subtitle));
  const holder = draw && add(made, "div.drawn");
  if (tabled) {
    const values = open ? add(made, "div") : add(made, labelled ? "details" : "details.printed", add(null, "summary", "Table of values"));
    table(values, { label: title, columns: [...columns.filter(({ savedOnly }) => !savedOnly), ...(mixed ? [HOW] : [])], rows, most });
  }
  if (note) add(made, "p.note", note);
  if (hint) add(made, "p.note.hint", hint);

  const file = fileName(place ?? STUDY.title, product, name, unit, year);
  const keys = [...new Set([...saved, ...columns.map(({ key }) => key)])];
  const subject = [...new Set([place, product, STUDY.title])].filter(Boolean).join(" · ");
  const image = () => svgFile(holder.querySelector("svg"), title, [subject, subtitle, STUDY.map_credit && holder.querySelector(".map") ? STUDY.map_credit : ""]);
  const buttons = add(made, "p.save", "Save");
  const offer = (kind, contents) => button(buttons, kind, async () => download(`${file}.${kind.toLowerCase()}`, await contents()), { ariaLabel: `Save ${kind}: ${title}` });
  const told = how || summary(rows) ? ["counted_or_modelled"] : [];
  offer("CSV", () => csv([...keys, ...told], rows.map((row) => ({ ...row, counted_or_modelled: row.how ?? how })), { place, product, unit, year, price_year: priceYear }));
  if (draw) {
    offer("PNG", () => pngFile(image()));
    offer("SVG", image);
    await draw(holder);
  }
  return made;
}
