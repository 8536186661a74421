import { type Failure, STALLED, UNSTABLE } from "../failure.ts";
import { addScaled, dot, newVector, scale } from "../vector.ts";

export interface LinearSystem {
  readonly symmetric: boolean;
  /** Residuals are measured as max |r_i| × weight_i. One over the diagonal makes that free of units. */
  readonly weight: Float64Array;
  /** out = A x. Returns xᵀA x. */
  apply(x: Float64Array, out: Float64Array): number;
  /** By default, multiplies by `weight`. */
  readonly precondition?: (residual: Float64Array, out: Float64Array) => void;
  /** Work vectors, added as needed. Share the list between solves: fresh memory costs more than a pass over it. */
  readonly scratch?: Float64Array[];
}

export interface KrylovLimits {
  /** Relative to the right-hand side. */
  readonly tolerance: number;
  /** Where to start, instead of at zero. */
  readonly guess?: Float64Array;
  /** Asked before every product, with the number so far. */
  keepGoing(products: number): boolean;
}

/** What rounding leaves of a weighted residual, relative to the same entry of the solution. */
const ROUNDING = 1e-13;
/** The most that one pass is trusted to gain before its recurrence drifts from the true residual. */
const GAIN_PER_PASS = 1e-14;
/** 2³² over the golden ratio, whose multiples spread evenly and without a pattern. */
const GOLDEN_HASH = 0x9e3779b9;
/** The least cosine between r and A r that BiCGSTAB acts on (Sleijpen and van der Vorst, 1995). */
const LEAST_COSINE = 0.7;

/**
 * Solves A x = rhs by conjugate gradients if A is symmetric and BiCGSTAB if not.
 * Only the true residual ends it: each pass solves for a correction.
 */
export function solveByKrylov(system: LinearSystem, rhs: Float64Array, limits: KrylovLimits): Float64Array | Failure {
  const { weight } = system;
  const x = newVector(rhs.length);
  const residual = rhs.slice();
  for (let i = weight.indexOf(0); i >= 0; i = weight.indexOf(0, i + 1)) residual[i] = 0;
  let size = weightedSize(residual, weight);
  const target = limits.tolerance * size;
  if (limits.guess) {
    for (let i = 0; i < x.length; i++) x[i] = weight[i] === 0 ? 0 : limits.guess[i];
    system.apply(x, residual);
    size = toResidual(residual, rhs, weight, x);
  }
  let products = 0;
  const mayMultiply = (): boolean => limits.keepGoing(products++);
  while (size > target) {
    const reach = Math.max(target, GAIN_PER_PASS * size);
    const outcome = krylovPass({ system, x, residual, norm: weight, target: reach, mayMultiply });
    if (outcome !== undefined) return outcome;
    system.apply(x, residual);
    size = toResidual(residual, rhs, weight, x);
  }
  return Number.isNaN(size) ? STALLED : x;
}

/** Turns A x into the residual, and returns its size beyond rounding. */
function toResidual(image: Float64Array, rhs: Float64Array, weight: Float64Array, x: Float64Array): number {
  let size = 0;
  for (let i = 0; i < x.length; i++) {
    const left = weight[i] === 0 ? 0 : rhs[i] - image[i];
    image[i] = left;
    size = Math.max(size, Math.abs(left) * weight[i] - ROUNDING * Math.abs(x[i]));
  }
  return size;
}

/** It ends when max |r_i| × norm_i is at most the target. */
interface Pass {
  readonly system: LinearSystem;
  readonly x: Float64Array;
  readonly residual: Float64Array;
  readonly norm: Float64Array;
  readonly target: number;
  energy: number;
  mayMultiply(): boolean;
}

/**
 * Improves x in place, and follows its residual by the method's own recurrence. It also ends without a failure
 * if BiCGSTAB breaks down, so the caller measures the residual and starts another pass if need be.
 */
export function krylovPass(pass: Omit<Pass, "energy">): Failure | undefined {
  return (pass.system.symmetric ? conjugateGradients : stabilizedBiconjugateGradients)({ ...pass, energy: 0 });
}

function workVectors({ weight, scratch = [] }: LinearSystem, count: number): Float64Array[] {
  while (scratch.length < count) scratch.push(newVector(weight.length));
  return scratch;
}

export function weightedSize(residual: Float64Array, weight: Float64Array): number {
  let size = 0;
  for (let i = 0; i < residual.length; i++) size = Math.max(size, Math.abs(residual[i]) * weight[i]);
  return size;
}

