import type { Table } from "./find-table.ts";
import { endOf } from "./link-headings.ts";

/** pandas writes the name of a pivot table's columns in the corner, and that of its rows in a row of its own below. */
export function withoutIndexName(table: Table): Table {
  const { headings, sample, sampleLines } = table;
  const [[name, ...values] = [], next] = sample;
  const namesAxes = headings && next && endOf(headings[0]) && endOf(name) && endOf(name) !== endOf(headings[0]);
  if (!namesAxes || values.some(Boolean) || headings.includes(name)) return table;
  const rest = { sample: sample.slice(1), sampleLines: sampleLines.slice(1), firstLine: sampleLines[0] + 1 };
  return { ...table, ...rest, headings: headings.with(0, `${name}/${headings[0]}`) };
}
