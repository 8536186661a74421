import { ConvergenceError } from "../convergence-error.ts";
import { newVector } from "../vector.ts";
import { Adams } from "./adams.ts";
import { Rosenbrock } from "./rosenbrock.ts";
import type { OdeSystem, OdeTolerance, Stepper } from "./system.ts";

const MAX_STEPS = 200_000;
/** The attempts over which a method's pace is measured. */
const [EXPLICIT_STINT, IMPLICIT_STINT] = [40, 4];
/** Explicit steps still ahead that make implicit ones worth trying. */
const WORTH_A_TRIAL = 400;
/** What implicit steps may spend before explicit ones are timed again, in derivatives. */
const LEAST_IMPLICIT_WORK = 1000;

/**
 * What `system` observes at each of the rising `times`, the first of which is zero. It uses up `initial`.
 * It steps explicitly while that gets somewhere, then tries implicit steps and keeps them while they pay.
 */
export function integrate(
  system: OdeSystem,
  initial: Float64Array,
  times: Float64Array,
  tolerance: OdeTolerance,
): Float64Array[] {
  const horizon = times[times.length - 1];
  const observed = [system.observe(initial)];
  const { relative, strictFrom = 0 } = tolerance;
  let step = Math.min(horizon, Math.max(firstStep(system, initial, tolerance), 0.1 * relative * strictFrom));
  let stepper: Stepper = new Adams(system, initial, tolerance);
  let time = 0;
  let stint = { time, spent: 0, endsAt: EXPLICIT_STINT };
  let explicit = { step, pace: 0, measuredAt: 0, until: 0 };
  let implicitStep = step;

  for (let attempts = 1; observed.length < times.length; attempts++) {
    if (attempts > MAX_STEPS || !(step > 0)) {
      throw new ConvergenceError(
        `The simulation stalled at time ${time} of ${horizon}. ` +
          'Set a shorter "simulation.horizon", or "simulation": false to get the answer without it.',
      );
    }
    // A step that could not be interpolated ends at the next sample at the latest.
    const sample = times[observed.length];
    const mayPass = stepper.longestToInterpolate > sample - time;
    if (mayPass) step = Math.min(step, stepper.longestToInterpolate);
    const stop = mayPass ? horizon : sample;
    const isToStop = time + 1.01 * step >= stop;
    if (isToStop) step = stop - time;
    const error = stepper.attempt(step) * Math.min(1, (time + step) / strictFrom);
    if (!(error <= 1)) {
      step *= error < Infinity ? Math.max(0.1, 0.9 / root(error, 2)) : 0.1;
      continue;
    }
    const end = isToStop ? stop : time + step;
    if (sample <= end) {
      const at = stepper.interpolant(step);
      while (times[observed.length] <= end) observed.push(at(Math.min(1, (times[observed.length] - time) / step)));
    }
    stepper.accept();
    time = end;
    step *= stepper instanceof Rosenbrock ? Math.min(5, 0.9 / root(error, 2)) : Math.min(2, 0.88 / root(error, 3));

    if (attempts < stint.endsAt) continue;
    const spent = system.spent();
    const pace = (time - stint.time) / (spent - stint.spent);
    if (stepper instanceof Rosenbrock) {
      const isSpeedingUp = step > 1.5 * implicitStep;
      implicitStep = step;
      const hasLost = pace < explicit.pace && !isSpeedingUp;
      // The explicit pace goes out of date: after a seed, it rises by many orders.
      const isInDoubt = step * system.fastestDecay < 2 && spent > 2 * explicit.measuredAt + LEAST_IMPLICIT_WORK;
      if (hasLost || isInDoubt) {
        // Trials that fail get rarer, so they stay a small share of the work.
        explicit.until = hasLost ? 1.6 * spent : 0;
        [stepper, step] = [new Adams(system, stepper.state, tolerance), explicit.step];
      }
    } else if (spent > explicit.until && horizon - time > WORTH_A_TRIAL * step && step < 1.5 * explicit.step) {
      explicit = { step, pace, measuredAt: spent, until: 0 };
      // It starts with a step long enough to pay, which also damps the noise that explicit steps leave in fast modes.
      step *= 25;
      implicitStep = step;
      stepper = new Rosenbrock(system, stepper.state, tolerance);
    } else explicit.step = step;
    stint = { time, spent, endsAt: attempts + (stepper instanceof Rosenbrock ? IMPLICIT_STINT : EXPLICIT_STINT) };
  }
  return observed;
}

/** The 2ᵏ-th root. Square roots, unlike powers, round the same in every version of Node. */
function root(value: number, k: number): number {
  return k === 0 ? value : root(Math.sqrt(value), k - 1);
}

function firstStep(system: OdeSystem, x: Float64Array, { relative, floor }: OdeTolerance): number {
  const slope = newVector(x.length);
  system.derivative(x, slope);
  let fastest = 0;
  for (let i = 0; i < x.length; i++) fastest = Math.max(fastest, Math.abs(slope[i]) / (x[i] + floor));
  return root(relative, 1) / fastest;
}
