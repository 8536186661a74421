import type { SparseMatrix } from "../sparse/matrix.ts";

export interface Ordering {
  /** Every row, in the order of elimination. */
  readonly order: Int32Array;
  /** How many of the first pivots have so few neighbours that they cause next to no fill. */
  readonly cheapPivots: number;
  /** False if the fill passed its limit or was sure to, after which the order is arbitrary. */
  readonly complete: boolean;
}

/** A pivot with at most this many neighbours is cheap: it adds at most 8 × 7 / 2 = 28 entries. */
const CHEAP_DEGREE = 8;
/**
 * The ordering gives up when more than LARGEST_CORE rows are left, and they hold about HOPELESS_GROWTH times the
 * entries of the whole matrix. Such rows will fill in completely, and are too many to factor. On a planar network the
 * growth stays below three. Giving up saves nine tenths of the time on a large random network.
 */
const [HOPELESS_GROWTH, LARGEST_CORE] = [8, 10_000];
/**
 * A row with over HUB_BASE + HUB_FACTOR √n entries is left out of the search and eliminated last, since updating its
 * list would take quadratic time.
 */
const [HUB_BASE, HUB_FACTOR] = [16, 4];
const [ALIVE, CLIQUE, GONE] = [0, 1, 2];

/**
 * An approximate minimum degree order for the pattern of A + Aᵀ (Amestoy, Davis and Duff, 1996).
 * An eliminated row stands for the clique that it leaves among its neighbours, so no list ever grows.
 */
export function minimumDegreeOrder(matrix: SparseMatrix, transposed: SparseMatrix, maxFill: number): Ordering {
  const { size } = matrix;
  const { start, end, list } = neighbourLists(matrix, transposed);
  const state = new Uint8Array(size);
  const buckets = new DegreeBuckets(size);
  const hubDegree = HUB_BASE + HUB_FACTOR * Math.sqrt(size);
  for (let row = size - 1; row >= 0; row--) {
    if (end[row] - start[row] > hubDegree) state[row] = GONE;
    else buckets.insert(row, end[row] - start[row]);
  }

  const order = new Int32Array(size);
  const placed = new Uint8Array(size);
  const seenAt = new Int32Array(size).fill(-1);
  /** Per clique, its members outside the newest clique. */
  const outside = new Int32Array(size);
  let members = new Int32Array(2 * size);
  let used = 0;
  let count = 0;
  let cheapPivots = 0;
  const place = (row: number): void => {
    order[count++] = row;
    placed[row] = 1;
  };

  let pivot = buckets.takeLowest();
  for (; pivot >= 0 && used <= maxFill; pivot = buckets.takeLowest()) {
    if (used + size > members.length) members = grown(members);
    const first = used;
    state[pivot] = GONE;
    for (let slot = start[pivot]; slot < end[pivot]; slot++) {
      const other = list[slot];
      const isClique = state[other] === CLIQUE;
      const source = isClique ? members : list;
      const last = isClique ? end[other] : slot + 1;
      for (let at = isClique ? start[other] : slot; at < last; at++) {
        const row = source[at];
        if (state[row] !== ALIVE || seenAt[row] === pivot) continue;
        seenAt[row] = pivot;
        members[used++] = row;
      }
      if (isClique) state[other] = GONE;
    }
    const isCheap = cheapPivots === count && used - first <= CHEAP_DEGREE;
    place(pivot);

    for (let at = first; at < used; at++) {
      const row = members[at];
      for (let slot = start[row]; slot < end[row]; slot++) {
        const clique = list[slot];
        if (state[clique] !== CLIQUE) continue;
        if (seenAt[clique] !== pivot) outside[clique] = end[clique] - start[clique];
        seenAt[clique] = pivot;
        outside[clique]--;
      }
    }

    const cliqueEnd = used;
    used = first;
    for (let at = first; at < cliqueEnd; at++) {
      const row = members[at];
      let kept = start[row];
      let degree = 0;
      for (let slot = start[row]; slot < end[row]; slot++) {
        const other = list[slot];
        if (state[other] === CLIQUE && outside[other] === 0) state[other] = GONE;
        if (state[other] === GONE || (state[other] === ALIVE && seenAt[other] === pivot)) continue;
        degree += state[other] === CLIQUE ? outside[other] : 1;
        list[kept++] = other;
      }
      list[kept++] = pivot;
      end[row] = kept;
      buckets.remove(row);
      if (degree > 0) {
        outside[row] = degree;
        members[used++] = row;
      } else {
        // The row has no neighbour outside the clique, so eliminating it right after the pivot causes no further fill.
        state[row] = GONE;
        place(row);
      }
    }
    for (let at = first; at < used; at++) {
      buckets.insert(members[at], Math.min(size - 1, outside[members[at]] + used - first - 1));
    }
    state[pivot] = CLIQUE;
    start[pivot] = first;
    end[pivot] = used;
    if (isCheap) cheapPivots = count;
    const rowsLeft = size - count;
    if (rowsLeft > LARGEST_CORE && rowsLeft * (used - first) > HOPELESS_GROWTH * list.length) break;
  }
  for (let row = 0; row < size; row++) if (!placed[row]) place(row);
  return { order, cheapPivots, complete: pivot < 0 };
}

function grown(array: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(2 * array.length);
  larger.set(array);
  return larger;
}

function neighbourLists(matrix: SparseMatrix, transposed: SparseMatrix): Record<"start" | "end" | "list", Int32Array> {
  const { size } = matrix;
  const sides = matrix === transposed ? [matrix] : [matrix, transposed];
  const list = new Int32Array(sides.length * matrix.rowStart[size]);
  const start = new Int32Array(size);
  const end = new Int32Array(size);
  const seenAt = new Int32Array(size).fill(-1);
  let used = 0;
  for (let row = 0; row < size; row++) {
    start[row] = used;
    for (const { rowStart, column } of sides) {
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
        if (seenAt[column[entry]] !== row) list[used++] = column[entry];
        seenAt[column[entry]] = row;
      }
    }
    end[row] = used;
  }
  return { start, end, list };
}

/** Rows by degree, in circular lists whose heads follow the rows in the same arrays. */
class DegreeBuckets {
  readonly #size: number;
  readonly #next: Int32Array;
  readonly #previous: Int32Array;
  #lowest = 0;

  constructor(size: number) {
    this.#size = size;
    this.#next = new Int32Array(2 * size).map((_, index) => index);
    this.#previous = this.#next.slice();
  }

  insert(row: number, degree: number): void {
    const head = this.#size + degree;
    this.#next[row] = this.#next[head];
    this.#previous[row] = head;
    this.#previous[this.#next[head]] = row;
    this.#next[head] = row;
    this.#lowest = Math.min(this.#lowest, degree);
  }

  remove(row: number): void {
    this.#next[this.#previous[row]] = this.#next[row];
    this.#previous[this.#next[row]] = this.#previous[row];
  }

  /** Removes and returns a row of the lowest degree, or −1 if none is left. */
  takeLowest(): number {
    for (; this.#lowest < this.#size; this.#lowest++) {
      const row = this.#next[this.#size + this.#lowest];
      if (row >= this.#size) continue;
      this.remove(row);
      return row;
    }
    return -1;
  }
}
