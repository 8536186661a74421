import { isDate, isFraction, isMissing, isWord } from "../cell-text.ts";
import type { Column, Table } from "../detect/find-table.ts";
import { endOf } from "../detect/link-headings.ts";
import { hasWord, ID_WORDS, NAME_WORDS, SIZE_WORDS, wordsOf } from "../words.ts";

/** Two columns of the sample, and how far they draw on one set of values. */
export interface Overlap {
  readonly columns: readonly [Column, Column];
  /** How many distinct values both hold. */
  readonly shared: number;
  /** The same, as a share of those that either holds (Jaccard's index). */
  readonly share: number;
}

export function overlap(a: Column, b: Column): Overlap {
  const [ofA, ofB] = [a, b].map(({ cells }) => new Set(cells.filter((cell) => !isMissing(cell))));
  const shared = [...ofA].filter((value) => ofB.has(value)).length;
  return { columns: [a, b], shared, share: shared / Math.max(1, ofA.size + ofB.size - shared) };
}

/** The pairs that share any value, those that share the most first. */
export function overlaps(columns: readonly Column[]): Overlap[] {
  const pairs = columns.slice(0, 30).flatMap((a, k) => columns.slice(k + 1, 30).map((b) => overlap(a, b)));
  return pairs.filter(({ shared }) => shared > 0).sort((a, b) => b.shared - a.shared);
}

/** Less than this is shared by chance, as between small counts and numeric ids. */
export function sharesMany({ shared, share }: Omit<Overlap, "columns">): boolean {
  return shared >= 5 && share >= 0.3;
}

export function holdsText({ cells }: Column): boolean {
  return cells.filter(isWord).length > cells.length / 2;
}

/** Columns that identify what two others only name or describe. */
export interface Codes {
  readonly columns: readonly [Column, Column];
  /** Of distinct codes to distinct names in the sample: 1 if each name has one code. */
  readonly perName: number;
  /** Whether they identify a node only together with its name. */
  readonly areParts?: boolean;
}

/**
 * A row holds two codes. If nearly all of them differ, as serial numbers do, each has one name merely because it occurs
 * once. So a quarter of them must be repeats before their agreeing with the names is evidence.
 */
const MOST_CODES_PER_ROW = 1.5;

/** Two of the `others` of which the `names` are a function, as a town's name or a person's role is of a code. */
export function codesBeside({ sample }: Table, names: readonly Column[], others: readonly Column[]): Codes | undefined {
  const possible = others.slice(0, 30).filter(({ heading, cells }) => {
    return (
      !names.some((name) => name.cells === cells) &&
      !cells.some((cell) => isFraction(cell) || isDate(cell)) &&
      !hasWord(heading, SIZE_WORDS)
    );
  });
  const nameByCode = (codes: readonly Column[], ends: readonly Column[]): Map<string, string> | undefined => {
    const map = new Map<string, string>();
    const agrees = (code: string, name: string): boolean =>
      !isMissing(code) && (map.get(code) ?? map.set(code, name).get(code)) === name;
    return sample.every((cells) => codes.every(({ index }, k) => agrees(cells[index] ?? "", cells[ends[k].index])))
      ? map
      : undefined;
  };
  const [forFirst, forSecond] = names.map((name) => possible.filter((code) => nameByCode([code], [name])));
  const found = forFirst.flatMap((first) =>
    forSecond.flatMap((second): Codes[] => {
      const columns = [first, second] as const;
      const areAlike = [...first.cells, ...second.cells].every(
        (code) => code.length > 3 && code.length === first.cells[0].length,
      );
      const isRelated =
        areAlike || overlap(first, second).shared > 0 || columns.every(({ heading }) => hasWord(heading, ID_WORDS));
      const map = first !== second && isRelated && nameByCode(columns, names);
      return map && map.size <= MOST_CODES_PER_ROW * sample.length
        ? [{ columns, perName: map.size / new Set(map.values()).size }]
        : [];
    }),
  );
  return found.sort((a, b) => overlap(...b.columns).share - overlap(...a.columns).share)[0];
}

/** Columns such as origin_state beside origin, which must go on giving each name one value, or else belong to the id. */
export function qualifiersBeside(names: readonly Column[], others: readonly Column[]): Codes | undefined {
  const [first, second] = names.map((name) => {
    const stem = wordsOf(name.heading).filter((word) => !NAME_WORDS.has(word));
    const qualifies = ({ heading, cells }: Column): boolean =>
      endOf(heading) === endOf(name.heading) &&
      stem.every((word) => wordsOf(heading).includes(word)) &&
      !hasWord(heading, NAME_WORDS) &&
      !cells.some((cell) => isFraction(cell) || isDate(cell));
    return endOf(name.heading) && others.find(qualifies);
  });
  return first && second ? { columns: [first, second], perName: 1, areParts: true } : undefined;
}
