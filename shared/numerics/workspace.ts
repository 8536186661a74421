import { clear } from "./passes.ts";
import { newVector } from "./vector.ts";

/** A stack of places for vectors in a kernel's memory. */
export interface Slots {
  readonly places: readonly Float64Array[];
  used: number;
}

/**
 * Lends the vectors that a solver works with. Those of a packed matrix lie in its kernel's memory, where a product needs
 * no copy and the passes run with SIMD. Lending the same ones again also spares the garbage collector.
 */
export class Workspace {
  readonly #size: number;
  readonly #slots: Slots;
  readonly #vectors: Float64Array[] = [];

  constructor(size: number, slots: Slots = { places: [], used: 0 }) {
    this.#size = size;
    this.#slots = slots;
  }

  /** The vectors that `use` borrows are taken back when it ends, so it must not return or keep any. */
  during<T>(use: () => T): T {
    const { used } = this.#slots;
    try {
      return use();
    } finally {
      this.#slots.used = used;
    }
  }

  /** A vector of zeros, or a copy of `values`. Call it inside `during`. */
  borrow(values?: Float64Array): Float64Array {
    const slot = this.#slots.used++;
    this.#vectors[slot] ??= this.#slots.places[slot]?.subarray(0, this.#size) ?? newVector(this.#size);
    const vector = this.#vectors[slot];
    if (values) vector.set(values);
    return values ? vector : clear(vector);
  }

  /** Returns `values` for reading only: a borrowed copy if the workspace lies in a kernel's memory and they do not. */
  hold(values: Float64Array): Float64Array {
    const [place] = this.#slots.places;
    return !place || place.buffer === values.buffer ? values : this.borrow(values);
  }

  /** Returns a workspace that lends shorter vectors from the same places. */
  shortened(size: number): Workspace {
    return new Workspace(size, this.#slots);
  }
}
