import { expect, test } from "vitest";
import { ConvergenceError } from "../../shared/numerics/convergence-error.ts";
import { Adams } from "../../shared/numerics/ode/adams.ts";
import { integrate } from "../../shared/numerics/ode/integrate.ts";
import { Rosenbrock } from "../../shared/numerics/ode/rosenbrock.ts";
import type { OdeSystem } from "../../shared/numerics/ode/system.ts";

const tolerance = { relative: 1e-8, floor: 0.1 };

/** Uncoupled logistic equations, ẋ_i = r_i x_i (1 − x_i). */
function logistic(rates: number[]): OdeSystem {
  return systemOf(
    Math.max(...rates),
    (x) => x.map((level, i) => rates[i] * level * (1 - level)),
    (x, shift) => (rhs) => rhs.map((value, i) => value / (shift - rates[i] * (1 - 2 * x[i]))),
  );
}

function systemOf(
  fastestDecay: number,
  slopes: (x: Float64Array) => Float64Array,
  linearize: OdeSystem["linearize"],
): OdeSystem {
  let spent = 0;
  const derivative = (x: Float64Array, out: Float64Array) => {
    spent++;
    out.set(slopes(x));
  };
  return {
    fastestDecay,
    spent: () => spent,
    derivative,
    derivativeAfter: (x, _, out) => derivative(x, out),
    linearize,
    observe: (x) => x.slice(),
  };
}
const exact = (time: number) => 1 / (1 + 4 * Math.exp(-time));

test.each([
  { Method: Adams, order: 5 },
  { Method: Rosenbrock, order: 4 },
])("$Method.name has order $order, between its steps too", ({ Method, order }) => {
  const errorWith = (steps: number) => {
    const stepper = new Method(logistic([1]), Float64Array.of(0.2), tolerance);
    // Short steps first, while a multistep method gathers its history.
    const lengths = [...Array.from({ length: 12 }, (_, k) => 2 ** (k - 12) / steps), ...Array(steps).fill(1 / steps)];
    for (const length of lengths) {
      stepper.attempt(length);
      stepper.accept();
    }
    stepper.attempt(1 / steps);
    const time = lengths.reduce((total, length) => total + length) + 0.4 / steps;
    return Math.abs(stepper.interpolant(1 / steps)(0.4)[0] - exact(time));
  };
  expect(Math.log2(errorWith(20) / errorWith(40))).toBeGreaterThan(order - 0.4);
});

test("a stiff system takes thousands of evaluations where explicit steps would take billions", () => {
  const system = logistic([1, 1e9]);
  const [, middle, end] = integrate(system, Float64Array.of(0.2, 0.2), Float64Array.of(0, 1.234, 5), tolerance);
  expect([middle[0], end[0], end[1]]).toEqual([exact(1.234), exact(5), 1].map((value) => expect.closeTo(value, 7)));
  expect(system.spent()).toBeLessThan(5000);
});

test("the spread from a seed, which is not stiff, is not left to implicit steps", () => {
  // ẋ_i = x_{i−1} − x_i, whose solution is Poisson's distribution.
  const system = systemOf(
    1,
    (x) => x.map((level, i) => (x[i - 1] ?? 0) - level),
    (_, shift) => (rhs) => {
      let before = 0;
      return rhs.map((value) => (before = (value + before) / (shift + 1)));
    },
  );
  const seed = new Float64Array(30).fill(1, 0, 1);
  const [, end] = integrate(system, seed, Float64Array.of(0, 100), { relative: 1e-7, floor: 1e-40 });
  expect(end[3] / ((Math.exp(-100) * 100 ** 3) / 6)).toBeCloseTo(1, 3);
  expect(system.spent()).toBeLessThan(8000);
});

test("a derivative that is not a number is an error, never a trajectory", () => {
  expect(() => integrate(logistic([Number.NaN]), Float64Array.of(0.2), Float64Array.of(0, 1), tolerance)).toThrow(
    ConvergenceError,
  );
});
