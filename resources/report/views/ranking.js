// A ranking, with its reasons. Its words and figures are all from filiera.report.brief.ranking.
import { amount, COLOURS, chart, INK, series } from "filiera/chart.js";
import { pack, STUDY } from "filiera/data.js";
import { add } from "filiera/dom.js";
import { figure } from "filiera/figure.js";
import { extent, indices } from "filiera/lists.js";
import { address, choice, go, NotFound, view } from "filiera/router.js";
import { showTable } from "filiera/views/brief.js";
import { withUnit } from "filiera/views/brief-charts.js";

const LABELLED = 6; // points: the first two by name, and the others by rank
const GRAPHED = 10; // alternatives

/** The scores on the two weightiest criteria. */
function plot(parent, { names, columns: [ranks, across, up] }, subject) {
  const rows = names.map((name, i) => ({ name, rank: ranks.values[i], x: across.values[i], y: up.values[i] }));
  const [least, most] = extent(across.values);
  const withoutWeight = (unit) => unit.split("; ").filter((note) => !note.startsWith("weight ")).join("; ");
  const axis = (field, { heading, unit }) => amount(field, withUnit({ heading, unit: withoutWeight(unit) }), { scale: { zero: false, padding: 24 } });
  const labels = rows.slice(0, LABELLED).map((row, i) => ({ ...row, text: i < 2 ? `${row.rank}. ${row.name}` : String(row.rank), above: row.y >= rows[i ? 0 : 1].y }));
  const leftwards = `datum.x > ${(least + most) / 2}`;
  const text = {
    type: "text", align: { expr: `${leftwards} ? 'right' : 'left'` }, dy: { expr: "datum.above ? -13 : 15" },
    limit: { expr: `${leftwards} ? scale('x', datum.x) : width - scale('x', datum.x)` },
  };
  return figure(parent, {
    name: "plot", title: "The two weightiest criteria", place: subject, year: null, rows, labelled: true,
    note: rows.length > 2 && "A number by a point is its rank.",
    columns: [{ key: "name", label: "Alternative" }, { key: "x", label: across.heading }, { key: "y", label: up.heading }],
    draw: (holder) => chart(holder, rows.map((row) => ({ ...row, place: row.rank === rows[0].rank ? "First" : "The others" })), {
      height: 300, encoding: { x: axis("x", across), y: axis("y", up) },
      layer: [
        { mark: { type: "circle", size: 80, opacity: 0.9 }, encoding: { color: { ...series("place", ["First", "The others"]), scale: { domain: ["First", "The others"], range: [COLOURS[5], COLOURS[4]] } } } },
        { data: { values: labels }, mark: text, encoding: { text: { field: "text" } } },
      ],
    }),
  });
}

function graph(parent, { names, columns: [ranks] }, arcs, subject) {
  const nodes = names.slice(0, GRAPHED).map((name, y) => ({ name: `${ranks.values[y]}. ${name}`, x: 0, y }));
  const curves = arcs.flatMap(({ better, worse, strength }, id) =>
    indices(17).map((step) => ({
      id, step, strength, direction: better < worse ? "down" : "up",
      y: (better + worse) / 2 - ((worse - better) / 2) * Math.cos((step * Math.PI) / 16), x: (Math.abs(worse - better) / 2) * Math.sin((step * Math.PI) / 16),
    })));
  const hidden = (field, domain) => ({ field, type: "quantitative", axis: null, scale: { domain, nice: false, reverse: field === "y" } });
  const span = Math.max(1, nodes.length / 2);
  const xy = { x: hidden("x", [-span * 2.5, span]), y: hidden("y", [-0.5, nodes.length - 0.5]) };
  const dashes = { field: "direction", legend: null, scale: { domain: ["down", "up"] } };
  return figure(parent, {
    name: "outranking", title: "Who outranks whom", place: subject, year: null, labelled: true,
    note: `${names.length > GRAPHED ? "The first ten. " : ""}An arc runs down from the one that outranks, or up if it is dashed. Mutual ones are left out.`,
    rows: arcs.map(({ better, worse, strength }) => ({ better: names[better], worse: names[worse], strength })),
    columns: [{ key: "better", label: "Alternative" }, { key: "worse", label: "Outranks" }, { key: "strength", label: "Strength" }],
    draw: (holder) => chart(holder, nodes, {
      height: 32 * nodes.length + 20,
      layer: [
        { data: { values: curves }, mark: { type: "line", strokeWidth: 1.2, opacity: 0.7, aria: false }, encoding: { ...xy, detail: { field: "id" }, order: { field: "step" }, color: series("strength", ["strong", "weak"]), strokeDash: dashes } },
        { mark: { type: "circle", size: 70, opacity: 1, color: INK }, encoding: xy },
        { mark: { type: "text", align: "right", dx: -10, limit: holder.clientWidth * 0.66 }, encoding: { ...xy, text: { field: "name" } } },
      ],
    }),
  });
}

export async function showRanking(parent, { title, unlike, why, firmness, method, scores, weights, ranks, outranking }) {
  if (unlike.length) add(parent, "div.caveat.unlike", unlike.map((line) => add(null, "p", line)));
  const top = add(parent, "div.pair.brief");
  add(top, "div.headline", why.map((line) => add(null, "p.lead", line)));
  if (firmness.length) add(top, "aside.caveat", add(null, "h2", "How firm that is"), add(null, "ul", firmness.map((line) => add(null, "li", line))));
  const about = { subject: title, year: null };
  await showTable(parent, scores, { ...about, note: method });
  const pair = add(parent, "div.pair");
  if (scores.columns.length > 2 && scores.names.length > 1) await plot(pair, scores, title);
  await graph(pair, scores, outranking, title);
  await showTable(pair, weights, about);
  await showTable(pair, ranks, { ...about, most: GRAPHED });
}

async function render(sheet, [id = STUDY.rankings[0].id]) {
  const ranking = await pack(`ranking/${id}`);
  if (!ranking) throw new NotFound(`This study has no ranking "${id}".`);
  add(sheet, "h1", ranking.title);
  const options = STUDY.rankings.map((other) => [other.id, other.title]);
  if (options.length > 1) choice(add(sheet, "div.controls"), { name: "ranking", label: "Ranking", options, initial: id, onChange: (other) => go(address(["ranking", other])) });
  await showRanking(sheet, ranking);
}

view({ route: "ranking", menu: "Rankings", when: STUDY.rankings.length > 0, render });
