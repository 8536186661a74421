import { type ByteRange, collect, type Store, type StoredObject } from "../storage/store.ts";

/**
 * At most MOST_AHEAD parts are fetched ahead, each of at most MOST_BYTES, which bounds the memory. A larger part gains
 * little, since its transfer takes longer than the wait for its request.
 */
const MOST_AHEAD = 32;
const MOST_BYTES = 2 ** 20;

/**
 * Reads a folder's small parts whole, and fetches the next ones while they are asked for in order. One request after
 * another, and several for each Parquet file, would spend a function's whole time on 10,000 parts.
 */
export class ReadAhead implements Pick<Store, "read"> {
  readonly #store: Store;
  readonly #parts: readonly StoredObject[];
  readonly #places: ReadonlyMap<string, number>;
  readonly #fetched = new Map<number, Promise<Buffer>>();
  #place = -1;
  #ahead = 0;

  /** @param parts In the order in which they will be read. */
  constructor(store: Store, parts: readonly StoredObject[]) {
    this.#store = store;
    this.#parts = parts;
    this.#places = new Map(parts.map(({ key }, place) => [key, place]));
  }

  async *read(object: StoredObject, range?: ByteRange): AsyncIterable<Uint8Array> {
    const place = this.#places.get(object.key);
    if (place !== undefined && place !== this.#place) this.#moveTo(place);
    const bytes = place === undefined ? undefined : await this.#fetched.get(place);
    // A reader may write into the chunk that it is given.
    if (bytes) yield Buffer.from(bytes.subarray(range?.start, range?.end));
    else yield* this.#store.read(object, range);
  }

  #moveTo(place: number): void {
    this.#ahead = place === this.#place + 1 ? Math.min(2 * this.#ahead + 1, MOST_AHEAD) : 0;
    this.#place = place;
    for (const held of this.#fetched.keys()) if (held < place || held > place + MOST_AHEAD) this.#fetched.delete(held);
    for (const [offset, part] of this.#parts.slice(place, place + this.#ahead + 1).entries()) {
      if (this.#fetched.has(place + offset) || !(part.size && part.size <= MOST_BYTES)) continue;
      const bytes = collect(this.#store.read(part)).then((chunks) => Buffer.concat(chunks));
      // The error of a part reaches whoever reads it, and nobody if it is never read.
      bytes.catch(() => {});
      this.#fetched.set(place + offset, bytes);
    }
  }
}
