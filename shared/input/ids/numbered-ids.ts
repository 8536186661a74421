import { withRoom } from "../with-room.ts";

const MOST_DIGITS = 7;
/** In each of four bytes: the character "0", and what sets the top bit when it is added to a number above 9. */
const [ZEROS, OVER_NINE] = [0x30303030, 0x76767676];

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
    const length = end - first;
    const head = view.getInt32(first, true) ^ ZEROS;
    if ((head & 0xff) === 0 && length > 1) return -1;
    // The digits are taken four at a time, shifted so that zeros lead them. A loop would branch on their number.
    const high = length > 4 ? head << (64 - 8 * length) : 0;
    const low = length > 4 ? view.getInt32(end - 4, true) ^ ZEROS : head << (32 - 8 * length);
    const areDigits = (((high + OVER_NINE) | high | (low + OVER_NINE) | low) & 0x80808080) === 0;
    return areDigits ? (Math.imul(valueOfDigits(high), 10_000) + valueOfDigits(low)) | 0 : -1;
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

/** The number whose four digits are the bytes of `word`, lowest byte first. */
function valueOfDigits(word: number): number {
  const pairs = (Math.imul(word, 10) + (word >>> 8)) & 0x00ff00ff;
  return (Math.imul(pairs, 100) + (pairs >>> 16)) & 0xffff;
}

/** Returns where the digits end. Numeric ids are many, and a string for each would take most of the time. */
export function writeDigits(bytes: Uint8Array, start: number, whole: number): number {
  let end = start + 1;
  for (let power = 10; power <= whole; power *= 10) end++;
  for (let at = end, rest = whole; at > start; rest = Math.floor(rest / 10))
    bytes[--at] = 0x30 + (rest - 10 * Math.floor(rest / 10));
  return end;
}
