import type { SourceLog } from "../source-log.ts";
import { countLineEnds } from "../sources/csv/scanner.ts";
import { quote } from "../wording.ts";

export interface LocatedJson {
  readonly value: unknown;
  /** The line of the key at that path. */
  lineOf(path: readonly PropertyKey[]): number | undefined;
}

const DEEPEST = 10;
const BLANKS_OR_COMMENT = /\s+|\/\/.*|\/\*[\s\S]*?\*\//y;
const TOKEN = /"(?:[^"\\\r\n]|\\.){0,5000}"|[{}[\]:,]|[^\s{}[\]:,]+/y;

/**
 * JSON, with comments and trailing commas allowed. Unlike JSON.parse, it knows the line of every key and fault,
 * and refuses a key that is given twice instead of keeping the last.
 */
export function parseJson(text: string, log: SourceLog): LocatedJson {
  const offsets = new Map<string, number>();
  let token = "";
  let start = 0;
  let next = 0;

  function lineAt(offset: number): number {
    const bytes = Buffer.from(text.slice(0, offset));
    return 1 + countLineEnds(bytes, 0, bytes.length);
  }

  function advance(): void {
    for (BLANKS_OR_COMMENT.lastIndex = next; BLANKS_OR_COMMENT.test(text); ) next = BLANKS_OR_COMMENT.lastIndex;
    start = next;
    TOKEN.lastIndex = next;
    token = TOKEN.exec(text)?.[0] ?? "";
    next += token.length;
  }

  function unexpected(wanted: string): Error {
    const found = token === "" ? "the end of the file, so it may be truncated" : quote(token);
    const hint = /^['‘“”„]/.test(token) ? ' JSON needs straight double quotes (").' : "";
    return log.error(
      "invalid-json",
      `this is not valid JSON: expected ${wanted}, but found ${found}.${hint}`,
      lineAt(start),
    );
  }

  function scalar(wanted: string): unknown {
    try {
      const value: unknown = JSON.parse(token);
      advance();
      return value;
    } catch {
      throw unexpected(wanted);
    }
  }

  function sequence(closer: string, readItem: () => void): void {
    for (advance(); token !== closer; ) {
      readItem();
      if (token === ",") advance();
      else if (token !== closer) throw unexpected(`"," or "${closer}"`);
    }
    advance();
  }

  function member(members: Map<string, unknown>, path: readonly string[]): void {
    const offset = start;
    const wanted = "a key in double quotes";
    if (!token.startsWith('"')) throw unexpected(/^\d/.test(token) ? `${wanted} (decimals take a point)` : wanted);
    const key = String(scalar(wanted));
    if (members.has(key))
      throw log.error("invalid-json", `the key ${quote(key)} is given twice. Keep one.`, lineAt(offset));
    offsets.set(JSON.stringify([...path, key]), offset);
    if (token !== ":") throw unexpected('":"');
    advance();
    members.set(key, value([...path, key]));
  }

  function value(path: readonly string[]): unknown {
    if (path.length > DEEPEST) throw unexpected("a plain value");
    if (token === "{") {
      const members = new Map<string, unknown>();
      sequence("}", () => member(members, path));
      return Object.fromEntries(members);
    }
    if (token !== "[") return scalar("a value, such as 0.5, true or text in double quotes");
    const items: unknown[] = [];
    sequence("]", () => items.push(value([...path, ""])));
    return items;
  }

  advance();
  const root = value([]);
  if (token !== "") throw unexpected("the end of the file");
  return {
    value: root,
    lineOf(path: readonly PropertyKey[]): number | undefined {
      const offset = offsets.get(JSON.stringify(path.filter((key) => typeof key === "string")));
      return offset === undefined ? undefined : lineAt(offset);
    },
  };
}
