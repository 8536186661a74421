import { range } from "../shapes.ts";

// Plans under limits straight from their definitions, on plain arrays, sharing no code with the product.

export type Dense = number[][];

/** Gauss-Jordan elimination without pivoting. Undefined unless every pivot is positive, which for Δ − B means stable. */
export function inverseOf(matrix: Dense): Dense | undefined {
  const size = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...range(size).map((j) => Number(i === j))]);
  for (let k = 0; k < size; k++) {
    const pivot = rows[k][k];
    if (!(pivot > 0)) return undefined;
    for (let j = k; j < 2 * size; j++) rows[k][j] /= pivot;
    for (let i = 0; i < size; i++) {
      const factor = rows[i][k];
      if (i !== k && factor !== 0) for (let j = k; j < 2 * size; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  return rows.map((row) => row.slice(size));
}

const treatedInverse = (b: Dense, curing: number[], budget: ArrayLike<number>) =>
  inverseOf(b.map((row, i) => row.map((rate, j) => (i === j ? curing[i] + budget[i] : 0) - rate)));

export const isStable = (b: Dense, curing: number[], budget: ArrayLike<number>) =>
  treatedInverse(b, curing, budget) !== undefined;

/** The point between `low` and `high` above which the test holds. */
export function bisect(low: number, high: number, holds: (value: number) => boolean): number {
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (holds(middle)) high = middle;
    else low = middle;
  }
  return high;
}

export const growthRate = (b: Dense, curing: number[], budget: ArrayLike<number>) =>
  bisect(-1e3, 1e3, (shift) =>
    isStable(
      b,
      curing.map((rate) => rate + shift),
      budget,
    ),
  );

export const scaled = (b: Dense, factor: number) => b.map((row) => row.map((rate) => factor * rate));

export const totalCost = (cost: number[], budget: ArrayLike<number>) =>
  cost.reduce((sum, price, i) => sum + price * budget[i], 0);

export function subsets(nodes: number[], count: number): number[][] {
  if (count === 0 || count >= nodes.length) return [count === 0 ? [] : nodes];
  const [first, ...rest] = nodes;
  return [...subsets(rest, count - 1).map((set) => [first, ...set]), ...subsets(rest, count)];
}

/** The largest equilibrium, by Newton's method from x = 1. A huge budget stands for a node kept free. */
export function endemicLevels(b: Dense, curing: number[], budget: ArrayLike<number>): number[] {
  let x = b.map(() => 1);
  for (let step = 0, moved = 1; step < 200 && moved > 1e-12; step++) {
    const pressure = b.map((row) => totalCost(row, x));
    const turnover = pressure.map((p, i) => p + curing[i] + budget[i]);
    const slope = pressure.map((p, i) => (turnover[i] - p) / turnover[i] ** 2);
    const inverse = inverseOf(b.map((row, i) => row.map((rate, j) => Number(i === j) - slope[i] * rate)));
    if (!inverse) break;
    const residual = x.map((level, i) => level - pressure[i] / turnover[i]);
    const change = inverse.map((row) => totalCost(row, residual));
    x = x.map((level, i) => Math.max(0, level - change[i]));
    moved = Math.max(...change.map(Math.abs));
  }
  return x;
}

export const HUGE = 1e12;

/**
 * The least cost of a plan within `cap`, or Infinity, by a textbook barrier on u itself: minimize
 * cost·u − μ log det(M + U) − μ Σ log u − μ Σ log(cap − u). The result is at most 1e-7 of itself too high.
 */
export function leastCost(b: Dense, curing: number[], cost: number[], cap: number[]): number {
  if (
    isStable(
      b,
      curing,
      cap.map(() => 0),
    )
  )
    return 0;
  const nodes = range(b.length).filter((i) => cap[i] > 0);
  const starts = range(40).map((k) => cap.map((most) => Math.min(most * (1 - 0.5 ** (k + 1)), 2 ** k)));
  let u = starts.find((start) => isStable(b, curing, start));
  if (!u) return Infinity;
  for (let mu = totalCost(cost, u); 3 * mu * b.length > 1e-7 * totalCost(cost, u); mu /= 8) {
    for (let step = 0, decrement = 1; step < 500 && decrement > 1e-2; step++) {
      const from: number[] = u;
      const g = treatedInverse(b, curing, from);
      const gradient = nodes.map((i) => cost[i] / mu - g[i][i] - 1 / from[i] + 1 / (cap[i] - from[i]));
      const hessian = nodes.map((i) =>
        nodes.map((j) => g[i][j] * g[j][i] + (i === j ? from[i] ** -2 + (cap[i] - from[i]) ** -2 : 0)),
      );
      const direction = inverseOf(hessian)?.map((row) => totalCost(row, gradient));
      if (!direction) return totalCost(cost, from);
      decrement = Math.sqrt(Math.abs(totalCost(direction, gradient)));
      const at = (length: number) => from.map((value, i) => value - length * (direction[nodes.indexOf(i)] ?? 0));
      const isInside = (v: number[]) => nodes.every((i) => v[i] > 0 && v[i] < cap[i]) && isStable(b, curing, v);
      let length = decrement > 0.5 ? 0.5 : 1;
      while (!isInside(at(1.3 * length))) length /= 2;
      u = at(length);
    }
  }
  return totalCost(cost, u);
}

/** Every way to share `parts` equal parts among `count` nodes. */
export function shares(parts: number, count: number): number[][] {
  if (count <= 1) return [count === 1 ? [parts] : []];
  return range(parts + 1).flatMap((first) => shares(parts - first, count - 1).map((rest) => [first, ...rest]));
}
