import { withRoom } from "../with-room.ts";

const MOST_DIGITS = 7;

/**
 * Large networks mostly number their nodes, as 17 or n17. Such an id indexes an array, which is an eighth the size
 * of a hash table and keeps neighbours together, so that far fewer look-ups miss the cache.
 */
export class NumberedIds {
  /** By number, the node plus one. */
  private nodes = new Int32Array(1024);
  private prefix = 0;
  private prefixMask = 0;
  prefixLength = 0;

  /** Takes the letters before the number, if any, from the first id. */
  adoptPrefixOf(id: string): void {
    const letters = /^[A-Za-z_]{1,4}(?=\d)/.exec(id)?.[0] ?? "";
    this.prefixLength = letters.length;
    this.prefix = Buffer.from(letters.padEnd(4, "\0")).readInt32LE();
    this.prefixMask = (2 ** (8 * letters.length) - 1) | 0;
  }

  /** −1 unless the bytes are the prefix and a number without leading zeros, so that no two ids share a number. */
  numberOf(view: DataView, start: number, end: number): number {
    const first = start + this.prefixLength;
    if (end <= first || end - first > MOST_DIGITS || (view.getInt32(start, true) & this.prefixMask) !== this.prefix)
      return -1;
    if (view.getUint8(first) === 0x30 && end - first > 1) return -1;
    let number = 0;
    for (let at = first; at < end; at++) {
      const digit = view.getUint8(at) - 0x30;
      if (digit >>> 0 > 9) return -1;
      number = (Math.imul(number, 10) + digit) | 0;
    }
    return number;
  }

  /** −1 if that number has no node. */
  nodeOf(number: number): number {
    return number < this.nodes.length ? this.nodes[number] - 1 : -1;
  }

  set(number: number, node: number): void {
    if (number >= this.nodes.length) this.nodes = withRoom(this.nodes, number + 1);
    this.nodes[number] = node + 1;
  }
}

/** Returns where the digits end. Numeric ids are many, and a string for each would take most of the time. */
export function writeDigits(bytes: Uint8Array, start: number, whole: number): number {
  let end = start + 1;
  for (let power = 10; power <= whole; power *= 10) end++;
  for (let at = end, rest = whole; at > start; rest = Math.floor(rest / 10))
    bytes[--at] = 0x30 + (rest - 10 * Math.floor(rest / 10));
  return end;
}
