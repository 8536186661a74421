import { Factorization } from "../../../numerics/direct/factorization.ts";
import { symbolicInOrder } from "../../../numerics/direct/symbolic-factorization.ts";
import type { SparseMatrix } from "../../../numerics/sparse/matrix.ts";
import { dot, indexOfLargest, newVector, sum, tabulate } from "../../../numerics/vector.ts";
import { spend } from "../../../numerics/work.ts";
import { SOLVE_OVERHEAD } from "../work-limits.ts";
import type { PlanProblem } from "./plan-problem.ts";

/** The barrier costs about 500 factorizations of the network's matrix, so it is skipped if one takes more work than this. */
const MAX_WORK = 2e8;
const MAX_NEWTON_STEPS = 400;
/** The exponentials of one evaluation and one Hessian, in multiplications. */
const WORK_PER_LINK = 100;

export interface BarrierPoint {
  /** log v. */
  readonly logs: Float64Array;
  /** The multipliers λ_i, which are below cost_i at untreated nodes, and above it at nodes at their caps. */
  readonly price: Float64Array;
  /** No plan costs less. */
  readonly dualBound: number;
}

/**
 * The central path to the cheapest plan, for networks on which sweeps crawl. With x = log v and
 * t_i = Σ_j O_ij exp(x_j − x_i) − e_i, each point minimizes Σ φ(t_i) by Newton's method, where
 * φ(t) = min over u of cost·u − μ log u − μ log(u − t) − μ log(cap − t).
 * `start` must be strictly within the caps. It yields nothing if elimination is too dear.
 */
export function* centralPath(problem: PlanProblem, start: Float64Array): Generator<BarrierPoint> {
  const { solver, cost, cap } = problem;
  if (solver.eliminationCost === Infinity || solver.symbolic.work > MAX_WORK) return;
  const size = cost.length;
  const newton = newtonSystem(problem);
  if (!newton) return;
  let logs = start;
  let mu = evaluate(problem, logs, 1).plainCost / size;
  let point = evaluate(problem, logs, mu);
  // After μ falls, one step with the old curvature follows the path instead of overshooting it.
  let curved = point;

  for (let steps = 0; steps < MAX_NEWTON_STEPS; steps++) {
    const { direction, decrement } = newton(logs, point, curved);
    if (!(decrement >= 0)) return;
    if (curved === point && decrement <= 0.01 * mu * Math.sqrt(size)) {
      const { price, need } = point;
      const unmet = tabulate(size, (i) => (cap[i] < Infinity ? cap[i] * Math.max(0, price[i] - cost[i]) : 0));
      yield { logs, price, dualBound: dot(price, need) - sum(unmet) - decrement };
      mu /= 6;
      point = evaluate(problem, logs, mu);
      continue;
    }
    for (let length = 1; ; length /= 2) {
      if (length < 1e-12) return;
      const from = logs;
      const trial = tabulate(size, (i) => from[i] + length * direction[i]);
      const next = evaluate(problem, trial, mu);
      if (!(next.value <= point.value - 0.1 * length * decrement + point.rounding)) continue;
      [logs, point, curved] = [trial, next, next];
      break;
    }
  }
}

interface Evaluation {
  readonly value: number;
  readonly rounding: number;
  /** Σ cost_i max(0, t_i). */
  readonly plainCost: number;
  /** t, φ′(t) and 1 / φ″(t). */
  readonly need: Float64Array;
  readonly price: Float64Array;
  readonly compliance: Float64Array;
}

function evaluate({ solver, removal, cost, cap }: PlanProblem, logs: Float64Array, mu: number): Evaluation {
  const { size, rowStart, column, value: rate } = solver.matrix;
  spend(WORK_PER_LINK * rowStart[size] + SOLVE_OVERHEAD);
  const [need, price, compliance] = [newVector(size), newVector(size), newVector(size)];
  let [value, rounding, plainCost] = [0, 0, 0];
  for (let i = 0; i < size; i++) {
    let pressure = 0;
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++) pressure += rate[at] * Math.exp(logs[column[at]] - logs[i]);
    const t = pressure - removal[i];
    const m = mu / cost[i];
    // Of u and the slack u − t, the smaller is found without cancellation.
    const smaller = m + (2 * m * m) / (Math.hypot(t, 2 * m) + Math.abs(t));
    const [budget, slack] = t > 0 ? [smaller + t, smaller] : [smaller, smaller - t];
    need[i] = t;
    price[i] = mu / slack;
    compliance[i] = (budget * budget + slack * slack) / mu;
    value += cost[i] * budget - mu * Math.log((budget / m) * (slack / m));
    if (cap[i] < Infinity) {
      const room = cap[i] - t;
      price[i] += mu / room;
      compliance[i] = 1 / (1 / compliance[i] + mu / (room * room));
      // Past the cap this is NaN, which no line search accepts.
      value -= mu * Math.log(room / m);
    }
    rounding += 1e-15 * price[i] * pressure;
    plainCost += cost[i] * Math.max(0, t);
  }
  return { value, rounding, plainCost, need, price, compliance };
}

