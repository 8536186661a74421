import { failed, OVERFLOW } from "../../numerics/failure.ts";
import { SMALL_SIZE } from "../../numerics/solver.ts";
import { rowProduct, type SparseMatrix } from "../../numerics/sparse/matrix.ts";
import { multiply } from "../../numerics/sparse/product.ts";
import { stabilityWitness, wideWitness } from "../../numerics/stability.ts";
import { largest, newVector, tabulate } from "../../numerics/vector.ts";
import type { Rates } from "../model/dynamics/dynamics.ts";
import type { Spectrum } from "../model/spectrum.ts";

export interface Certificate {
  readonly y: Float64Array;
  /** True if it holds only within each component, as one for the whole network would pass 1e308. That proves as much. */
  readonly isPerComponent: boolean;
  /** The growth rate that it proves, which is below −decayRate. */
  readonly growthBound: number;
}

/** That the infection dies out faster than `decayRate` under the budgets. */
interface Claim {
  readonly budget: Float64Array;
  readonly decayRate: number;
  /** For the largest component. It saves a solve if it holds. */
  readonly guess?: Float64Array;
}

/** y is found for rates this much worse, so that each row holds by more than rounding however large y grows. */
const ROW_SLACK = 1e-13;
/** y outweighs the inflow from other components by this factor, so that rounding cannot fail a row. */
const INFLOW_SLACK = 1 + 1e-6;
/** Only a long one-way path calls for a budget so many times the highest rate of infection. */
const HUGE_BUDGET = 1e20;
/** A bound, with room to spare, on the relative rounding of a compensated sum of products. */
const ROUNDING = 8 * Number.EPSILON;

/** A checked y > 0 with (M + U − decayRate) y > 0 in every row; undefined if there is none. */
export function certify(spectrum: Spectrum, claim: Claim): Certificate | undefined {
  const { network } = spectrum;
  for (const links of new Set([network.links, network.innerLinks])) {
    const y = construct(spectrum, claim, links);
    const growthBound = y && provenGrowthRate({ ...network, links }, claim, y);
    if (y && growthBound !== undefined) return { y, isPerComponent: links !== network.links, growthBound };
  }
  return claim.guess && certify(spectrum, { ...claim, guess: undefined });
}

/** The same for budgets that may well fail. A search for y in an unstable system can take long, so that is asked first. */
export function certifyIfStable(spectrum: Spectrum, claim: Claim): Certificate | undefined {
  // Beside such a budget the eigenvector may overflow, whereas the search for y can cope.
  if (largest(claim.budget) > HUGE_BUDGET * largest(spectrum.innerPressure)) return certify(spectrum, claim);
  const treated = spectrum.under(claim.budget);
  for (let component = 0; component < treated.componentCount; component++)
    if (treated.stability(component, claim.decayRate) === "unstable") return undefined;
  return certify(spectrum, claim);
}

/** The check: one pass over the links, trusting nothing that built y. Undefined if a row fails. */
export function provenGrowthRate(network: Rates, { budget, decayRate }: Claim, y: Float64Array): number | undefined {
  const { links, selfRate, curingRate } = network;
  const { rowStart, column, value } = links;
  let leastSlack = Infinity;
  for (let i = 0; i < links.size; i++) {
    // Kahan's sum, so that rounding does not grow with the number of links.
    let gain = (selfRate[i] + decayRate) * y[i];
    let lost = 0;
    for (let at = rowStart[i]; at < rowStart[i + 1]; at++) {
      const term = value[at] * y[column[at]] - lost;
      const next = gain + term;
      lost = next - gain - term;
      gain = next;
    }
    const slack = (curingRate[i] + budget[i]) * y[i] - gain;
    if (!(y[i] > 0 && slack > ROUNDING * gain && slack < Infinity)) return undefined;
    leastSlack = Math.min(leastSlack, slack / y[i]);
  }
  return -decayRate - leastSlack;
}

/** Works downstream, giving each component a y large enough to outweigh what flows into it. */
function construct(
  spectrum: Spectrum,
  { budget, decayRate, guess }: Claim,
  links: SparseMatrix,
): Float64Array | undefined {
  const { selfRate, curingRate, topologicalOrder, innerLinks } = spectrum.network;
  const removal = tabulate(links.size, (i) => (curingRate[i] + budget[i]) * (1 - ROW_SLACK) - selfRate[i] - decayRate);
  const y = newVector(links.size);
  // A component's own y is still zero when this is asked.
  const inflow = (i: number): number => (links === innerLinks ? 0 : INFLOW_SLACK * rowProduct(links, i, y));
  for (const component of topologicalOrder) {
    const [start, end] = spectrum.range(component);
    let isCovered = true;
    for (let i = start; i < end && isCovered; i++) isCovered = spectrum.innerPressure[i] + inflow(i) < removal[i];
    if (guess && component === 0) y.set(guess);
    else if (isCovered) y.fill(1, start, end);
    else if (end - start === 1) y[start] = 1 + inflow(start) / removal[start];
    else {
      const inflows = tabulate(end - start, (i) => inflow(start + i));
      const part = componentPart(spectrum, component, removal.subarray(start, end), inflows);
      if (!part) return undefined;
      y.set(part, start);
    }
  }
  return y;
}

function componentPart(
  spectrum: Spectrum,
  component: number,
  removal: Float64Array,
  inflow: Float64Array,
): Float64Array | undefined {
  const solver = spectrum.solver(component);
  const plain =
    removal.length <= SMALL_SIZE
      ? solver.solve(
          removal,
          tabulate(removal.length, (i) => removal[i] + inflow[i]),
          { tolerance: 0 },
        )
      : stabilityWitness(solver, removal);
  const y = plain === OVERFLOW ? wideWitness(solver, removal) : plain;
  if (failed(y)) return undefined;
  if (removal.length <= SMALL_SIZE || inflow.every((value) => value === 0)) return y;
  const pressure = multiply(solver.matrix, y);
  let factor = 1;
  for (let i = 0; i < y.length; i++) {
    factor = Math.max(factor, inflow[i] / Math.max(removal[i] * y[i] - pressure[i], 0.5 * ROW_SLACK * pressure[i]));
  }
  return y.map((value) => factor * value);
}
