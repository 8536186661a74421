import { roughLeftVector } from "../../numerics/eigen/eigenpair.ts";
import type { Solver } from "../../numerics/solver.ts";
import { tabulate } from "../../numerics/vector.ts";
import type { Spectrum } from "../model/spectrum.ts";

/** A strongly connected component that needs treatment, with its nodes numbered from zero. */
export interface UnstableComponent {
  /** For O, the component's infection rates without the diagonal. */
  readonly solver: Solver;
  /** e_i = δ_i − β_ii − decayRate, so that M = diag(e) − O. */
  readonly removal: Float64Array;
  /** δ_i + β_ii + decayRate: what rounding in e_i is relative to. */
  readonly magnitude: Float64Array;
  readonly cost: Float64Array;
  readonly inputNode: Int32Array;
  /** The untreated leading eigenvectors. They guide searches and give bounds, and need not be exact. */
  eigenvectors(): { right: Float64Array; left: Float64Array };
}

/** `perturbation` lowers every removal rate by that share of its magnitude, to ask for a little more than is required. */
export function unstableComponentOf(
  spectrum: Spectrum,
  component: number,
  decayRate: number,
  perturbation = 0,
): UnstableComponent {
  const { curingRate, selfRate, cost, inputNode } = spectrum.network;
  const [start, end] = spectrum.range(component);
  const solver = spectrum.solver(component);
  const magnitude = tabulate(end - start, (i) => curingRate[start + i] + selfRate[start + i] + decayRate);
  let vectors: ReturnType<UnstableComponent["eigenvectors"]> | undefined;
  return {
    solver,
    removal: tabulate(
      end - start,
      (i) => curingRate[start + i] - selfRate[start + i] - decayRate - perturbation * magnitude[i],
    ),
    magnitude,
    cost: cost.subarray(start, end),
    inputNode: inputNode.subarray(start, end),
    eigenvectors() {
      if (vectors) return vectors;
      const pair = spectrum.growthPair(component);
      vectors = { right: pair.right, left: roughLeftVector(solver, spectrum.growthProblem(component), pair) };
      return vectors;
    },
  };
}