function precondition(system: LinearSystem, residual: Float64Array, out: Float64Array): void {
  const { weight } = system;
  if (system.precondition) system.precondition(residual, out);
  else for (let i = 0; i < out.length; i++) out[i] = residual[i] * weight[i];
}

/** x += step × direction and r −= step × image; returns the size of r, and leaves Σ r_i² weight_i in `pass.energy`. */
function advance(pass: Pass, step: number, direction: Float64Array, image: Float64Array): number {
  const { x, residual, norm } = pass;
  const { weight } = pass.system;
  let size = 0;
  let energy = 0;
  for (let i = 0; i < x.length; i++) {
    const left = residual[i] - step * image[i];
    residual[i] = left;
    x[i] += step * direction[i];
    energy += left * (left * weight[i]);
    if (Math.abs(left) * norm[i] > size) size = Math.abs(left) * norm[i];
  }
  pass.energy = energy;
  return size;
}

function conjugateGradients(pass: Pass): Failure | undefined {
  const { system, residual } = pass;
  const [direction, scratch] = workVectors(system, 2);
  for (let lastEnergy = Infinity; pass.mayMultiply(); ) {
    const isFirst = lastEnergy === Infinity;
    if (isFirst || system.precondition) {
      const preconditioned = isFirst ? direction : scratch;
      precondition(system, residual, preconditioned);
      pass.energy = dot(residual, preconditioned);
    }
    const { energy } = pass;
    // The default preconditioner is applied within the other loops.
    if (!isFirst && system.precondition) addScaled(scale(direction, energy / lastEnergy), 1, scratch);
    else if (!isFirst) turn(direction, energy / lastEnergy, residual, system.weight);
    const curvature = system.apply(direction, scratch);
    if (!Number.isFinite(curvature) || !(energy > 0)) break;
    if (curvature <= 0) return UNSTABLE;
    if (advance(pass, energy / curvature, direction, scratch) <= pass.target) return undefined;
    lastEnergy = energy;
  }
  return STALLED;
}

function turn(direction: Float64Array, carried: number, residual: Float64Array, weight: Float64Array): void {
  for (let i = 0; i < direction.length; i++) direction[i] = residual[i] * weight[i] + carried * direction[i];
}

function stabilizedBiconjugateGradients(pass: Pass): Failure | undefined {
  const { system, residual } = pass;
  const { weight } = system;
  const size = residual.length;
  const [image, preconditioned, secondImage, shadow, direction] = workVectors(system, 5);
  // A full, irregular shadow vector: the usual one, the residual itself, breaks down on sparse right-hand sides.
  for (let i = 0; i < size; i++) shadow[i] = weight[i] * (1 + Math.imul(i, GOLDEN_HASH) / 2 ** 32);
  direction.set(residual);
  let alignment = dot(shadow, residual);
  while (pass.mayMultiply() && pass.mayMultiply()) {
    precondition(system, direction, preconditioned);
    system.apply(preconditioned, image);
    const step = alignment / dot(shadow, image);
    if (!Number.isFinite(step) || step === 0) return undefined;
    if (advance(pass, step, preconditioned, image) <= pass.target) return undefined;

    precondition(system, residual, preconditioned);
    system.apply(preconditioned, secondImage);
    const smoothing = smoothingStep(residual, secondImage, weight);
    if (!Number.isFinite(smoothing)) return undefined;
    if (advance(pass, smoothing, preconditioned, secondImage) <= pass.target) return undefined;

    const nextAlignment = dot(shadow, residual);
    const carried = (nextAlignment / alignment) * (step / smoothing);
    addScaled(direction, -smoothing, image);
    for (let i = 0; i < size; i++) direction[i] = residual[i] + carried * direction[i];
    alignment = nextAlignment;
  }
  return STALLED;
}

/** The ω that minimizes |r − ω t|, kept away from zero, where the recurrence loses its digits. */
function smoothingStep(residual: Float64Array, image: Float64Array, weight: Float64Array): number {
  let across = 0;
  let imageSquared = 0;
  let residualSquared = 0;
  for (let i = 0; i < residual.length; i++) {
    const r = residual[i] * weight[i];
    const t = image[i] * weight[i];
    across += r * t;
    imageSquared += t * t;
    residualSquared += r * r;
  }
  const least = LEAST_COSINE * Math.sqrt(residualSquared / imageSquared);
  return (across < 0 ? -1 : 1) * Math.max(Math.abs(across) / imageSquared, least);
}
