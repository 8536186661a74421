import { manyRows } from "./read.ts";

export const lines = (text) => `${text.replaceAll(" / ", "\n")}\n`;
export const PAIR = lines("from,to,n / a,b,2 / b,a,3");
/** Each of these nodes has a link to the next, and the second has one back. */
export const ring = (ids, heading = "from,to,n") =>
  `${heading}\n${ids[1]},${ids[0]},9\n${manyRows((k) => `${ids[k]},${ids[(k + 1) % ids.length]},${11 + 7 * k}`, ids.length)}`;
export const FIVE = ring([..."abcde"]);
