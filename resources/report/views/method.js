// How far to trust the figures: measured errors, assumptions, sources, warnings and checks.
import { pack, STUDY } from "filiera/data.js";
import { add, link, section } from "filiera/dom.js";
import { number, percent, whole, worded } from "filiera/format.js";
import { distinct, sum } from "filiera/lists.js";
import { MEANINGS } from "filiera/provenance.js";
import { view } from "filiera/router.js";
import { table } from "filiera/table.js";

const GIVEN = { "end to end": "Given only jobs and national tables, as here", "true margins": "Given each region's real output and use" };
const SCORES = [["goods", "Error in trade in goods"], ["multipliers", "Error in multipliers"], ["flows_covered", "True flows inside the 80% interval"]];
const TRAFFIC = { "structural model, in sample": "the regression, on the pairs that it was fitted to", "structural model, pairs held out": "the regression, on pairs left out" };
const ofHundred = (value) => (value === null ? "–" : `${whole(value)}%`);
/** A table's cell of text, with its details in small type below, which leaves it room on a phone. */
const entry = (text, details) => add(null, "div.entry", text, " ", add(null, "small", details));

function accuracy(parent, method) {
  add(parent, "p", "Few countries survey the trade between their regions. We tested the method on those that do, each time without using that country's own survey. " +
    "The error adds up how far each modelled flow is from the surveyed one, as a share of all the surveyed trade. Smaller places are less certain than these regions, and freight and scenarios add assumptions of their own.");
  if (method.anchor) add(parent, method.unanchored ? "p.caveat" : "p", method.anchor);
  const pair = add(parent, "div.pair");
  for (const [given, label] of Object.entries(GIVEN)) {
    const rows = method.accuracy.filter((row) => row.given === given);
    const scores = SCORES.filter(([key]) => rows.some((row) => row[key] !== null)).map(([key, label]) => ({ key, label, format: ofHundred }));
    if (rows.length) table(add(pair, "div", add(null, "h3", label)), { label, rows, columns: [{ key: "country", label: "Tested on" }, ...scores] });
  }
  add(parent, "p.note", "A dash means that we could not measure it there. In the test on the EU, its countries stand for regions.");
  if (STUDY.freight) add(parent, "p", "The freight model's own errors are ", link("shown beside the freight statistics", "#/freight/statistics"), ".");
  if (method.traffic_skill?.length) {
    add(parent, "p", `Traffic forecasts use a separate regression, which turns trade into tonnes. The table compares its tonnes between places with ${method.traffic} traffic.`);
    table(add(parent, "div.narrow"), { label: "Errors of the traffic forecasts", rows: method.traffic_skill, columns: [{ key: "estimate", label: "Tonnes estimated by", format: (name) => TRAFFIC[name] ?? name }, { key: "wape", label: "Error", format: percent }] });
  }
}

/** One row for what was done alike in several steps, such as those of 30 countries. */
function together(entries) {
  return [...Map.groupBy(entries, (entry) => entry.adjustment)].map(([adjustment, same]) => {
    const byRule = Map.groupBy(distinct(same.map(({ stage }) => stage)), (stage) => stage.split(/[ -]/)[0]);
    const steps = [...byRule].map(([rule, stages]) => `${worded(rule)} ${stages.map((stage) => stage.slice(rule.length + 1)).join(", ")}`.trim());
    return { adjustment, warning: same[0].warning, stage: steps.join("; "), cells: sum(same, ({ cells }) => cells), amount: sum(same, ({ amount }) => amount) };
  });
}

function adjustments(parent, label, rows) {
  table(parent, {
    label, rows, most: rows.length,
    columns: [
      { key: "adjustment", label: "What was done", unit: "and in which step", format: (text, row) => entry(text, row.stage) },
      { key: "cells", label: "Figures changed", format: (cells) => (cells ? whole(cells) : "") },
      { key: "amount", label: "By how much", unit: "in their own unit", format: (amount, row) => (row.cells ? number(amount) : "") },
    ],
  });
}

function labels(parent) {
  add(parent, "p", "Each figure about a place carries one of these labels, in its tile, under its title or in its row. Saved files carry them too. ",
    STUDY.year && `Money is at the prices of ${STUDY.year}, before taxes on products (basic prices). `,
    "“Goods” are the products of farming, forestry, fishing, mining and manufacturing.");
  table(add(parent, "div.narrow"), { label: "The labels", rows: MEANINGS, columns: [{ key: "how", label: "Label" }, { key: "meaning", label: "What it means" }] });
}

async function render(sheet) {
  const method = await pack("method");
  add(sheet, "h1", "How far to trust it");
  if (STUDY.levels.length) {
    add(sheet, "p.lead", "Most figures here are modelled from national input-output tables and counts of jobs by place. The trade between two places can be wrong by a factor of two or more. " +
      "Quote it with its 80% interval, which is the range that should hold the true figure four times in five.");
    labels(section(sheet, "Counted or modelled"));
    accuracy(section(sheet, "Measured accuracy"), method);
    const list = add(section(sheet, "Assumptions"), "dl");
    for (const [name, text] of method.assumptions) list.append(add(null, "dt", name), add(null, "dd", text));
  }
  const warnings = together(method.adjustments.filter((row) => row.warning));
  if (warnings.length) adjustments(section(sheet, `Warnings (${warnings.length})`), "Warnings", warnings);
  const files = (inputs) => inputs.slice(0, 3).join(", ") + (inputs.length > 3 ? ` and ${inputs.length - 3} more` : "");
  table(add(section(sheet, "Sources and licences"), "div.narrow"), {
    label: "Sources", rows: method.sources.toSorted((a, b) => a.credit.localeCompare(b.credit, "en")), most: method.sources.length,
    columns: [{ key: "credit", label: "Source", unit: "and its files", format: (credit, row) => entry(credit, files(row.inputs)) }, { key: "year", label: "Year" }],
  });
  const record = section(sheet, "Checks and adjustments");
  add(record, "p", "The checks show that the tables agree with each other. They cannot show that the figures are true. A gap such as 1e-9 is one in a billion.");
  const passed = method.checks.filter((row) => row.passed).length;
  const tiny = (value) => (value ? value.toExponential(0) : "0");
  table(add(record, "details.printed.narrow", add(null, "summary", `${passed} of ${method.checks.length} checks passed`)), {
    label: "Checks", rows: method.checks, most: method.checks.length,
    columns: [{ key: "check", label: "Check" }, { key: "worst", label: "Largest gap", format: tiny }, { key: "tolerance", label: "Allowed", format: tiny }],
  });
  const others = together(method.adjustments.filter((row) => !row.warning));
  if (others.length) adjustments(add(record, "details.printed", add(null, "summary", `${others.length} routine adjustments`)), "Adjustments", others);
}

view({ route: "method", menu: "Method", render });
