import { EigenvalueDecomposition, inverse, Matrix, solve } from "ml-matrix";
import type { Network } from "../../shared/sis/model/network.ts";
import { range } from "./shapes.ts";

// The model's definitions on full matrices, sharing no code with the product.

export function infectionMatrix({ links, selfRate }: Network, scale = 1): Matrix {
  const b = Matrix.diag([...selfRate]);
  for (const i of range(links.size)) {
    for (let at = links.rowStart[i]; at < links.rowStart[i + 1]; at++) b.set(i, links.column[at], links.value[at]);
  }
  return b.mul(scale);
}

export const rightmostEigenvalue = (matrix: Matrix) => Math.max(...new EigenvalueDecomposition(matrix).realEigenvalues);

/** Of B − Δ − U. */
export function growthRate(b: Matrix, curing: ArrayLike<number>, budget: ArrayLike<number> = []): number {
  return rightmostEigenvalue(Matrix.sub(b, Matrix.diag(range(b.rows).map((i) => curing[i] + (budget[i] ?? 0)))));
}

/** Whether Δ + U − B has positive leading minors, which stays reliable where eigenvalues are defective or swamped. */
export function isStable(b: Matrix, curing: ArrayLike<number>, budget: ArrayLike<number>): boolean {
  const m = Matrix.diag(range(b.rows).map((i) => curing[i] + budget[i]))
    .sub(b)
    .to2DArray();
  for (const [k, pivotRow] of m.entries()) {
    if (!(pivotRow[k] > 0)) return false;
    for (const row of m.slice(k + 1)) {
      const factor = row[k] / pivotRow[k];
      for (let j = k; j < row.length; j++) row[j] -= factor * pivotRow[j];
    }
  }
  return true;
}

export const only = (size: number, node: number, budget: number) => range(size).map((i) => (i === node ? budget : 0));

/** Every node that works alone, straight from the definition: one solve without each node. */
export function workingNodes(b: Matrix, curing: ArrayLike<number>): { node: number; minimumBudget: number }[] {
  const m = Matrix.diag(Array.from(curing)).sub(b);
  return range(b.rows).flatMap((node) => {
    const rest = range(b.rows).filter((i) => i !== node);
    if (rest.length === 0) return [{ node, minimumBudget: -m.get(0, 0) }];
    const loads = new Matrix(rest.map((i) => [1, b.get(i, node)]));
    const solution = solve(m.selection(rest, rest), loads);
    if (solution.getColumn(0).some((z) => !(z > 0))) return [];
    const returned = rest.reduce((total, j, k) => total + b.get(node, j) * solution.get(k, 1), 0);
    return [{ node, minimumBudget: returned - m.get(node, node) }];
  });
}

/** Newton's method from x = 1. */
export function endemicLevels(b: Matrix, curing: ArrayLike<number>): number[] {
  let x = range(b.rows).map(() => 1);
  for (let step = 0, moved = 1; step < 100 && moved > 1e-11; step++) {
    const pressure = b.mmul(Matrix.columnVector(x)).getColumn(0);
    const jacobian = b
      .clone()
      .mulColumnVector(x.map((level) => 1 - level))
      .sub(Matrix.diag(pressure.map((p, i) => p + curing[i])));
    const change = solve(
      jacobian,
      Matrix.columnVector(x.map((level, i) => (1 - level) * pressure[i] - curing[i] * level)),
    );
    x = x.map((level, i) => level - change.get(i, 0));
    moved = change.abs().max();
  }
  return x;
}

/**
 * The least cost of a plan, by a textbook barrier on u itself: minimize cost·u − μ log det(M + U) − μ Σ log u.
 * It bears no likeness to the product's methods. The result is at most 2nμ too high.
 */
export function leastPlanCost(b: Matrix, curing: ArrayLike<number>, cost: ArrayLike<number>): number {
  const nodes = range(b.rows);
  const inverseAt = (u: number[]) => inverse(Matrix.diag(nodes.map((i) => curing[i] + u[i])).sub(b));
  const isFeasible = (u: number[]) =>
    u.every((value) => value > 0) &&
    inverseAt(u)
      .sum("row")
      .every((z) => z > 0);
  const total = (u: number[]) => nodes.reduce((sum, i) => sum + cost[i] * u[i], 0);
  let u = nodes.map(() => 2 * Math.max(...b.sum("row")));
  for (let mu = total(u) / b.rows; mu * b.rows > 1e-7 * total(u); mu /= 4) {
    for (let step = 0, decrement = 1; step < 200 && decrement > 1e-3; step++) {
      const g = inverseAt(u);
      const gradient = Matrix.columnVector(nodes.map((i) => cost[i] / mu - g.get(i, i) - 1 / u[i]));
      const hessian = Matrix.mul(g, g.transpose()).add(Matrix.diag(u.map((value) => value ** -2)));
      const direction = solve(hessian, gradient);
      decrement = Math.sqrt(Math.abs(direction.dot(gradient)));
      const at = (length: number) => u.map((value, i) => value - length * direction.get(i, 0));
      let length = decrement > 0.5 ? 1 / (1 + Math.min(decrement, 1)) : 1;
      while (!isFeasible(at(1.3 * length))) length /= 2;
      u = at(length);
    }
  }
  return total(u);
}

/** The model's state at each time. */
export function trajectory(
  b: Matrix,
  curing: number[],
  initial: number[],
  times: ArrayLike<number>,
  stepsBetween: number,
) {
  const rows = b.to2DArray().map((row) => row.flatMap((rate, j) => (rate > 0 ? [[j, rate]] : [])));
  const slope = (x: number[]) =>
    x.map((level, i) => (1 - level) * rows[i].reduce((sum, [j, rate]) => sum + rate * x[j], 0) - curing[i] * level);
  return rungeKutta(slope, initial, times, stepsBetween);
}

/** The classical method, with a fixed step. */
export function rungeKutta(
  slope: (x: number[]) => number[],
  initial: number[],
  times: ArrayLike<number>,
  stepsBetween: number,
) {
  const moved = (x: number[], h: number, k: number[]) => x.map((level, i) => level + h * k[i]);
  const states = [initial];
  for (let sample = 1; sample < times.length; sample++) {
    const h = (times[sample] - times[sample - 1]) / stepsBetween;
    let x = states[sample - 1];
    for (let step = 0; step < stepsBetween; step++) {
      const k1 = slope(x);
      const k2 = slope(moved(x, h / 2, k1));
      const k3 = slope(moved(x, h / 2, k2));
      const k4 = slope(moved(x, h, k3));
      x = x.map((level, i) => level + (h / 6) * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]));
    }
    states.push(x);
  }
  return states;
}
