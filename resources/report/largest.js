// A place's largest partners, as filiera.report.page.largest packs them.
import { indices, sum } from "filiera/lists.js";

/** {rows, rest, total} of the place in a given row. Each of the rows is {index, value, low, high}. */
export function partnersOf(packed, row) {
  const rows = indices(packed.count)
    .map((rank) => row * packed.count + rank)
    .map((at) => ({ index: packed.index[at], value: packed.value[at], low: packed.low?.[at], high: packed.high?.[at] }))
    .filter(({ value }) => value !== 0);
  const rest = packed.rest[row];
  return { rows, rest, total: rest + sum(rows, ({ value }) => value) };
}

/** Rows for a table that adds up: the partners by `describe(index)`, and then the rest. */
export function withRest({ rows, rest, total }, describe, others) {
  const listed = rows.map(({ index, ...figures }) => ({ ...describe(index), ...figures }));
  return [...listed, ...(rest ? [{ name: others, value: rest, rest: true }] : [])].map((row) => ({ ...row, share: row.value / total }));
}
