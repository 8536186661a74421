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
    const pass = { system, x, residual, target: Math.max(target, GAIN_PER_PASS * size), energy: 0, mayMultiply };
    const outcome = system.symmetric ? conjugateGradients(pass) : stabilizedBiconjugateGradients(pass);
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

interface Pass {
  readonly system: LinearSystem;
  readonly x: Float64Array;
  readonly residual: Float64Array;
  readonly target: number;
  energy: number;
  mayMultiply(): boolean;
}

function weightedSize(residual: Float64Array, weight: Float64Array): number {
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
  const { x, residual } = pass;
  const { weight } = pass.system;
  let size = 0;
  let energy = 0;
  for (let i = 0; i < x.length; i++) {
    const left = residual[i] - step * image[i];
    const weighted = left * weight[i];
    residual[i] = left;
    x[i] += step * direction[i];
    energy += left * weighted;
    if (Math.abs(weighted) > size) size = Math.abs(weighted);
  }
  pass.energy = energy;
  return size;
}

function conjugateGradients(pass: Pass): Failure | undefined {
  const { system, residual } = pass;
  const direction = newVector(residual.length);
  const scratch = newVector(residual.length);
  for (let lastEnergy = Infinity; pass.mayMultiply(); ) {
    // The default preconditioner needs no passes of its own after the first step.
    const isFused = !system.precondition && lastEnergy < Infinity;
    if (!isFused) precondition(system, residual, scratch);
    const energy = isFused ? pass.energy : dot(residual, scratch);
    if (isFused) turn(direction, energy / lastEnergy, residual, system.weight);
    else addScaled(scale(direction, energy / lastEnergy), 1, scratch);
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
  const [image, preconditioned, secondImage, shadow] = Array.from({ length: 4 }, () => newVector(size));
  // A full, irregular shadow vector: the usual one, the residual itself, breaks down on sparse right-hand sides.
  for (let i = 0; i < size; i++) shadow[i] = weight[i] * (0.5 + ((i * 0.6180339887498949) % 1));
  const direction = residual.slice();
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
  const least = 0.7 * Math.sqrt(residualSquared / imageSquared);
  return (across < 0 ? -1 : 1) * Math.max(Math.abs(across) / imageSquared, least);
}
