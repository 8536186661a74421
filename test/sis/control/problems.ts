import fc from "fast-check";
import { analyzeNetwork } from "../../../shared/sis/analyze-network.ts";
import { infectionMatrix } from "../dense.ts";
import { type Link, mirrored, networkOf, optionsOf, range, seeded } from "../shapes.ts";
import * as brute from "./brute-force.ts";

export const LIMITS = ["maxBudget", "maxNodes", "maxCost", "headroom"] as const;
export type Limit = (typeof LIMITS)[number];

/** All sixteen choices of limits to set, none included. */
export const MIXES = range(16).map((bits) => LIMITS.filter((_, k) => bits & (1 << k)));

/** Directed or not, connected or not, with self-loops, prices, populations and untreatable nodes. */
export function problemOf(seed: number, size: number, limits: readonly Limit[]) {
  const random = seeded(seed);
  const among = <T>(...values: T[]) => values[Math.floor(values.length * random())];
  const node = () => Math.floor(size * random());
  const drawn = range(Math.ceil(size * (0.8 + 2 * random()))).map(
    (): Link => [node(), node(), Math.exp(1.5 * random())],
  );
  const unscaled = among(drawn, mirrored(drawn));
  const curing = range(size).map(() => 0.5 + random());
  const zeros = curing.map(() => 0);
  const raw = infectionMatrix(networkOf(size, unscaled, curing)).to2DArray();
  const threshold = brute.bisect(0, 2, (factor) => !brute.isStable(brute.scaled(raw, factor), curing, zeros));
  const scale = among(0.95, 1.1, 1.5, 1.5, 2.5, 4) * threshold;
  const cost = range(size).map(() => Math.exp(2 * random()));
  const b = brute.scaled(raw, scale);
  const excess = Math.max(0.1, brute.growthRate(b, curing, zeros));
  const typicalCap = excess * among(0.7, 1.3, 3);
  const cap = range(size).map((i) =>
    limits.includes("maxBudget")
      ? among(typicalCap, typicalCap, typicalCap * 2 * random(), Infinity, i && 0)
      : Infinity,
  );
  if (cap.every((most) => most === 0)) cap[0] = typicalCap;
  return {
    size,
    b,
    curing,
    cost,
    cap,
    links: unscaled.map(([source, target, rate]): Link => [source, target, scale * rate]),
    population: range(size).map(() => Math.exp(3 * random())),
    decayRate: among(0, 0, 0.05),
    headroom: limits.includes("headroom") ? among(0.02, 0.3) : 0,
    maxNodes: limits.includes("maxNodes") ? among(1, 2, 2, 3) * Math.ceil(size / 12) : Infinity,
    maxCost: limits.includes("maxCost") ? excess * Math.sqrt(size) * among(0.5, 1.5, 4, 12) : Infinity,
  };
}
export type Problem = ReturnType<typeof problemOf>;

export const problems = (limits: readonly Limit[], min: number, max: number) =>
  fc
    .record({ seed: fc.nat(), size: fc.integer({ min, max }) })
    .map(({ seed, size }) => ({ seed, ...problemOf(seed, size, limits) }));

const unlessInfinite = (value: number) => (value < Infinity ? value : undefined);

export function solve(problem: Problem, alternatives = true) {
  const { size, links, curing, cost, cap, population, decayRate, headroom, maxNodes, maxCost } = problem;
  const network = networkOf(size, links, curing, {
    cost: Float64Array.from(cost),
    population: Float64Array.from(population),
    maxBudget: Float64Array.from(cap, (most) => unlessInfinite(most) ?? Number.NaN),
  });
  const limits = { headroom, maxNodes: unlessInfinite(maxNodes), maxCost: unlessInfinite(maxCost) };
  return analyzeNetwork(network, optionsOf({ decayRate, top: 3, alternatives, ...limits }));
}
