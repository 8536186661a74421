import { expect, test } from "vitest";
import { ConvergenceError } from "../../shared/numerics/convergence-error.ts";
import { UNSTABLE } from "../../shared/numerics/failure.ts";
import { integrate } from "../../shared/numerics/ode/integrate.ts";
import { StepSolver } from "../../shared/numerics/ode/step-solver.ts";
import type { OdeSystem } from "../../shared/numerics/ode/system.ts";
import { Solver } from "../../shared/numerics/solver.ts";
import { multiply } from "../../shared/numerics/sparse/product.ts";
import { filled, largest } from "../../shared/numerics/vector.ts";
import { takeWork } from "../../shared/numerics/work.ts";
import { largestDifference } from "../sis/expectations.ts";
import { range, seeded, shapedNetwork } from "../sis/shapes.ts";

const tolerance = { relative: 1e-9, floor: 0.1, strictFrom: 1e-3, firstStep: 1e-18 };

/** Uncoupled logistic equations, ẋ_i = r_i x_i (1 − x_i), which count their steps. */
function logistic(rates: number[]): OdeSystem & { steps: number } {
  return {
    steps: 0,
    newtonStep(x, slope, shift, _, out) {
      this.steps++;
      out.set(rates.map((rate, i) => (rate * x[i] * (1 - x[i]) - slope[i]) / (shift - rate * (1 - 2 * x[i]))));
      return true;
    },
    observe: (x) => x.slice(),
  };
}
const exact = (time: number) => 1 / (1 + 4 * Math.exp(-time));

test("the error falls as the fifth power of the steps, between them too", () => {
  const times = Float64Array.from(range(101), (k) => k / 10);
  const [loose, tight] = [1e-6, 1e-9].map((relative) => {
    const system = logistic([1]);
    const levels = integrate(system, Float64Array.of(0.2), times, { ...tolerance, relative }).map(([level]) => level);
    return { steps: system.steps, error: largestDifference(levels, times.map(exact)) };
  });
  expect(loose.error).toBeLessThan(1e-5);
  expect(Math.log(loose.error / tight.error) / Math.log(tight.steps / loose.steps)).toBeGreaterThan(4.6);
});

test("a stiff system takes hundreds of steps where explicit ones would take billions", () => {
  const system = logistic([1, 1e9]);
  const [, middle, end] = integrate(system, Float64Array.of(0.2, 0.2), Float64Array.of(0, 1.234, 5), tolerance);
  expect([middle[0], end[0], end[1]]).toEqual([exact(1.234), exact(5), 1].map((value) => expect.closeTo(value, 7)));
  expect(system.steps).toBeLessThan(500);
});

test("once a run has settled, a horizon a million times as long costs a few more steps", () => {
  const [short, long] = [50, 5e7].map((horizon) => {
    const system = logistic([1]);
    integrate(system, Float64Array.of(0.2), Float64Array.of(0, horizon), tolerance);
    return system.steps;
  });
  expect(long - short).toBeLessThan(15);
});

test("a run ends at a known equilibrium, in fewer steps and as accurately", () => {
  const times = Float64Array.from(range(101));
  const [known, unknown] = [Object.assign(logistic([1]), { equilibrium: Float64Array.of(1) }), logistic([1])];
  const [levels] = [known, unknown].map((system) =>
    integrate(system, Float64Array.of(0.2), times, tolerance).map(([x]) => x),
  );
  expect(largestDifference(levels, times.map(exact))).toBeLessThan(1e-7);
  expect(known.steps).toBeLessThan(unknown.steps);
});

test("the spread from a seed is right in entries as small as 1e-38", () => {
  // ẋ_i = x_{i−1} − x_i, whose solution is Poisson's distribution.
  const system: OdeSystem = {
    newtonStep(x, slope, shift, _, out) {
      for (const i of range(30)) out[i] = ((x[i - 1] ?? 0) - x[i] - slope[i] + (out[i - 1] ?? 0)) / (shift + 1);
      return true;
    },
    observe: (x) => x.slice(),
  };
  const seed = new Float64Array(30).fill(1, 0, 1);
  const [, end] = integrate(system, seed, Float64Array.of(0, 100), { ...tolerance, relative: 1e-7, floor: 1e-40 });
  expect(end[3] / ((Math.exp(-100) * 100 ** 3) / 6)).toBeCloseTo(1, 4);
});

test("a derivative that is not a number is an error, never a trajectory", () => {
  expect(() => integrate(logistic([Number.NaN]), Float64Array.of(0.2), Float64Array.of(0, 1), tolerance)).toThrow(
    ConvergenceError,
  );
});

test.each([
  { shape: "well mixed", excess: 30, factorizations: 0 },
  { shape: "well mixed", excess: 0.01, factorizations: 0 },
  { shape: "directed, well mixed", excess: 0.01, factorizations: 0 },
  { shape: "even chain", excess: 1e-7, factorizations: 1 },
])("a step's solve meets its bound on $shape, $excess above the row sums", ({ shape, excess, factorizations }) => {
  const { links, directed } = shapedNetwork(shape, 2000);
  const solver = new Solver(links, !directed);
  const diagonal = solver.rowSums.map((sum) => sum * (1 + excess));
  const rhs = Float64Array.from(range(2000), seeded(2));
  const x = filled(2000, Number.NaN);
  takeWork();
  expect(new StepSolver(solver).solve(diagonal, rhs.slice(), filled(2000, 1e6), x)).toBeUndefined();
  expect(takeWork().factorizations).toBe(factorizations);
  expect(largest(multiply(links, x).map((image, i) => Math.abs(diagonal[i] * x[i] - image - rhs[i])))).toBeLessThan(
    2e-6,
  );
});

test("a step too long for the growth is refused", () => {
  const solver = new Solver(shapedNetwork("well mixed", 200).links, true);
  const [diagonal, ones] = [solver.rowSums.map((sum) => 0.9 * sum), filled(200, 1)];
  expect(new StepSolver(solver).solve(diagonal, ones.slice(), filled(200, 1e6), ones)).toBe(UNSTABLE);
});
