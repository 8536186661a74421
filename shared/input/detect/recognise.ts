import type { Settings } from "../../schema/settings.ts";
import { isNumber, isYear } from "../cell-text.ts";
import { checkTotals } from "../checks/totals.ts";
import type { Flows } from "../network/flows.ts";
import { readEdgeList } from "../readers/edge-list.ts";
import { readMatrix } from "../readers/matrix.ts";
import { isMatrixMarket, readMatrixMarket } from "../readers/matrix-market.ts";
import { columnsHeaded, namesColumns, SWAPPED_FILES } from "../select/link-columns.ts";
import type { TableFile } from "../sources/csv/csv-source.ts";
import { listed, quote } from "../wording.ts";
import { findTable, type Table, withFirstRowAsHeadings } from "./find-table.ts";
import { type Cells, columnOf, isNumeric, isText } from "./heading-row.ts";
import { hasWord } from "./heading-words.ts";
import { endPairs, WEIGHT_WORDS } from "./link-headings.ts";
import {
  isMatrix,
  LIST_WIDTH,
  type MatrixShape,
  shapeByLabels,
  shapeByPosition,
  shapeUnderNumbers,
} from "./matrix-shape.ts";
import { isCuringHeading } from "./node-headings.ts";
import type { HeadingTest } from "./table-search.ts";

/** A table, and the shape of its matrix unless it is an edge list. */
interface Layout {
  readonly table: Table;
  readonly matrix?: MatrixShape;
}

/** Recognises the layout of an adjacency file by its content, and reads it. */
export async function readAdjacency(file: TableFile, settings: Settings): Promise<Flows> {
  const flows = await readLayout(file, settings);
  checkTotals(flows, settings);
  return flows;
}

async function readLayout(file: TableFile, settings: Settings): Promise<Flows> {
  if (isMatrixMarket(file) || settings.format === "matrix-market") return readMatrixMarket(file);
  const { table, matrix } = recognise(findTable(file, linkHeadingTest(settings)), settings);
  return matrix ? readMatrix(table, matrix, settings) : readEdgeList(table, settings);
}

/** From the strongest evidence to the weakest: the settings, labels on both sides, the headings' words, the shape. */
function recognise(table: Table, { format, columns = {} }: Settings): Layout {
  if (format === "edge-list" || (format === undefined && namesColumns(columns)) || table.sample.length === 0)
    return { table };
  const { headings } = table;
  const labelled = headings ? shapeByLabels(table, headings) : shapeUnderNumbers(table, format);
  if (labelled) return { table: headings ? table : withFirstRowAsHeadings(table), matrix: labelled };
  if (headings && format === undefined) {
    if (endPairs(headings).length > 0) return { table };
    refuseCuringTable(table, headings);
  }
  // To count each row as 1 says that a table which could be either is a list.
  if (format === undefined && columns.weight === null && table.width <= LIST_WIDTH) return { table };
  const matrix = shapeByPosition(table);
  return format !== undefined || isMatrix(table, matrix) ? { table, matrix } : { table };
}

function linkHeadingTest({ columns = {} }: Settings): HeadingTest {
  const names = Object.values(columns).flatMap((name) =>
    typeof name === "string" && (!isNumber(name) || isYear(name)) ? name : [],
  );
  return (cells) => {
    if (names.length > 0 && names.every((name) => columnsHeaded(cells, name).length > 0)) return "sure";
    const strength = endPairs(cells)[0]?.strength;
    if (strength === "plain" && cells.filter(isNumber).every(isYear)) return "sure";
    const namesEnds = strength !== undefined && strength !== "numbered";
    const namesValues = cells.slice(0, 20).some((cell) => /^weight$/i.test(cell) || isCuringHeading(cell));
    return namesEnds || namesValues ? "likely" : undefined;
  };
}

function refuseCuringTable({ file, headingLine, width, sample }: Table, headings: Cells): void {
  const idColumns = headings.slice(0, 20).filter((_, column) => isText(columnOf(sample, column))).length;
  const isValuePerNode = width === 2 && isNumeric(columnOf(sample, 1)) && hasWord(headings[1], WEIGHT_WORDS);
  const namesCuring = width < 20 && headings.some(isCuringHeading) && (idColumns < 2 || /node/i.test(headings[0]));
  if (!isValuePerNode && !namesCuring) return;
  const problem = `the headings ${listed(headings.map(quote))} are like those of a curing file: the files are swapped, or a column is missing.`;
  throw file.log.error("swapped-files", `${problem} ${SWAPPED_FILES}`, headingLine);
}
