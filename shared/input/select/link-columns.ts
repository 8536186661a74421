import type { Settings } from "../../schema/settings.ts";
import { areDistinct, isCounter, isIncreasing, isWhole } from "../cell-text.ts";
import { type Column, columnName, sampleColumns, type Table } from "../detect/find-table.ts";
import { isNumeric } from "../detect/heading-row.ts";
import { hasWord, ID_WORDS, isRowNumberHeading } from "../detect/heading-words.ts";
import { endPairs } from "../detect/link-headings.ts";
import { type Codes, codesBeside, holdsText, type Overlap } from "./evidence.ts";
import { chooseEnds, type Ends, NAME_THE_ENDS, pairName } from "./link-ends.ts";
import { namedColumn, namedColumns, settingFor, settingForAll } from "./named-columns.ts";
import { chooseWeight, type WeightColumn } from "./weight-column.ts";

export const ENDS = ["source", "target"] as const;

export interface LinkColumns extends Omit<WeightColumn, "ground"> {
  /** Several columns may make up one id. */
  readonly source: readonly number[];
  readonly target: readonly number[];
  /** Gephi's Type. */
  readonly type?: number;
  /** Columns that must go on giving each end's name one code. */
  readonly codes?: Codes;
  readonly rival?: Overlap;
}

/** Which columns of an edge list hold the source, the target and the weight. `categories` are those from which "where" picks values. */
export function chooseLinkColumns(
  table: Table,
  setting: Settings["columns"] = {},
  categories: readonly number[],
): LinkColumns {
  const { log } = table.file;
  const all = sampleColumns(table);
  const given = ENDS.map((end) =>
    setting[end] === undefined ? undefined : namedColumns(table, `columns.${end}`, setting[end]),
  );
  const givenWeight = setting.weight ? namedColumn(table, "columns.weight", setting.weight) : undefined;
  const named = [...given.flatMap((columns) => columns ?? []), ...(givenWeight === undefined ? [] : [givenWeight])];
  // The two ends may have a part in common, such as the state.
  if (given[0]?.join() === (given[1]?.join() ?? null) || named.filter((column) => column === givenWeight).length > 1) {
    throw log.error("invalid-setting", 'the setting "columns" gives one column two roles. Name different columns.');
  }
  const type = all.find(
    ({ heading, cells }) => /^type$/i.test(heading) && cells.some((cell) => directionOf(cell)),
  )?.index;
  const free = all.filter(({ index }) => !named.includes(index) && index !== type);
  const numbering = rowNumbers(table, free);
  const usable = free.filter((column) => !numbering.includes(column));
  const found: Partial<Ends> = given.every(Boolean)
    ? {}
    : chooseEnds(table, usable, { source: given[0]?.[0], target: given[1]?.[0] });
  const [source, target] = ENDS.map((end, k) => {
    const columns = given[k] ?? [found[end] ?? 0];
    const ground = given[k] ? "declared" : (found.ground ?? "declared");
    log.choose(end, {
      ground,
      columns,
      reading: pairName(table, columns),
      pin: { columns: { [end]: settingForAll(table, columns) } },
    });
    return columns;
  });
  if (found.instead) {
    const reason = `${pairName(table, found.instead)} could be too, but only describe them`;
    const message = `took ${pairName(table, [...source, ...target])} for the ends; ${reason}. ${NAME_THE_ENDS}`;
    log.doubt(ENDS, "guessed-columns", message);
  }

  const others = usable.filter(({ index }) => ![...source, ...target, found.time].includes(index));
  const { weight, watched, ground }: WeightColumn =
    setting.weight === undefined
      ? chooseWeight(table, others, categories)
      : { weight: givenWeight, watched: [], ground: "declared" };
  const pin = { columns: { weight: weight === undefined ? null : settingFor(table, weight) } };
  const reading = weight === undefined ? "1 for each row" : columnName(table, weight);
  log.choose("weight", { ground, columns: weight === undefined ? [] : [weight], reading, pin });

  const ends = [...source, ...target].map((index) => all[index]);
  const areNames = ends.length === 2 && ends.every((end) => holdsText(end) && !hasWord(end.heading, ID_WORDS));
  const codes = areNames
    ? codesBeside(
        table,
        ends,
        others.filter(({ index }) => index !== weight),
      )
    : undefined;
  return { source, target, weight, watched, type, codes, rival: found.rival };
}

/** Whether the setting names any column. A null weight names none. */
export function namesColumns(setting: Settings["columns"] = {}): boolean {
  return Object.values(setting).some((name) => name !== undefined && name !== null);
}

/** The meaning of a cell of Gephi's Type. */
export function directionOf(cell: string): "directed" | "undirected" | undefined {
  if (/^(undirected|mutual)$/i.test(cell)) return "undirected";
  return /^directed$/i.test(cell) ? "directed" : undefined;
}

/** The row numbers of pandas and R, and Gephi's edge ids. */
function rowNumbers(table: Table, columns: readonly Column[]): Column[] {
  if (table.width < 3) return [];
  const hasEnds = endPairs(table.headings ?? []).length > 0;
  return columns.filter(({ index, heading, cells }) => {
    if (!table.headings) {
      const beforeNames = columns.slice(1, 3).every((next) => !isNumeric(next.cells));
      return index === 0 && cells.length > 2 && isCounter(cells) && beforeNames;
    }
    // Joined frames repeat their row numbers. Other repeats, and names, may be the sources.
    if ((index === 0 && heading === "") || heading.startsWith("__index_level_"))
      return hasEnds || (cells.every(isWhole) && areDistinct(cells));
    if (/^(edge[ _]?)?id$/i.test(heading)) return hasEnds;
    return index < 2 && isRowNumberHeading(heading) && isIncreasing(cells) && (heading !== "x" || table.width > 3);
  });
}
