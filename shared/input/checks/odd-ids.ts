import { isWhole } from "../cell-text.ts";
import { type Flows, lineOfNode } from "../network/flows.ts";
import { quote } from "../wording.ts";

/** What programs write for a missing value, and what stands for one only among numbers, as NA is also Namibia. */
const NO_VALUE = "NULL null \\N NaN nan None N/A n/a <NA> (blank) undefined".split(" ");
const NO_NUMBER = "NA na Null none Unknown unknown UNKNOWN missing - ? . -1 -9 -99 -999".split(" ");

/** Ids stay text, so one that stands for a missing value, or that a program has rounded, gets a warning. */
export function checkOddIds(flows: Flows): void {
  const { ids, log } = flows;
  const others = ids.first(200).filter((id) => !NO_NUMBER.includes(id) && !NO_VALUE.includes(id));
  const areCodes = others.filter((id) => /^[A-Z]{0,3}\d[\d.eE+]*$/.test(id)).length > 0.9 * others.length;
  // Censuses write 999999 for abroad or unknown, which stands out only among codes that are no plain numbers.
  const fillers =
    others.filter(isWhole).length < others.length / 2 ? others.filter((id) => /^(9{4,}|8{4,})$/.test(id)) : [];
  const missing = [...NO_VALUE, ...fillers, ...(areCodes && ids.find("-2") < 0 ? NO_NUMBER : [])].find(
    (id) => ids.find(id) >= 0,
  );
  if (missing !== undefined) {
    const problem = `${quote(missing)} was taken for a node, but may stand for a missing id, or for no place.`;
    log.note("odd-id", `${problem} If so, leave its rows out with "where".`, lineOfNode(flows, ids.find(missing)));
  }
  const rounded = ["e+", "E+"]
    .map((text) => ids.findHolding(text))
    .find((node) => node >= 0 && /^[\d.,]+e\+\d+$/i.test(ids.id(node)));
  if (rounded === undefined) return;
  const problem = `the id ${quote(ids.id(rounded))} is a number in scientific notation, as R and spreadsheets write large ones.`;
  log.note("odd-id", `${problem} It may split or merge nodes, so write it in full.`, lineOfNode(flows, rounded));
}
