import { ConvergenceError } from "../convergence-error.ts";
import { Bdf } from "./bdf.ts";
import type { OdeSystem, OdeTolerance } from "./system.ts";

/**
 * This limit is generous: following one seed around a one-way ring, down to levels of 1e-290, takes about 50,000 steps.
 */
const MAX_STEPS = 400_000;

/** What `system` observes at each of the rising `times`, the first of which is zero. */
export function integrate(
  system: OdeSystem,
  initial: Float64Array,
  times: Float64Array,
  tolerance: OdeTolerance,
): Float64Array[] {
  const stepper = new Bdf(system, initial, tolerance);
  const horizon = times[times.length - 1];
  const observed: Float64Array[] = [];
  for (let steps = 0; ; steps++) {
    while (times[observed.length] <= stepper.time) observed.push(stepper.observeAt(times[observed.length]));
    if (system.equilibrium && stepper.isAt(system.equilibrium)) {
      const settled = system.observe(system.equilibrium);
      while (observed.length < times.length) observed.push(settled);
    }
    if (observed.length === times.length) return observed;
    if (steps < MAX_STEPS && stepper.advance(horizon)) continue;
    throw new ConvergenceError(
      `The simulation stalled at time ${stepper.time} of ${horizon}. ` +
        'Set a shorter "simulation.horizon", or "simulation": false to get the answer without it.',
    );
  }
}
