import { type Kernel, kernelHolding } from "./sparse/kernel.ts";

// The passes over vectors on which the solvers spend their time. Where all the vectors come from one matrix's
// `Workspace`, its SIMD kernel takes them in pairs of entries, and the loop here does only a last odd one.

/** The first entry that the kernel leaves to the loop. */
function rest(kernel: Kernel | undefined, vector: Float64Array): number {
  return kernel ? vector.length - (vector.length % 2) : 0;
}

/** The running sums of the even and the odd entries. The loops keep them as the kernel does, to give the same bits. */
const sums = new Float64Array(2);

function takeSums(kernel: Kernel | undefined): void {
  sums[0] = kernel ? kernel.evenSum() : 0;
  sums[1] = kernel ? kernel.oddSum() : 0;
}

export function dot(a: Float64Array, b: Float64Array): number {
  const kernel = kernelHolding(a, b);
  let i = rest(kernel, a);
  kernel?.dot(8 * i, a.byteOffset, b.byteOffset);
  takeSums(kernel);
  let even = sums[0];
  let odd = sums[1];
  for (; i + 1 < a.length; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return (i < a.length ? even + a[i] * b[i] : even) + odd;
}

/** target ← kept × target + factor × source */
export function addScaled(target: Float64Array, factor: number, source: Float64Array, kept = 1): void {
  const kernel = kernelHolding(target, source);
  let i = rest(kernel, target);
  kernel?.addScaled(8 * i, target.byteOffset, source.byteOffset, factor, kept);
  for (; i < target.length; i++) target[i] = kept * target[i] + factor * source[i];
}

/** target ← kept × target + factor × a∘b */
export function addProduct(target: Float64Array, factor: number, a: Float64Array, b: Float64Array, kept = 1): void {
  const kernel = kernelHolding(target, a, b);
  let i = rest(kernel, target);
  kernel?.addProduct(8 * i, target.byteOffset, a.byteOffset, b.byteOffset, factor, kept);
  for (; i < target.length; i++) target[i] = kept * target[i] + factor * (a[i] * b[i]);
}

/** max |vector_i| × weight_i, for weights that are not negative. NaN if any term is. */
export function weightedSize(vector: Float64Array, weight: Float64Array): number {
  const kernel = kernelHolding(vector, weight);
  let i = rest(kernel, vector);
  let size = kernel ? kernel.weightedSize(8 * i, vector.byteOffset, weight.byteOffset) : 0;
  for (; i < vector.length; i++) size = Math.max(size, Math.abs(vector[i]) * weight[i]);
  return size;
}

/** Turns `image` from O x into (diag(d) − O) x, with zero where d is infinite, and returns its product with x. */
export function subtractFromDiagonal(diagonal: Float64Array, x: Float64Array, image: Float64Array): number {
  const kernel = kernelHolding(diagonal, x, image);
  let i = rest(kernel, x);
  kernel?.subtractFromDiagonal(8 * i, diagonal.byteOffset, x.byteOffset, image.byteOffset);
  takeSums(kernel);
  for (; i < x.length; i++) {
    const result = diagonal[i] === Infinity ? 0 : diagonal[i] * x[i] - image[i];
    image[i] = result;
    sums[i & 1] += x[i] * result;
  }
  return sums[0] + sums[1];
}

/** An approximate solution x of a linear system, with its residual r. */
export interface Iterate {
  readonly x: Float64Array;
  readonly residual: Float64Array;
  readonly weight: Float64Array;
  readonly norm: Float64Array;
  /** Σ r_i² weight_i */
  energy: number;
}

/** x += step × direction and r −= step × image. It brings the energy up to date, and returns max |r_i| × norm_i. */
export function advance(iterate: Iterate, step: number, direction: Float64Array, image: Float64Array): number {
  const { x, residual, weight, norm } = iterate;
  const vectors = [x, residual, direction, image, weight, norm];
  const kernel = kernelHolding(...vectors);
  let i = rest(kernel, x);
  let size = kernel ? kernel.advance(8 * i, ...vectors.map((vector) => vector.byteOffset), step) : 0;
  takeSums(kernel);
  for (; i < x.length; i++) {
    const left = residual[i] - step * image[i];
    residual[i] = left;
    x[i] += step * direction[i];
    sums[i & 1] += left * (left * weight[i]);
    if (Math.abs(left) * norm[i] > size) size = Math.abs(left) * norm[i];
  }
  iterate.energy = sums[0] + sums[1];
  return size;
}

/** change = residual / diagonal, and x += change */
export function jacobiStep(
  diagonal: Float64Array,
  residual: Float64Array,
  x: Float64Array,
  change: Float64Array,
): void {
  const kernel = kernelHolding(diagonal, residual, x, change);
  let i = rest(kernel, x);
  kernel?.jacobiStep(8 * i, diagonal.byteOffset, residual.byteOffset, x.byteOffset, change.byteOffset);
  for (; i < x.length; i++) {
    change[i] = residual[i] / diagonal[i];
    x[i] += change[i];
  }
}

/** previous ← a × image / mass + b × current + c × previous. Returns Σ mass_i previous_i². */
export function threeTermStep(
  vectors: readonly [image: Float64Array, current: Float64Array, previous: Float64Array, mass: Float64Array],
  a: number,
  b: number,
  c: number,
): number {
  const [image, current, previous, mass] = vectors;
  const kernel = kernelHolding(...vectors);
  let i = rest(kernel, image);
  kernel?.threeTermStep(8 * i, ...vectors.map((vector) => vector.byteOffset), a, b, c);
  takeSums(kernel);
  for (; i < image.length; i++) {
    const next = a * (image[i] / mass[i]) + b * current[i] + c * previous[i];
    previous[i] = next;
    sums[i & 1] += mass[i] * next * next;
  }
  return sums[0] + sums[1];
}

/** Adds the correction to x and holds x within [0, 1]. Returns the correction's largest relative size: at most 2, or NaN. */
export function correct(x: Float64Array, correction: Float64Array, floor: number): number {
  const kernel = kernelHolding(x, correction);
  let i = rest(kernel, x);
  let worst = kernel ? kernel.correct(8 * i, x.byteOffset, correction.byteOffset, floor) : 0;
  for (; i < x.length; i++) {
    const before = x[i];
    const after = before + correction[i];
    x[i] = after < 0 ? 0 : Math.min(after, 1);
    worst = Math.max(worst, Math.abs(correction[i]) / (floor + 0.5 * (Math.abs(before) + Math.abs(after))));
  }
  return worst;
}

/**
 * Two combinations of six states, given the weights of all but the first. Those of `value` sum to 1 and those of `slope`
 * to 0, so it works on differences from the first state, which keeps a state at rest exact.
 */
// biome-ignore format: each line of declarations is one row of a table.
export function combine(
  states: readonly Float64Array[],
  [value, v]: readonly [Float64Array, weights: readonly number[]],
  [slope, s]: readonly [Float64Array, weights: readonly number[]],
): void {
  const vectors = [value, slope, ...states];
  const kernel = kernelHolding(...vectors);
  let i = rest(kernel, value);
  kernel?.combine(8 * i, ...vectors.map((vector) => vector.byteOffset), ...v, ...s);
  // No array patterns here: V8 boxes the numbers that come out of them.
  const x0 = states[0], x1 = states[1], x2 = states[2], x3 = states[3], x4 = states[4], x5 = states[5];
  const v1 = v[0], v2 = v[1], v3 = v[2], v4 = v[3], v5 = v[4];
  const s1 = s[0], s2 = s[1], s3 = s[2], s4 = s[3], s5 = s[4];
  for (; i < value.length; i++) {
    const first = x0[i];
    const d1 = x1[i] - first, d2 = x2[i] - first, d3 = x3[i] - first, d4 = x4[i] - first, d5 = x5[i] - first;
    value[i] = first + (v1 * d1 + v2 * d2 + v3 * d3 + v4 * d4 + v5 * d5);
    slope[i] = s1 * d1 + s2 * d2 + s3 * d3 + s4 * d4 + s5 * d5;
  }
}

/** norm_i ← norm_i / (share × max(1, rate_i × time) × (|x_i| + floor)) */
export function divideByAllowed(
  [norm, x, rate]: readonly [norm: Float64Array, x: Float64Array, rate: Float64Array],
  share: number,
  time: number,
  floor: number,
): void {
  const kernel = kernelHolding(norm, x, rate);
  let i = rest(kernel, x);
  kernel?.divideByAllowed(8 * i, norm.byteOffset, x.byteOffset, rate.byteOffset, share, time, floor);
  for (; i < x.length; i++) {
    const events = rate[i] * time;
    norm[i] /= (events > 1 ? share * events : share) * (Math.abs(x[i]) + floor);
  }
}

/** Stands in for 1 − x_i where x_i has reached 1, whose row would otherwise be divided by zero. */
const LEAST_ROOM = 1e-16;

/**
 * Builds the rows of (shift × I − f′) change = f − slope for f = (1 − x) p − decay x, where ∂p_i / ∂x_i is own_i. Each row
 * is divided by 1 − x_i, which goes into `room`. Its diagonal replaces p in `diagonal`, and its right side replaces `slope`.
 */
export function saturatingRows(
  vectors: readonly [
    x: Float64Array,
    slope: Float64Array,
    diagonal: Float64Array,
    room: Float64Array,
    decay: Float64Array,
    own: Float64Array,
  ],
  shift: number,
): void {
  const [x, slope, diagonal, room, decay, own] = vectors;
  const kernel = kernelHolding(...vectors);
  let i = rest(kernel, x);
  kernel?.saturatingRows(8 * i, ...vectors.map((vector) => vector.byteOffset), shift, LEAST_ROOM);
  for (; i < x.length; i++) {
    const level = x[i];
    const inflow = diagonal[i];
    room[i] = level < 1 ? 1 - level : LEAST_ROOM;
    const perRoom = 1 / room[i];
    diagonal[i] = (shift + inflow + decay[i]) * perRoom - own[i];
    slope[i] = ((1 - level) * inflow - decay[i] * level - slope[i]) * perRoom;
  }
}

/** vector ← 0. In shared memory, `fill` writes one entry at a time. */
export function clear(vector: Float64Array): Float64Array {
  const kernel = kernelHolding(vector);
  const i = rest(kernel, vector);
  kernel?.clear(8 * i, vector.byteOffset);
  return vector.fill(0, i);
}
