import { type Failure, STALLED, UNSTABLE } from "../failure.ts";
import { addProduct, addScaled, advance, dot, type Iterate } from "../passes.ts";
import type { Workspace } from "../workspace.ts";

export interface LinearSystem {
  readonly symmetric: boolean;
  /** Residuals are measured as max |r_i| × weight_i. One over the diagonal makes that free of units. */
  readonly weight: Float64Array;
  /** out = A x. Returns xᵀA x. */
  apply(x: Float64Array, out: Float64Array): number;
  /** By default, multiplies by `weight`. */
  readonly precondition?: (residual: Float64Array, out: Float64Array) => void;
  readonly workspace: Workspace;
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
  return system.workspace.during(() => refine(system, rhs, limits));
}

function refine(system: LinearSystem, rhs: Float64Array, limits: KrylovLimits): Float64Array | Failure {
  const { weight, workspace } = system;
  const [x, residual] = [workspace.borrow(), workspace.borrow()];
  let size = toResidual(residual, rhs, weight, x);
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
  return Number.isNaN(size) ? STALLED : x.slice();
}

/** Turns A x into the residual, and returns its size beyond rounding. */
function toResidual(image: Float64Array, rhs: Float64Array, weight: Float64Array, x: Float64Array): number {
  let size = 0;
  for (let i = 0; i < x.length; i++) {
    const left = weight[i] === 0 ? 0 : rhs[i] - image[i];
    image[i] = left;
    const excess = Math.abs(left) * weight[i] - ROUNDING * Math.abs(x[i]);
    if (!(excess <= size)) size = Math.max(size, excess);
  }
  return size;
}

/** One run of a Krylov method, which ends when max |r_i| × norm_i is at most the target. */
interface Pass extends Iterate {
  readonly system: LinearSystem;
  readonly target: number;
  mayMultiply(): boolean;
}

/**
 * Improves x in place, and follows its residual by the method's own recurrence. It also ends without a failure
 * if BiCGSTAB breaks down, so the caller measures the residual and starts another pass if need be.
 */
export function krylovPass(start: Omit<Pass, "weight" | "energy">): Failure | undefined {
  const { system, x, residual, norm, target, mayMultiply } = start;
  const pass = { system, x, residual, weight: system.weight, norm, target, energy: 0, mayMultiply };
  return system.workspace.during(() => (system.symmetric ? conjugateGradients : stabilizedBiconjugateGradients)(pass));
}

function precondition(system: LinearSystem, residual: Float64Array, out: Float64Array): void {
  if (system.precondition) system.precondition(residual, out);
  else addProduct(out, 1, residual, system.weight, 0);
}

function conjugateGradients(pass: Pass): Failure | undefined {
  const { system, residual } = pass;
  const [direction, scratch] = [system.workspace.borrow(), system.workspace.borrow()];
  for (let lastEnergy = Infinity; pass.mayMultiply(); ) {
    const isFirst = lastEnergy === Infinity;
    if (isFirst || system.precondition) {
      const preconditioned = isFirst ? direction : scratch;
      precondition(system, residual, preconditioned);
      pass.energy = dot(residual, preconditioned);
    }
    const { energy } = pass;
    // The default preconditioner is applied within the other loops.
    if (!isFirst && system.precondition) addScaled(direction, 1, scratch, energy / lastEnergy);
    else if (!isFirst) addProduct(direction, 1, residual, system.weight, energy / lastEnergy);
    const curvature = system.apply(direction, scratch);
    if (!Number.isFinite(curvature) || !(energy > 0)) break;
    if (curvature <= 0) return UNSTABLE;
    if (advance(pass, energy / curvature, direction, scratch) <= pass.target) return undefined;
    lastEnergy = energy;
  }
  return STALLED;
}

function stabilizedBiconjugateGradients(pass: Pass): Failure | undefined {
  const { system, residual } = pass;
  const { weight, workspace } = system;
  const [image, preconditioned, secondImage] = [workspace.borrow(), workspace.borrow(), workspace.borrow()];
  const [shadow, direction] = [scattered(workspace.borrow(weight)), workspace.borrow(residual)];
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
    addScaled(direction, 1, residual, carried);
    alignment = nextAlignment;
  }
  return STALLED;
}

/** A full, irregular shadow vector: the usual one, the residual itself, breaks down on sparse right-hand sides. */
function scattered(shadow: Float64Array): Float64Array {
  for (let i = 0; i < shadow.length; i++) shadow[i] *= 1 + Math.imul(i, GOLDEN_HASH) / 2 ** 32;
  return shadow;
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
