import { LIMITS } from "../../limits.ts";
import { quote } from "../../wording.ts";
import type { CsvSource } from "./csv-source.ts";

const START_BYTES = 20_000;
/** Two ends and a Python dictionary, as in: a b {'weight': 2} */
const LINK = /^([^{\n]*[ \t,;|])\{('.*)?\}[ \t\r]*$/gm;
/** NumPy 2 wraps its numbers, as in np.float64(2.5). */
const ATTRIBUTE = /'([^']{1,200})': (?:np\.\w+\()?([^,)]*)/g;

/**
 * Puts the weight in the place of each dictionary, if the text is an edge list as networkx writes it.
 * As there, a link without the attribute weighs 1. Other text passes unchanged.
 */
export async function* withNetworkxWeights(
  text: AsyncGenerator<Buffer, void>,
  source: () => CsvSource,
  setting: string | number | null | undefined,
): AsyncGenerator<Buffer, void> {
  let first: Buffer = Buffer.alloc(0);
  let firstLine: string | undefined;
  while (firstLine === undefined) {
    const { done, value } = await text.next();
    if (value) first = first.length > 0 ? Buffer.concat([first, value]) : value;
    const start = first.toString("utf8", 0, START_BYTES);
    firstLine =
      done || first.length > START_BYTES
        ? (/^[^#\r\n].*/m.exec(start)?.[0] ?? "")
        : /^[^#\r\n].*[\r\n]/m.exec(start)?.[0];
  }
  if (firstLine.search(LINK) < 0) {
    yield first;
    return yield* text;
  }
  const name = typeof setting === "string" ? setting : "weight";
  source().headings = ["source", "target", name];
  let [weighted, other] = [false, ""];
  const rewritten = (bytes: Buffer): Buffer =>
    Buffer.from(
      bytes.toString().replace(LINK, (_, ends: string, attributes: string = "") => {
        const values = new Map([...attributes.matchAll(ATTRIBUTE)].map(([, key, value]) => [key, value]));
        weighted ||= values.has(name);
        other ||= [...values].find(([key, value]) => key !== name && /^[\d.]/.test(value))?.[0] ?? "";
        return ends + (values.get(name)?.replaceAll(" ", "_") ?? "1");
      }),
    );
  let held = first;
  for await (const chunk of text) {
    const cut = held.length > LIMITS.lineBytes ? held.length : held.lastIndexOf(10) + 1;
    yield rewritten(held.subarray(0, cut));
    held = Buffer.concat([held.subarray(cut), chunk]);
  }
  yield rewritten(held);
  if (weighted || setting === null || (other === "" && typeof setting !== "string")) return;
  const problem = `no link has the attribute ${quote(name)}${other && `, but some have ${quote(other)}`}.`;
  const remedy = 'Set "columns.weight" to the attribute that is the weight, or to null to count each link as 1.';
  throw source().log.error(typeof setting === "string" ? "unknown-column" : "ambiguous-weight", `${problem} ${remedy}`);
}
