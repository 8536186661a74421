import { findRoot } from "../../../numerics/find-root.ts";
import { Solver } from "../../../numerics/solver.ts";
import { ratesOf } from "../../model/components.ts";
import { endemicState, persistence } from "../../model/equilibrium.ts";
import { Spectrum } from "../../model/spectrum.ts";
import { meanOver } from "../../simulate/simulation.ts";
import { levelAccuracy } from "../endemic/endemic-model.ts";
import type { Evaluation } from "../evaluate.ts";
import { LEVEL_WIDTH } from "./level-problem.ts";

/** A plan that holds its target with transmission this many times higher is taken never to fail. */
const MOST_RISE = 1e6;
const LEAST_RISE = 1e-9;
/** The relative error allowed in the headroom. */
const TOLERANCE = 2e-3;

/** The share by which transmission may rise before the mean level passes the target; null if it has, or never does. */
export function levelHeadroom(
  asGiven: Spectrum,
  population: Float64Array | undefined,
  target: number,
  { budget, level }: Pick<Evaluation, "budget" | "level">,
): number | null {
  const { network } = asGiven.under(budget);
  const mean = meanOver(population);
  if (mean(level) > (1 + 10 * LEVEL_WIDTH) * target) return null;
  const solver = asGiven.componentCount === 1 ? asGiven.solver(0) : new Solver(network.links, !network.directed);
  let guess = level;
  const slack = (logRise: number): number => {
    if (logRise < Math.log(LEAST_RISE)) return target;
    if (logRise > Math.log(MOST_RISE)) return -target;
    // Where links carry transmission, raising all of it is the same as lowering every curing rate.
    const factor = 1 + Math.exp(logRise);
    const risen = network.linksCarryHosts
      ? { ...network, selfRate: network.selfRate.map((rate) => rate * factor) }
      : { ...network, curingRate: network.curingRate.map((rate) => rate / factor) };
    const persists = persistence(new Spectrum(risen, asGiven));
    guess = endemicState(ratesOf(risen), persists, { solver, guess, accuracy: levelAccuracy(target) }).level;
    return target - mean(guess);
  };
  const start = Math.log(Math.max(LEAST_RISE, Math.min(1, 1 - mean(level) / target) / 2));
  const rise = Math.exp(findRoot(slack, { start, step: 0.7, tolerance: TOLERANCE }) - TOLERANCE);
  return rise > MOST_RISE / 2 ? null : rise > 2 * LEAST_RISE ? rise : 0;
}