type NewtonStep = (
  logs: Float64Array,
  at: Evaluation,
  curved: Evaluation,
) => { direction: Float64Array; decrement: number };

/**
 * The Hessian is L + Jᵀ diag(φ″) J, for the Jacobian J of t and the Laplacian L of the flows λ_i O_ij exp(x_j − x_i).
 * Forming it would join all of a hub's neighbours, so this solves [L Jᵀ; J −1/φ″], which has the network's own pattern.
 */
function newtonSystem({ solver, removal }: PlanProblem): NewtonStep | undefined {
  const { matrix, transposed } = solver;
  const { size } = matrix;
  const entries = 4 * matrix.rowStart[size] + 2 * size;
  // Row 2i is for x_i, and row 2i + 1 for its multiplier. Entries are negated, as Factorization expects.
  const system: SparseMatrix = {
    size: 2 * size,
    rowStart: new Int32Array(2 * size + 1),
    column: new Int32Array(entries),
    value: newVector(entries),
  };
  const diagonal = newVector(2 * size);
  const descent = newVector(2 * size);

  const assemble = (logs: Float64Array, { price, need }: Evaluation, curved: Evaluation): void => {
    let used = 0;
    const put = (column: number, value: number): void => {
      system.column[used] = column;
      system.value[used++] = value;
    };
    for (let i = 0; i < size; i++) {
      const pressure = need[i] + removal[i];
      diagonal[2 * i] = curved.price[i] * pressure;
      descent[2 * i] = price[i] * pressure;
      for (let at = transposed.rowStart[i]; at < transposed.rowStart[i + 1]; at++) {
        const k = transposed.column[at];
        const rate = transposed.value[at] * Math.exp(logs[i] - logs[k]);
        diagonal[2 * i] += curved.price[k] * rate;
        descent[2 * i] -= price[k] * rate;
        put(2 * k, curved.price[k] * rate);
        put(2 * k + 1, -rate);
      }
      for (const row of [2 * i, 2 * i + 1]) {
        for (let at = matrix.rowStart[i]; at < matrix.rowStart[i + 1]; at++) {
          const rate = matrix.value[at] * Math.exp(logs[matrix.column[at]] - logs[i]);
          put(2 * matrix.column[at], row === 2 * i ? curved.price[i] * rate : -rate);
        }
        put(row ^ 1, pressure);
        system.rowStart[row + 1] = used;
      }
      diagonal[2 * i] *= 1 + 1e-14;
      diagonal[2 * i + 1] = -curved.compliance[i];
    }
  };

  const zeros = newVector(size);
  const blank = { value: 0, rounding: 0, plainCost: 0, need: zeros, price: zeros, compliance: zeros };
  assemble(zeros, blank, blank);
  const order = new Int32Array(2 * size).map((_, k) => 2 * solver.symbolic.order[k >> 1] + (k & 1));
  const plan = symbolicInOrder([system], order, 2 * size);
  if (!plan) return undefined;
  const factors = new Factorization(plan, true);

  return (logs, at, curved) => {
    assemble(logs, at, curved);
    // Adding a constant to x changes nothing, so one entry is held.
    diagonal[2 * indexOfLargest(tabulate(size, (i) => diagonal[2 * i]))] = Infinity;
    const refused = factors.factor([system, system], diagonal, (pivot) => pivot > 0 || pivot < 0);
    const step = factors.solve(descent, newVector(2 * size));
    return {
      direction: tabulate(size, (i) => step[2 * i]),
      decrement: refused === undefined ? dot(step, descent) : Number.NaN,
    };
  };
}
