import { roughLeftVector } from "../../numerics/eigen/eigenpair.ts";
import { tabulate } from "../../numerics/vector.ts";
import type { Eigenvectors, PlanProblem } from "./plan/plan-problem.ts";
import type { Requirement } from "./requirement.ts";

/** A strongly connected component that needs treatment, with its nodes numbered from zero. */
export interface UnstableComponent extends PlanProblem {
  /** The number of its first node in the whole network. */
  readonly start: number;
  readonly inputNode: Int32Array;
  /** The untreated leading eigenvectors. They guide searches and give bounds, and need not be exact. */
  eigenvectors(): Eigenvectors;
}

/** The magnitude at a node that has no rates at all. It is below every rate allowed, yet a perturbation still shows. */
const NO_RATE = 1e-60;

/** `perturbation` lowers every removal rate by that share of its magnitude, to ask for a little more than is required. */
export function unstableComponentOf(
  { spectrum, decayRate, cap }: Requirement,
  component: number,
  perturbation = 0,
): UnstableComponent {
  const { curingRate, selfRate, cost, inputNode } = spectrum.network;
  const [start, end] = spectrum.range(component);
  const solver = spectrum.solver(component);
  const magnitude = tabulate(end - start, (i) => curingRate[start + i] + selfRate[start + i] + decayRate || NO_RATE);
  let vectors: Eigenvectors | undefined;
  return {
    solver,
    removal: tabulate(
      end - start,
      (i) => curingRate[start + i] - selfRate[start + i] - decayRate - perturbation * magnitude[i],
    ),
    magnitude,
    start,
    cap: cap.subarray(start, end),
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

/** At the threshold all minimum budgets are zero, so plans are compared as if the rates were worse by this share. */
export const THRESHOLD_PERTURBATION = 1e-6;

/** The component to plan for, which at the threshold is perturbed at least that much. */
export function componentToPlan(requirement: Requirement, component: number, perturbation = 0): UnstableComponent {
  const least = requirement.atThreshold.has(component) ? THRESHOLD_PERTURBATION : 0;
  return unstableComponentOf(requirement, component, Math.max(perturbation, least));
}

/** The components that need treatment, made one at a time, as there can be a million. */
export function* unstableComponents(requirement: Requirement): Generator<UnstableComponent> {
  for (const component of requirement.unstable) yield componentToPlan(requirement, component);
}
