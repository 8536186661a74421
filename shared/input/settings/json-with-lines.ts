import { findNodeAtLocation, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import type { SourceLog } from "../source-log.ts";
import { quote } from "../wording.ts";

export interface LocatedJson {
  readonly value: unknown;
  /** The line of the key at that path. */
  lineOf(path: readonly PropertyKey[]): number | undefined;
}

/** JSON with comments and trailing commas. It knows the line of every key and fault, and refuses a key given twice. */
export function parseJson(written: string, log: SourceLog): LocatedJson {
  // Word processors and web pages put other blanks between tokens.
  const text = written.replace(/"(?:[^"\\\n]|\\.){0,5000}"|([^\S\r\n])/g, (token, blank) => (blank ? " " : token));
  const lineAt = ({ offset }: { offset: number }): number => text.slice(0, offset).split(/\r\n?|\n/).length;
  // The parser takes a frame of the stack for each open bracket.
  if (text.split(/[[{]/).length > 1000) throw log.error("invalid-json", "it has too many brackets to be settings.");
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (!root || errors.length > 0) {
    const [{ error, offset, length }] = errors;
    const token = text.slice(offset, offset + length);
    const fault = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&");
    const found = token === "" ? "the end of the file, so it may be truncated" : quote(token);
    const hint = /^['‘“”„]/.test(token) ? ' JSON needs straight double quotes (").' : "";
    const problem = `${fault.toLowerCase()} at ${found}.${/^\d/.test(token) ? " In JSON, decimals take a point." : hint}`;
    throw log.error("invalid-json", `this is not valid JSON: ${problem}`, lineAt({ offset }));
  }
  function contentOf({ type, value, children = [] }: Node): unknown {
    if (type !== "object") return type === "array" ? children.map(contentOf) : value;
    const members = new Map<string, unknown>();
    for (const [key, member] of children.map((property) => property.children ?? [])) {
      const twice = `the key ${quote(key.value)} is given twice. Keep one.`;
      if (members.has(key.value)) throw log.error("invalid-json", twice, lineAt(key));
      members.set(key.value, contentOf(member));
    }
    return Object.fromEntries(members);
  }
  function lineOf(path: readonly PropertyKey[]): number | undefined {
    const keys = path.filter((key) => typeof key === "string");
    const property = root && findNodeAtLocation(root, keys)?.parent;
    return property && lineAt(property);
  }
  return { value: contentOf(root), lineOf };
}
