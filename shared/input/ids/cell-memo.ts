import { HashedIds, type Spans } from "./hashed-ids.ts";

/** Past this many bytes, slots included, a memo starts afresh. */
const MOST_BYTES = 1 << 25;
const SLOT_BYTES = 32;

/** Remembers a small number for each distinct cell, so that what needs a string is worked out once for each. */
export class CellMemo {
  private known = new HashedIds();
  private count = 0;

  /** −1 if the row's cell is new. */
  get({ view, start, end, entry, offset }: Spans, row: number): number {
    return this.known.nodeOf(view, start[entry[row] + offset], end[entry[row] + offset]);
  }

  set({ view, start, end, entry, offset }: Spans, row: number, value: number): number {
    if (this.known.byteLength + SLOT_BYTES * this.count++ > MOST_BYTES) [this.known, this.count] = [new HashedIds(), 1];
    this.known.set(view, start[entry[row] + offset], end[entry[row] + offset], value);
    return value;
  }
}
