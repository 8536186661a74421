export { addScaled, dot } from "./passes.ts";

export function newVector(size: number): Float64Array {
  return new Float64Array(size);
}

/** In shared memory, which reaches a worker thread without a copy. */
export function sharedVector(size: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(8 * size));
}

export function sharedIndices(size: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * size));
}

export function filled(size: number, value: number): Float64Array {
  return new Float64Array(size).fill(value);
}

/** Like `Float64Array.from`, at the speed of a loop. */
export function tabulate(size: number, entry: (index: number) => number): Float64Array {
  const vector = new Float64Array(size);
  for (let i = 0; i < size; i++) vector[i] = entry(i);
  return vector;
}

export function sum(vector: Float64Array): number {
  let total = 0;
  let i = 0;
  for (; i < vector.length % 4; i++) total += vector[i];
  for (; i < vector.length; i += 4) total += vector[i] + vector[i + 1] + (vector[i + 2] + vector[i + 3]);
  return total;
}

export function scale(vector: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < vector.length; i++) vector[i] *= factor;
  return vector;
}

/** Whether no entry is zero or negative. A NaN passes, so the caller must detect it. */
export function isPositive(vector: Float64Array): boolean {
  for (let i = 0; i < vector.length; i++) if (vector[i] <= 0) return false;
  return true;
}

/** Returns the largest entry, or NaN if any entry is NaN. */
export function largest(vector: Float64Array): number {
  let found = -Infinity;
  for (let i = 0; i < vector.length; i++) found = Math.max(found, vector[i]);
  return found;
}

/** The smallest entry above zero; Infinity if there is none. */
export function smallestPositive(vector: Float64Array): number {
  let found = Infinity;
  for (let i = 0; i < vector.length; i++) if (vector[i] > 0 && vector[i] < found) found = vector[i];
  return found;
}

export function indexOfLargest(vector: Float64Array): number {
  let found = 0;
  for (let i = 1; i < vector.length; i++) if (vector[i] > vector[found]) found = i;
  return found;
}

/** The indices below `size` that pass the test, rising. */
export function indicesWhere(size: number, test: (index: number) => boolean): Int32Array {
  const indices = new Int32Array(size);
  let count = 0;
  for (let i = 0; i < size; i++) if (test(i)) indices[count++] = i;
  return indices.slice(0, count);
}

/** Candidates are gathered up to this many times the count between sorts, so that few sorts are needed. */
const SPARE_FACTOR = 4;

/** The indices of the `count` largest scores, largest first and ties in order, without sorting them all. */
export function indicesOfLargest(scores: Float64Array, count: number): number[] {
  let kept: number[] = [];
  let floor = Number.NEGATIVE_INFINITY;
  const trim = (): number[] => kept.sort((a, b) => scores[b] - scores[a] || a - b).slice(0, count);
  for (let index = 0; index < scores.length; index++) {
    if (scores[index] > floor && kept.push(index) >= SPARE_FACTOR * count) {
      kept = trim();
      floor = scores[kept[count - 1]];
    }
  }
  return trim();
}
