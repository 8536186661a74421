import { addProduct, saturatingRows } from "../../../numerics/passes.ts";
import { multiply } from "../../../numerics/sparse/product.ts";
import { addScaled, largest, newVector, tabulate } from "../../../numerics/vector.ts";
import type { Dynamics, Rates } from "./dynamics.ts";

/** Links carry transmission, which reaches only the healthy: ẋ = (1 − x) P − d x, with the force P = Bx + imported. */
export function contactDynamics(rates: Rates): Dynamics {
  const { links, selfRate, curingRate, imported, seeding } = rates;
  const infectsItself = largest(selfRate) > 0;
  const forceAt = (x: Float64Array, out?: Float64Array): Float64Array => {
    const force = multiply(links, x, out);
    if (infectsItself) addProduct(force, 1, selfRate, x);
    for (const steady of [imported, seeding]) if (steady) addScaled(force, 1, steady);
    return force;
  };
  return {
    rates,

    relax: (x, solvedFor) => relaxRows(rates, x, solvedFor, forceAt(x)),

    // This is Newton's method on x = P / (P + d), whose row i is multiplied by (P_i + d_i)² / d_i.
    steadySystem: (x, solvedFor) => steadyRows(rates, x, solvedFor, forceAt(x)),

    stepSystem(x, slope, shift, diagonal, reach) {
      forceAt(x, diagonal);
      saturatingRows([x, slope, diagonal, reach, curingRate, selfRate], shift);
    },

    jacobian(x) {
      const exitRate = forceAt(x);
      addScaled(exitRate, 1, curingRate);
      return { exitRate, reach: tabulate(x.length, (i) => 1 - x[i]) };
    },
  };
}

// V8 compiles a function with all that it calls for the sake of one hot loop, so these loops stand apart from the product.

function relaxRows({ curingRate }: Rates, x: Float64Array, solvedFor: Uint8Array, force: Float64Array): void {
  for (let i = 0; i < x.length; i++) if (solvedFor[i]) x[i] = force[i] / (force[i] + curingRate[i]);
}

/** `rhs` holds the force at first. */
function steadyRows(
  { curingRate, selfRate }: Rates,
  x: Float64Array,
  solvedFor: Uint8Array,
  rhs: Float64Array,
): ReturnType<Dynamics["steadySystem"]> {
  const diagonal = newVector(x.length);
  let residual = 0;
  let magnitude = 0;
  for (let i = 0; i < x.length; i++) {
    const force = rhs[i];
    const exitRate = force + curingRate[i];
    const factor = exitRate * (exitRate / curingRate[i]);
    diagonal[i] = solvedFor[i] ? factor - selfRate[i] : Infinity;
    rhs[i] = solvedFor[i] ? factor * (x[i] - force / exitRate) : 0;
    residual = Math.max(residual, Math.abs(rhs[i] / diagonal[i]));
    if (solvedFor[i]) magnitude = Math.max(magnitude, (factor * x[i]) / diagonal[i]);
  }
  return { diagonal, rhs, residual, magnitude };
}
