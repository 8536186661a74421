import { hasQuantity, isMissing, isNumber } from "../cell-text.ts";
import { type Column, columnName, type Table } from "../detect/find-table.ts";
import { isNumeric } from "../detect/heading-row.ts";
import { hasWord, wordsOf } from "../detect/heading-words.ts";
import { rulesOutWeight, WEIGHT_WORDS } from "../detect/link-headings.ts";
import type { InputError } from "../input-error.ts";
import { counted, listed, quote } from "../wording.ts";

export interface WeightColumn {
  /** Undefined if each row counts as 1. */
  readonly weight?: number;
  /** Columns that were passed over for holding no number in the head of the file, and so must hold none later. */
  readonly watched: readonly number[];
}

const OR_UNWEIGHTED = '{"weight": null} to count each row as 1';

/** Among the columns other than the source and the target: the only numeric one or, of several, the one headed weight. */
export function chooseWeight(table: Table, others: readonly Column[]): WeightColumn {
  const headed = others.filter(({ heading }) => /^weights?( *[([].*)?$/i.test(heading));
  if (headed.length === 1) return { weight: headed[0].index, watched: [] };
  const numeric = others.filter(
    (column) => isNumeric(column.cells) || (soundsLikeWeight(column) && column.cells.some(hasQuantity)),
  );
  // Weights with units, or with text among them, must be refused by the reader rather than ignored.
  const candidates =
    numeric.length > 0 ? numeric : others.filter((column) => column.cells.some(hasQuantity) || isCalledWeight(column));
  const [chosen] = candidates;
  if (candidates.length > 1 || (chosen && rulesOutWeight(chosen.heading)))
    throw ambiguousWeight(table, candidates, others);
  const watched = others.filter(
    (column) => column !== chosen && (chosen ? column.cells.every(isMissing) : !column.cells.some(isNumber)),
  );
  return { weight: chosen?.index, watched: watched.map(({ index }) => index) };
}

/** With no numbers anywhere, TRUE and FALSE are the weights, and to ignore them would link every pair. */
export function refuseTruthValues(table: Table, columns: readonly Column[]): void {
  const column = columns.find(({ cells }) => cells.length > 0 && cells.every((cell) => /^(true|false)$/i.test(cell)));
  if (!column || columns.slice(2).some(({ cells }) => isNumeric(cells))) return;
  const problem = `${columnName(table, column.index)} holds ${quote(column.cells[0])} where a number may belong.`;
  throw table.file.log.error(
    "not-a-number",
    `${problem} Write 1 and 0, or set "columns": ${OR_UNWEIGHTED}.`,
    table.sampleLines[0],
  );
}

function soundsLikeWeight({ heading }: Column): boolean {
  return hasWord(heading, WEIGHT_WORDS);
}

function isCalledWeight({ heading }: Column): boolean {
  const words = wordsOf(heading);
  return words.length > 0 && words.every((word) => WEIGHT_WORDS.has(word));
}

function ambiguousWeight(table: Table, candidates: readonly Column[], others: readonly Column[]): InputError {
  const names = listed(
    candidates.map(({ index }) => columnName(table, index)),
    candidates.length,
    12,
  );
  const problem =
    candidates.length > 1
      ? `the weight could be any of ${names}`
      : `the only other column of numbers, ${names}, is not headed like a weight`;
  const likeliest =
    candidates.findLast(soundsLikeWeight) ??
    candidates.findLast(({ heading }) => !rulesOutWeight(heading)) ??
    candidates[0];
  const isUnique =
    likeliest.heading !== "" && candidates.filter(({ heading }) => heading === likeliest.heading).length === 1;
  const example = isUnique ? quote(likeliest.heading) : table.margin + likeliest.index + 1;
  const remedy = `Name the weight, as in "columns": {"weight": ${example}}, or set ${OR_UNWEIGHTED}.`;
  const mayBeMatrix = candidates.length > 1 && candidates.length === others.length && !table.headings;
  const rows = table.sampleIsAll ? counted(table.sample.length, "row") : "more rows";
  const shape = mayBeMatrix
    ? ` If it is meant as a matrix, it is not square: it has ${table.width} columns and ${rows}.`
    : "";
  return table.file.log.error(
    "ambiguous-weight",
    `${problem}. ${remedy}${shape}`,
    table.headingLine ?? table.firstLine,
  );
}
