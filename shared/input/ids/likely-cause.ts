import { looseId } from "../cell-text.ts";
import { quote } from "../wording.ts";

export interface Cause {
  /** The place of the look-alike among the first ids. */
  readonly index: number;
  readonly sentence: string;
}

const DIFFERENCES: readonly (readonly [(id: string) => string, string])[] = [
  [(id) => id.replace(/^0+/, ""), "a leading zero was lost, as happens in spreadsheets"],
  [(id) => id.replace(/[.,]0+$/, "").replace(/^0+/, ""), "an id was written as a decimal number"],
  [(id) => id.toLowerCase(), "the letter case differs"],
  [(id) => id.replace(/^X/, ""), "R put an X before a number"],
  [(id) => id.replace(/[^\p{L}\p{N}]/gu, ""), "the spaces or the punctuation differ"],
];

/** Finds an id on each side that differs from one on the other only as programs and people garble ids. */
export function likelyCause(these: readonly string[], those: readonly string[]): Cause | undefined {
  const byLooseId = new Map(
    those.flatMap((id) => [id, misdecoded(id)].map((spelling) => [looseId(spelling), id] as const)),
  );
  byLooseId.delete("");
  for (const [index, id] of these.entries()) {
    const twin = byLooseId.get(looseId(id)) ?? byLooseId.get(looseId(misdecoded(id)));
    if (twin === undefined) continue;
    const cause =
      DIFFERENCES.find(([simplify]) => simplify(id) === simplify(twin))?.[1] ?? "the accents or the encoding differ";
    return { index, sentence: `${quote(id)} and ${quote(twin)} are probably the same node: ${cause}.` };
  }
  return undefined;
}

/** Whether all that is unmatched is 0 on one side and the number of nodes on the other. */
export function shiftedByOne(these: readonly string[], those: readonly string[], nodes: number): Cause | undefined {
  const unmatched = [...these, ...those];
  if (these.length !== 1 || those.length !== 1 || !unmatched.includes("0") || !unmatched.includes(String(nodes)))
    return undefined;
  return { index: 0, sentence: "One probably counts the nodes from 0, and the other from 1." };
}

/** As UTF-8 looks when taken for Latin-1. */
function misdecoded(id: string): string {
  return Buffer.from(id).toString("latin1");
}
