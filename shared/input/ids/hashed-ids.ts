import { withRoom } from "../with-room.ts";

/** Spare bytes after the text of cells, so that whole words can be loaded from its end. */
export const SLACK = 16;

/** A column as UTF-8. The cell of a row is entry `entry[row] + offset` of `start` and `end`. */
export interface Spans {
  readonly view: DataView;
  readonly start: Int32Array;
  readonly end: Int32Array;
  readonly entry: Int32Array;
  readonly offset: number;
  /** Whether `start` and `end` list distinct values, and serve many batches. */
  readonly isDictionary?: boolean;
}

/** A slot is three words of key and the node plus one, so that a look-up touches one cache line. */
const SLOT = 4;
/** Ids up to this many bytes are their own key. A longer one has its hash, its place in `longIds` and its length. */
const SHORT = 11;
const LONG = 1 << 30;
/** By the number of bytes that are left, from −8 on: those of a word that count. */
const MASKS = Int32Array.from({ length: 20 }, (_, k) => (k <= 8 ? 0 : k >= 12 ? -1 : (1 << (8 * (k - 8))) - 1));
/** A table smaller than this stays in the cache by itself. */
const CACHED_WORDS = 1 << 17;
/** Keeps a file from being built to collide. Nodes are numbered as they come, so no result depends on it. */
const SEED = (Math.random() * 2 ** 31) | 0;

/** A hash table from the bytes of ids to nodes. Every view must have twelve bytes to spare after an id. */
export class HashedIds {
  /** The bytes of all its keys together. */
  byteLength = 0;
  private slots = new Int32Array(SLOT * 1024);
  private used = 0;
  private longIds = new Uint8Array(1024);
  private longIdsLength = 0;

  /** −1 if these bytes have no node. */
  nodeOf(view: DataView, start: number, end: number): number {
    const length = end - start;
    if (length > SHORT) return this.nodeOfLong(view, start, length);
    const a = wordAt(view, start, length);
    const b = wordAt(view, start + 4, length - 4);
    const c = lastWord(view, start, length);
    const { slots } = this;
    const mask = slots.length - SLOT;
    for (let slot = hashOf(a, b, c) & mask; ; slot = (slot + SLOT) & mask) {
      const isSame = slots[slot] === a && slots[slot + 1] === b && slots[slot + 2] === c;
      if (isSame || slots[slot + 3] === 0) return slots[slot + 3] - 1;
    }
  }

  /** For bytes that have no node yet. */
  set(view: DataView, start: number, end: number, node: number): void {
    const length = end - start;
    this.byteLength += length;
    if (++this.used * 2 * SLOT > this.slots.length) this.grow();
    if (length <= SHORT) {
      this.place(wordAt(view, start, length), wordAt(view, start + 4, length - 4), lastWord(view, start, length), node);
      return;
    }
    const from = this.longIdsLength;
    this.longIdsLength += length;
    this.longIds = withRoom(this.longIds, this.longIdsLength);
    for (let at = 0; at < length; at++) this.longIds[from + at] = view.getUint8(start + at);
    this.place(hashOfLong(view, start, length), from, LONG | length, node);
  }

  /**
   * Brings the slots of a column's short ids into the cache, writing over `scratch`, which has an entry for each row.
   * With no branch among the loads, the processor waits for many of them at once.
   */
  prefetch({ view, start, end, entry, offset }: Spans, scratch: Int32Array): void {
    const { slots } = this;
    if (slots.length <= CACHED_WORDS) return;
    for (let row = 0, repeats = 0; row < scratch.length; row++) {
      const from = start[entry[row] + offset];
      const length = Math.min(end[entry[row] + offset] - from, SHORT);
      const hash = hashOf(wordAt(view, from, length), wordAt(view, from + 4, length - 4), lastWord(view, from, length));
      scratch[row] = hash & (slots.length - SLOT);
      // A sorted column asks for the same slot again and again.
      if (row > 0 && row <= 64 && scratch[row] === scratch[row - 1] && ++repeats > 40) return;
    }
    for (let row = 0; row < scratch.length; row++) scratch[row] = slots[scratch[row]];
  }

  private nodeOfLong(view: DataView, start: number, length: number): number {
    const { slots, longIds } = this;
    const mask = slots.length - SLOT;
    const hash = hashOfLong(view, start, length);
    const tag = LONG | length;
    for (let slot = hashOf(hash, 0, tag) & mask; slots[slot + 3] !== 0; slot = (slot + SLOT) & mask) {
      if (slots[slot] !== hash || slots[slot + 2] !== tag) continue;
      const stored = slots[slot + 1];
      let at = 0;
      while (at < length && longIds[stored + at] === view.getUint8(start + at)) at++;
      if (at === length) return slots[slot + 3] - 1;
    }
    return -1;
  }

  private place(a: number, b: number, c: number, node: number): void {
    const { slots } = this;
    const mask = slots.length - SLOT;
    let slot = hashOf(a, c & LONG ? 0 : b, c) & mask;
    while (slots[slot + 3] !== 0) slot = (slot + SLOT) & mask;
    slots[slot] = a;
    slots[slot + 1] = b;
    slots[slot + 2] = c;
    slots[slot + 3] = node + 1;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let slot = 0; slot < old.length; slot += SLOT) {
      if (old[slot + 3] !== 0) this.place(old[slot], old[slot + 1], old[slot + 2], old[slot + 3] - 1);
    }
  }
}

function wordAt(view: DataView, at: number, bytesLeft: number): number {
  return view.getInt32(at, true) & MASKS[bytesLeft + 8];
}

function lastWord(view: DataView, start: number, length: number): number {
  return wordAt(view, start + 8, length - 8) | (length << 24);
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function hashOf(a: number, b: number, c: number): number {
  return mix(mix(mix(SEED, a), b), c);
}

function hashOfLong(view: DataView, start: number, length: number): number {
  let hash = SEED;
  for (let at = 0; at < length; at += 4) hash = mix(hash, view.getInt32(start + Math.min(at, length - 4), true));
  return hash;
}
