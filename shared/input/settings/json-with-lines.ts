import { type JSONPath, type ParseErrorCode, printParseErrorCode, visit } from "jsonc-parser";
import type { SourceLog } from "../source-log.ts";
import { quote } from "../wording.ts";

export interface LocatedJson {
  readonly value: unknown;
  /** The line of the key at that path. */
  lineOf(path: readonly PropertyKey[]): number | undefined;
}

const DEEPEST = 10;

/** JSON with comments and trailing commas. It knows the line of every key and fault, and refuses a key given twice. */
export function parseJson(text: string, log: SourceLog): LocatedJson {
  const lines = new Map<string, number>();
  // The members or items of each object or list that is still open.
  const open: [string, unknown][][] = [[]];
  const keyOf = (path: readonly PropertyKey[]): string => JSON.stringify(path.filter((key) => typeof key === "string"));
  const add = (value: unknown, path: JSONPath): number | undefined => open.at(-1)?.push([String(path.at(-1)), value]);
  const close = (value: (entries: [string, unknown][]) => unknown): void => {
    const closed = value(open.pop() ?? []);
    (open.at(-1)?.at(-1) ?? [])[1] = closed;
  };
  function begin(_offset: number, _length: number, line: number, _column: number, path: () => JSONPath): void {
    add(undefined, path());
    if (open.push([]) > DEEPEST) throw log.error("invalid-json", "this is nested too deeply to be settings.", line + 1);
  }
  function onError(code: ParseErrorCode, offset: number, length: number, line: number): never {
    const token = text.slice(offset, offset + length);
    const fault = printParseErrorCode(code)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    const found = token === "" ? "the end of the file, so it may be truncated" : quote(token);
    const hint = /^['‘“”„]/.test(token)
      ? ' JSON needs straight double quotes (").'
      : /^\d/.test(token)
        ? " In JSON, decimals take a point."
        : "";
    throw log.error("invalid-json", `this is not valid JSON: ${fault} at ${found}.${hint}`, line + 1);
  }
  const visitor: Parameters<typeof visit>[1] = {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectEnd: () => close(Object.fromEntries),
    onArrayEnd: () => close((entries) => entries.map(([, item]) => item)),
    onLiteralValue: (value, _offset, _length, _line, _column, path) => add(value, path()),
    onObjectProperty(key, _offset, _length, line, _column, path) {
      if (open.at(-1)?.some(([other]) => other === key))
        throw log.error("invalid-json", `the key ${quote(key)} is given twice. Keep one.`, line + 1);
      lines.set(keyOf([...path(), key]), line + 1);
    },
    onError,
  };
  // Word processors and web pages put other blanks between tokens.
  visit(
    text.replace(/"(?:[^"\\\n]|\\.){0,5000}"|([^\S\r\n])/g, (token, blank) => (blank ? " " : token)),
    visitor,
    { allowTrailingComma: true },
  );
  return { value: open[0][0][1], lineOf: (path) => lines.get(keyOf(path)) };
}
